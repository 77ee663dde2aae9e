#!/usr/bin/env python3
"""Measures how many steps of slow games a learner trains on, alone or beside a simulator."""

import argparse
import contextlib
import json
import resource
import tempfile
import time
from pathlib import Path

from fleet import Learner, Process

# Long enough for every game to have finished a fight or a piece.
WARM_UP_SECONDS = 30


def measure(folder: Path, games: int, args: argparse.Namespace) -> dict[str, float]:
    with contextlib.ExitStack() as running:

        def start(name: str, words: str) -> Process:
            process = Process(folder / f"{name}.log", words)
            running.callback(process.kill)
            return process

        learner = Learner(folder, "--from silent")
        running.callback(learner.kill)
        actor = f"actor --learner {learner.grpc}"
        if args.simulator:
            start("simulator", f"{actor} --games 1")
        address = start("actor", f"{actor} --source listen:127.0.0.1:0").word_after("games on ")
        start("games", f"sim --connect {address} --games {games} --think {args.think}")

        def counts() -> list[float]:
            real = [f'source_{name}_total{{source="real"}}' for name in ["steps", "dropped_steps"]]
            return [learner.metric(name) for name in [*real, "updates_total"]]

        time.sleep(WARM_UP_SECONDS)
        before = counts()
        time.sleep(args.seconds)
        steps, dropped, updates = (new - old for old, new in zip(before, counts(), strict=True))
        return {
            "games": games,
            "real_steps_per_s": round(steps / args.seconds, 1),
            "dropped_steps": dropped,
            "updates_per_minute": round(60 * updates / args.seconds, 1),
            "real_share": round(learner.metric("real_share"), 3),
            "learner_busy": round(learner.metric("learner_busy_ratio"), 3),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", type=int, nargs="*", default=[1, 10, 100, 1000])
    parser.add_argument("--think", type=float, default=0.5, help="mean seconds a move")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--simulator", action="store_true", help="run one beside the games")
    args = parser.parse_args()
    # A socket for each game is more than a shell's usual limit allows.
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    for games in args.games:
        with tempfile.TemporaryDirectory() as folder:
            print(json.dumps(measure(Path(folder), games, args)), flush=True)


if __name__ == "__main__":
    main()
