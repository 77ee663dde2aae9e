"""Trains Gymnasium and PettingZoo games with the `deckhand` binary, and plays the result."""

from .errors import DeckhandError, Interrupted
from .evaluation import Evaluation, Results, evaluate
from .policy import Policy, load
from .training import train

__all__ = [
    "DeckhandError",
    "Evaluation",
    "Interrupted",
    "Policy",
    "Results",
    "evaluate",
    "load",
    "train",
]
