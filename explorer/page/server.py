"""The server behind `domset serve`."""

import asyncio
import ipaddress
import multiprocessing
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing.connection import Connection
from urllib.parse import urlsplit

import panel as pn
from bokeh.server.util import create_hosts_allowlist
from bokeh.settings import settings

from explorer.page.front import Backend, relay
from explorer.page.header import TITLE
from explorer.page.standalone import create_page
from explorer.page.warm_up import warm_up
from solvers.errors import InputError
from solvers.sweeps.workers import follow_parent

_EVERY_ADDRESS = ("0.0.0.0", "::", "")
_UNSPOKEN_PORTS = (80, 443)
"""Those of HTTP and HTTPS, which a browser leaves out of an origin."""


def serve(
    address: str,
    ports: list[int],
    origins: list[str],
    *,
    open_browser: bool,
    processes: int = 1,
    prepare: Callable[[], object] = tuple,
) -> None:
    """Serve on the first of `ports` that is free, until interrupted. Any further process calls `prepare` first."""
    with _listener(address, ports) as listener:
        port = listener.getsockname()[1]
        host = "localhost" if address in _EVERY_ADDRESS else _as_in_a_url(address)
        names = {"localhost", "127.0.0.1", "[::1]", socket.gethostname() if address in _EVERY_ADDRESS else host}
        try:
            allowed = allowed_origins([*(f"{name}:{port}" for name in names), *origins], port)
        except ValueError as error:
            raise InputError(f"cannot serve: {error}") from None
        announce = partial(_announce, f"http://{host}:{port}/", open_browser=open_browser)
        if processes > 1:
            with _backends(processes, allowed, prepare) as backends:
                asyncio.run(relay(listener, backends, announce))
            return
    _run(address, port, allowed, lambda _: announce())


def _announce(url: str, *, open_browser: bool) -> None:
    print(f"{TITLE} is at {url} (Ctrl-C stops it)", file=sys.stderr, flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()


def _run(address: str, port: int, allowed: list[str], when_ready: Callable[[int], None]) -> None:
    """`when_ready` is told the port."""
    quietly = {"location": False, "show": False, "start": False, "verbose": False}
    server = pn.serve({"/": create_page}, address=address, port=port, title=TITLE, **quietly)
    # `pn.serve` has an argument for this, but it refuses IPv6 addresses. Bokeh's own variable still comes first.
    settings.allowed_ws_origin = settings.allowed_ws_origin() or allowed
    when_ready(server.port)
    warm_up()
    server.start()
    server.io_loop.start()


@contextmanager
def _backends(count: int, allowed: list[str], prepare: Callable[[], object]) -> Iterator[list[Backend]]:
    """Each process ends when its pipe closes, even if this one is killed."""
    context = multiprocessing.get_context("spawn")
    with ExitStack() as stack:
        pipes = []
        for _ in range(count):
            ours, theirs = context.Pipe()
            with theirs:
                context.Process(target=_serve_behind, args=(theirs, allowed, prepare)).start()
            pipes.append(stack.enter_context(ours))
        try:
            backends = [Backend(pipe.recv()) for pipe in pipes]
        except EOFError:
            raise InputError("cannot serve: one of the processes ended as it started") from None
        yield backends


def _serve_behind(front: Connection, allowed: list[str], prepare: Callable[[], object]) -> None:
    follow_parent(front)
    prepare()
    _run("127.0.0.1", 0, allowed, front.send)


def _as_in_a_url(address: str) -> str:
    return f"[{ipaddress.ip_address(address).compressed}]" if ":" in address else address.lower()


def _as_browsers_send(origin: str, port: int) -> list[str]:
    """Bokeh compares origins letter by letter. A name alone stands for this server's port, and for a proxy's."""
    parts = urlsplit(origin if "//" in origin else f"//{origin}")
    if not parts.hostname:
        raise ValueError(f"the origin {origin!r} names no host")
    host = _as_in_a_url(parts.hostname).encode("idna").decode()
    if parts.port is None:
        return [host, f"{host}:{port}"]
    return [host if parts.port in _UNSPOKEN_PORTS else f"{host}:{parts.port}"]


def allowed_origins(given: list[str], port: int) -> list[str]:
    """Bokeh checks each origin and completes its port, except those with an IPv6 address, which it cannot parse."""
    origins = [origin for each in given for origin in _as_browsers_send(each, port)]
    ipv6 = [origin for origin in origins if origin.startswith("[")]
    return ipv6 + create_hosts_allowlist([origin for origin in origins if origin not in ipv6], None)


def _listener(address: str, ports: list[int]) -> socket.socket:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in ports:
        try:
            return socket.create_server((address, port), family=family)
        except OSError as error:
            reason = error.strerror
    raise InputError(f"cannot listen on {address}, port {ports[0]}: {reason}")
