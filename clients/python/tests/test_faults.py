"""Bad input is named, and nothing is lost or left running."""

import os
import signal

import deckhand
import pytest
from support import PATIENCE, command, error, living, result, started, updates, wait_for, word_after


@pytest.mark.parametrize(
    ("game", "message"),
    [
        ("Pendulum-v1", "the action space is Box, and only Discrete"),
        ("toys:with_text", "the observation space['chat'] is Text"),
        ("CartPol-v1", "the nearest is CartPole-v1"),
        ("Taxi-v3", "the nearest is Taxi-v4"),
        ("toys:nothing", "'toys' has no function or environment 'nothing'"),
        ("nowhere:make", "there is no module 'nowhere'"),
        ("elsewhere/toys.py:Steady", "there is no file"),
        ("builtins:dict", "which is no Gymnasium or PettingZoo environment"),
    ],
)
def test_a_game_that_cannot_be_trained_leaves_no_run(tmp_path, game, message):
    log = error("train", game, "--run", tmp_path / "run")
    assert message in log and "Traceback" not in log and not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("nan", "feature 0 of the observation is NaN"),
        ("reward", "the reward is inf"),
        ("shape", "the observation has the shape (2,), and its space has (1,)"),
        ("empty", "the action mask is empty"),
        ("mask", "the action mask has the shape (1,), and its space has (300,)"),
        ("forks", "OSError: after a fork"),
        ("old", "not (observation, reward, terminated, truncated, info)"),
        ("raises", 'raise ConnectionResetError("the game\'s own")'),
    ],
)
def test_a_fault_in_play_is_named_and_the_run_is_saved(tmp_path, fault, message):
    log = error("train", "toys:Faulty", "--run", tmp_path, "--batch-steps", 256, FAULT=fault)
    assert message in log and ("Traceback" in log) == (fault in ("raises", "forks"))
    assert deckhand.model_file.read(tmp_path).metadata["version"] == str(len(updates(tmp_path)))
    assert updates(tmp_path)
    assert message in error("eval", "toys:Faulty", tmp_path, FAULT=fault)


def test_a_workers_exception_shows_its_traceback(tmp_path, monkeypatch):
    monkeypatch.setenv("FAULT", "worker")
    words = command("train", "toys:Faulty", "--run", tmp_path / "run", "--workers", 2)
    with started(words, tmp_path / "log") as child:
        assert child.wait(PATIENCE) == 1 and not living(child.pid)
    log = (tmp_path / "log").read_text()
    assert "ZeroDivisionError: the worker's own" in log and "Saved " in log


def test_a_run_of_other_spaces_is_refused_and_untouched(tmp_path):
    result("train", "CartPole-v1", "--run", tmp_path, "--steps", 1000)
    files = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
    message = "trained on other spaces: 'CartPole-v1' has 4 features"
    assert message in error("train", "Acrobot-v1", "--run", tmp_path, "--gamma", 0.5)
    assert message in error("eval", "Acrobot-v1", tmp_path)
    assert files == {file: file.read_bytes() for file in files}
    other = ("--run", tmp_path / "other", "--from", tmp_path)
    assert "trained on other spaces" in error("train", "Acrobot-v1", *other)
    assert not (tmp_path / "other").exists()


def test_a_missing_binary_a_wrong_flag_and_a_damaged_model_are_named(tmp_path):
    assert "is not on PATH" in error("train", "CartPole-v1", "--run", tmp_path, PATH="")
    assert "'--nonsense'" in error("train", "CartPole-v1", "--run", tmp_path, "--nonsense")
    assert "there is no model" in error("eval", "CartPole-v1", tmp_path)
    result("train", "CartPole-v1", "--run", tmp_path, "--steps", 1000)
    whole = (tmp_path / "model.safetensors").read_bytes()
    for damaged in (b"", whole[:100], whole[:-4], whole.replace(b"policy.head", b"policy.tail")):
        (tmp_path / "bad").write_bytes(damaged)
        with pytest.raises(deckhand.DeckhandError, match="is damaged"):
            deckhand.load(tmp_path / "bad")


@pytest.mark.parametrize("fault", ["none", "hangs"])
@pytest.mark.parametrize(
    ("send", "number"),
    [
        (os.killpg, signal.SIGINT),
        (os.kill, signal.SIGINT),
        (os.kill, signal.SIGTERM),
        (os.kill, signal.SIGKILL),
    ],
)
def test_stopping_saves_the_run_and_leaves_no_child(tmp_path, monkeypatch, send, number, fault):
    monkeypatch.setenv("FAULT", fault)
    run, log = tmp_path / "run", tmp_path / "log"
    with started(command("train", "toys:Faulty", "--run", run, "--workers", 2), log) as child:
        sign = "hanging" if fault == "hangs" else "connected from"
        wait_for(lambda: updates(run) and log.read_text().count(sign) == 2)
        assert len(living(child.pid)) == 3
        send(child.pid, number)
        if number == signal.SIGKILL:
            wait_for(lambda: not living(child.pid))
        else:
            assert child.wait(PATIENCE) == 0 and not living(child.pid)
    assert "Saved " in log.read_text() and "Traceback" not in log.read_text()
    saved = len(updates(run))
    assert result("train", "toys:Steady", "--run", run, "--steps", 100)["version"] > saved


def test_games_join_a_cluster_through_an_actor_of_their_own_or_a_running_one(tmp_path):
    run, logs = tmp_path / "run", [tmp_path / f"{at}.log" for at in range(4)]
    ports = ["--listen=127.0.0.1:0", "--http=127.0.0.1:0"]
    with started(["deckhand", "learner", "--game=custom", f"--run={run}", *ports], logs[0]):
        url = "http://" + word_after("actors on ", logs[0])
        with started(command("train", "CartPole-v1", "--learner", url), logs[1]) as child:
            wait_for(lambda: updates(run))
            child.send_signal(signal.SIGINT)
            assert child.wait(PATIENCE) == 0 and not living(child.pid)
        assert "trained on other spaces" in error("train", "Acrobot-v1", "--learner", url)
        actor = ["deckhand", "actor", f"--learner={url}", "--source=listen:127.0.0.1:0"]
        with started(actor, logs[2]):
            address, before = word_after("games on ", logs[2]), len(updates(run))
            with started(command("train", "CartPole-v1", "--connect", address), logs[3]):
                wait_for(lambda: len(updates(run)) > before + 5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_settings_file_moves_the_run_only_if_it_names_one(tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    for text, run in [("gamma = 0.9\r\n", "runs/CartPole-v1"), ("run = 'mine'\r\n", "mine")]:
        (tmp_path / "a.toml").write_bytes(text.encode(encoding))
        deckhand.train("CartPole-v1", steps=10, config="a.toml")
        assert (tmp_path / run / "model.safetensors").exists()
