"""A trained model in NumPy, which needs no binary."""

import json
import math
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import model_file
from .errors import DeckhandError, shown
from .model_file import DAMAGE, Floats, ModelFile
from .spaces import MASK_KEY, Description, size
from .values import FLOAT, check_finite, flattener, legal_actions

#: Scaled features are cut off here.
CLIP = 5.0
#: No scaled reward is larger.
LARGEST_REWARD = 10.0
EPSILON = np.float32(1e-8)

NORM_EPSILON = np.float32(1e-5)


class Layer(NamedTuple):
    #: `[inputs, outputs]`.
    weight: Floats
    bias: Floats
    #: The weight and the bias of a LayerNorm that follows.
    norm: tuple[Floats, Floats] | None


class Policy:
    """Call it with an observation, as the game gives it, for an action to pass to `step`."""

    def __init__(self, file: ModelFile) -> None:
        self._file, profile = file, json.loads(file.metadata["profile"])
        self.game = Description(**profile["game"])
        spaces = self.game.spaces if isinstance(self.game.spaces, dict) else {}
        # A game in another language may say nothing of its spaces.
        space = spaces.get("observation", {"type": "box", "shape": [self.game.features]})
        stats, returns = profile["observations"], profile["returns"]
        self._mean = np.array(stats["mean"], np.float32)
        self._factor = 1 / np.sqrt(np.array(stats["variance"], np.float32) + EPSILON)
        if not size(space) == len(self._mean) == self.game.features:
            raise ValueError("its spaces do not match its features")
        self._flatten, self._first_action = flattener(space), int(spaces.get("first_action", 0))
        least_unit = returns["largest_reward"] / LARGEST_REWARD
        self._unit = max(math.sqrt(returns["mean_square"]), least_unit) or 1.0
        self._policy, self._value = _tower(file, "policy"), _tower(file, "value")
        logits = self._run(self._policy, bytes(4 * self.game.features))
        if logits.shape != (self.game.actions,) or not np.isfinite(logits).all():
            raise ValueError("its weights do not give a score for each action")

    def __call__(
        self, observation: Any, mask: Any = None, *, rng: np.random.Generator | None = None
    ) -> int:
        """The best legal action; with `rng`, one drawn by the policy's chances.

        A mask within the observation is used by itself. Pass any other, such as
        `info["action_mask"]` or `env.action_masks()`.
        """
        features = self._flatten(observation)
        if mask is None and isinstance(observation, Mapping):
            mask = observation.get(MASK_KEY)
        legal = None if mask is None else legal_actions(mask, self.game.actions)
        return self._first_action + self.choose(features, legal, rng)

    def __reduce__(self) -> tuple[type["Policy"], tuple[ModelFile]]:
        return Policy, (self._file,)

    def value(self, observation: Any) -> float:
        """The discounted return that it expects, in the game's own rewards."""
        return float(self._run(self._value, self._flatten(observation))[0] * self._unit)

    def flatten(self, observation: Any) -> Floats:
        """The `observation` that an exported ONNX model takes."""
        return np.frombuffer(self._flatten(observation), FLOAT).astype(np.float32)

    def choose(self, features: bytes, legal: bytes | None, rng: np.random.Generator | None) -> int:
        """A place in the mask, for an observation and a mask in the socket's form."""
        logits = self._run(self._policy, features)
        if rng is not None:
            # The largest of these is a draw from the softmax.
            logits = logits + rng.gumbel(size=len(logits)).astype(np.float32)
        if legal is not None:
            logits = np.where(np.frombuffer(legal, bool), logits, -np.inf)
        return int(logits.argmax())

    def _run(self, tower: list[Layer], features: bytes) -> Floats:
        x: Floats = np.frombuffer(features, FLOAT)
        check_finite(x)
        x = np.minimum(np.maximum((x - self._mean) * self._factor, -CLIP), CLIP)
        for weight, bias, norm in tower[:-1]:
            x = x @ weight + bias
            if norm:
                x = (x - x.mean()) / np.sqrt(x.var() + NORM_EPSILON) * norm[0] + norm[1]
            x = np.maximum(x, 0)
        outputs: Floats = x @ tower[-1].weight + tower[-1].bias
        return outputs


def _tower(file: ModelFile, name: str) -> list[Layer]:
    def pair(layer: str) -> tuple[Floats, Floats]:
        return file.tensors[f"{name}.{layer}.weight"].T, file.tensors[f"{name}.{layer}.bias"]

    table, depth = file.tensors[f"{name}.input"], int(file.metadata["depth"])
    linears = [(table[:-1], table[-1]), *(pair(f"hidden.{at}") for at in range(1, depth))]
    layers = [
        Layer(*linear, pair(f"norm.{at}") if name == "value" else None)
        for at, linear in enumerate(linears)
    ]
    return [*layers, Layer(*pair("head"), None)]


def load(model: str | os.PathLike[str]) -> Policy:
    """The policy of a run directory, a model file or a checkpoint."""
    file = model_file.read(model)
    name, game = shown(str(file.path)), file.metadata.get("game")
    if game != "custom":
        raise DeckhandError(
            f"{name} is a model of the built-in game {shown(game)}; `deckhand eval` scores it"
        )
    if "profile" not in file.metadata:
        raise DeckhandError(f"{name} is of a run that has met no game yet")
    try:
        return Policy(file)
    except DAMAGE as error:
        raise DeckhandError(f"{name} is damaged ({shown(error)})") from None


def read_description(run: str | os.PathLike[str]) -> Description | None:
    """`None` for a run that is new or cannot be read, of which the binary knows more."""
    try:
        return load(run).game
    except DeckhandError:
        return None
