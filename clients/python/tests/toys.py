"""Small games whose right answers are known, and games with one fault each."""

import multiprocessing
import os
import time

import gymnasium as gym
import numpy as np
from gymnasium import spaces
from pettingzoo import AECEnv, ParallelEnv


class Match(gym.Env):
    """Name the card that is shown. Its spaces start anywhere but at 0, and its numbers are huge."""

    observation_space = spaces.Dict(
        [("noise", spaces.Box(0, 1e7, (2,), np.float64)), ("card", spaces.Discrete(3, start=5))]
    )
    action_space = spaces.Discrete(400, start=-1)

    def reset(self, seed=None, options=None):
        super().reset(seed=seed)
        self.card = int(self.np_random.integers(3))
        return self.observation(), {}

    def observation(self):
        return {"card": 5 + self.card, "noise": self.np_random.uniform(0, 1e7, 2)}

    def action_masks(self):
        return np.arange(400) < 4

    def step(self, action):
        assert -1 <= action < 3
        return self.observation(), 1e6 * (action == self.card), True, False, {}


def wrapped_match():
    os.write(1, b"what a game prints is no part of the result\n")
    return gym.wrappers.TimeLimit(Match(), 5)


class Steady(gym.Env):
    """Pays 1 a step, and ends after 3 in the way that it is told to."""

    observation_space, action_space = spaces.Box(0, 1, (1,)), spaces.Discrete(300)

    def __init__(self, terminated=False, truncated=False):
        self.flags = terminated, truncated

    def reset(self, seed=None, options=None):
        super().reset(seed=seed)
        self.steps = 0
        return self.np_random.random(1), {}

    def step(self, action):
        self.steps += 1
        return self.np_random.random(1), 1, *(flag and self.steps == 3 for flag in self.flags), {}


class Faulty(Steady):
    """From its 3,000th step on, as FAULT says."""

    made = 0

    def step(self, action):
        observation, reward, *flags, info = super().step(action)
        Faulty.made += 1
        match os.environ["FAULT"] if Faulty.made >= 3000 else "":
            case "nan":
                observation[0] = np.nan
            case "reward":
                reward = np.inf
            case "shape":
                observation = np.zeros(2)
            case "empty":
                info = {"action_mask": np.zeros(300, np.int8)}
            case "mask":
                info = {"action_mask": [1]}
            case "old":
                return observation, reward, False, info
            case "raises":
                raise ConnectionResetError("the game's own")
            case "forks":
                engine = multiprocessing.get_context("fork").Process(target=time.sleep, args=[1000])
                engine.daemon = True
                engine.start()
                raise OSError("after a fork")
            case "worker" if os.getpid() != os.getpgrp():
                raise ZeroDivisionError("the worker's own")
            case "hangs":
                print("hanging", flush=True)
                time.sleep(1000)
        return observation, reward, *flags, info


class Attribute(Steady):
    def reset(self, seed=None, options=None):
        self.action_masks = np.arange(300) == 7
        return super().reset(seed)

    def step(self, action):
        assert action.item() == 7
        return super().step(action)


def with_text():
    env = Steady()
    env.observation_space = spaces.Dict({"chat": spaces.Text(5)})
    return env


class Gifts(AECEnv):
    """Of three seats, one of the first two moves twice, and the last never. Action 1 pays the mover
    2 and the others 5 each, and action 0 the mover 1 and the others nothing."""

    metadata = {}
    possible_agents = ["north", "east", "south"]

    def observation_space(self, agent):
        return spaces.Discrete(3)

    def action_space(self, agent):
        return spaces.Discrete(2)

    def observe(self, agent):
        return len(self.order) if agent in self.order else 0

    def reset(self, seed=None, options=None):
        if seed is not None or not hasattr(self, "rng"):
            self.rng = np.random.default_rng(seed)
        self.agents = list(self.possible_agents)
        self.order = [self.agents[self.rng.integers(2)]] * 2
        self.agent_selection = self.order[0]
        self.rewards, self._cumulative_rewards = (dict.fromkeys(self.agents, 0) for _ in range(2))
        self.terminations, self.truncations = (dict.fromkeys(self.agents, False) for _ in range(2))
        self.infos = {agent: {} for agent in self.agents}

    def step(self, action):
        mover = self.agent_selection
        if self.terminations[mover]:
            return self._was_dead_step(action)
        self._cumulative_rewards[mover] = 0
        self.rewards = dict.fromkeys(self.agents, 5 * action) | {mover: 1 + action}
        self._accumulate_rewards()
        self.order.pop()
        self.terminations = dict.fromkeys(self.agents, not self.order)


class Rounds(ParallelEnv):
    """Both seats move at once, for ever. Each earns its action, of which only 1 is legal."""

    metadata, possible_agents, render_mode = {}, [0, 1], None
    observation_space, action_space = Gifts.observation_space, Gifts.action_space

    def action_masks(self):
        return [False, True]

    def reset(self, seed=None, options=None):
        self.agents = [0, 1]
        return {0: 0, 1: 0}, {0: {}, 1: {}}

    def step(self, actions):
        never = {0: False, 1: False}
        return {0: 0, 1: 0}, dict(actions), never, dict(never), {0: {}, 1: {}}
