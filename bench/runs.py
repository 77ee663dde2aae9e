"""Whole runs: a model beside the baselines, or along its training. Run it as `bench/run runs`."""

import argparse
import json
from pathlib import Path

from command import Json, deckhand

FIGURES = ["Wins", "Mean floor", "Pass Act 1", "Reach Act 3"]


def evaluate(player: str, ascension: int, episodes: int) -> Json:
    return deckhand(f"eval {player} --suite run --ascension {ascension} --episodes {episodes}")


def figures(report: Json) -> list[str]:
    low, high = (100 * end for end in report["win_rate_ci95"])
    lowest, highest = report["mean_floor_ci95"]
    return [
        f"{100 * report['win_rate']:.1f}% ({low:.1f} to {high:.1f})",
        f"{report['mean_floor']:.1f} ({lowest:.1f} to {highest:.1f})",
        *(f"{100 * share:.1f}%" for share in report["reached_act"][1:]),
    ]


def print_row(cells: list[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_head(titles: list[str]) -> None:
    print_row(titles)
    print("|" + "---|" * len(titles))


def compare(args: argparse.Namespace) -> None:
    players = [
        (args.model, args.episodes),
        (f"{args.model} --search {args.search}", args.slow_episodes),
        ("silent-fights", args.episodes),
        ("greedy", args.slow_episodes),
        ("random", args.episodes),
    ]
    print_head(["Ascension", "Player", "Runs", *FIGURES])
    for ascension in (0, 10):
        for player, episodes in players:
            report = evaluate(player, ascension, episodes)
            print_row([str(ascension), f"`{player}`", f"{episodes:,}", *figures(report)])


def curve(run: Path, episodes: int) -> None:
    lines = [json.loads(line) for line in (run / "metrics.jsonl").read_text().splitlines()]
    print_head(["Steps", "Ascension", *FIGURES])
    for model in [*sorted((run / "history").iterdir()), run / "model.safetensors"]:
        number = model.name.split("-")[0]
        earlier = [it for it in lines if not number.isdigit() or it["update"] <= int(number)]
        steps = earlier[-1]["steps"] if earlier else 0
        for ascension in (0, 10):
            report = evaluate(str(model), ascension, episodes)
            print_row([f"{steps / 1e6:.0f} million", str(ascension), *figures(report)])


def main() -> None:
    parser = argparse.ArgumentParser("bench/run runs", description=__doc__)
    parser.add_argument("--model", default="silent-run")
    parser.add_argument("--episodes", type=int, default=1000, help="of each row")
    parser.add_argument("--slow-episodes", type=int, default=200, help="of a player that searches")
    parser.add_argument("--search", type=int, default=32)
    parser.add_argument("--curve", type=Path, metavar="RUN", help="score its history instead")
    args = parser.parse_args()
    if args.curve:
        curve(args.curve, args.episodes)
    else:
        compare(args)


if __name__ == "__main__":
    main()
