#!/usr/bin/env python3
"""Follows the manual's Compose recipes as far as `docker compose config`.

No command is given a flag, as in the manual: what holds here holds for every later `up --scale`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

Services = dict[str, Any]

ROOT = Path(__file__).resolve().parents[1]
# DECKHAND_RUN is set by a recipe's file too, which the user's must outrank.
OVERRIDE = "services: {learner: {environment: {DECKHAND_RUN: runs/mine}}}"

EFFECTS: dict[str, Callable[[Services], bool]] = {
    "compose.custom.yml": lambda services: (
        services["learner"]["environment"]["DECKHAND_GAME"] == "custom"
        and services["actor"]["deploy"]["replicas"] == 0
    ),
    "compose.gpu.yml": lambda services: "nvidia" in json.dumps(services["learner"].get("deploy")),
    "compose.lan.yml": lambda services: any(
        port["host_ip"] != "127.0.0.1" for port in services["learner"]["ports"]
    ),
    "compose.real-games.yml": lambda services: (
        services["learner"]["environment"]["DECKHAND_FROM"].endswith("silent.safetensors")
        and services["actor"]["deploy"]["replicas"] == 0
    ),
}


def main() -> None:
    manual = (ROOT / "docs/cluster.md").read_text()
    recipes = [textwrap.dedent(x) for x in re.findall(r"```ini\n(.*?)```", manual, re.DOTALL)]
    for file in (ROOT / "deploy").glob("compose.*.yml"):
        require(file.name in EFFECTS, f"this check knows what {file.name} does")
        require(any(file.name in recipe for recipe in recipes), f"a recipe uses {file.name}")
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("deploy/*.yml")]:
        flag = re.search(r"docker[ -]compose (-f|--file)", page.read_text())
        require(not flag, f"{page.name} names no file with a flag, which lasts for one command")

    for recipe in ["", *recipes]:
        # As `touch` leaves it.
        configure(recipe, override="")
        services = configure(recipe, OVERRIDE)
        run = services["learner"]["environment"]["DECKHAND_RUN"]
        require(run == "runs/mine", f"the user's override is kept by:\n{recipe}")
        for name, holds in EFFECTS.items():
            require(holds(services) == (name in recipe), f"{name} acts only if listed:\n{recipe}")
    print(f"Compose accepts the plain cluster and {len(recipes)} recipes")


def configure(recipe: str, override: str) -> Services:
    """In a copy, so that the user's own .env and override are neither read nor overwritten."""
    with tempfile.TemporaryDirectory(prefix="deckhand") as name:
        folder = Path(name)
        shutil.copytree(ROOT / "deploy", folder / "deploy")
        shutil.copy(ROOT / "docker-compose.yml", folder)
        (folder / "docker-compose.override.yml").write_text(override)
        (folder / ".env").write_text(f"{recipe}DECKHAND_TOKEN=example\n")
        kept = ["PATH", "HOME", "DOCKER_CONFIG"]
        environment = {k: v for k, v in os.environ.items() if k in kept}
        words = ["docker", "compose", "config", "--format=json"]
        done = subprocess.run(
            words, check=False, capture_output=True, text=True, cwd=folder, env=environment
        )
    require(not done.returncode and not done.stderr, f"Compose has no complaint:\n{done.stderr}")
    return dict(json.loads(done.stdout)["services"])


def require(holds: bool, claim: str) -> None:
    if not holds:
        sys.exit(f"expected that {claim}")


if __name__ == "__main__":
    main()
