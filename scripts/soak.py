"""Runs one learner under 200 actors and 500 game sockets, with churn: soak.py [MINUTES].

Every few seconds an actor is replaced, an actor's games are killed mid-fight, or an actor is
frozen past the keepalive. Fails unless the learner's memory stays flat and under 1 GB, every
episode played is accepted or counted as dropped, and under 2% are dropped as stale.
"""

import json
import os
import random
import signal
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from fleet import Learner, Process, wait_for

ACTORS = 200
GAMES = 500
CHURN_SECONDS = 3
FREEZE_SECONDS = 30
MAX_STALE_SHARE = 0.02
# The fleet stands in for other machines, so it leaves one core to the learner and to your shell.
FLEET_CORES = sorted(os.sched_getaffinity(0))[1:]
LAUNCHER = ["taskset", "--cpu-list", ",".join(map(str, FLEET_CORES)), "nice", "-n15"]


class Machine:
    """An actor and the process that holds its games."""

    def __init__(self, folder: Path, learner: Learner, index: int) -> None:
        self.folder, self.index = folder, index
        args = f"actor --learner {learner.grpc} --name pc-{index} --json"
        args += " --source listen:127.0.0.1:0 --http 127.0.0.1:0"
        self.actor = Process(folder / f"actor-{index}.log", args, LAUNCHER)
        self.address = self.actor.word_after("games on ")
        self.games: Process | None = None
        self.frozen_until: float | None = None

    def kill_games(self) -> None:
        if self.games:
            self.games.kill()

    def restart_games(self) -> None:
        self.kill_games()
        count = GAMES // ACTORS + (self.index < GAMES % ACTORS)
        args = f"sim --connect {self.address} --games {count}"
        self.games = Process(self.folder / f"games-{self.index}.log", args, LAUNCHER)

    def thaw(self) -> None:
        self.actor.child.send_signal(signal.SIGCONT)
        self.frozen_until = None

    def pending(self) -> float:
        return self.actor.metric("actor_pending_episodes")

    def retire(self) -> tuple[int, int]:
        """Returns the episodes played, and how many of them have no receipt."""
        self.kill_games()
        # An overloaded learner can take longer to answer than a stopping actor waits.
        while pending := self.pending():
            wait_for(f"one of {pending} receipts", lambda: self.pending() != pending)
        self.actor.stop()
        # A game's thread may still log after the result.
        lines = self.actor.log.read_text().splitlines()
        totals = json.loads(next(line for line in lines if line.startswith("{")))
        return totals["episodes"], totals["unacknowledged"]


def soak(folder: Path, learner: Learner, fleet: list[Machine], minutes: float) -> None:
    dice = random.Random(0)
    retired: list[tuple[int, int]] = []
    memory: list[float] = []
    online: list[float] = []
    for index in range(ACTORS):
        fleet.append(Machine(folder, learner, index))
    # Only now: beside games in play, each actor takes seconds to start.
    for machine in fleet:
        machine.restart_games()
    started, steps_before = time.monotonic(), learner.metric("steps_total")
    while (now := time.monotonic()) < started + 60 * minutes:
        for machine in fleet:
            machine.actor.check_alive()
            if machine.frozen_until and machine.frozen_until < now:
                machine.thaw()
        machine = dice.choice([each for each in fleet if not each.frozen_until])
        match len(memory) % 3:
            case 0:
                retired.append(machine.retire())
                fleet[machine.index] = Machine(folder, learner, machine.index)
                fleet[machine.index].restart_games()
            case 1:
                machine.restart_games()
            case _:
                machine.actor.child.send_signal(signal.SIGSTOP)
                machine.frozen_until = now + FREEZE_SECONDS
        memory.append(learner.megabytes())
        online.append(learner.metric('actors{status="online"}'))
        time.sleep(CHURN_SECONDS)
    steps_per_s = (learner.metric("steps_total") - steps_before) / (time.monotonic() - started)

    for machine in fleet:
        machine.kill_games()
        machine.thaw()
    time.sleep(CHURN_SECONDS)
    retired.extend(machine.retire() for machine in fleet)
    time.sleep(CHURN_SECONDS)
    quarter = len(memory) // 4
    quarters = [round(median(memory[at * quarter : (at + 1) * quarter])) for at in range(4)]
    sent, unacknowledged = map(sum, zip(*retired, strict=True))
    accepted, dropped = learner.metric("episodes_total"), learner.metric("dropped_total")
    stale = learner.metric('dropped_total{reason="stale"}')
    peak = learner.megabytes("VmHWM")
    report = {
        "churn_events": len(memory),
        "median_online": median(online),
        "learner_mb_by_quarter": quarters,
        "learner_peak_mb": round(peak),
        "sent": sent,
        "accepted": accepted,
        "dropped": dropped,
        "dropped_stale": stale,
        "unacknowledged_at_exit": unacknowledged,
        "steps_per_s": round(steps_per_s),
    }
    print(json.dumps(report))
    learner.stop()
    if sent != accepted + dropped:
        raise SystemExit("episodes are unaccounted for")
    if peak >= 1000 or quarters[3] > 1.1 * quarters[1]:
        raise SystemExit("the learner's memory is too high, or growing")
    if stale > MAX_STALE_SHARE * sent:
        raise SystemExit("too many episodes were stale")


def main() -> None:
    if not FLEET_CORES:
        raise SystemExit("the soak needs at least two cores")
    with tempfile.TemporaryDirectory() as name:
        learner = Learner(Path(name), "--stage 12")
        fleet: list[Machine] = []
        try:
            soak(Path(name), learner, fleet, float(sys.argv[1]) if sys.argv[1:] else 10)
        finally:
            learner.kill()
            for machine in fleet:
                machine.kill_games()
                machine.actor.kill()


if __name__ == "__main__":
    main()
