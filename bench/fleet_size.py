"""What a large, idle or distant fleet costs. Real processes on loopback; Linux only.

Run it through `bench/run fleet`, on an otherwise idle machine.
"""

import argparse
import json
import socket
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from statistics import mean

from fleet import BINARY, Learner, Process, wait_for

IDLE = "--source listen:127.0.0.1:0"
SIMULATOR = "--games 1"


class Relay:
    """Counts what the learner sends, and holds each direction to a rate."""

    def __init__(self, learner: Learner, bits_per_s: float = float("inf")) -> None:
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        self.learner_port, self.bytes_per_s = int(learner.grpc.split(":")[1]), bits_per_s / 8
        self.from_learner = 0
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self) -> None:
        with suppress(OSError):
            while near := self.listener.accept()[0]:
                far = socket.create_connection(("127.0.0.1", self.learner_port))
                for ends in (near, far, False), (far, near, True):
                    threading.Thread(target=self.carry, args=ends, daemon=True).start()

    def carry(self, source: socket.socket, sink: socket.socket, is_counted: bool) -> None:
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with suppress(OSError), sink:
            while data := source.recv(16384):
                time.sleep(len(data) / self.bytes_per_s)
                sink.sendall(data)
                if is_counted:
                    self.from_learner += len(data)


class Fleet:
    """A learner at its defaults, on the last stage, with one simulator."""

    def __init__(self, stack: ExitStack) -> None:
        self.stack, self.count = stack, 0
        self.folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        self.learner = Learner(self.folder, "--stage 12")
        stack.callback(self.learner.kill)
        self.simulator = self.actor(SIMULATOR)
        wait_for("updates", lambda: self.learner.metric("updates_total") > 20)

    def actor(self, flags: str, address: str = "", binary: str = BINARY) -> Process:
        self.count += 1
        args = f"actor --learner {address or self.learner.grpc} {flags}"
        actor = Process(self.folder / f"{self.count}.log", args, binary=binary)
        self.stack.callback(actor.kill)
        return actor

    def steps(self) -> float:
        return self.learner.metric("steps_total")

    def row(self, name: str) -> dict[str, float]:
        with urllib.request.urlopen(self.learner.word_after("HTTP on ") + "/status.json") as page:
            rows: dict[str, dict[str, float]] = {x["name"]: x for x in json.load(page)["actors"]}
        return rows[name]


@contextmanager
def started() -> Iterator[Fleet]:
    with ExitStack() as stack:
        yield Fleet(stack)


def rates(seconds: float, *counters: Callable[[], float]) -> list[float]:
    began, before = time.monotonic(), [counter() for counter in counters]
    time.sleep(seconds)
    took = time.monotonic() - began
    return [(counter() - was) / took for counter, was in zip(counters, before, strict=True)]


def idle_actor(binary: str, seconds: float) -> None:
    with started() as fleet:
        relay = Relay(fleet.learner)
        fleet.actor(IDLE, relay.address, binary).word_after("connected to")
        time.sleep(1)
        [sent] = rates(seconds, lambda: relay.from_learner)
        print(f"Sent to an actor with no game: {sent / 1e6:.5f} MB/s")


def slow_link(binary: str, seconds: float) -> None:
    with started() as fleet:
        fleet.actor(f"{SIMULATOR} --name far", Relay(fleet.learner, 10e6).address, binary)
        [updates] = rates(seconds, lambda: fleet.learner.metric("updates_total"))
        row = fleet.row("far")
        print(
            f"Behind 10 Mbit/s: {row['dropped']} of {row['episodes']} episodes lost"
            f" ({row['dropped'] / row['episodes']:.1%}), at {updates:.0f} updates a second"
        )


def crowd(binary: str, seconds: float, count: int) -> None:
    """Alone is timed before and after, since speed drifts as the agent learns."""
    with started() as fleet:
        [before] = rates(seconds, fleet.steps)
        idlers = [fleet.actor(IDLE, binary=binary) for _ in range(count)]
        for idler in idlers:
            idler.word_after("connected to")
        time.sleep(5)
        [crowded] = rates(seconds, fleet.steps)
        peak, offline = fleet.learner.megabytes("VmHWM"), fleet.learner.metric('actors{status="off')
        for idler in idlers:
            idler.check_alive()
            idler.kill()
        alone = mean([before, *rates(seconds, fleet.steps)])
        print(
            f"With {count} idle actors ({offline:.0f} offline): {crowded:.0f} steps/s against"
            f" {alone:.0f} ({crowded / alone:.0%}); the learner peaks at {peak:.0f} MB"
        )


def waiting_actors(binary: str, seconds: float) -> None:
    """With the learner as the limit, actors' CPU for a step should not grow with their number."""
    with started() as fleet:
        actors = [fleet.simulator]
        for count in 1, 4:
            actors += [fleet.actor(SIMULATOR, binary=binary) for _ in range(count - len(actors))]
            time.sleep(2)
            steps, learning, *acting = rates(
                seconds, fleet.steps, *(each.cpu_seconds for each in [fleet.learner, *actors])
            )
            print(
                f"{count} simulator actors: {steps:.0f} steps/s; a step takes"
                f" {1e6 * learning / steps:.1f} us of the learner's CPU and"
                f" {1e6 * sum(acting) / steps:.1f} us of theirs"
            )
        fleet.learner.freeze()
        time.sleep(1)
        used = sum(rates(min(seconds, 10), *(actor.cpu_seconds for actor in actors)))
        print(f"Waiting for a frozen learner, the four use {used:.1%} of a core")


def main() -> None:
    parser = argparse.ArgumentParser("bench/run fleet", description=__doc__)
    parser.add_argument("--actors", type=int, default=1000, help="idle ones")
    parser.add_argument("--seconds", type=float, default=30, help="of each measurement")
    parser.add_argument("--actor-binary", default=BINARY, help="such as that of an older release")
    args = parser.parse_args()
    idle_actor(args.actor_binary, args.seconds)
    slow_link(args.actor_binary, args.seconds)
    crowd(args.actor_binary, args.seconds, args.actors)
    waiting_actors(args.actor_binary, args.seconds)


if __name__ == "__main__":
    main()
