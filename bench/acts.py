"""A model beside `greedy` in every act, with search and without. Run it as `bench/run acts`."""

import argparse

from command import Json, deckhand


def scores(report: Json) -> str:
    return f"{report['mean_hp_lost']:.1f}, {100 * report['win_rate']:.1f}%"


def change(report: Json) -> str:
    difference = report["difference"]
    low, high = difference["mean_hp_lost_ci95"]
    return f"{difference['mean_hp_lost']:+.1f} ({low:+.1f} to {high:+.1f})"


def main() -> None:
    parser = argparse.ArgumentParser("bench/run acts", description=__doc__)
    parser.add_argument("--model", default="silent-fights")
    parser.add_argument("--episodes", type=int, default=1000, help="of each row")
    parser.add_argument("--search", type=int, default=32)
    args = parser.parse_args()
    print(f"| Fights | `greedy` | Alone | Change | `--search {args.search}` | Change |")
    print("|---|---|---|---|---|---|")
    for act in (1, 2, 3):
        for suite in ("elite", "boss"):
            fights = f"--act {act} --suite {suite} --episodes {args.episodes}"
            alone, searching = (
                deckhand(f"eval {args.model} --search {budget} {fights} --versus greedy")
                for budget in (0, args.search)
            )
            cells = [scores(alone["versus"])]
            for report in (alone, searching):
                cells += [scores(report), change(report)]
            print(f"| Act {act}, {suite} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
