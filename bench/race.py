"""Time to the same HP loss on stage 8: sb3-contrib's MaskablePPO, then Deckhand."""

import shutil
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import gymnasium as gym
import torch
from command import deckhand, hp_lost, last_record
from encoder import Encoder, Floats
from environment import fights
from fleet import Learner, Process
from network import ACTIONS, Mlp
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.policies import MaskableActorCriticPolicy
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.torch_layers import BaseFeaturesExtractor
from stable_baselines3.common.vec_env import DummyVecEnv
from steps import check_logits, positions
from torch import Tensor, nn

STAGE, GAMES = 8, 32
# Deckhand trains afresh for each of these many seconds, until it has caught up.
LADDER = [4, 6, 8, 11, 15, 20, 30, 45, 60, 90, 120]
# The best of four tried, on one PyTorch thread; the library's defaults were the worst.
SB3_SETTINGS = {
    "n_steps": 64,
    "batch_size": 256,
    "n_epochs": 2,
    "learning_rate": 2e-3,
    "gae_lambda": 0.85,
    "ent_coef": 0.02,
}


class WholeNetwork(BaseFeaturesExtractor):
    """Ours, heads included; the policy only takes its columns apart."""

    def __init__(self, space: gym.Space[Floats], encoder: Encoder) -> None:
        super().__init__(space, ACTIONS + 1)
        self.network = Mlp(encoder)

    def forward(self, x: Tensor) -> Tensor:
        return self.network.forward(x)


class Columns(nn.Module):
    def __init__(self, part: slice) -> None:
        super().__init__()
        self.part = part

    def forward(self, x: Tensor) -> Tensor:
        return x[:, self.part]


class Policy(MaskableActorCriticPolicy):
    def _build(self, lr_schedule: Callable[[float], float]) -> None:
        self._build_mlp_extractor()
        self.action_net, self.value_net = Columns(slice(ACTIONS)), Columns(slice(ACTIONS, None))
        self.optimizer = torch.optim.Adam(self.parameters(), lr_schedule(1), eps=1e-5, fused=True)


class Deadline(BaseCallback):
    """Stops training, and anneals on the way as Deckhand does."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.seconds, self.end = seconds, time.monotonic() + seconds

    def _on_training_start(self) -> None:
        self.rate, self.bonus = self.model.lr_schedule(1), self.model.ent_coef

    def _on_step(self) -> bool:
        left = (self.end - time.monotonic()) / self.seconds
        share = 0.1 + 0.9 * left
        self.model.lr_schedule, self.model.ent_coef = (
            lambda _: share * self.rate,
            share * self.bonus,
        )
        return left > 0


def train_sb3(
    encoder: Encoder,
    seed: int,
    seconds: float,
    out: Path,
    settings: dict[str, float] = SB3_SETTINGS,
) -> int:
    """Writes a model file, and returns the steps played. Start-up is not on the clock."""
    torch.distributions.Distribution.set_default_validate_args(False)
    with fights(GAMES, encoder, STAGE, seed) as games:
        policy = {
            "features_extractor_class": WholeNetwork,
            "features_extractor_kwargs": {"encoder": encoder},
            "net_arch": [],
        }
        environments = DummyVecEnv([partial(games.__getitem__, at) for at in range(GAMES)])
        ppo = MaskablePPO(Policy, environments, policy_kwargs=policy, seed=seed, **settings)
        ppo.learn(10**9, Deadline(seconds))
    ppo.policy.features_extractor.network.save(out)
    return int(ppo.num_timesteps)


def flags(seed: int, seconds: float) -> str:
    return f"--net mlp --stage {STAGE} --seed {seed} --minutes {seconds / 60}"


def train_built_in(folder: Path, seed: int, seconds: float) -> None:
    deckhand(f"train --run {folder}/run --http 127.0.0.1:0 {flags(seed, seconds)}")


def train_over_socket(folder: Path, seed: int, seconds: float) -> None:
    learner = Learner(folder, f"{flags(seed, seconds)} --threads 1")
    actor = Process(
        folder / "actor.log", f"actor --learner {learner.grpc} --source listen:127.0.0.1:0"
    )
    games = Process(
        folder / "games.log", f"sim --connect {actor.word_after('games on ')} --games 4"
    )
    try:
        learner.child.wait(seconds + 60)
    finally:
        for process in (games, actor, learner):
            process.kill()


def catch_up(
    train: Callable[[Path, int, float], None], folder: Path, seed: int, target: float
) -> tuple[float, str]:
    """The seconds that it took, with start-up and saving, and a description."""
    for seconds in LADDER:
        shutil.rmtree(folder / "run", ignore_errors=True)
        began = time.monotonic()
        train(folder, seed, seconds)
        took = time.monotonic() - began
        if (lost := hp_lost(folder / "run", STAGE)) <= target:
            steps = last_record(folder / "run")["steps"]
            return took, f"{lost:.1f} HP after {took:.1f} s, {steps / took:.0f} steps/s"
    return float("inf"), "never caught up"


def compare(model: Path, seconds: float) -> None:
    """`model` lends its vocabulary to the peer, whose tables cannot grow."""
    torch.set_num_threads(1)
    network, folder = Mlp.load(model), model.parent
    encoder = network.encoder
    # `eval` scores the peer's weights, which is fair only if they see the same inputs there.
    check_logits(model, {"PyTorch": network.logits}, positions(network))
    for seed in (1, 2, 3):
        steps = train_sb3(encoder, seed, seconds, folder / "sb3.safetensors")
        target = hp_lost(folder / "sb3.safetensors", STAGE)
        rate = steps / seconds
        print(f"Seed {seed}: MaskablePPO {target:.1f} HP after {seconds:.0f} s, {rate:.0f} steps/s")
        for name, train in (("train", train_built_in), ("over the socket", train_over_socket)):
            took, description = catch_up(train, folder, seed, target)
            print(f"  {name}: {description}: {seconds / took:.1f}x")
