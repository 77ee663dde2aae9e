"""Training the `pair` network on one thread: Deckhand beside PyTorch, ragged and padded."""

import json
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import torch
from command import deckhand
from encoder import Json
from fleet import BINARY
from safetensors.torch import load_file
from steps import MINIBATCH, ROUNDS, STATES, ppo_step, seconds_each
from torch import Tensor, nn

CARD, ENEMY, STATE, OPTION = range(4)
EMBEDDINGS = ["card_emb", "pile_emb", "enemy_emb", "relic_emb", "power_emb"]
# The table behind each run of columns, after a part's plain numbers. From 5 on they are the outputs
# of the earlier parts.
SLOTS = [[0], [2, 4, 4], [5, 6, 1, 1, 3, 3, 4, 4], [5, 6, 7]]
WIDTHS = [32, 24, 24, 32, 24, 64, 64, 64]


@dataclass
class Bag:
    """The arguments of `embedding_bag`."""

    tokens: Tensor
    offsets: Tensor
    weights: Tensor


class Minibatch:
    """Ragged: only the rows that exist. Padded: as many for each state as the most that one has."""

    def __init__(self, steps: list[Json], is_padded: bool) -> None:
        counts = torch.tensor([[len(rows) for rows in step["parts"]] for step in steps])
        room = counts.max(0).values.expand_as(counts) if is_padded else counts
        firsts: list[list[int]] = (room.cumsum(0) - room).tolist()
        self.numbers: list[Tensor] = []
        self.bags: list[list[Bag]] = []
        for part, tables in enumerate(SLOTS):
            width = len(next(row for step in steps for row in step["parts"][part])["numbers"])
            blank: Json = {"numbers": [0.0] * width, "lookups": []}
            rows = [
                (row, first)
                for step, first, count in zip(steps, firsts, room[:, part].tolist(), strict=True)
                for row in (step["parts"][part] + [blank] * count)[:count]
            ]
            self.numbers.append(torch.tensor([row["numbers"] for row, _ in rows]))
            self.bags.append([])
            for table in tables:
                self.bags[part].append(bag(rows, width, table))
                width += WIDTHS[table]
        places = torch.arange(int(counts[:, OPTION].max()))
        self.illegal = places >= counts[:, OPTION, None]
        self.places = (torch.tensor(firsts)[:, OPTION, None] + places).masked_fill(self.illegal, 0)


def bag(rows: list[tuple[Json, list[int]]], column: int, table: int) -> Bag:
    """Each row comes with its state's first row in each part."""
    tokens: list[int] = []
    offsets, weights = [], []
    for row, firsts in rows:
        offsets.append(len(tokens))
        for (at, _, token), weight in row["lookups"]:
            if at == column and token:
                tokens.append(token if table < 5 else firsts[table - 5] + token - 1)
                weights.append(weight)
    return Bag(torch.tensor(tokens, dtype=torch.long), torch.tensor(offsets), torch.tensor(weights))


class Pair(nn.Module):
    def __init__(self, path: Path) -> None:
        super().__init__()
        weights = load_file(path)
        for name, width in zip(EMBEDDINGS, WIDTHS, strict=False):
            self.add_module(name, nn.Embedding(len(weights[f"{name}.weight"]), width))
        self.card, self.enemy = nn.Linear(64, 64), nn.Linear(96, 64)
        self.trunk = nn.Sequential(
            *(nn.Linear(336, 256), nn.LayerNorm(256), nn.ReLU(True)),
            *(nn.Linear(256, 256), nn.LayerNorm(256), nn.ReLU(True)),
        )
        self.context, self.value_head = nn.Linear(256, 64), nn.Linear(256, 1)
        self.scorer = nn.Sequential(
            nn.Linear(208, 128), nn.ReLU(True), nn.Linear(128, 64), nn.ReLU(True), nn.Linear(64, 1)
        )
        self.load_state_dict(weights)

    def forward(self, batch: Minibatch) -> tuple[Tensor, Tensor]:
        """The scores `[B, W]` and the values."""
        tables: list[Tensor] = [self.get_parameter(f"{name}.weight") for name in EMBEDDINGS]

        def rows(part: int) -> Tensor:
            pooled = [
                nn.functional.embedding_bag(
                    bag.tokens, tables[at], bag.offsets, mode="sum", per_sample_weights=bag.weights
                )
                for at, bag in zip(SLOTS[part], batch.bags[part], strict=True)
            ]
            return torch.cat([batch.numbers[part], *pooled], 1)

        tables += [self.card(rows(CARD)).relu_(), self.enemy(rows(ENEMY)).relu_()]
        hidden = self.trunk(rows(STATE))
        tables.append(self.context(hidden))
        return self.scorer(rows(OPTION))[:, 0][batch.places], self.value_head(hidden)[:, 0]


def ppo_epoch(model: Path, steps: list[Json], is_padded: bool) -> Callable[[], None]:
    """Over tensors that are already built. First checks that the network gives our outputs."""
    network, work, error = Pair(model), [], 0.0
    for first in range(0, STATES, MINIBATCH):
        part = steps[first:][:MINIBATCH]
        batch = Minibatch(part, is_padded)
        with torch.no_grad():
            scores, values = network(batch)
        ours = [score for step in part for score in step["scores"]] + [s["value"] for s in part]
        theirs = torch.cat([scores[~batch.illegal], values])
        error = max(error, float((theirs - torch.tensor(ours)).abs().max()))
        played = torch.distributions.Categorical(logits=scores.masked_fill(batch.illegal, -1e9))
        actions = played.sample()
        work.append((batch, (actions, played.log_prob(actions), *torch.randn(2, MINIBATCH))))
    print(f"PyTorch's scores and values are within {error:.1e} of ours, on {STATES} states")
    if not error < 1e-3:
        raise SystemExit("PyTorch does not compute the same network")
    step = ppo_step(network)

    def epoch() -> None:
        for batch, targets in work:
            step(*network(batch), batch.illegal, *targets)

    return epoch


def compare(folder: Path) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    model = folder / "pair.safetensors"
    rows = subprocess.check_output([Path(BINARY).parent / "examples/pair_rows", model])
    steps: list[Json] = [json.loads(line) for line in rows.splitlines()]
    peers = {"ragged": ppo_epoch(model, steps, False), "padded": ppo_epoch(model, steps, True)}
    # The sides take turns, so that a noisy minute slows them all.
    rounds = [
        deckhand("bench --net pair") | {name: 1 / seconds_each(run) for name, run in peers.items()}
        for _ in range(ROUNDS)
    ]
    ours = median(each["train_samples_per_s"] for each in rounds)
    for name in peers:
        theirs = median(each[name] for each in rounds)
        print(f"Training: {ours:.0f} samples/s, PyTorch {name} {theirs:.0f}: {ours / theirs:.1f}x")
