"""Trains standard Python games with the default settings, on three seeds, and holds each result
against the score that it should reach. Arguments pick the games by a part of their names."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

from gym_race import with_binary

SEEDS = (1, 2, 3)


@dataclass(frozen=True)
class Pass:
    game: str
    flags: str
    episodes: int
    figure: str
    least: float = float("-inf")
    most: float = float("inf")


PASSES = [
    Pass("CartPole-v1", "--steps 100000", 100, "mean_return", least=475),
    Pass("Acrobot-v1", "--steps 500000", 100, "mean_return", least=-100),
    Pass("LunarLander-v3", "--steps 1000000 --gamma 0.999", 100, "mean_return", least=200),
    Pass("Taxi-v4", "--steps 500000", 1000, "mean_return", least=7),
    Pass("Blackjack-v1", "--steps 200000", 100_000, "mean_return", least=-0.06),
    Pass("classic/tictactoe-v3", "--steps 200000", 2000, "loss_rate", most=0.02),
    Pass("classic/connect_four-v3", "--minutes 0.98", 2000, "win_rate", least=0.95),
    # A win earns 1 and a loss -1, so this is 95% won.
    Pass("minispire:Minispire-v0", "--steps 100000", 2000, "mean_return", least=0.9),
]


def deckhand(*arguments: str) -> dict[str, float]:
    command = [sys.executable, "-m", "deckhand", *arguments, "--json"]
    done = subprocess.run(command, env=with_binary(), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return dict(json.loads(done.stdout))


def reaches(case: Pass, seed: int) -> bool:
    with tempfile.TemporaryDirectory() as run:
        began = time.monotonic()
        trained = deckhand("train", case.game, "--run", run, f"--seed={seed}", *case.flags.split())
        took = time.monotonic() - began
        score = deckhand("eval", case.game, run, f"--episodes={case.episodes}")[case.figure]
    passed = case.least <= score <= case.most
    print(
        f"{case.game}, seed {seed}: {case.figure} {score:.4g} after {trained['steps']:,} steps "
        f"and {took:.1f} s{'' if passed else ': SHORT'}"
    )
    return passed


if __name__ == "__main__":
    wanted = [it for it in PASSES if any(part in it.game for part in sys.argv[1:] or [""])]
    results = [reaches(case, seed) for case in wanted for seed in SEEDS]
    sys.exit(not results or not all(results))
