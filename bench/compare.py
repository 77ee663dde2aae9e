"""Measures Deckhand beside its peers. Run it through bench/run, on an otherwise idle machine."""

import argparse
import tempfile
from pathlib import Path

import gym_race
import lag
import nets
import pair
import race
import scaling
import steps
import transformer
from command import deckhand

PARTS = ["steps", "pair", "scaling", "race", "gym", "nets", "lag", "transformer"]


def main() -> None:
    parser = argparse.ArgumentParser("bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--seconds", type=float, default=60, help="of each MaskablePPO run")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as name:
        model = Path(name, "model.safetensors")
        deckhand(f"train --run {name} --net mlp --stage 12 --steps 200000 --http 127.0.0.1:0")
        for part in args.parts or PARTS:
            match part:
                case "steps":
                    steps.compare(model)
                case "pair":
                    pair.compare(model.parent)
                case "scaling":
                    scaling.compare(model)
                case "race":
                    race.compare(model, args.seconds)
                case "gym":
                    gym_race.compare()
                case "nets":
                    nets.compare(model.parent)
                case "transformer":
                    transformer.compare(model.parent)
                case _:
                    lag.compare()


if __name__ == "__main__":
    main()
