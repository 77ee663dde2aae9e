"""What this package raises. An exception of the user's own game passes through unchanged."""

import reprlib
from typing import Any


class DeckhandError(Exception):
    """Bad input, with its cause and often a remedy."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, once the run is saved. `summary` is what `train` would have returned."""

    def __init__(self, summary: dict[str, Any]) -> None:
        super().__init__()
        self.summary = summary


def shown(value: object) -> str:
    """Short, and with no control characters."""
    shortener = reprlib.Repr()
    shortener.maxstring = shortener.maxother = 200
    shortener.maxlevel = 8
    text = shortener.repr(value)[:500]
    return "".join(each if each.isprintable() else " " for each in text)
