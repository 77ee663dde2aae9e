"""What a game gives on each step, checked against its spaces, in the form that the socket takes."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from .errors import DeckhandError, shown
from .spaces import Json

#: From an observation to little-endian float32s. They are a copy, which a game cannot overwrite.
Flatten = Callable[[Any], bytes]

FLOAT = np.dtype("<f4")
#: The binary's limit.
MAX_REWARD = 1e15


def flattener(space: Json, path: str = "the observation") -> Flatten:
    """In the order of `gymnasium.spaces.flatten`. `path` names the value in errors."""
    match space["type"]:
        case "box":
            return _box(tuple(space["shape"]), path)
        case "discrete":
            return _one_hot(space["n"], space["start"], path)
        case "multi_discrete":
            return _one_hots(np.array(space["n"]), np.array(space["start"]), path)
        case "tuple":
            return _parts(list(enumerate(space["items"])), path, has_length=True)
        case _:
            return _parts(space["items"], path, has_length=False)


def as_array(value: Any, dtype: Any, shape: tuple[int, ...], path: str) -> np.ndarray[Any, Any]:
    try:
        array = np.asarray(value, dtype)
    except (TypeError, ValueError, OverflowError):
        raise DeckhandError(f"{path} is {shown(value)}, not numbers of shape {shape}") from None
    if array.shape != shape:
        raise DeckhandError(f"{path} has the shape {array.shape}, and its space has {shape}")
    return array


def _box(shape: tuple[int, ...], path: str) -> Flatten:
    return lambda value: as_array(value, FLOAT, shape, path).tobytes()


def _one_hot(count: int, start: int, path: str) -> Flatten:
    # Every one-hot row is a slice of this.
    width = 4 * count
    padded = bytes(width) + np.ones(1, FLOAT).tobytes() + bytes(width)

    def flatten(value: Any) -> bytes:
        place = _whole_number(value, path) - start
        if not 0 <= place < count:
            last = start + count - 1
            raise DeckhandError(f"{path} is {place + start}, and its space has {start} to {last}")
        return padded[width - 4 * place : 2 * width - 4 * place]

    return flatten


def _whole_number(value: Any, path: str) -> int:
    try:
        return operator.index(value)
    except TypeError:
        number = float(as_array(value, np.float64, (), path))
    if not number.is_integer():
        raise DeckhandError(f"{path} is {_spelt(number)}, not a whole number")
    return int(number)


def _one_hots(counts: np.ndarray[Any, Any], starts: np.ndarray[Any, Any], path: str) -> Flatten:
    parts = [
        _one_hot(int(count), int(start), f"{path}[{at}]")
        for at, (count, start) in enumerate(zip(counts.flat, starts.flat, strict=True))
    ]

    def flatten(value: Any) -> bytes:
        entries = as_array(value, None, counts.shape, path).ravel().tolist()
        return b"".join([part(entry) for part, entry in zip(parts, entries, strict=True)])

    return flatten


def _parts(items: list[Any], path: str, *, has_length: bool) -> Flatten:
    parts = [(key, flattener(part, f"{path}[{shown(key)}]")) for key, part in items]

    def flatten(value: Any) -> bytes:
        try:
            entries = [value[key] for key, _ in parts]
            fits = not has_length or len(value) == len(parts)
        except (LookupError, TypeError):
            fits = False
        if not fits:
            keys = shown([key for key, _ in parts])
            raise DeckhandError(f"{path} is {shown(value)}, and its space has the entries {keys}")
        return b"".join([part(entry) for (_, part), entry in zip(parts, entries, strict=True)])

    return flatten


def legal_actions(mask: Any, actions: int) -> bytes:
    """A byte for each action, of which at least one is 1."""
    flags = as_array(mask, bool, (actions,), "the action mask").tobytes()
    if 1 not in flags:
        raise DeckhandError("the action mask is empty, though the episode has not ended")
    return flags


def check_finite(features: np.ndarray[Any, Any]) -> None:
    if not np.isfinite(features).all():
        at = int(np.argmin(np.isfinite(features)))
        raise DeckhandError(f"feature {at} of the observation is {_spelt(features[at])}")


def checked_reward(reward: Any) -> float:
    try:
        number = float(reward.item() if isinstance(reward, np.ndarray) else reward)
    except (TypeError, ValueError, OverflowError):
        raise DeckhandError(f"the reward is {shown(reward)}, not one number") from None
    if not abs(number) <= MAX_REWARD:
        raise DeckhandError(f"the reward is {_spelt(number)}, not a number within ±{MAX_REWARD:g}")
    return number


def _spelt(number: float) -> str:
    return "NaN" if math.isnan(number) else f"{number:g}"
