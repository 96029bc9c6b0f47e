"""The server behind `domset serve`."""

import socket
import sys
import threading
import webbrowser

import panel as pn

from explorer.page.header import TITLE
from explorer.page.standalone import create_page
from explorer.page.warm_up import warm_up
from solvers.errors import InputError

_EVERY_ADDRESS = ("0.0.0.0", "::", "")


def serve(address: str, ports: list[int], origins: list[str], *, open_browser: bool) -> None:
    """Serve on the first of `ports` that is free, until interrupted."""
    port = _free_port(address, ports)
    host = "localhost" if address in _EVERY_ADDRESS else f"[{address}]" if ":" in address else address
    names = {"localhost", "127.0.0.1", socket.gethostname().lower() if address in _EVERY_ADDRESS else address}
    try:
        server = pn.serve(
            {"/": create_page},
            address=address,
            port=port,
            websocket_origin=[*(f"{name}:{port}" for name in names if ":" not in name), *origins],
            title=TITLE,
            location=False,
            show=False,
            start=False,
            verbose=False,
        )
    except ValueError as error:
        raise InputError(f"cannot serve: {error}") from None
    url = f"http://{host}:{port}/"
    print(f"{TITLE} is at {url} (Ctrl-C stops it)", file=sys.stderr, flush=True)
    warm_up()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.start()
    server.io_loop.start()


def _free_port(address: str, ports: list[int]) -> int:
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    for port in ports:
        try:
            with socket.create_server((address, port), family=family) as probe:
                return int(probe.getsockname()[1])
        except OSError as error:
            reason = error.strerror
    raise InputError(f"cannot listen on {address}, port {ports[0]}: {reason}")
