"""With the default settings, in a bounded number of steps."""

import deckhand
import numpy as np
import pytest
import toys
from support import result, updates


@pytest.mark.parametrize(
    ("game", "steps", "episodes", "least"),
    [
        ("CartPole-v1", 100_000, 20, 475),
        ("Acrobot-v1", 200_000, 20, -100),
        ("Taxi-v4", 500_000, 1000, 7),
        ("Blackjack-v1", 200_000, 100_000, -0.06),
        ("minispire:Minispire-v0", 50_000, 500, 0.9),
    ],
)
def test_a_standard_game_reaches_its_score(tmp_path, game, steps, episodes, least):
    result("train", game, "--run", tmp_path, "--steps", steps)
    score = result("eval", game, tmp_path, "--episodes", episodes)
    assert score["episodes"] == episodes and score["mean_return"] >= least


def test_self_play_seldom_loses_tic_tac_toe(tmp_path):
    result("train", "classic/tictactoe-v3", "--run", tmp_path, "--steps", 200_000)
    assert result("eval", "tictactoe_v3", tmp_path, "--episodes", 2000)["loss_rate"] < 0.02
    assert set(updates(tmp_path)[-1]["versus"]) == {"self", "pool", "random"}


def test_starts_scales_and_a_wrapped_mask_method_are_honoured(tmp_path):
    result("train", "toys:wrapped_match", "--run", tmp_path, "--steps", 20_000)
    assert result("eval", "toys.py:wrapped_match", tmp_path)["mean_return"] == 1e6
    policy, seen = deckhand.load(tmp_path), {"card": 7, "noise": [5e6, 1e6]}
    assert policy(seen, toys.Match().action_masks()) == 2
    assert policy(seen, np.arange(400) == 9) == 8
    assert policy.value(seen) == pytest.approx(1e6, rel=0.2)


@pytest.mark.parametrize(
    ("terminated", "truncated", "value"),
    # Its steps look alike, so one value serves all three: about 1.7 if the third is the last.
    [(False, True, 5.0), (False, False, 5.0), (True, True, 1.7), (True, False, 1.7)],
)
def test_only_an_episode_that_was_cut_off_is_bootstrapped(tmp_path, terminated, truncated, value):
    deckhand.train(lambda: toys.Steady(terminated, truncated), tmp_path, steps=50_000, gamma=0.8)
    assert deckhand.load(tmp_path).value([0.5]) == pytest.approx(value, abs=0.3)
    if not terminated and not truncated:
        deckhand.train(toys.Steady, tmp_path, steps=20_000, envs=1, max_episode_steps=5000)
        assert updates(tmp_path)[-1]["mean_steps"] == updates(tmp_path)[-1]["mean_return"] == 5000


def test_each_seat_learns_from_its_own_rewards(tmp_path):
    deckhand.train(toys.Gifts, tmp_path, steps=30_000, gamma=1)
    policy = deckhand.load(tmp_path)
    assert (policy(2), policy(1)) == (1, 1)
    assert (policy.value(2), policy.value(1)) == pytest.approx((4, 2), abs=0.3)
    score = deckhand.evaluate(toys.Gifts, policy, opponent=policy, episodes=30)
    assert score.results.mean_return_by_seat[2] == 10
    cut = deckhand.evaluate(toys.Gifts, policy, opponent=policy, episodes=30, max_episode_steps=1)
    assert (cut.truncated, cut.results.mean_return_by_seat[2]) == (30, 5)


def test_reports_count_truncated_games_and_seats_that_never_moved(tmp_path):
    # Cut after one move at random, a seat that has not moved earns 0 or 5, and the mover 1 or 2.
    settings = {"max_episode_steps": 1, "opponents": "random", "learning_rate": 0}
    deckhand.train(toys.Gifts, tmp_path, steps=3072, **settings)
    whole = updates(tmp_path)[1]
    assert whole["mean_return"] == pytest.approx(1.5 / 3 + 2.5 * 2 / 3, abs=0.2)
    assert whole["versus"]["random"]["win_rate"] == pytest.approx(1 / 6, abs=0.06)


def test_there_is_no_return_before_the_first_episode_ends(tmp_path):
    for _ in range(2):
        deckhand.train(toys.Steady, tmp_path, steps=2000)
    assert {update["mean_return"] for update in updates(tmp_path)} == {None}


def test_hidden_masks_are_found_and_limits_are_kept():
    assert deckhand.evaluate(toys.Attribute, "random", max_episode_steps=3).mean_return == 3
    rounds = deckhand.evaluate(toys.Rounds, "random", max_episode_steps=3)
    assert (rounds.mean_return, rounds.results.draw_rate) == (2, 1)
    longer = deckhand.evaluate("MountainCar-v0", "random", episodes=1, max_episode_steps=250)
    assert longer.mean_steps == 250
