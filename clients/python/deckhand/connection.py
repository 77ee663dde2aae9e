"""The game's end of the game socket: a line of JSON each way, then binary frames."""

import dataclasses
import json
import re
import socket
import struct
from collections.abc import Callable, Sequence
from typing import Any

from .errors import DeckhandError
from .tables import MOVE, Record, Table

PROTOCOL = 1
COUNT = struct.Struct("<I")
#: The table, the seat, the kind and the reward.
HEADER = struct.Struct("<HBBf")
ERROR = 0xFFFFFFFF
MAX_LINE_BYTES = 1 << 20
#: Episodes in a row that may end before their first move.
MAX_EMPTY_EPISODES = 1000


class Disconnected(Exception):
    """The actor has closed the connection, or is not there."""


class Connection:
    def __init__(self, address: str) -> None:
        host, _, port = address.rpartition(":")
        if not host or not port.isdecimal() or int(port) > 65535:
            raise DeckhandError(f"the actor's address is {address!r}, not HOST:PORT")
        try:
            self._socket = socket.create_connection((host.strip("[]"), int(port)))
        except OSError as error:
            raise Disconnected(str(error)) from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._reader = self._socket.makefile("rb")

    def close(self) -> None:
        self._reader.close()
        self._socket.close()

    def play(self, tables: Sequence[Table], each_round: Callable[[], None]) -> None:
        """Until it is disconnected. Half of the tables step while the actor answers the others."""
        seeds = self._greet(tables)
        numbered = list(enumerate(tables))
        groups = [group for group in (numbered[::2], numbered[1::2]) if group]
        for group in groups:
            self._send_frame([(at, _begin(table, seeds[at])) for at, table in group])
        while True:
            for group in groups:
                moves = zip(group, self._receive_actions(len(group)), strict=True)
                self._send_frame([(at, _go_on(table, action)) for (at, table), action in moves])
            each_round()

    def _greet(self, tables: Sequence[Table]) -> list[int]:
        hello = {"type": "hello", "protocol": PROTOCOL, "game": "custom", "tables": len(tables)}
        self._send(json.dumps(hello | dataclasses.asdict(tables[0].game)).encode() + b"\n")
        seeds = self._receive_line().get("seeds")
        if not isinstance(seeds, list) or len(seeds) != len(tables):
            raise DeckhandError("the actor's welcome has no seed for each table")
        return seeds

    def _send_frame(self, news: list[tuple[int, list[Record]]]) -> None:
        parts: list[bytes] = []
        for table, records in news:
            for seat, kind, reward, observation, mask in records:
                parts += (HEADER.pack(table, seat, kind, reward), observation, mask)
        self._send(b"".join([COUNT.pack(len(parts) // 3), *parts]))

    def _receive_actions(self, expected: int) -> tuple[int, ...]:
        (count,) = COUNT.unpack(self._receive(COUNT.size))
        if count == ERROR:
            self._receive_line()
        if count != expected:
            raise DeckhandError(f"the actor sent {count} actions for {expected} moves")
        return struct.unpack(f"<{count}I", self._receive(4 * count))

    def _receive_line(self) -> dict[str, Any]:
        """Raises the actor's error, if that is what it holds."""
        try:
            line = self._reader.readline(MAX_LINE_BYTES)
        except OSError as error:
            raise Disconnected(str(error)) from None
        if not line:
            raise Disconnected("it closed the connection")
        try:
            message = dict(json.loads(line))
        except (ValueError, TypeError, RecursionError):
            raise DeckhandError("what answers at that address is no actor's game socket") from None
        if message.get("type") == "error":
            text = re.sub(r"^record \d+: ", "", str(message.get("message"))[:2000])
            raise DeckhandError("".join(it if it.isprintable() else " " for it in text))
        return message

    def _receive(self, size: int) -> bytes:
        try:
            data = self._reader.read(size)
        except OSError as error:
            raise Disconnected(str(error)) from None
        if len(data) < size:
            raise Disconnected("it closed the connection")
        return data

    def _send(self, data: bytes) -> None:
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise Disconnected(str(error)) from None


def _begin(table: Table, seed: int | None) -> list[Record]:
    for _ in range(MAX_EMPTY_EPISODES):
        records, seed = table.reset(seed), None
        if records[-1].kind == MOVE:
            return records
    raise DeckhandError(f"{MAX_EMPTY_EPISODES} episodes in a row ended before their first move")


def _go_on(table: Table, action: int) -> list[Record]:
    """The end of an episode travels with the first move of the next."""
    records = table.step(action)
    return records if records[-1].kind == MOVE else records + _begin(table, None)
