"""One inference and one training step, on one thread: Deckhand, ONNX Runtime and PyTorch."""

import json
import logging
import random
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import onnxruntime
import torch
from command import deckhand
from encoder import Floats, Json
from environment import fights
from network import Decider, Mlp
from torch import Tensor

STATES, MINIBATCH, ROUNDS, SECONDS = 4096, 256, 3, 1.5


@dataclass
class Position:
    message: Json
    x: Floats
    legal: list[int]


def positions(network: Mlp) -> list[Position]:
    """Decisions from random play on stage 12."""
    found: list[Position] = []
    dice = random.Random(0)
    with fights(1, network.encoder, stage=12, seed=0) as [fight]:
        x, _ = fight.reset()
        while len(found) < STATES:
            legal = list(fight.offered())
            if fight.message["type"] == "decision":
                found.append(Position(fight.message, x, legal))
            x, _, is_over, is_cut, _ = fight.step(dice.choice(legal))
            if is_over or is_cut:
                x, _ = fight.reset()
    return found


def check_logits(
    model: Path, peers: dict[str, Callable[[Floats], Floats]], seen: list[Position]
) -> None:
    errors = dict.fromkeys(peers, 0.0)
    for position in seen[::64]:
        state = model.with_name("state.json")
        state.write_text(json.dumps(position.message))
        ours = np.array(deckhand(f"explain {model} {state}")["logits"])
        for name, logits in peers.items():
            errors[name] = max(errors[name], np.abs(logits(position.x) - ours).max())
    for name, error in errors.items():
        print(f"{name}'s logits are within {error:.1e} of ours, on {len(seen[::64])} states")
        if not error < 1e-4:
            raise SystemExit(f"{name} does not compute the same network")


class Onnx:
    """A session with bound buffers, which spares each call its allocations."""

    def __init__(self, network: Mlp, folder: Path) -> None:
        self.x = np.zeros((1, network.encoder.size), np.float32)
        self.logits, self.value = np.zeros((1, 61), np.float32), np.zeros((1, 1), np.float32)
        path, example = folder / "mlp.onnx", (torch.from_numpy(self.x),)
        names = {"x": self.x, "logits": self.logits, "value": self.value}
        torch.onnx.export(
            Decider(network).eval(),
            example,
            path,
            input_names=["x"],
            output_names=[*names][1:],
            verbose=False,
        )
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        self.session = onnxruntime.InferenceSession(path, options)
        self.binding, self.dice = self.session.io_binding(), np.random.default_rng(0)
        for name, array in names.items():
            bind = self.binding.bind_input if name == "x" else self.binding.bind_output
            bind(name, "cpu", 0, np.float32, array.shape, array.ctypes.data)

    def forward(self, x: Floats) -> Floats:
        self.x[0] = x
        self.session.run_with_iobinding(self.binding)
        logits: Floats = self.logits[0]
        return logits

    def sample(self, position: Position) -> tuple[int, float]:
        """An action and its log-prob."""
        scores = self.forward(position.x)[position.legal]
        chances = np.exp(scores - scores.max()).cumsum()
        drawn = int(chances.searchsorted(self.dice.random() * chances[-1]))
        return position.legal[drawn], scores[drawn] - scores.max() - np.log(chances[-1])


def as_tensors(seen: list[Position]) -> tuple[Tensor, Tensor]:
    """The inputs, and which actions are illegal."""
    x = torch.from_numpy(np.stack([position.x for position in seen]))
    illegal = torch.ones(STATES, 82, dtype=torch.bool)
    for row, position in zip(illegal, seen, strict=True):
        row[position.legal] = False
    return x, illegal


def ppo_epoch(network: torch.nn.Module, x: Tensor, illegal: Tensor) -> Callable[[], None]:
    """A pass over tensors that are already built."""
    logits = torch.cat([network(part)[:, :-1].detach() for part in x.split(MINIBATCH)])
    played = torch.distributions.Categorical(logits=logits.masked_fill(illegal, -1e9))
    actions = played.sample()
    columns = [x, illegal, actions, played.log_prob(actions).detach(), *torch.randn(2, STATES)]
    minibatches = list(zip(*(column.split(MINIBATCH) for column in columns), strict=True))
    step = ppo_step(network)

    def epoch() -> None:
        for inputs, *rest in minibatches:
            outputs = network(inputs)
            step(outputs[:, :-1], outputs[:, -1], *rest)

    return epoch


def ppo_step(network: torch.nn.Module) -> Callable[..., None]:
    """From a minibatch's outputs to the new weights, with PyTorch's fused Adam."""
    adam = torch.optim.Adam(network.parameters(), 1e-5, eps=1e-5, fused=True)

    def step(scores: Tensor, values: Tensor, illegal: Tensor, *played: Tensor) -> None:
        action, old, advantage, target = played
        log_probs = scores.masked_fill(illegal, -1e9).log_softmax(1)
        ratio = (log_probs.gather(1, action[:, None])[:, 0] - old).exp()
        gain = torch.min(ratio * advantage, ratio.clamp(0.8, 1.2) * advantage).mean()
        entropy = -(log_probs.exp() * log_probs).sum(1).mean()
        loss = -gain + 0.5 * (values - target).square().mean() - 0.02 * entropy
        adam.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 0.5, foreach=True)
        adam.step()

    return step


def seconds_each(work: Callable[[], object]) -> float:
    """For one state, in the median round."""
    times: list[float] = []
    while sum(times) < SECONDS:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times) / STATES


def compare(model: Path) -> None:
    logging.getLogger("torch.onnx").setLevel(logging.ERROR)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    network = Mlp.load(model)
    seen, onnx = positions(network), Onnx(network, model.parent)
    check_logits(model, {"PyTorch": network.logits, "ONNX Runtime": onnx.forward}, seen)
    epoch = ppo_epoch(Mlp.load(model), *as_tensors(seen))
    # The sides take turns, so that a noisy minute slows them all.
    rounds = [
        deckhand("bench --net mlp")
        | {
            "onnx_us": 1e6 * seconds_each(lambda: [onnx.sample(each) for each in seen]),
            "forward_us": 1e6 * seconds_each(lambda: [onnx.forward(each.x) for each in seen]),
            "torch_per_s": 1 / seconds_each(epoch),
        }
        for _ in range(ROUNDS)
    ]
    keys = "infer_us", "onnx_us", "forward_us", "train_samples_per_s", "torch_per_s"
    ours_us, onnx_us, forward_us, ours, theirs = (median(r[key] for r in rounds) for key in keys)
    print(f"Inference: {ours_us:.1f} us, ONNX Runtime {onnx_us:.1f} us: {onnx_us / ours_us:.1f}x")
    print(f"  against its forward pass alone, {forward_us:.1f} us: {forward_us / ours_us:.1f}x")
    print(f"Training: {ours:.0f} samples/s, PyTorch {theirs:.0f}: {ours / theirs:.1f}x")
