"""What search gains and what it costs. Run it through `bench/run search`, on an idle machine."""

import argparse

from command import Json, deckhand

# About 1 ms a decision, and the default of `play`.
BUDGETS = (32, 256)
SLOWEST_MS = 250
DECISIONS = 100_000


def interval(report: Json, key: str, scale: float) -> str:
    low, high = (scale * bound for bound in report[f"{key}_ci95"])
    return f"{scale * report[key]:.2f} ({low:.2f} to {high:.2f})"


def scores(report: Json) -> str:
    return f"{interval(report, 'mean_hp_lost', 1)} HP, {interval(report, 'win_rate', 100)}% wins"


def main() -> None:
    parser = argparse.ArgumentParser("bench/run search", description=__doc__)
    parser.add_argument("--model", default="silent")
    parser.add_argument("--episodes", type=int, default=2000, help="of each suite")
    args = parser.parse_args()
    players = ["greedy --search 0", *(f"{args.model} --search {budget}" for budget in BUDGETS)]
    timed = []
    for suite in ("elite", "boss"):
        for player in players:
            fights = f"--suite {suite} --episodes {args.episodes}"
            report = deckhand(f"eval {player} {fights} --versus {args.model} --versus-search 0")
            if player == players[0]:
                alone = report["versus"]
                print(f"{suite}, no search: {scores(alone)}; {alone['ms_per_decision']:.3f} ms")
            print(f"{suite}, {player}: {scores(report)}; {report['ms_per_decision']:.2f} ms")
            print(f"  paired: {scores(report['difference'])}; {report['unfinished']} unfinished")
        timed.append(report)
    decisions = sum(report["decisions"] for report in timed)
    slowest = max(report["slowest_decision_ms"] for report in timed)
    print(f"The slowest of {decisions} decisions at --search {BUDGETS[-1]} took {slowest:.0f} ms.")
    if decisions >= DECISIONS and slowest >= SLOWEST_MS:
        raise SystemExit(f"That is past the limit of {SLOWEST_MS} ms.")


if __name__ == "__main__":
    main()
