"""The processes that training starts. Each stops when its standard input closes, which the system
sees to even if this process is killed."""

import json
import os
import shutil
import signal
import subprocess
import sys
import weakref
from collections.abc import Sequence
from typing import IO, Any

from .errors import DeckhandError

#: Seconds that a worker gets to close its games.
WORKER_PATIENCE = 3.0

_inputs: "weakref.WeakSet[IO[bytes]]" = weakref.WeakSet()


def _start(command: Sequence[str], stdout: int | None = None) -> "subprocess.Popen[bytes]":
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=stdout)
    assert child.stdin
    _inputs.add(child.stdin)
    return child


def _close_inputs() -> None:
    """A game that forks would otherwise hold them open."""
    for pipe in list(_inputs):
        pipe.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inputs)


class Binary:
    """`deckhand train` or `deckhand actor`. Its log and progress go to our standard error."""

    def __init__(self, arguments: Sequence[str]) -> None:
        program = shutil.which("deckhand")
        if program is None:
            raise DeckhandError(
                "the `deckhand` binary is not on PATH; install it from a checkout with "
                "`cargo install --locked --path cli`, or add the folder that has it to PATH"
            )
        self._child = _start([program, *arguments, "--attached", "--json"], subprocess.PIPE)

    def address(self) -> str | None:
        """Of its game socket. `None` if it has failed to start."""
        assert self._child.stdout
        try:
            return str(json.loads(self._child.stdout.readline())["listening"][0])
        except (ValueError, LookupError, TypeError):
            return None

    def stop(self) -> dict[str, Any] | None:
        """Waits until it has saved, and returns its summary. `None` if it has failed."""
        try:
            output, _ = self._child.communicate()
        except BaseException:
            # A run directory is valid whenever its process is killed.
            self._child.kill()
            self._child.wait()
            raise
        if self._child.returncode != 0 or not output.strip():
            return None
        return dict(json.loads(output.splitlines()[-1]))


class Workers:
    """More processes that play the game, each with a connection of its own."""

    def __init__(self) -> None:
        self._children: list[subprocess.Popen[bytes]] = []

    def start(self, count: int, orders: dict[str, Any]) -> None:
        """`orders` are the arguments of `worker.work`."""
        program = (
            "import signal; signal.signal(signal.SIGINT, signal.SIG_DFL);"
            "import json, sys; sys.path[:] = json.loads(sys.argv[1]);"
            "from deckhand.worker import work; work(**json.loads(sys.argv[2]))"
        )
        path = json.dumps([str(folder) for folder in sys.path])
        command = [sys.executable, "-c", program, path, json.dumps(orders)]
        for _ in range(count):
            self._children.append(_start(command))

    def check(self) -> None:
        for child in self._children:
            if child.poll() not in (None, 0, -signal.SIGINT):
                raise DeckhandError(
                    f"a worker ended with status {child.returncode}; any error of its own is above"
                )

    def stop(self) -> None:
        try:
            for child in self._children:
                assert child.stdin
                child.stdin.close()
            for child in self._children:
                child.wait(WORKER_PATIENCE)
        except subprocess.TimeoutExpired:
            pass
        finally:
            for child in self._children:
                child.kill()
                child.wait()
