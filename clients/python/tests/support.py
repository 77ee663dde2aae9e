"""Runs `python -m deckhand` as a user would, with the binary on PATH."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

HERE = Path(__file__).parent
# Only a failing test ever waits this long.
PATIENCE = 300


def command(*words):
    return [sys.executable, "-m", "deckhand", *map(str, words)]


def run(*words, **variables):
    return subprocess.run(
        command(*words),
        cwd=HERE,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def result(*words):
    done = run(*words, "--json")
    assert done.returncode == 0 and "WARN" not in done.stderr, done.stderr
    return json.loads(done.stdout)


def error(*words, **variables):
    done = run(*words, **variables)
    assert done.returncode == 1 and not done.stdout, done.stderr
    return done.stderr


def wait_for(look):
    deadline = time.monotonic() + PATIENCE
    while not (found := look()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def updates(folder):
    log = folder / "metrics.jsonl"
    lines = log.read_text().split("\n")[:-1] if log.exists() else []
    return [json.loads(line) for line in lines]


@contextmanager
def started(words, log):
    """In a process group of its own, as a terminal starts it."""
    with log.open("w") as out:
        child = subprocess.Popen(words, cwd=HERE, stdout=out, stderr=out, start_new_session=True)
    try:
        yield child
    finally:
        with suppress(ProcessLookupError):
            os.killpg(child.pid, 9)
        child.wait()


def word_after(text, log):
    wait_for(lambda: "\n" in log.read_text().partition(text)[2])
    return log.read_text().partition(text)[2].split()[0]


def living(group):
    """The processes of a group. Zombies do not count: a container may have nobody to reap them."""
    stats = []
    for file in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            stats.append(file.read_text().rpartition(")")[2].split())
    return [stat for stat in stats if stat[2:3] == [str(group)] and stat[0] != "Z"]
