"""The server behind `domset serve`."""

import ipaddress
import socket
import sys
import threading
import webbrowser
from urllib.parse import urlsplit

import panel as pn
from bokeh.server.util import create_hosts_allowlist
from bokeh.settings import settings

from explorer.page.header import TITLE
from explorer.page.standalone import create_page
from explorer.page.warm_up import warm_up
from solvers.errors import InputError

_EVERY_ADDRESS = ("0.0.0.0", "::", "")
_UNSPOKEN_PORTS = (80, 443)
"""Those of HTTP and HTTPS, which a browser leaves out of an origin."""


def serve(address: str, ports: list[int], origins: list[str], *, open_browser: bool) -> None:
    """Serve on the first of `ports` that is free, until interrupted."""
    port = _free_port(address, ports)
    host = "localhost" if address in _EVERY_ADDRESS else _as_in_a_url(address)
    names = {"localhost", "127.0.0.1", "[::1]", socket.gethostname() if address in _EVERY_ADDRESS else host}
    try:
        allowed = allowed_origins([*(f"{name}:{port}" for name in names), *origins], port)
        server = pn.serve(
            {"/": create_page},
            address=address,
            port=port,
            title=TITLE,
            location=False,
            show=False,
            start=False,
            verbose=False,
        )
    except ValueError as error:
        raise InputError(f"cannot serve: {error}") from None
    # `pn.serve` has an argument for this, but it refuses IPv6 addresses. Bokeh's own variable still comes first.
    settings.allowed_ws_origin = settings.allowed_ws_origin() or allowed
    url = f"http://{host}:{port}/"
    print(f"{TITLE} is at {url} (Ctrl-C stops it)", file=sys.stderr, flush=True)
    warm_up()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.start()
    server.io_loop.start()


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


def _free_port(address: str, ports: list[int]) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in ports:
        try:
            with socket.create_server((address, port), family=family) as probe:
                return int(probe.getsockname()[1])
        except OSError as error:
            reason = error.strerror
    raise InputError(f"cannot listen on {address}, port {ports[0]}: {reason}")
