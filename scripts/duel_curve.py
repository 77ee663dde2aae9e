"""Trains a two-player game, keeps the model at intervals, and then scores each on fresh seeds.

Usage: duel_curve.py RUN MINUTES POINTS OPPONENT,OPPONENT [FLAGS OF train]
"""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

DECKHAND = os.environ.get("DECKHAND", "target/release/deckhand")


def train(run: Path, minutes: float, points: int, flags: list[str]) -> list[tuple[float, Path]]:
    """Returns each kept model, with the minute at which it was taken."""
    command = [DECKHAND, "train", "--run", str(run), "--minutes", str(minutes), *flags]
    kept, started = [], time.monotonic()
    with subprocess.Popen(command) as training:
        for point in range(1, points + 1):
            minute = minutes * point / points
            try:
                training.wait(None if point == points else started + 60 * minute - time.monotonic())
            except subprocess.TimeoutExpired:
                pass
            if training.returncode:
                sys.exit("training failed")
            kept.append((minute, run / f"minute-{minute:g}.safetensors"))
            shutil.copy(run / "model.safetensors", kept[-1][1])
    return kept


def win_rate(model: Path, opponent: str) -> str:
    command = [DECKHAND, "eval", str(model), "--opponent", opponent, "--json"]
    report = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    return f"{report['win_rate']:.1%}"


def main() -> None:
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    run, minutes, points, names, *flags = sys.argv[1:]
    opponents = names.split(",")
    kept = train(Path(run), float(minutes), int(points), flags)
    print("| Minutes |", " | ".join(opponents), "|")
    for minute, model in kept:
        rates = [win_rate(model, opponent) for opponent in opponents]
        print(f"| {minute:g} |", " | ".join(rates), "|", flush=True)


if __name__ == "__main__":
    main()
