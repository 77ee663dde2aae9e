"""Runs the `deckhand` binary."""

import json
import subprocess
from pathlib import Path
from typing import Any

from fleet import BINARY

Json = dict[str, Any]


def output(args: str) -> str:
    done = subprocess.run([BINARY, *args.split()], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"deckhand {args} failed:\n{done.stderr}")
    return done.stdout


def deckhand(args: str) -> Json:
    result: Json = json.loads(output(f"{args} --json"))
    return result


def hp_lost(model: Path, stage: int) -> float:
    return float(deckhand(f"eval {model} --stage {stage}")["mean_hp_lost"])


def last_record(run: Path) -> Json:
    record: Json = json.loads((run / "metrics.jsonl").read_text().splitlines()[-1])
    return record
