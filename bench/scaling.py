"""Socket latency, an actor's memory, and throughput as games and ids are added. Linux only."""

import json
import shutil
import socket
import time
from pathlib import Path
from statistics import median, quantiles

from command import deckhand, last_record
from encoder import Encoder
from fleet import Learner, Process, wait_for
from network import Mlp
from steps import positions

SECONDS, ROUNDS = 3, 3
FIGHT_STEPS = 32


def round_trips(model: Path, folder: Path) -> None:
    """One game, with a learner that only listens, so that the machine is otherwise idle."""
    lines = [json.dumps(each.message).encode() + b"\n" for each in positions(Mlp.load(model))]
    learner = Learner(run_from(model, folder), "--net mlp --batch-steps 1000000")
    actor = socket_actor(folder, learner)
    host, port = actor.word_after("games on ").split(":")
    times = []
    try:
        with socket.create_connection((host, int(port))) as link, link.makefile("rb") as replies:
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            link.sendall(b'{"type":"hello","protocol":1,"game":"sts2"}\n')
            replies.readline()
            for step, line in enumerate(lines * 5, 1):
                began = time.perf_counter()
                link.sendall(line)
                reply = replies.readline()
                times.append(1e6 * (time.perf_counter() - began))
                if "id" not in json.loads(reply) or b'"error"' in reply:
                    raise SystemExit(f"the actor answered {reply!r}")
                if step % FIGHT_STEPS == 0:
                    link.sendall(b'{"type":"result","outcome":"loss"}\n')
                    replies.readline()
    finally:
        actor.kill()
        learner.kill()
    cuts = quantiles(times, n=100)
    print(f"Socket round trip: median {cuts[49]:.0f} us, p99 {cuts[98]:.0f} us, of {len(times)}")
    later = [took for step, took in enumerate(times) if step % FIGHT_STEPS >= FIGHT_STEPS // 2]
    print(f"  once the last fight is uploaded: p99 {quantiles(later, n=100)[98]:.0f} us")


def more_games(model: Path, folder: Path, count: int) -> None:
    learner = Learner(run_from(model, folder), "--net mlp --stage 12 --threads 1")
    actor = socket_actor(folder, learner)
    address = actor.word_after("games on ")
    games = Process(folder / "games.log", f"sim --connect {address} --games {count}")
    try:
        wait_for("an update", lambda: learner.metric("updates_total"))
        rates = []
        for _ in range(ROUNDS):
            began, before = time.monotonic(), learner.metric("steps_total")
            time.sleep(SECONDS)
            rates.append((learner.metric("steps_total") - before) / (time.monotonic() - began))
        peak = actor.megabytes("VmHWM")
        print(
            f"{count:3} socket games: {median(rates):.0f} steps/s; the actor peaks at {peak:.0f} MB"
        )
    finally:
        for process in (games, actor, learner):
            process.kill()


def more_ids(model: Path, folder: Path) -> None:
    vocab = Mlp.load(model).encoder.vocab
    rates: dict[int, list[float]] = {1: [], 10: []}
    for factor in [*rates] * ROUNDS:
        wider = {
            kind: ids + [f"SPARE_{n}" for n in range((factor - 1) * len(ids))]
            for kind, ids in vocab.items()
        }
        Mlp(Encoder(wider)).save(folder / "wider.safetensors")
        run = run_from(folder / "wider.safetensors", folder) / "run"
        deckhand(
            f"train --run {run} --net mlp --stage 12 --minutes {SECONDS / 60} --http 127.0.0.1:0"
        )
        record = last_record(run)
        rates[factor].append(record["steps"] / record["seconds"])
    for factor, measured in rates.items():
        ids = factor * sum(map(len, vocab.values()))
        print(f"train with {ids} ids: {median(measured):.0f} steps/s")


def run_from(model: Path, folder: Path) -> Path:
    """Makes `folder/run` a run that starts from `model`."""
    shutil.rmtree(folder / "run", ignore_errors=True)
    (folder / "run").mkdir()
    shutil.copy(model, folder / "run/model.safetensors")
    return folder


def socket_actor(folder: Path, learner: Learner) -> Process:
    args = f"actor --learner {learner.grpc} --source listen:127.0.0.1:0"
    return Process(folder / "actor.log", args)


def compare(model: Path) -> None:
    round_trips(model, model.parent)
    for count in (1, 4, 16, 64):
        more_games(model, model.parent, count)
    more_ids(model, model.parent)
