"""Gymnasium's spaces as JSON, and observations as flat floats. A saved policy has only the JSON,
so it needs no Gymnasium."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import DeckhandError, shown

Json = dict[str, Any]
#: From an observation to little-endian float32s. They are a copy, which a game cannot overwrite.
Flatten = Callable[[Any], bytes]

FLOAT = np.dtype("<f4")
MASK_KEY = "action_mask"
#: The binary's limits, checked here before anything of that size is made.
MAX_FEATURES, MAX_ACTIONS, MAX_SEATS = 8192, 16384, 16
MAX_REWARD = 1e15
MAX_NESTING = 16


@dataclass(frozen=True)
class Description:
    """What a game says of itself, and a model keeps."""

    name: str
    features: int
    actions: int
    seats: int
    #: `observation` is a space without its mask, and `first_action` the action of place 0.
    spaces: Json

    def check_fits(self, game: "Description") -> None:
        """Refuses a game that a model of this one cannot play."""
        ours, theirs = (
            f"{it.features} features, {it.actions} actions and {it.seats} seat(s)"
            for it in (self, game)
        )
        if ours == theirs:
            if self.spaces == game.spaces:
                return
            ours, theirs = shown(self.spaces), shown(game.spaces)
        raise DeckhandError(
            f"the run was trained on other spaces: {shown(self.name)} has {ours}, "
            f"but {shown(game.name)} has {theirs}; use another run"
        )


def describe(name: str, observations: Any, actions: Any, seats: int) -> Description:
    """From the spaces of one seat."""
    if not is_a(actions, "Discrete"):
        raise DeckhandError(
            f"the action space is {type(actions).__name__}, and only Discrete is supported"
        )
    space = _as_json(observations, "the observation space", 0)
    if has_mask(observations):
        space["items"] = [item for item in space["items"] if item[0] != MASK_KEY]
    features = size(space)
    for what, count, most in [
        ("features in an observation", features, MAX_FEATURES),
        ("actions", int(actions.n), MAX_ACTIONS),
        ("seats", seats, MAX_SEATS),
    ]:
        if not 1 <= count <= most:
            raise DeckhandError(f"the game has {count} {what}; 1 to {most} are supported")
    spaces = {"observation": space, "first_action": int(getattr(actions, "start", 0))}
    return Description(name, features, int(actions.n), seats, spaces)


def is_a(thing: object, class_name: str) -> bool:
    """`isinstance`, with no import."""
    return any(kind.__name__ == class_name for kind in type(thing).__mro__)


def has_mask(observations: Any) -> bool:
    return is_a(observations, "Dict") and MASK_KEY in observations.spaces


def _as_json(space: Any, path: str, depth: int) -> Json:
    if depth > MAX_NESTING:
        raise DeckhandError(f"the observation space is nested more than {MAX_NESTING} deep")
    if is_a(space, "Box") or is_a(space, "MultiBinary"):
        return {"type": "box", "shape": [int(length) for length in space.shape]}
    if is_a(space, "Discrete"):
        return {"type": "discrete", "n": int(space.n), "start": int(getattr(space, "start", 0))}
    if is_a(space, "MultiDiscrete"):
        starts = np.broadcast_to(getattr(space, "start", 0), space.nvec.shape)
        return {"type": "multi_discrete", "n": space.nvec.tolist(), "start": starts.tolist()}
    if is_a(space, "Tuple"):
        parts = enumerate(space.spaces)
        items = [_as_json(part, f"{path}[{at}]", depth + 1) for at, part in parts]
        return {"type": "tuple", "items": items}
    if is_a(space, "Dict"):
        pairs = []
        for key, part in space.spaces.items():
            if not isinstance(key, str | int):
                raise DeckhandError(f"{path} has the key {shown(key)}, which is no str or int")
            pairs.append([key, _as_json(part, f"{path}[{shown(key)}]", depth + 1)])
        return {"type": "dict", "items": pairs}
    raise DeckhandError(
        f"{path} is {type(space).__name__}, which is not supported; "
        "use Box, Discrete, MultiDiscrete, MultiBinary, Tuple or Dict"
    )


def size(space: Json) -> int:
    """In features."""
    match space["type"]:
        case "box":
            return int(math.prod(space["shape"]))
        case "discrete" | "multi_discrete":
            return int(np.sum(space["n"], dtype=object))
        case "tuple":
            return sum(size(part) for part in space["items"])
        case _:
            return sum(size(part) for _, part in space["items"])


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
