"""Starts and watches Deckhand processes on loopback, for the endurance scripts. Linux only."""

import os
import signal
import subprocess
import time
import urllib.request
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
BINARY = os.environ.get("DECKHAND_BINARY", "target/release/deckhand")


def wait_for(what: str, look: Callable[[], T | None], seconds: float = 120) -> T:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise SystemExit(f"gave up waiting for {what}")
        time.sleep(0.02)
    return found


class Process:
    """One `deckhand`, with stdout and stderr in a log file."""

    def __init__(
        self, log: Path, args: str, launcher: Sequence[str] = (), binary: str = BINARY
    ) -> None:
        self.log = log
        with log.open("w") as out:
            command = [*launcher, binary, *args.split()]
            self.child = subprocess.Popen(command, stdout=out, stderr=out)

    def word_after(self, text: str) -> str:
        def look() -> list[str]:
            return self.log.read_text().partition(text)[2].split()

        return wait_for(f"`{text}` in {self.log}", look)[0]

    def check_alive(self) -> None:
        if (status := self.child.poll()) is not None:
            raise SystemExit(f"an exit with status {status}:\n{self.log.read_text()}")

    def stop(self) -> None:
        self.child.send_signal(signal.SIGTERM)
        if self.child.wait(60) != 0:
            raise SystemExit(f"an unclean exit:\n{self.log.read_text()}")

    def freeze(self) -> None:
        self.child.send_signal(signal.SIGSTOP)

    def kill(self) -> None:
        self.child.kill()
        self.child.wait()

    def metric(self, prefix: str) -> float:
        """The sum of the series whose names start with `deckhand_` and `prefix`."""
        self.check_alive()
        url = self.word_after("HTTP on ") + "/metrics"
        with urllib.request.urlopen(url, timeout=60) as reply:
            lines: list[str] = reply.read().decode().splitlines()
        return sum(float(x.split()[-1]) for x in lines if x.startswith(f"deckhand_{prefix}"))

    def megabytes(self, field: str = "VmRSS") -> float:
        status = Path(f"/proc/{self.child.pid}/status").read_text()
        return int(status.partition(f"{field}:")[2].split()[0]) / 1024

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


class Learner(Process):
    def __init__(self, folder: Path, flags: str = "", grpc: str = "127.0.0.1:0") -> None:
        args = f"learner --run {folder}/run --listen {grpc} --http 127.0.0.1:0 {flags}"
        super().__init__(folder / "learner.log", args)
        self.grpc = self.word_after("actors on ")
