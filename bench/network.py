"""The `mlp` network in PyTorch. It reads and writes Deckhand's model files."""

import json
from pathlib import Path

import numpy as np
import torch
from encoder import ENEMIES, HAND, Encoder, Floats
from safetensors import safe_open
from safetensors.torch import load_file, save_file
from torch import Tensor, nn

# The scores in one row: plays, discards by hand slot, choices by hand slot, and "stop picking".
DISCARD_AT, CHOICE_AT, STOP_AT, ACTIONS = 61, 71, 81, 82


class Mlp(nn.Module):
    def __init__(self, encoder: Encoder) -> None:
        super().__init__()
        self.encoder = encoder

        def table(kind: str, width: int) -> nn.Embedding:
            table = nn.Embedding(len(encoder.vocab[kind]), width, padding_idx=0)
            table.weight.data *= 0.25
            return table

        def linear(inputs: int, outputs: int, gain: float = 2**0.5) -> nn.Linear:
            layer = nn.Linear(inputs, outputs)
            nn.init.orthogonal_(layer.weight, gain)
            nn.init.zeros_(layer.bias)
            return layer

        self.card_emb, self.enemy_emb = table("cards", 16), table("enemies", 16)
        self.pile_emb, self.relic_emb = table("cards", 8), table("relics", 8)
        self.power_emb = table("powers", 8)
        self.trunk = nn.Sequential(
            *(linear(583, 256), nn.LayerNorm(256), nn.ReLU()),
            *(linear(256, 256), nn.LayerNorm(256), nn.ReLU()),
        )
        self.policy_head, self.value_head = linear(256, 61, 0.01), linear(256, 1)
        self.discard_head, self.choice_proj = linear(256, HAND), linear(256, 16)

    def features(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """The trunk's output, and the embeddings of the hand."""
        rows = x.shape[0]
        scalars, extras, bodies, means, amounts, cards, enemies, piles, relics, powers = (
            torch.split(x, self.encoder.sizes, 1)
        )
        hand = self.card_emb(cards.long())
        pooled = powers.reshape(rows, ENEMIES + 1, -1) @ self.power_emb.weight
        pooled = torch.cat([pooled, amounts.unsqueeze(2)], 2)
        foes = [self.enemy_emb(enemies.long()), bodies.reshape(rows, ENEMIES, 17), pooled[:, :-1]]
        parts = [
            scalars,
            torch.cat([hand, extras.reshape(rows, HAND, 11)], 2).flatten(1),
            torch.cat(foes, 2).flatten(1),
            (piles.reshape(rows, 3, -1) @ self.pile_emb.weight).flatten(1),
            relics @ self.relic_emb.weight,
            means,
            pooled[:, -1],
        ]
        return self.trunk(torch.cat(parts, 1)), hand

    def forward(self, x: Tensor) -> Tensor:
        """`[B, ACTIONS + 1]`: every score, then the value."""
        hidden, hand = self.features(x)
        choices = (hand * self.choice_proj(hidden).unsqueeze(1)).sum(2)
        scores = [self.policy_head(hidden), self.discard_head(hidden), choices]
        return torch.cat([*scores, x.new_zeros(x.shape[0], 1), self.value_head(hidden)], 1)

    def logits(self, x: Floats) -> Floats:
        """Of the plays in one state."""
        with torch.inference_mode():
            return np.asarray(self(torch.from_numpy(x)[None])[0, :DISCARD_AT])

    @staticmethod
    def load(path: Path) -> "Mlp":
        with safe_open(path, "pt") as file:
            network = Mlp(Encoder(json.loads(file.metadata()["vocab"])))
        network.load_state_dict(load_file(path))
        return network

    def save(self, path: Path) -> None:
        metadata = {"format": "1", "game": "sts2", "net": "mlp", "version": "0"}
        save_file(self.state_dict(), path, metadata | {"vocab": json.dumps(self.encoder.vocab)})


class Decider(nn.Module):
    """Only what a card play needs, so that ONNX Runtime does no spare work."""

    def __init__(self, network: Mlp) -> None:
        super().__init__()
        self.network = network

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        hidden, _ = self.network.features(x)
        return self.network.policy_head(hidden), self.network.value_head(hidden)
