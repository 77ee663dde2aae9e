"""Deckhand's simulator as Gymnasium environments: Python takes the actor's end of the socket."""

import itertools
import socket
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager

import gymnasium as gym
import numpy as np
import orjson
from command import output
from encoder import Encoder, Floats, Json
from fleet import BINARY
from network import ACTIONS, CHOICE_AT, DISCARD_AT, STOP_AT
from numpy.typing import NDArray

MAX_STEPS = 500
DEALS = 100_000


class Fight(gym.Env[Floats, int]):
    """Deckhand's reward. A prompt takes a step for each pick, among the options that are left."""

    def __init__(self, link: socket.socket, encoder: Encoder, deals: Iterator[str]) -> None:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.link, self.lines, self.encoder, self.deals = link, link.makefile("rb"), encoder, deals
        self.observation_space = gym.spaces.Box(-np.inf, np.inf, (encoder.size,), np.float32)
        self.action_space = gym.spaces.Discrete(ACTIONS)
        self.message: Json = orjson.loads(self.lines.readline())
        self.picks: list[int] = []
        self.steps = 0

    def reset(self, *, seed: int | None = None, options: Json | None = None) -> tuple[Floats, Json]:
        # A game cannot be told to stop, so a truncated fight is played out first.
        while self.message["type"] not in ("hello", "result"):
            self.step(next(iter(self.offered())))
        while True:
            self.exchange(next(self.deals).encode())
            if self.message["type"] != "result":
                self.steps = 0
                return self.encoder.encode(self.message["state"]), {}

    def offered(self) -> dict[int, int]:
        """Each legal action, with its place in the game's message."""
        if self.message["type"] == "decision":
            return {
                1 + 6 * a["card_idx"] + max(a["target_idx"], 0) if a["type"] == "play" else 0: at
                for at, a in enumerate(self.message["legal_actions"])
                if a.get("target_idx", 0) < 6
            }
        first = DISCARD_AT if self.message["purpose"] == "discard" else CHOICE_AT
        options = enumerate(self.message["options"])
        left = {first + option["hand_idx"]: at for at, option in options if at not in self.picks}
        return left | ({STOP_AT: -1} if len(self.picks) >= self.message["min_select"] else {})

    def action_masks(self) -> NDArray[np.bool_]:
        mask = np.zeros(ACTIONS, np.bool_)
        mask[list(self.offered())] = True
        return mask

    def step(self, action: int) -> tuple[Floats, float, bool, bool, Json]:
        asked, place = self.message, self.offered()[action]
        if asked["type"] == "decision":
            self.exchange(orjson.dumps(asked["legal_actions"][place] | {"id": asked["id"]}))
        else:
            self.picks += [place] if action != STOP_AT else []
            most = min(asked["max_select"], len(asked["options"]))
            if action == STOP_AT or len(self.picks) == most:
                indices, self.picks = self.picks, []
                reply = {"type": "choose", "id": asked["id"], "indices": indices}
                self.exchange(orjson.dumps(reply))
        self.steps += 1
        state: Json = self.message.get("state") or asked["state"]
        outcome = self.message.get("outcome")
        hp, max_hp = max(state["player"]["hp"], 0), state["player"]["max_hp"]
        reward = -2 * max(asked["state"]["player"]["hp"] - hp, 0) / max_hp - 0.01 * (action == 0)
        reward += {"win": 1 + hp / max_hp, "loss": -1}.get(outcome or "", 0)
        is_over = outcome is not None
        return self.encoder.encode(state), reward, is_over, self.steps >= MAX_STEPS, {}

    def exchange(self, line: bytes) -> None:
        self.link.sendall(line + b"\n")
        self.message = orjson.loads(self.lines.readline())


@contextmanager
def fights(count: int, encoder: Encoder, stage: int, seed: int) -> Iterator[list[Fight]]:
    dealt = output(f"curriculum --deal {DEALS} --stage {stage} --seed {seed}")
    deals = itertools.cycle(dealt.splitlines())
    with socket.create_server(("127.0.0.1", 0), backlog=count) as server:
        server.settimeout(60)
        args = f"sim --connect 127.0.0.1:{server.getsockname()[1]} --games {count}"
        games = subprocess.Popen([BINARY, *args.split()])
        try:
            yield [Fight(server.accept()[0], encoder, deals) for _ in range(count)]
        finally:
            games.kill()
            games.wait()
