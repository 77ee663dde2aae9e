"""Kills a learner 50 times at random moments, and checks that the run resumes whole each time.

It saves after every small update, so that many of the kills land inside a write.
"""

import json
import random
import subprocess
import tempfile
import time
from pathlib import Path

from fleet import BINARY, Learner, Process, wait_for

KILLS = 50
FLAGS = "--batch-steps 64 --checkpoint-seconds 0"


def updates_logged(run: Path) -> list[int]:
    lines = (run / "metrics.jsonl").read_text().splitlines(keepends=True)
    return [json.loads(line)["update"] for line in lines if line.endswith("\n")]


def main(folder: Path) -> None:
    dice, run, mid_write = random.Random(0), folder / "run", 0
    learner = Learner(folder, FLAGS)
    actor = Process(folder / "actor.log", f"actor --learner {learner.grpc} --games 1")
    try:
        for _ in range(KILLS):
            wait_for("an update", lambda: learner.metric("updates_total"))  # noqa: B023
            time.sleep(dice.uniform(0, 0.3))
            learner.kill()
            mid_write += (run / ".writing").exists()
            reached = len(updates_logged(run))
            score = [BINARY, "eval", str(run), "--episodes", "1"]
            subprocess.run(score, check=True, capture_output=True)

            learner = Learner(folder, FLAGS, learner.grpc)
            if "WARN" in learner.log.read_text() or learner.metric("policy_version") < reached - 1:
                raise SystemExit(f"the run did not resume whole:\n{learner.log.read_text()}")
        actor.stop()
        learner.stop()
    finally:
        actor.kill()
        learner.kill()
    logged = updates_logged(run)
    if logged != list(range(1, len(logged) + 1)):
        raise SystemExit("metrics.jsonl has a gap or a repeat")
    print(json.dumps({"kills": KILLS, "during_a_write": mid_write, "updates": len(logged)}))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
