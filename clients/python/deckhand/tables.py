"""One copy of a game, of either library, as the records that its seats receive."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .errors import DeckhandError, shown
from .spaces import MASK_KEY, Description, describe, has_mask
from .values import checked_reward, flattener, legal_actions

MOVE, TERMINATED, TRUNCATED = range(3)
#: Cuts the episodes of a game that states no limit, in which a policy could loop for ever.
DEFAULT_MAX_STEPS = 10_000
MASK_METHOD = "action_masks"
_ABSENT = object()


class Record(NamedTuple):
    seat: int
    kind: int
    #: Earned since that seat's previous record.
    reward: float
    observation: bytes
    mask: bytes


class Table(ABC):
    """The last record of each call is a move, unless the episode is over."""

    def __init__(
        self, env: Any, game: Description, masks_inside: bool, max_steps: int | None
    ) -> None:
        self.env, self.game, self.steps, self._is_new = env, game, 0, True
        own_limit = getattr(getattr(env, "spec", None), "max_episode_steps", None)
        self.max_steps = max_steps or own_limit or DEFAULT_MAX_STEPS
        # As `action_space.sample()` gives them.
        self._actions = list(np.arange(game.actions, dtype=np.int64) + game.spaces["first_action"])
        self._flatten = flattener(game.spaces["observation"])
        self._masks_inside = masks_inside
        self._mask_method: Callable[[], Any] | None = None
        #: Where the latest mask was found.
        self.mask_source: str | None = None
        self._no_observation, self._all_legal = bytes(4 * game.features), b"\1" * game.actions

    @abstractmethod
    def reset(self, seed: int | None) -> list[Record]: ...

    @abstractmethod
    def step(self, place: int) -> list[Record]:
        """Plays the action at this place of the mask."""

    def close(self) -> None:
        getattr(self.env, "close", lambda: None)()

    def _reset_env(self, seed: int | None) -> Any:
        try:
            result = self.env.reset(seed=seed)
        except TypeError as error:
            if "reset() got an unexpected keyword argument" not in str(error):
                raise
            raise DeckhandError(
                f"{error}; it must be reset(self, seed=None, options=None)"
            ) from None
        # An attribute may not be there before the first reset.
        if self._is_new:
            self._is_new, self._mask_method = False, _mask_method(self.env)
        self.steps = 0
        return result

    def _move(self, seat: int, reward: Any, observation: Any, info: Any) -> Record:
        features = self._flatten(observation)
        if self._masks_inside:
            if MASK_KEY not in observation:
                raise DeckhandError(f"the observation has no {MASK_KEY!r}, and its space has")
            mask, self.mask_source = observation[MASK_KEY], "the observation"
        elif info and isinstance(info, Mapping) and MASK_KEY in info:
            mask, self.mask_source = info[MASK_KEY], "info"
        elif self._mask_method:
            mask, self.mask_source = self._mask_method(), MASK_METHOD
        else:
            mask = None
        legal = self._all_legal if mask is None else legal_actions(mask, self.game.actions)
        return Record(seat, MOVE, checked_reward(reward), features, legal)

    def _end(self, seat: int, reward: Any, terminated: bool, observation: Any = None) -> Record:
        """Only an episode that was cut off has a position to value."""
        kind = TERMINATED if terminated else TRUNCATED
        features = self._no_observation if terminated else self._flatten(observation)
        return Record(seat, kind, checked_reward(reward), features, self._all_legal)


def _mask_method(env: Any) -> Callable[[], Any] | None:
    """Wrappers hide what they wrap. The outermost that has masks decides."""
    layers = [env]
    while (
        inner := getattr(layers[-1], "__dict__", {}).get("env")
    ) is not None and inner not in layers:
        layers.append(inner)
    for layer in (*layers, getattr(env, "unwrapped", env)):
        if inspect.getattr_static(layer, MASK_METHOD, _ABSENT) is not _ABSENT:
            return partial(_masks_of, layer)
    return None


def _masks_of(env: Any) -> Any:
    masks = getattr(env, MASK_METHOD)
    return masks() if callable(masks) else masks


class SoloTable(Table):
    """A Gymnasium environment."""

    def __init__(self, env: Any, name: str, max_steps: int | None) -> None:
        game = describe(name, env.observation_space, env.action_space, seats=1)
        super().__init__(env, game, has_mask(env.observation_space), max_steps)

    def reset(self, seed: int | None) -> list[Record]:
        result = self._reset_env(seed)
        if not (isinstance(result, tuple) and len(result) == 2 and isinstance(result[1], Mapping)):
            raise DeckhandError(f"reset() gave {shown(result)}, not (observation, info)")
        return [self._move(0, 0.0, *result)]

    def step(self, place: int) -> list[Record]:
        result = self.env.step(self._actions[place])
        try:
            observation, reward, terminated, truncated, info = result
        except (TypeError, ValueError):
            expected = "(observation, reward, terminated, truncated, info)"
            raise DeckhandError(f"step() gave {shown(result)}, not {expected}") from None
        self.steps += 1
        if terminated or truncated or self.steps >= self.max_steps:
            return [self._end(0, reward, terminated, observation)]
        return [self._move(0, reward, observation, info)]


class TurnTable(Table):
    """A PettingZoo AEC environment. A seat is a place in `possible_agents`."""

    def __init__(self, env: Any, name: str, max_steps: int | None) -> None:
        agents = list(env.possible_agents)
        if not agents:
            raise DeckhandError("the game has no possible_agents")
        games = [
            describe(name, env.observation_space(agent), env.action_space(agent), len(agents))
            for agent in agents
        ]
        for agent, game in zip(agents, games, strict=True):
            if game != games[0]:
                raise DeckhandError(
                    f"{shown(agents[0])} and {shown(agent)} have different spaces, "
                    "and one policy plays every seat; pad them to the same"
                )
        super().__init__(env, games[0], has_mask(env.observation_space(agents[0])), max_steps)
        self._seats = {agent: seat for seat, agent in enumerate(agents)}
        #: Its seats move at once, and are paid together, so it is cut only between rounds.
        self._has_rounds = bool(getattr(env, "metadata", {}).get("is_parallelizable"))
        #: By seat. They are sent together, when the game is over.
        self._ends: dict[int, Record] = {}

    def reset(self, seed: int | None) -> list[Record]:
        self._ends = {}
        self._reset_env(seed)
        return self._advance()

    def step(self, place: int) -> list[Record]:
        self.steps += 1
        self.env.step(self._actions[place])
        return self._advance()

    def _advance(self) -> list[Record]:
        env, ends = self.env, self._ends
        while env.agents:
            agent = env.agent_selection
            seat = self._seats.get(agent)
            if seat is None or seat in ends:
                raise DeckhandError(f"the game selects {shown(agent)}, who is not in play")
            observation, reward, terminated, truncated, info = env.last()
            if terminated or truncated:
                ends[seat] = self._end(seat, reward, terminated, observation)
                env.step(None)
            elif self.steps < self.max_steps or (self._has_rounds and agent != env.agents[0]):
                return [self._move(seat, reward, observation, info)]
            else:
                self._cut_off()
                break
        absent = (seat for seat in self._seats.values() if seat not in ends)
        return [*ends.values(), *(self._end(seat, 0.0, terminated=True) for seat in absent)]

    def _cut_off(self) -> None:
        env = self.env
        for agent in env.agents:
            # `last` gives this for the selected agent alone.
            seat, reward = self._seats[agent], env._cumulative_rewards[agent]
            self._ends[seat] = self._end(seat, reward, env.terminations[agent], env.observe(agent))
