"""A Dominion model against each bot, and the cards it takes. Run it as `bench/run dominion`."""

import argparse
import re
from collections import Counter

from command import deckhand, output

BOTS = "random bm bmu smithy-opt militia witch".split()
BOTS += "generalist village-smithy sentry gardens lab-chapel".split()
KINGDOM = re.compile(r"Kingdom:(.*?)They own", re.DOTALL)
PILE = re.compile(r"([A-Z][a-z]+(?: [A-Z][a-z]+)?) \$")
TAKEN = re.compile(r"^They (?:buy|gain) (.+)\.$", re.MULTILINE)
LEAST_SHARE = 0.05


def print_results(model: str, episodes: int) -> None:
    print("| Against | Wins (95% CI) | Draws | Losses | Margin |\n|---|---|--:|--:|--:|")
    for bot in BOTS:
        report = deckhand(f"eval {model} --opponent {bot} --episodes {episodes}")
        low, high = (100 * end for end in report["win_rate_ci95"])
        print(
            f"| `{bot}` | {report['win_rate']:.1%} ({low:.1f}-{high:.1f}) "
            f"| {report['draw_rate']:.1%} | {report['loss_rate']:.1%} "
            f"| {report['mean_margin']:+.1f} |"
        )


def take_rates(model: str, episodes: int) -> dict[str, float]:
    """Of the games against `bmu` that offer a card, the share in which it takes one."""
    told = output(f"play {model} --opponent bmu --search 0 --seed 0 --episodes {episodes}")
    offered: Counter[str] = Counter()
    taken: Counter[str] = Counter()
    for game in told.split("The game is shown")[1:]:
        kingdom = set(PILE.findall(KINGDOM.findall(game)[0]))
        offered.update(kingdom)
        taken.update(kingdom.intersection(TAKEN.findall(game)))
    return {card: taken[card] / count for card, count in offered.items()}


def main() -> None:
    parser = argparse.ArgumentParser("bench/run dominion", description=__doc__)
    parser.add_argument("--model", default="dominion")
    parser.add_argument("--episodes", type=int, default=2000, help="of each row")
    args = parser.parse_args()
    print_results(args.model, args.episodes)
    rates = sorted(take_rates(args.model, args.episodes).items(), key=lambda it: -it[1])
    count = sum(share >= LEAST_SHARE for _, share in rates)
    print(f"\nIt takes {count} of {len(rates)} cards in at least {LEAST_SHARE:.0%} of their games:")
    print(", ".join(f"{card} {share:.0%}" for card, share in rates))


if __name__ == "__main__":
    main()
