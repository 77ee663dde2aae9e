"""`python -m deckhand`."""

import argparse
import dataclasses
import json
import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from typing import Any

from .errors import DeckhandError, Interrupted, shown
from .evaluation import DEFAULT_EPISODES, Evaluation, evaluate
from .tables import DEFAULT_MAX_STEPS
from .training import DEFAULT_ENVS, train

#: The binary's commonest flags. Knowing them lets them come before ENV.
FORWARDED = {
    "steps": "stop after this many more steps",
    "minutes": "stop after this many minutes (default: 20, without --steps)",
    "gamma": "the discount (default: 0.99)",
    "seed": "of the first weights and of the games",
}


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        "python -m deckhand",
        description="Trains Python games with PPO.",
        epilog="The binary has the other commands, such as `deckhand export`.",
    )
    commands = top.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        new = commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, allow_abbrev=False
        )
        new.add_argument(
            "env", metavar="ENV", help="a Gymnasium id, a PettingZoo id or module:function"
        )
        new.add_argument("--json", action="store_true", help="print the result as one JSON object")
        new.add_argument(
            "--max-episode-steps",
            type=int,
            metavar="N",
            help=f"cut episodes off (default: the game's own limit, or {DEFAULT_MAX_STEPS})",
        )
        return new

    add = command(
        "train",
        "Train a game, or resume its run",
        "Other flags, after ENV, go to the binary: see `deckhand train --help`.",
    ).add_argument
    add("--run", metavar="DIR", help="the run directory (default: runs/ENV)")
    for name, summary in FORWARDED.items():
        add(f"--{name}", help=summary)
    add("--envs", type=int, default=DEFAULT_ENVS, help="copies of the game (default: %(default)s)")
    add("--workers", type=int, default=1, help="processes that share them, for a slow game")
    add("--learner", metavar="URL", help="play for this learner of a cluster")
    add("--connect", metavar="HOST:PORT", help="play for this actor; it needs no binary here")

    add = command("eval", "Score a model on episodes that training never saw").add_argument
    add("model", metavar="MODEL", help="a run directory, a model file, or `random`")
    add("--episodes", type=int, default=DEFAULT_EPISODES, help="(default: %(default)s)")
    add("--seed", type=int, default=0, help="the same seed deals the same episodes")
    add("--opponent", help="in the other seats: a model, or `random`, the default")
    add("--sample", action="store_true", help="draw moves by their chances, as training does")
    return top


def run_train(args: argparse.Namespace, flags: list[str]) -> dict[str, Any]:
    try:
        summary = train(
            args.env,
            args.run,
            envs=args.envs,
            workers=args.workers,
            max_episode_steps=args.max_episode_steps,
            learner=args.learner,
            connect=args.connect,
            flags=flags,
            **{name: getattr(args, name) for name in FORWARDED},
        )
    except Interrupted as interrupted:
        summary = interrupted.summary
    if run := summary.get("run"):
        run = os.path.join(".", run) if run == "random" or run.startswith("-") else run
        print("  To resume:   run the same command again", file=sys.stderr)
        print(f"  To evaluate: {typed(['eval', args.env, run])}", file=sys.stderr)
    return summary


def typed(words: Sequence[str]) -> str:
    """A command of ours, for this system's shell."""
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    line = join(["python", "-m", "deckhand", *words])
    return line if line.isprintable() else shown(line)


def run_eval(args: argparse.Namespace) -> Evaluation:
    return evaluate(
        args.env,
        args.model,
        episodes=args.episodes,
        seed=args.seed,
        opponent=args.opponent,
        sample=args.sample,
        max_episode_steps=args.max_episode_steps,
    )


def as_json(score: Evaluation) -> dict[str, Any]:
    fields = dataclasses.asdict(score)
    results = fields.pop("results") or {}
    return fields | results


def in_words(score: Evaluation) -> str:
    least, most = score.mean_return_ci95
    text = (
        f"Mean return {score.mean_return:.4g} (95%: {least:.4g} to {most:.4g}) over "
        f"{score.episodes} episodes of {score.mean_steps:.1f} moves; {score.truncated} cut off."
    )
    if results := score.results:
        text += (
            f"\nWon {results.win_rate:.1%}, drew {results.draw_rate:.1%} "
            f"and lost {results.loss_rate:.1%}."
        )
    return text


def main() -> None:
    top = parser()
    args, flags = top.parse_known_args()
    if flags and args.command == "eval":
        top.error(f"unrecognized arguments: {shown(flags)}")
    if flags and sys.argv.index(flags[0]) < sys.argv.index(args.env):
        top.error(f"put {shown(flags[0])} after the game")
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    # What a game prints, in Python or not, must not get into the result.
    output = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    try:
        if args.command == "train":
            summary = run_train(args, flags)
            result = json.dumps(summary) if args.json else ""
        else:
            score = run_eval(args)
            result = json.dumps(as_json(score)) if args.json else in_words(score)
    except DeckhandError as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    if result:
        print(result, file=output, flush=True)


if __name__ == "__main__":
    main()
