"""Drives the real docker-compose.yml, under a project name and on ports of its own."""

import json
import os
import signal
import subprocess
from pathlib import Path

from waiting import Json, command, get_json, require

ROOT = Path(__file__).resolve().parents[2]
PROJECT = "deckhand-trial"
NETWORK = f"{PROJECT}_default"
# Marks the containers that the trial starts without Compose.
GUEST = f"{PROJECT}.guest"


def inspect(container: str) -> Json:
    return dict(json.loads(command("docker", "inspect", container))[0])


def log(container: str) -> str:
    words = ["docker", "logs", container]
    return subprocess.check_output(words, stderr=subprocess.STDOUT, text=True, timeout=30)


def labelled(*labels: str) -> list[str]:
    """Short ids, which are also the containers' host names and so the actors' names."""
    return command("docker", "ps", "-aq", *(f"--filter=label={label}" for label in labels)).split()


def process(container: str) -> Path:
    """The /proc entry of the container's main process."""
    entry = Path(f"/proc/{inspect(container)['State']['Pid']}")
    # With a remote or virtual engine, that number would be an unrelated process here.
    require(container in (entry / "cgroup").read_text(), "the engine runs on this machine")
    return entry


def crash(container: str) -> None:
    """Unlike `docker kill`, which counts as a wish to stop, this tries the restart policy."""
    os.kill(int(process(container).name), signal.SIGKILL)


def start_guest(*words: str) -> str:
    return command("docker", "run", "--detach", f"--label={GUEST}", *words)[:12]


class Cluster:
    def __init__(self) -> None:
        self.files = ["docker-compose.yml", "deploy/trial/compose.yml"]
        self.environment = {k: v for k, v in os.environ.items() if not k.startswith("DECKHAND_")}

    def compose(self, *words: str, seconds: float = 120) -> str:
        flags = [f"--project-name={PROJECT}", "--env-file=deploy/trial/trial.env"]
        environment = self.environment | {"COMPOSE_FILE": ":".join(self.files)}
        words = ("docker", "compose", *flags, *words)
        return command(*words, seconds=seconds, cwd=ROOT, env=environment)

    def up(self, actors: int | None) -> None:
        """With `None`, as many simulators as the files say."""
        scale = [] if actors is None else [f"--scale=actor={actors}"]
        # Grafana has no stand-in.
        self.compose("up", "-d", *scale, "learner", "actor", "games", "prometheus")

    def remove(self) -> None:
        """Keeps the images, so that the next trial need not compile."""
        if guests := labelled(GUEST):
            command("docker", "rm", "--force", *guests)
        self.compose("down", "--volumes")

    def containers(self, service: str = "") -> list[str]:
        only = [f"com.docker.compose.service={service}"] if service else []
        return labelled(f"com.docker.compose.project={PROJECT}", *only)

    @property
    def learner(self) -> str:
        return self.containers("learner")[0]

    def url(self, service: str) -> str:
        """Looked up each time, since a restart changes the port."""
        return "http://" + command("docker", "port", self.containers(service)[0], "9090")

    def status(self) -> Json:
        return get_json(f"{self.url('learner')}/status.json")

    def version(self) -> int:
        return int(self.status()["progress"]["version"])

    def online(self) -> dict[str, int]:
        """The episodes of each simulating actor that the learner calls online."""
        rows = [row for row in self.status()["actors"] if row["name"] != "games"]
        return {row["name"]: row["episodes"] for row in rows if row["status"] == "online"}
