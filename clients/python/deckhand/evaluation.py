"""Scores a policy on episodes that training never saw."""

import math
import os
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from .environments import Environment
from .errors import DeckhandError
from .playing import open_tables
from .policy import Policy, load
from .tables import MOVE, TRUNCATED, Record, Table

DEFAULT_EPISODES = 100
#: Training's seeds are this and above.
SEEDS = 1 << 30
RANDOM = "random"

Model = Policy | str | os.PathLike[str]
Player = Callable[[Record], int]


@dataclass(frozen=True)
class Results:
    """Against other seats. A seat wins if it earns more than every other."""

    win_rate: float
    draw_rate: float
    loss_rate: float
    #: `None` for a seat that the policy never took.
    mean_return_by_seat: list[float | None]


@dataclass(frozen=True)
class Evaluation:
    episodes: int
    mean_return: float
    std_return: float
    #: Of the mean: its least and its most.
    mean_return_ci95: tuple[float, float]
    #: The policy's own moves in an episode.
    mean_steps: float
    #: The episodes that were cut off.
    truncated: int
    #: `None` in a game for one.
    results: Results | None


@dataclass(frozen=True)
class Episode:
    seat: int
    returns: list[float]
    steps: int
    is_truncated: bool

    def margin(self) -> float:
        """Over the best of the other seats."""
        others = (earned for seat, earned in enumerate(self.returns) if seat != self.seat)
        return self.returns[self.seat] - max(others)


def evaluate(
    env: Environment,
    model: Model,
    *,
    episodes: int = DEFAULT_EPISODES,
    seed: int = 0,
    opponent: Model | None = None,
    sample: bool = False,
    max_episode_steps: int | None = None,
) -> Evaluation:
    """The same `seed` deals the same episodes, whoever plays.

    The policy takes its best moves, or with `sample` draws them. In a game for several it takes
    each seat in turn, and `opponent` all the others: "random", which is the default, or a model.
    """
    if episodes < 1 or seed < 0 or (max_episode_steps is not None and max_episode_steps < 1):
        raise DeckhandError("--episodes and --max-episode-steps start at 1, and --seed at 0")
    rng = np.random.default_rng(seed)
    first_seed = int(rng.integers(SEEDS))
    with open_tables(env, 1, max_episode_steps) as (table,):
        seats = table.game.seats
        if seats == 1 and opponent is not None:
            raise DeckhandError("this is a game for one, so it has no --opponent")
        own, other = (_player(it, table, rng, sample) for it in (model, opponent or RANDOM))
        played = [
            _play(table, (first_seed + at) % SEEDS, at % seats, own, other)
            for at in range(episodes)
        ]
    return _summary(played, seats)


def _player(model: Model, table: Table, rng: np.random.Generator, sample: bool) -> Player:
    if model == RANDOM:

        def at_random(move: Record) -> int:
            legal = np.flatnonzero(np.frombuffer(move.mask, bool))
            return int(legal[rng.integers(len(legal))])

        return at_random
    policy = model if isinstance(model, Policy) else load(model)
    policy.game.check_fits(table.game)
    return lambda move: policy.choose(move.observation, move.mask, rng if sample else None)


def _play(table: Table, seed: int, seat: int, own: Player, other: Player) -> Episode:
    returns, steps, records = [0.0] * table.game.seats, 0, table.reset(seed)
    while True:
        for record in records:
            returns[record.seat] += record.reward
        last = records[-1]
        if last.kind != MOVE:
            return Episode(seat, returns, steps, any(it.kind == TRUNCATED for it in records))
        steps += last.seat == seat
        records = table.step((own if last.seat == seat else other)(last))


def _summary(played: Sequence[Episode], seats: int) -> Evaluation:
    returns = [episode.returns[episode.seat] for episode in played]
    mean, spread = statistics.fmean(returns), float(np.std(returns, ddof=int(len(returns) > 1)))
    error = 1.96 * spread / math.sqrt(len(returns))
    return Evaluation(
        episodes=len(played),
        mean_return=mean,
        std_return=spread,
        mean_return_ci95=(mean - error, mean + error),
        mean_steps=statistics.fmean(episode.steps for episode in played),
        truncated=sum(episode.is_truncated for episode in played),
        results=_results(played, seats) if seats > 1 else None,
    )


def _results(played: Sequence[Episode], seats: int) -> Results:
    margins = [episode.margin() for episode in played]
    by_seat = ([it.returns[seat] for it in played if it.seat == seat] for seat in range(seats))
    return Results(
        win_rate=statistics.fmean(margin > 0 for margin in margins),
        draw_rate=statistics.fmean(margin == 0 for margin in margins),
        loss_rate=statistics.fmean(margin < 0 for margin in margins),
        mean_return_by_seat=[statistics.fmean(it) if it else None for it in by_seat],
    )
