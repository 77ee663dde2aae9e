"""Games on this machine, which connect to the cluster's published game port."""

import contextlib
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import monitoring
from cluster import ROOT, Cluster, inspect, log, start_guest
from waiting import Json, command, require, until

SLOW_GAMES = 5
OVERLAY = "deploy/compose.real-games.yml"


def game_port(cluster: Cluster) -> int:
    return int(command("docker", "port", cluster.containers("games")[0], "9999").split(":")[-1])


@contextlib.contextmanager
def slow_games(cluster: Cluster, think: float) -> Iterator[None]:
    words = ["sim", f"--connect=127.0.0.1:{game_port(cluster)}", f"--games={SLOW_GAMES}"]
    image = inspect(cluster.learner)["Image"]
    guest = start_guest("--network=host", image, *words, f"--think={think}")
    try:
        yield
    finally:
        command("docker", "rm", "--force", guest)


@contextlib.contextmanager
def csharp_example(cluster: Cluster) -> Iterator[None]:
    with tempfile.TemporaryDirectory() as build:
        project = str(ROOT / "clients/csharp/Example")
        command("dotnet", "build", project, "--disable-build-servers", "--artifacts-path", build)
        program = str(Path(build) / "bin/Example/debug/Example.dll")
        words = ["dotnet", program, "127.0.0.1", str(game_port(cluster))]
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as game:
            try:
                yield
            finally:
                game.kill()


def real(cluster: Cluster) -> Json:
    return dict(next(row for row in cluster.status()["sources"] if row["source"] == "real"))


def beside_a_simulator(cluster: Cluster) -> None:
    def shown(metric: str, source: str) -> float:
        return monitoring.value(cluster, f'deckhand_{metric}{{source="{source}"}}')

    with slow_games(cluster, think=0.5):
        until("the slow games finish fights", lambda: real(cluster)["episodes"] >= 2 * SLOW_GAMES)
        until("they are in a batch", lambda: cluster.status()["progress"]["latest"]["real_share"])
        slow_steps = real(cluster)["steps"]
        require(real(cluster)["dropped_steps"] == 0, "none of their steps is dropped")
        with csharp_example(cluster):
            until("Prometheus counts them", lambda: shown("games", "real") == SLOW_GAMES + 1)
            until("the example is trained on", lambda: real(cluster)["steps"] > slow_steps + 2000)
            until("Prometheus has that", lambda: shown("source_steps_total", "real") > 2000)
            require(shown("games", "simulator") > 0, "it counts the simulators apart")
            steps = [shown("source_steps_total", source) for source in ["real", "simulator"]]
            dropped = shown("source_dropped_steps_total", "real")
    require(steps[1] > 0 and dropped < 0.05 * steps[0], "both sources are trained on")
    print(f"    {steps[0]:.0f} real steps ({dropped:.0f} dropped), {steps[1]:.0f} simulated")
    until("the games are counted out", lambda: shown("games", "real") == 0)


def alone(cluster: Cluster) -> None:
    cluster.files.append(OVERLAY)
    cluster.up(actors=None)
    require(not cluster.containers("actor"), "the overlay runs no simulator")
    until("a new run has started", lambda: cluster.version() == 0)
    with slow_games(cluster, think=0.1):
        until("the learner picks slow settings", lambda: cluster.status()["progress"]["slow"])
    require(cluster.status()["progress"]["stage"] > 0, "it goes on from the shipped agent")
    require("scarce" in log(cluster.learner), "the log says so")
    cluster.files.remove(OVERLAY)
