"""Gymnasium's spaces as JSON. A saved policy has only that, so it needs no Gymnasium."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import DeckhandError, shown

Json = dict[str, Any]

MASK_KEY = "action_mask"
#: The binary's limits, checked here before anything of that size is made.
MAX_FEATURES, MAX_ACTIONS, MAX_SEATS = 8192, 16384, 16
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
