"""Draws a run's learning curve: plot_curve.py RUN_DIR OUT.png. Needs matplotlib."""

import json
import sys
from itertools import groupby
from pathlib import Path
from statistics import fmean

import matplotlib.pyplot as plt

POINTS = 300


def main(run: Path, out: Path) -> None:
    lines = (run / "metrics.jsonl").read_text().splitlines()
    updates: list[dict[str, float]] = [json.loads(line) for line in lines]
    size = max(1, len(updates) // POINTS)
    figure, (wins, hp) = plt.subplots(2, sharex=True, figsize=(9, 5), layout="constrained")
    for stage, group in groupby(updates, key=lambda update: update["stage"]):
        rows = list(group)
        chunks = [rows[at : at + size] for at in range(0, len(rows), size)]
        minutes = [fmean(row["seconds"] for row in chunk) / 60 for chunk in chunks]
        for axes, key, scale in ((wins, "win_rate", 100), (hp, "mean_hp_lost", 1)):
            values = [scale * fmean(row[key] for row in chunk) for chunk in chunks]
            axes.plot(minutes, values, color="tab:blue")
            axes.axvline(rows[0]["seconds"] / 60, color="0.85", zorder=0)
        wins.text(fmean(minutes), 104, str(stage), ha="center", fontsize=7)
    wins.set(ylabel="Fights won (%)", ylim=(50, 110), title="Training fights, by stage")
    hp.set(ylabel="HP lost", xlabel="Minutes", ylim=(0, None))
    figure.savefig(out, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
