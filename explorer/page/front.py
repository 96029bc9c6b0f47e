"""Several server processes behind one address.

A tab's page and its WebSocket must reach the same process, or the page would be built twice. So the front marks each
request with the process that it goes to. Bokeh copies a request's headers into the page's token, and the WebSocket
brings that token back.
"""

import asyncio
import re
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from bokeh.util.token import get_token_payload

_MARK = "X-Domset-Process"
_END_OF_HEAD, _LONGEST_HEAD, _SECONDS_FOR_A_HEAD = b"\r\n\r\n", 2**18, 60
_TOKEN = re.compile(rb"^Sec-WebSocket-Protocol: *bokeh, *(\S+)", re.IGNORECASE | re.MULTILINE)
_REPLACED = re.compile(rb"\r\n(?:Connection|%s):[^\r]*" % _MARK.encode(), re.IGNORECASE)


@dataclass
class Backend:
    port: int
    """On the loopback address."""
    visits: int = 0
    """The pages that it is building, and the tabs that it serves."""


async def relay(listener: socket.socket, backends: list[Backend], when_ready: Callable[[], None]) -> None:
    """Pass on all connections, until it is cancelled."""
    turn = 0

    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        nonlocal turn
        with suppress(OSError, EOFError, asyncio.LimitOverrunError):
            head = await asyncio.wait_for(reader.readuntil(_END_OF_HEAD), _SECONDS_FOR_A_HEAD)
            is_visit = not head.startswith(b"GET /static/")
            turn += is_visit
            numbers = [(turn + step) % len(backends) for step in range(len(backends))]
            marked = _marked_in(head)
            numbers.sort(key=lambda number: (str(number) != marked, backends[number].visits))
            for number in numbers:  # the next stands in for a process that has ended
                with suppress(ConnectionRefusedError):
                    await _pass_on(head, reader, writer, number, backends[number], is_visit=is_visit)
                    break
        writer.close()

    async with await asyncio.start_server(connect, sock=listener, limit=_LONGEST_HEAD) as server:
        when_ready()
        await server.serve_forever()


def _marked_in(head: bytes) -> str | None:
    """The process that made the token of a WebSocket. Whoever forges one only gets another process."""
    with suppress(Exception):
        if token := _TOKEN.search(head):
            return str(get_token_payload(token[1].decode())["headers"][_MARK])
    return None


async def _pass_on(
    head: bytes,
    reader: asyncio.StreamReader,
    writer: asyncio.StreamWriter,
    number: int,
    backend: Backend,
    *,
    is_visit: bool,
) -> None:
    if not _TOKEN.search(head):  # a connection that stayed open would take its next requests past the front
        head = _REPLACED.sub(b"", head[:-4]) + f"\r\nConnection: close\r\n{_MARK}: {number}".encode() + _END_OF_HEAD
    backend.visits += is_visit
    try:
        answers, requests = await asyncio.open_connection("127.0.0.1", backend.port)
        requests.write(head)
        await asyncio.gather(_copy(reader, requests), _copy(answers, writer))
    finally:
        backend.visits -= is_visit


async def _copy(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    with suppress(OSError):
        while chunk := await reader.read(2**18):
            writer.write(chunk)
            await writer.drain()
    writer.close()
