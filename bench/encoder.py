"""The `mlp` encoding of docs/model.md, written the way a PyTorch user would.

A state becomes one flat vector: its plain numbers, the ids of the hand and the enemies, and each
mean pool as weights over a vocabulary list, so that pooling is one small matmul.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Json = dict[str, Any]
Floats = NDArray[np.float32]

HAND, ENEMIES = 10, 6
CARD_FLAGS = (
    "upgraded is_attack is_skill is_power x_cost exhaust ethereal innate retain sly".split()
)
INTENTS = ["intends_attack", "intends_buff", "intends_debuff", "intends_block"]
PLAYER_CAPS = {
    "strength": 300, "dexterity": 50, "vulnerable": 300, "weak": 50, "frail": 100,
    "intangible": 20, "thorns": 50, "attacks_played": 10, "skills_played": 10, "powers_played": 5,
}  # fmt: skip
ENEMY_CAPS = {
    "vulnerable": 300, "weak": 50, "poison": 200, "strength": 300, "artifact": 30,
    "intangible": 20, "thorns": 50, "ritual": 5,
}  # fmt: skip
PILES = ["draw_pile", "discard_pile", "exhaust_pile"]


def norm(value: int, cap: int) -> float:
    return max(-cap, min(value, cap)) / cap


class Encoder:
    def __init__(self, vocab: dict[str, list[str]]) -> None:
        self.vocab = vocab
        self.tokens = {name: {id: n for n, id in enumerate(ids)} for name, ids in vocab.items()}
        cards, relics, powers = (len(vocab[name]) for name in ("cards", "relics", "powers"))
        # Scalars, card extras, enemy scalars, relic means, mean power amounts (the player's last),
        # card ids, enemy ids, and the pools of piles, relics and powers.
        self.sizes = [18, HAND * 11, ENEMIES * 17, 2, ENEMIES + 1, HAND, ENEMIES]
        self.sizes += [3 * cards, relics, (ENEMIES + 1) * powers]
        ends = np.cumsum(self.sizes).tolist()
        self.parts = [slice(end - size, end) for end, size in zip(ends, self.sizes, strict=True)]
        self.size: int = ends[-1]

    def encode(self, state: Json) -> Floats:
        x = np.zeros(self.size, np.float32)
        scalars, extras, bodies, means, amounts, cards, enemies, piles, relics, powers = (
            x[part] for part in self.parts
        )
        piles, powers = piles.reshape(3, -1), powers.reshape(ENEMIES + 1, -1)
        player, max_hp = state["player"], state["player"]["max_hp"]
        scalars[:] = [
            player["hp"] / max_hp,
            player["block"] / max_hp,
            player["energy"] / max(player["max_energy"], 1),
            *(len(state[pile]) / 30 for pile in PILES),
            norm(state["turn"], 20),
            len(state["hand"]) / 10,
            *(norm(player[name], cap) for name, cap in PLAYER_CAPS.items()),
        ]
        for slot, card in enumerate(state["hand"][:HAND]):
            cards[slot] = self.tokens["cards"].get(card["id"], 0)
            flags = (card[flag] for flag in CARD_FLAGS)
            extras[11 * slot : 11 * slot + 11] = [max(card["cost"], 0) / 3, *flags]
        for slot, enemy in enumerate(state["enemies"][:ENEMIES]):
            enemies[slot] = self.tokens["enemies"].get(enemy["id"], 0)
            bodies[17 * slot : 17 * slot + 17] = [
                enemy["hp"] / enemy["max_hp"],
                norm(enemy["max_hp"], 1000),
                enemy["block"] / enemy["max_hp"],
                norm(enemy["intent_damage"], 50),
                norm(enemy["intent_hits"], 10),
                *(enemy[intent] for intent in INTENTS),
                *(norm(enemy[name], cap) for name, cap in ENEMY_CAPS.items()),
            ]
        for slot, owner in [*enumerate(state["enemies"][:ENEMIES]), (ENEMIES, player)]:
            if held := owner["powers"]:
                self.pool(powers[slot], "powers", [power["id"] for power in held])
                amounts[slot] = sum(norm(power["amount"], 50) for power in held) / len(held)
        for pool, pile in zip(piles, PILES, strict=True):
            # An upgraded card shares its base card's row.
            self.pool(pool, "cards", [id.rstrip("+") for id in state[pile]])
        if held := state["relics"]:
            self.pool(relics, "relics", [relic["id"] for relic in held])
            means[0] = sum(norm(max(relic["counter"], 0), 10) for relic in held) / len(held)
            means[1] = sum(relic["active"] for relic in held) / len(held)
        return x

    def pool(self, weights: Floats, kind: str, ids: list[str]) -> None:
        for id in ids:
            if token := self.tokens[kind].get(id):
                weights[token] += 1 / len(ids)
