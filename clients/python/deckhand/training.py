"""Starts the binary, and plays a game for it."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .children import Binary, Workers
from .environments import Environment, name_of
from .errors import DeckhandError, Interrupted
from .playing import open_tables, play
from .policy import read_description
from .tables import Table

DEFAULT_ENVS = 16
MAX_ENVS, MAX_WORKERS = 1024, 256
MAX_CONFIG_BYTES = 4 << 20
ANY_PORT = "127.0.0.1:0"

Setting = str | int | float | bool | os.PathLike[str] | None


def train(
    env: Environment,
    run: str | os.PathLike[str] | None = None,
    *,
    envs: int = DEFAULT_ENVS,
    workers: int = 1,
    max_episode_steps: int | None = None,
    learner: str | None = None,
    connect: str | None = None,
    flags: Sequence[str] = (),
    **settings: Setting,
) -> dict[str, Any]:
    """Trains `env` in the directory `run`, or resumes it, and returns the binary's summary.

    `envs` copies are shared among `workers` processes, of which this is the first. `settings` are
    the binary's flags, such as `steps=100_000, gamma=0.999`, and `flags` are passed as they are.
    With `learner`, a URL, it plays for that cluster until it is interrupted. With `connect`, the
    HOST:PORT of an actor, it does so too, and needs no binary.
    """
    flags = [*flags, *_as_flags(settings)]
    _check_counts(env, envs, workers, max_episode_steps)
    if (learner or connect) and run is not None:
        raise DeckhandError("--run does nothing here: a cluster's learner keeps the run")
    if connect and (learner or flags):
        raise DeckhandError("--connect starts no binary, so it takes no --learner or other flags")
    own_envs = envs - (workers - 1) * (envs // workers)
    with open_tables(env, own_envs, max_episode_steps) as tables:
        # A game that cannot even begin leaves no run behind.
        tables[0].reset(None)
        source = tables[0].mask_source
        print(f"masks come from {source}" if source else "the game gives no mask", file=sys.stderr)
        orders = {"env": env, "envs": envs // workers, "max_steps": max_episode_steps}
        if connect:
            _play_with_workers(tables, workers, orders, connect, reconnects=True)
            return {}
        if learner:
            command = ["actor", f"--learner={learner}", f"--source=listen:{ANY_PORT}"]
        else:
            command = ["train", f"--game-socket={ANY_PORT}", *_run_flag(env, run, flags, tables[0])]
        return _play_for(Binary([*command, "--game=custom", *flags]), tables, workers, orders)


def _play_for(
    binary: Binary, tables: list[Table], workers: int, orders: dict[str, Any]
) -> dict[str, Any]:
    is_interrupted = False
    try:
        if address := binary.address():
            _play_with_workers(tables, workers, orders, address, reconnects=False)
    except KeyboardInterrupt:
        is_interrupted = True
    finally:
        summary = binary.stop()
    if is_interrupted:
        raise Interrupted(summary or {})
    if summary is None:
        raise DeckhandError("the deckhand binary failed; its reason is above")
    return summary


def _play_with_workers(
    tables: list[Table], workers: int, orders: dict[str, Any], address: str, *, reconnects: bool
) -> None:
    others = Workers()
    try:
        if workers > 1:
            others.start(workers - 1, orders | {"address": address, "reconnects": reconnects})
        play(tables, address, reconnects=reconnects, each_round=others.check)
        others.check()
    finally:
        others.stop()


def _check_counts(env: Environment, envs: int, workers: int, max_steps: int | None) -> None:
    if not 1 <= envs <= MAX_ENVS:
        raise DeckhandError(f"--envs is {envs}, not from 1 to {MAX_ENVS}")
    if not 1 <= workers <= min(envs, MAX_WORKERS):
        raise DeckhandError(f"--workers is {workers}, not from 1 to --envs and to {MAX_WORKERS}")
    if max_steps is not None and max_steps < 1:
        raise DeckhandError(f"--max-episode-steps is {max_steps}, not 1 or more")
    if workers > 1 and not isinstance(env, str):
        raise DeckhandError("workers import the game by name, so pass 'module:function' for it")


def _as_flags(settings: dict[str, Setting]) -> list[str]:
    """`from_` stands for `from`, which Python keeps for itself."""
    flags = []
    for key, value in settings.items():
        flag = "--" + key.rstrip("_").replace("_", "-")
        if value is not None and value is not False:
            flags.append(flag if value is True else f"{flag}={value}")
    return flags


def _run_flag(
    env: Environment, run: str | os.PathLike[str] | None, flags: list[str], table: Table
) -> list[str]:
    """Also refuses a model of other spaces, before the binary has written anything."""
    if (origin := _given("from", flags)) and (trained := read_description(origin)):
        trained.check_fits(table.game)
    if run is None:
        if _given("run", flags) or _names_a_run(_given("config", flags)):
            return []
        run = Path("runs", re.sub(r"[^\w-]+", "-", name_of(env)).strip("-") or "game")
    if trained := read_description(run):
        trained.check_fits(table.game)
    return [f"--run={os.fspath(run)}"]


def _given(key: str, flags: list[str]) -> str | None:
    """By a flag of the binary's, or by its variable."""
    for flag, after in zip(flags, [*flags[1:], None], strict=False):
        name, equals, value = flag.partition("=")
        if name == f"--{key}":
            return value if equals else after
    return os.environ.get(f"DECKHAND_{key.upper()}")


def _names_a_run(config: str | None) -> bool:
    """The binary reads the file, in any encoding, and says what is wrong with it."""
    if not config or not os.path.isfile(path := os.path.expanduser(config)):
        return False
    with open(path, "rb") as file:
        text = file.read(MAX_CONFIG_BYTES).replace(b"\0", b"")
    return bool(re.search(rb"""^[\s\x80-\xff]*["']?run["']?\s*=""", text, re.MULTILINE))
