#!/usr/bin/env python3
"""Runs the cluster on the images of stand-ins.sh, and checks that it trains through faults."""

import re
import signal
import subprocess
import sys
import time

import lan
import monitoring
import real_games
from cluster import NETWORK, Cluster, crash, inspect, log, process
from waiting import Failure, command, require, until

BUILD_SECONDS = 3600


def require_training(cluster: Cluster, actors: list[str]) -> None:
    """These actors and no others play, the learner updates, and Prometheus sees them all."""
    until(f"just {actors} are online", lambda: set(cluster.online()) == set(actors))
    version, episodes = cluster.version(), cluster.online()
    until("the learner updates", lambda: cluster.version() >= version + 5)
    until("each actor plays", lambda: all(cluster.online().get(a, 0) > episodes[a] for a in actors))
    until(f"Prometheus scrapes just {actors}", lambda: monitoring.sees_exactly(cluster, actors))


def started(containers: list[str]) -> list[str]:
    return [inspect(container)["State"]["StartedAt"] for container in containers]


def last_number(pattern: str, container: str) -> int:
    found = re.findall(pattern, log(container))
    require(found, f"the log has `{pattern}`")
    return int(found[-1])


def resumed_at(cluster: Cluster) -> int:
    return last_number(r"resuming .* at update (\d+)", cluster.learner)


def build(cluster: Cluster) -> None:
    # One after the other, so that the later ones find the first's layers.
    for service in ["learner", "actor", "games"]:
        cluster.compose("build", service, seconds=BUILD_SECONDS)


def start(cluster: Cluster) -> None:
    cluster.up(actors=1)
    require_training(cluster, cluster.containers("actor"))


def health_users_and_ports(cluster: Cluster) -> None:
    containers = cluster.containers()
    until(
        "every container is healthy",
        lambda: {inspect(c)["State"]["Health"]["Status"] for c in containers} == {"healthy"},
    )
    for container in containers:
        status = (process(container) / "status").read_text()
        require(re.search(r"^Uid:\s+[1-9]", status, re.MULTILINE), f"{container} is not root")
        for line in command("docker", "port", container).splitlines():
            require("-> 127.0.0.1:" in line, f"{line} is on loopback")


def scale_to_4_then_2(cluster: Cluster) -> None:
    before = started([cluster.learner])
    for count in [4, 2]:
        cluster.up(actors=count)
        actors = cluster.containers("actor")
        require(len(actors) == count, f"there are {count} actors")
        require_training(cluster, actors)
    require(started([cluster.learner]) == before, "scaling leaves the learner running")


def kill_an_actor(cluster: Cluster) -> None:
    actors = cluster.containers("actor")
    crash(actors[0])
    until("the actor is restarted", lambda: inspect(actors[0])["RestartCount"] == 1)
    until("it joins again", lambda: log(cluster.learner).count(f"{actors[0]} joined") >= 2)
    require_training(cluster, actors)


def cut_off_an_actor(cluster: Cluster) -> None:
    actors = cluster.containers("actor")
    before = started(actors)
    command("docker", "network", "disconnect", NETWORK, actors[0])
    require_training(cluster, actors[1:])
    # Without its alias, it would be missing from the name that Prometheus looks up.
    command("docker", "network", "connect", "--alias=actor", NETWORK, actors[0])
    require_training(cluster, actors)
    require(started(actors) == before, "the actor comes back without a restart")


def kill_the_learner(cluster: Cluster) -> None:
    actors = cluster.containers("actor")
    before, version = started(actors), cluster.version()
    crash(cluster.learner)
    until("the learner is restarted", lambda: inspect(cluster.learner)["RestartCount"] == 1)
    require_training(cluster, actors)
    resumed = resumed_at(cluster)
    require(resumed > version / 2, f"it resumes near update {version}, not at {resumed}")
    require(started(actors) == before, "the actors outlive the learner")
    print(f"    killed at update {version}, resumed at {resumed}")


def stop_and_resume(cluster: Cluster) -> None:
    cluster.compose("stop")
    for container in cluster.containers():
        require(inspect(container)["State"]["ExitCode"] == 0, f"{container} stops cleanly")
    for actor in cluster.containers("actor"):
        require(last_number(r"(\d+) have no receipt", actor) == 0, f"{actor} hands in everything")
    saved = last_number(r"Saved .* after (\d+) updates", cluster.learner)
    # New containers, so that only the volume can carry the run.
    cluster.compose("down")
    start(cluster)
    require(resumed_at(cluster) == saved, f"the run resumes at update {saved}")


STEPS = [
    build,
    start,
    health_users_and_ports,
    scale_to_4_then_2,
    kill_an_actor,
    cut_off_an_actor,
    kill_the_learner,
    real_games.beside_a_simulator,
    monitoring.check_panels,
    monitoring.check_rules,
    stop_and_resume,
    real_games.alone,
    lan.join_compose,
    lan.join_over_tls,
]


def main() -> None:
    # So that SIGTERM cleans up too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    cluster = Cluster()
    if others := cluster.containers():
        sys.exit(f"another trial is running, or was killed and left {' '.join(others)} to remove")
    try:
        for step in STEPS:
            began = time.monotonic()
            step(cluster)
            print(f"ok  {step.__name__} ({time.monotonic() - began:.0f} s)", flush=True)
    except (Failure, subprocess.TimeoutExpired) as failure:
        print(cluster.compose("logs", "--no-color", "--tail=20"), file=sys.stderr)
        sys.exit(f"FAILED {step.__name__}: {failure}")
    finally:
        cluster.remove()


if __name__ == "__main__":
    main()
