"""Plays some copies of a game for an actor."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager

from .connection import Connection, Disconnected
from .environments import Environment, table_maker
from .errors import DeckhandError
from .tables import Table

RETRY_SECONDS = 1.0


@contextmanager
def open_tables(env: Environment, count: int, max_steps: int | None) -> Iterator[list[Table]]:
    make = table_maker(env, max_steps)
    with ExitStack() as stack:
        tables = [stack.enter_context(closing(make())) for _ in range(count)]
        if len({id(getattr(table.env, "unwrapped", table.env)) for table in tables}) < count:
            raise DeckhandError("the function gave the same environment twice; make a new one")
        for table in tables:
            if table.game != tables[0].game:
                raise DeckhandError("the function gave environments with different spaces")
        yield tables


def play(
    tables: Sequence[Table], address: str, *, reconnects: bool, each_round: Callable[[], None]
) -> None:
    """Until the actor leaves; or, if it `reconnects`, for ever."""
    failures = 0
    while True:
        try:
            with closing(Connection(address)) as connection:
                failures = 0
                connection.play(tables, each_round)
        except Disconnected as cause:
            if not reconnects:
                return
            failures += 1
            if failures.bit_count() == 1:
                print(f"no actor at {address} ({cause}); trying again", file=sys.stderr)
            time.sleep(RETRY_SECONDS)
