"""Beasty Bar's `transformer` in PyTorch: that it is the same network, and how fast each trains."""

import math
from pathlib import Path
from statistics import median

import torch
from command import deckhand
from safetensors.torch import load_file
from steps import ROUNDS, STATES, ppo_epoch, seconds_each
from torch import Tensor, nn
from torch.nn import functional

WIDTH, HEADS, ACTIONS = 128, 4, 124
# Each zone's first column, slots, and features in a slot.
ZONES = {
    "queue": (0, 5, 17),
    "bar": (85, 24, 17),
    "bounced": (493, 24, 17),
    "hand": (901, 4, 17),
    "opponent_hand": (969, 4, 3),
}


class Normed(nn.Module):
    def __init__(self, inputs: int) -> None:
        super().__init__()
        self.linear, self.norm = nn.Linear(inputs, WIDTH), nn.LayerNorm(WIDTH)

    def encode(self, x: Tensor) -> Tensor:
        return torch.as_tensor(self.norm(functional.gelu(self.linear(x))))

    def forward(self, x: Tensor) -> Tensor:
        return functional.gelu(self.norm(self.linear(x)))


class Zone(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        layer = nn.TransformerEncoderLayer(
            WIDTH, HEADS, 4 * WIDTH, 0.0, "gelu", batch_first=True, norm_first=True
        )
        self.layers, self.empty = nn.ModuleList([layer]), nn.Parameter(torch.zeros(WIDTH))

    def forward(self, x: Tensor, present: Tensor) -> Tensor:
        count = present.sum(1, keepdim=True)
        x = self.layers[0](x, src_key_padding_mask=~present & (count > 0))
        mean = (x * present[..., None]).sum(1) / count.clamp(min=1)
        return torch.where(count > 0, mean, self.empty)


class Transformer(nn.Module):
    """With `trim`, each zone is cut to the slots that some row of the batch uses."""

    def __init__(self, model: Path, trim: bool) -> None:
        super().__init__()
        self.trim = trim
        self.species, self.numeric = nn.Embedding(13, 32, padding_idx=12), nn.Linear(5, 32)
        self.card, self.hidden_card = Normed(64), Normed(3)
        for zone in ZONES:
            self.add_module(zone, Zone())
        self.scalars, self.skip = nn.Linear(7, WIDTH), nn.Linear(6 * WIDTH, WIDTH)
        self.fusion = nn.ModuleList(
            nn.Sequential(Normed(inputs), Normed(WIDTH)) for inputs in (6 * WIDTH, WIDTH, WIDTH)
        )
        self.policy_head, self.value_head = (
            nn.ModuleList([nn.Linear(WIDTH, 64), nn.Linear(64, outputs)])
            for outputs in (ACTIONS, 1)
        )
        rates = torch.exp(torch.arange(0, WIDTH, 2) * -math.log(10_000) / WIDTH)
        angles = torch.arange(5)[:, None] * rates
        self.positions = torch.stack([angles.sin(), angles.cos()], 2).flatten(1)
        self.load_state_dict({stock_name(name): t for name, t in load_file(model).items()})

    def zone(self, name: str, observations: Tensor) -> Tensor:
        first, slots, features = ZONES[name]
        x = observations[:, first : first + slots * features].view(-1, slots, features)
        if self.trim:
            x = x[:, : max(1, int(x[..., 0].sum(1).max()))]
        present = x[..., 0] > 0
        if name == "opponent_hand":
            tokens = self.hidden_card.encode(x)
        else:
            species = self.species(torch.where(present, x[..., 2:14].argmax(2), 12))
            numeric = self.numeric(x[..., [0, 1, 14, 15, 16]])
            tokens = self.card.encode(torch.cat([species, numeric], 2))
        if name == "queue":
            tokens = tokens + self.positions[: x.shape[1]]
        return torch.as_tensor(self.get_submodule(name)(tokens, present))

    def forward(self, observations: Tensor) -> Tensor:
        """The logits, then the value."""
        scalars = functional.gelu(self.scalars(observations[:, 981:]))
        x = torch.cat([*(self.zone(name, observations) for name in ZONES), scalars], 1)
        for block, skip in zip(self.fusion, [self.skip, nn.Identity(), nn.Identity()], strict=True):
            x = block(x) + skip(x)
        heads = (self.policy_head, self.value_head)
        logits, value = (head[1](functional.gelu(head[0](x))) for head in heads)
        return torch.cat([logits, value.tanh()], 1)


def stock_name(name: str) -> str:
    """As `nn.TransformerEncoderLayer` has it."""
    return name.replace("in_proj.", "self_attn.in_proj_").replace("out_proj", "self_attn.out_proj")


def compare(folder: Path) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    run, game = folder / "transformer", "--game beasty-bar --net transformer"
    deckhand(f"train {game} --run {run} --steps 2000 --http 127.0.0.1:0")
    deckhand(f"record {run} --episodes 200 --out {run}/record.safetensors")
    data = {name: t[:STATES] for name, t in load_file(run / "record.safetensors").items()}
    x, illegal = data["observations"], ~data["masks"]

    peers = [Transformer(run / "model.safetensors", trim) for trim in (False, True)]
    for peer in peers:
        outputs = peer(x[:256])
        chances = outputs[:, :-1].masked_fill(illegal[:256], -1e9).softmax(1)
        ours = torch.cat([data["policies"], data["values"][:, None]], 1)[:256]
        error = (torch.cat([chances, outputs[:, -1:]], 1) - ours).abs().max().item()
        print(f"PyTorch's policy and value are within {error:.1e} of ours")
        if not error < 1e-4:
            raise SystemExit("PyTorch does not compute the same network")

    epochs = [ppo_epoch(peer, x, illegal) for peer in peers]
    # The sides take turns, so that a noisy minute slows them all.
    rounds = [
        [deckhand(f"bench {game}")["train_samples_per_s"], *(1 / seconds_each(e) for e in epochs)]
        for _ in range(ROUNDS)
    ]
    speed, padded, trimmed = map(median, zip(*rounds, strict=True))
    print(f"Training: {speed:.0f} samples/s, PyTorch {padded:.0f}: {speed / padded:.1f}x")
    print(f"  with zones cut to the batch's longest, {trimmed:.0f}: {speed / trimmed:.1f}x")
