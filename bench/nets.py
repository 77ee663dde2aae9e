"""The two networks after the same time on stage 12, with every other setting at its default."""

from pathlib import Path

from command import deckhand

SECONDS = 20


def compare(folder: Path) -> None:
    for seed in (1, 2, 3):
        for net in ("mlp", "pair"):
            run = folder / f"{net}-{seed}"
            flags = f"--net {net} --seed {seed} --stage 12 --minutes {SECONDS / 60}"
            steps = deckhand(f"train --run {run} {flags} --http 127.0.0.1:0")["steps"]
            score = deckhand(f"eval {run} --suite elite")
            elites = f"{score['win_rate']:.1%} wins, {score['mean_hp_lost']:.1f} HP lost"
            print(f"Seed {seed}, {net:4}: {elites} against elites; {steps / SECONDS:.0f} steps/s")
