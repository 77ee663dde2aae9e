"""Measures what a step costs in CPU and bytes, with one actor on stage 12 for half a minute."""

import json
import tempfile
import time
from pathlib import Path

from fleet import Learner, Process, wait_for


def main(folder: Path) -> None:
    learner = Learner(folder, "--stage 12")
    actor = Process(folder / "actor.log", f"actor --learner {learner.grpc} --games 1")

    def readings() -> list[float]:
        counters = map(learner.metric, ("steps_total", "updates_total", "rollout_bytes_total"))
        return [time.monotonic(), learner.cpu_seconds(), actor.cpu_seconds(), *counters]

    try:
        wait_for("a vocabulary", lambda: learner.metric("updates_total") > 20)
        before = readings()
        time.sleep(30)
        grown = (new - old for new, old in zip(readings(), before, strict=True))
        seconds, learner_cpu, actor_cpu, steps, updates, received = grown
        report = {
            "steps_per_s": steps / seconds,
            "updates_per_s": updates / seconds,
            "learner_cpu_us_per_step": 1e6 * learner_cpu / steps,
            "actor_cpu_us_per_step": 1e6 * actor_cpu / steps,
            "rollout_bytes_per_step": received / steps,
            "snapshot_bytes": learner.metric("snapshot_bytes"),
            "actor_mb": actor.megabytes("VmHWM"),
        }
        print(json.dumps({key: round(value, 1) for key, value in report.items()}))
    finally:
        actor.kill()
        learner.kill()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
