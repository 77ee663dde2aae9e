"""The life of a worker process."""

import _thread
import os
import signal
import sys
import threading
import time

from .children import WORKER_PATIENCE
from .errors import DeckhandError
from .playing import open_tables, play


def work(env: str, envs: int, max_steps: int | None, address: str, reconnects: bool) -> None:
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, _interrupt_once)
    threading.Thread(target=_follow_parent, daemon=True).start()
    try:
        with open_tables(env, envs, max_steps) as tables:
            play(tables, address, reconnects=reconnects, each_round=lambda: None)
            signal.signal(signal.SIGINT, signal.SIG_IGN)
    except KeyboardInterrupt:
        pass
    except DeckhandError as error:
        sys.exit(f"error: {error}")


def _interrupt_once(*_: object) -> None:
    """Ctrl-C comes from the terminal and then from the parent, which must not cut `close` short."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    raise KeyboardInterrupt


def _follow_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    _thread.interrupt_main()
    # The game may be stuck where no interrupt reaches it.
    time.sleep(WORKER_PATIENCE)
    os._exit(0)
