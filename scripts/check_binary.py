#!/usr/bin/env python3
"""Tries a built `deckhand` as a user would, on any system."""

import argparse
import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
Json = dict[str, Any]

# Only a failing check ever waits this long.
PATIENCE = 240
GAME_TIMEOUT = 4
PAUSE = 1.5
STATE = {"player": {"hp": 9, "max_hp": 9, "energy": 3, "max_energy": 3}}
DECISION = {"type": "decision", "id": 1, "state": STATE, "legal_actions": [{"type": "end_turn"}]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--learner", help="another binary to be the learner")
    parser.add_argument("command", nargs="+", help="the binary, after its emulator if it has one")
    args = parser.parse_args()
    # Windows does not find a relative path that is written with slashes.
    command = [*args.command[:-1], os.path.abspath(args.command[-1])]

    plays_the_shipped_models(command)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as run:
        flags = ["--run", run, "--listen=127.0.0.1:0", "--http=127.0.0.1:0", "--batch-steps=256"]
        with start([args.learner] if args.learner else command, "learner", *flags) as learner:
            actor = [*command, "actor", f"--learner=http://{learner.word_after('actors on ')}"]
            hosts_games(actor, learner)
            simulates(actor, learner)


class Process:
    def __init__(self, child: subprocess.Popen[bytes], log: Path) -> None:
        self.child, self.log = child, log

    def word_after(self, text: str) -> str:
        def look() -> list[str]:
            require(self.child.poll() is None, f"{self.child.args!r} is running")
            whole_lines = self.log.read_text(encoding="utf-8").rpartition("\n")[0]
            return whole_lines.partition(text)[2].split()

        return wait_for(f"`{text}` in the log", look)[0]

    def metric(self, series: str) -> float:
        # A proxy from the environment has no business with loopback.
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(self.word_after("HTTP on ") + "/metrics", timeout=PATIENCE) as reply:
            lines: list[str] = reply.read().decode().splitlines()
        return sum(float(x.split()[-1]) for x in lines if x.startswith(f"deckhand_{series} "))


class Game:
    """Has said hello, and been given a fight."""

    def __init__(self, address: str) -> None:
        host, port = address.split(":")
        self.socket = socket.create_connection((host, int(port)), timeout=PATIENCE)
        self.lines = self.socket.makefile("rb")
        self.ask({"type": "hello", "protocol": 1, "game": "sts2"}, "reset")

    def ask(self, message: Json, answer: str, pause: float = 0) -> None:
        """Pauses in the middle of the line, where lost bytes would show."""
        line = json.dumps(message).encode() + b"\n"
        self.socket.sendall(line[:10])
        time.sleep(pause)
        self.socket.sendall(line[10:])
        reply = self.lines.readline()
        require(reply and json.loads(reply)["type"] == answer, f"{reply!r} is a `{answer}`")


def plays_the_shipped_models(command: list[str]) -> None:
    for model in ["silent", "silent-fights", "silent-run", "beasty-bar", "dominion"]:
        words = [*command, "eval", model, "--episodes=2"]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL, timeout=PATIENCE)
    print("ok  the shipped models play")


def hosts_games(actor: list[str], learner: Process) -> None:
    with start(actor, "--source=listen:127.0.0.1:0", f"--game-timeout={GAME_TIMEOUT}") as host:
        address = host.word_after("games on ")
        idle, slow, stalled = Game(address), Game(address), Game(address)
        stalled.ask(DECISION, "end_turn")
        # Together, the pauses outlast the timeout.
        for _ in range(4):
            slow.ask(DECISION, "end_turn", PAUSE)
        slow.ask({"type": "result", "outcome": "win", "state": STATE}, "reset", PAUSE)
        wait_for("the slow game's steps", lambda: learner.metric("steps_total") == 4)
        print(f"ok  a game that pauses for {PAUSE} s in each line loses no step")

        host.word_after("it stalled")
        wait_for("an abort", lambda: learner.metric('episodes_total{outcome="aborted"}') == 1)
        idle.ask(DECISION, "end_turn")
        print("ok  a game that stalls in a fight is dropped, and one between fights is kept")

        # Windows has no signal that reaches one child alone.
        if sys.platform != "win32":
            host.child.send_signal(signal.SIGINT)
            require(host.child.wait(GAME_TIMEOUT) == 0, "the actor exits cleanly")
            print("ok  Ctrl-C stops an actor whose games are silent")


def simulates(actor: list[str], learner: Process) -> None:
    with start(actor, "--games=1"):
        wait_for("three updates", lambda: learner.metric("updates_total") >= 3)
    print("ok  the learner trains on a simulating actor's episodes")


@contextlib.contextmanager
def start(command: list[str], *words: str) -> Iterator[Process]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        log = Path(folder) / "log"
        with log.open("wb") as out, subprocess.Popen([*command, *words], stderr=out) as child:
            try:
                yield Process(child, log)
            except BaseException:
                print(log.read_text(encoding="utf-8"), file=sys.stderr)
                raise
            finally:
                child.kill()


def wait_for(what: str, look: Callable[[], T]) -> T:
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        require(time.monotonic() < deadline, f"{what} would come within {PATIENCE} s")
        time.sleep(0.1)
    return found


def require(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"expected that {claim}")


if __name__ == "__main__":
    main()
