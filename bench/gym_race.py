"""Time to the same score on Gymnasium games: Stable-Baselines3's PPO at the tuned settings of RL
Baselines3 Zoo, then Deckhand at its defaults.

Each trains in a new process, on the Zoo's budget of steps. Its weights are scored at the same
intervals of steps, off the clock and on the same unseen episodes, until they reach the target.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from fleet import BINARY

EPISODES = 100
#: Weights that fall this far short over the first ten episodes are not scored further.
SCREEN_EPISODES, SCREEN_SHARE = 10, 0.75


@dataclass(frozen=True)
class Race:
    target: float
    budget: int
    seeds: int
    #: Steps between looks at the weights.
    interval: int
    copies: int
    zoo: dict[str, Any]
    flags: str


RACES = {
    "CartPole-v1": Race(
        target=475,
        budget=100_000,
        # A lucky seed passes after two updates.
        seeds=10,
        interval=2048,
        copies=8,
        zoo={
            "n_steps": 32,
            "batch_size": 256,
            "n_epochs": 20,
            "gamma": 0.98,
            "gae_lambda": 0.8,
            "learning_rate": lambda left: 1e-3 * left,
            "clip_range": lambda left: 0.2 * left,
        },
        flags="--checkpoint-seconds 0.08",
    ),
    "LunarLander-v3": Race(
        target=200,
        budget=1_000_000,
        seeds=3,
        interval=16_384,
        copies=16,
        zoo={
            "n_steps": 1024,
            "batch_size": 64,
            "n_epochs": 4,
            "gamma": 0.999,
            "gae_lambda": 0.98,
            "ent_coef": 0.01,
        },
        flags="--checkpoint-seconds 0.5 --gamma 0.999",
    ),
}


@dataclass(frozen=True)
class Finish:
    score: float
    steps: int
    #: From the start of the process.
    seconds: float
    #: The part of them before the first step.
    start_up: float

    def __str__(self) -> str:
        return (
            f"{self.score:.0f} after {self.steps:,} steps and {self.seconds:.2f} s, "
            f"{self.start_up:.2f} s of them start-up"
        )


def passing_score(name: str, policy: Callable[[Any], int]) -> float | None:
    """Seeds from a million on are those of neither side's training."""
    import gymnasium

    target = RACES[name].target
    returns: list[float] = []
    with gymnasium.make(name) as env:
        for episode in range(EPISODES):
            if episode == SCREEN_EPISODES and statistics.fmean(returns) < SCREEN_SHARE * target:
                return None
            observation, _ = env.reset(seed=1_000_000 + episode)
            earned, is_over = 0.0, False
            while not is_over:
                observation, reward, terminated, truncated, _ = env.step(policy(observation))
                earned, is_over = earned + float(reward), terminated or truncated
            returns.append(earned)
    return statistics.fmean(returns) if statistics.fmean(returns) >= target else None


def sb3_process(name: str, seed: int, launched: float) -> None:
    """Prints its `Finish`, if it has one."""
    import torch
    from stable_baselines3 import PPO
    from stable_baselines3.common.callbacks import BaseCallback
    from stable_baselines3.common.env_util import make_vec_env

    race = RACES[name]
    # These make it faster on so small a network.
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)
    torch.distributions.Distribution.set_default_validate_args(False)

    class Judge(BaseCallback):
        is_done, stopped, start_up = False, 0.0, 0.0

        def _on_training_start(self) -> None:
            self.start_up = time.time() - launched

        def _on_rollout_start(self) -> None:
            now = time.time()
            if self.num_timesteps and self.num_timesteps % race.interval == 0:
                if score := passing_score(name, best_action):
                    seconds = now - launched - self.stopped
                    print(
                        json.dumps(
                            asdict(Finish(score, self.num_timesteps, seconds, self.start_up))
                        )
                    )
                    self.is_done = True
            self.stopped += time.time() - now

        def _on_step(self) -> bool:
            return not self.is_done

    def best_action(observation: object) -> int:
        with torch.no_grad():
            hidden = ppo.policy.mlp_extractor.forward_actor(torch.from_numpy(observation))
            return int(ppo.policy.action_net(hidden).argmax())

    ppo = PPO(
        "MlpPolicy", make_vec_env(name, race.copies, seed), seed=seed, device="cpu", **race.zoo
    )
    ppo.learn(race.budget, Judge())


def run_sb3(name: str, seed: int) -> Finish | None:
    command = [sys.executable, __file__, name, str(seed), str(time.time())]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return Finish(**json.loads(output.splitlines()[-1])) if b"{" in output else None


def with_binary() -> dict[str, str]:
    return os.environ | {"PATH": f"{Path(BINARY).resolve().parent}{os.pathsep}{os.environ['PATH']}"}


def run_deckhand(name: str, seed: int) -> Finish | None:
    """Its checkpoints are written on the clock, and scored once it has ended."""
    import deckhand

    race = RACES[name]
    with tempfile.TemporaryDirectory() as run:
        flags = f"--steps {race.budget} --seed {seed} --keep-checkpoints 10000 {race.flags}"
        command = [sys.executable, "-m", "deckhand", "train", name, "--run", run, *flags.split()]
        launched = time.time()
        subprocess.run(command, env=with_binary(), capture_output=True, check=True)
        lines = Path(run, "metrics.jsonl").read_text().splitlines()
        steps = {record["update"]: record["steps"] for record in map(json.loads, lines)}
        first, *later = sorted(Path(run, "checkpoints").iterdir())
        looks = 0
        for file in later:
            made = steps[int(file.stem)]
            if made // race.interval > looks:
                looks = made // race.interval
                if score := passing_score(name, deckhand.load(file)):
                    ages = [each.stat().st_mtime - launched for each in (file, first)]
                    return Finish(score, made, *ages)
    return None


def compare() -> None:
    # So that neither side compiles its libraries on the clock.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    imports = "import deckhand, stable_baselines3, torch._dynamo, gymnasium as g"
    imports += "".join(f"; g.make({name!r})" for name in RACES)
    subprocess.run([sys.executable, "-c", imports], check=True)
    for name, race in RACES.items():
        pairs = []
        for seed in range(1, race.seeds + 1):
            theirs, ours = run_sb3(name, seed), run_deckhand(name, seed)
            print(f"{name} to {race.target}, seed {seed}")
            print(f"  Stable-Baselines3: {theirs or 'never'}\n  Deckhand: {ours or 'never'}")
            if theirs and ours:
                pairs.append((theirs, ours))
        if len(pairs) == race.seeds:
            whole, training = (
                [
                    sum(it.seconds - counted * it.start_up for it in side)
                    for side in zip(*pairs, strict=True)
                ]
                for counted in (0, 1)
            )
            print(
                f"{name}: {whole[0] / whole[1]:.1f} times sooner over {race.seeds} seeds, "
                f"and {training[0] / training[1]:.1f} without start-up"
            )


if __name__ == "__main__":
    sb3_process(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
