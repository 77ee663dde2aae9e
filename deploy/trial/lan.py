"""The manual's LAN recipes, with loopback addresses standing in for the LAN."""

import secrets
import tempfile
from pathlib import Path

from cluster import ROOT, Cluster, inspect, log, start_guest
from waiting import command, require, until

ADDRESS = "127.0.0.2"


def join_compose(cluster: Cluster) -> None:
    token = secrets.token_hex(16)
    cluster.files.append("deploy/compose.lan.yml")
    cluster.environment |= {"DECKHAND_TOKEN": token, "LAN_ADDRESS": ADDRESS}
    cluster.up(actors=1)
    published = command("docker", "port", cluster.learner, "9998").split()
    [address] = [address for address in published if address.startswith(ADDRESS)]
    image = inspect(cluster.learner)["Image"]
    actor = [image, "actor", f"--learner=http://{address}", "--games=1"]

    start_guest("--network=host", f"--env=DECKHAND_TOKEN={token}", *actor, "--name=pc")
    names = ["pc", *cluster.containers("actor")]
    until("both actors play", lambda: all(cluster.online().get(name) for name in names))

    tokenless = start_guest("--network=host", *actor)
    code = command("docker", "wait", tokenless, seconds=30)
    require(code == "1" and "token" in log(tokenless), "an actor with no token is turned away")


def join_over_tls(cluster: Cluster) -> None:
    image = inspect(cluster.learner)["Image"]
    with tempfile.TemporaryDirectory() as keys:
        command(str(ROOT / "deploy/make-certificate.sh"), "localhost", ADDRESS, cwd=Path(keys))
        # The image's user is not the key's owner.
        command("chmod", "-R", "a+rX", keys)
        shared = [f"--volume={keys}:/tls:ro", f"--env=DECKHAND_TOKEN={secrets.token_hex(16)}"]
        tls = ["--tls-cert=/tls/learner.crt", "--tls-key=/tls/learner.key"]
        for host in ["localhost", ADDRESS]:
            serve = ["learner", "--listen=0.0.0.0:9998", "--steps=2048", *tls]
            learner = start_guest("--network=none", *shared, image, *serve)
            play = ["actor", f"--learner=https://{host}:9998", "--tls-ca=/tls/learner.crt"]
            actor = start_guest(f"--network=container:{learner}", *shared, image, *play)
            # The learner ends only once it has had its steps.
            require(command("docker", "wait", learner, seconds=60) == "0", f"TLS to {host} works")
            command("docker", "stop", actor)
