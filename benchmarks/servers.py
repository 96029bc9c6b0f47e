"""The two ways to serve the app, and the least that Panel can serve, as a baseline."""

import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

from tests.explorer.page.driver import SERVE, running

PANEL_SERVE = [sys.executable, "-m", "panel", "serve", "app.py", "--address", "localhost", "--log-level", "warning"]
WAYS = {"domset serve": (SERVE, ""), "panel serve": (PANEL_SERVE, "app")}
WARM_UP_SECONDS = 12


@contextmanager
def warm_server(way="domset serve", *flags, **settings):
    command, path = WAYS[way]
    with running([*command, *flags], **settings) as server:
        server.url += path
        urlopen(server.url).close()  # `panel serve` loads the app at its first request
        time.sleep(WARM_UP_SECONDS)
        yield server


@contextmanager
def bare_panel():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "app.py").write_text("import panel as pn\npn.widgets.Button(name='Ready').servable()")
        with running(PANEL_SERVE, folder) as server:
            server.url += "app"
            urlopen(server.url).close()
            yield server
