import os
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.explorer.page.chromium import QUIET, find_chromium
from tests.explorer.page.driver import PATIENCE, Visitor, running

expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("no Chromium was found; set DOMSET_CHROMIUM")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    path = tmp_path_factory.mktemp("server") / "log"
    settings = {"NUMBA_THREADING_LAYER": "workqueue", "DOMSET_MAX_UPLOAD_BYTES": "25000000"}
    with path.open("w") as log, running(log=log, **settings) as process:
        process.log = path
        yield process


@pytest.fixture(scope="package")
def idle_visitors():
    return []


@pytest.fixture
def visit(browser, server, idle_visitors):
    """Opens tabs. A console error, an outside request or a traceback on the server fails the test.

    Each tab is a new session. One with no special wishes borrows a browser page that has its libraries loaded.
    """
    visitors, logged = [], len(server.log.read_text())

    def open_tab(query="?tab=explore", url=server.url, has_player=True, width=1440, height=900, **context):
        is_plain = url == server.url and not context and "theme=" not in query
        if is_plain and idle_visitors:
            visitor = idle_visitors.pop()
            visitor.page.set_viewport_size({"width": width, "height": height})
        else:
            visitor = Visitor(browser, url, width, height, **context)
            if is_plain:
                visitor.page.add_init_script(path=Path(__file__).with_name("reopen.js"))
        visitors.append((visitor, is_plain))
        return visitor.open(query, has_player)

    yield open_tab
    faults = [fault for visitor, _ in visitors for fault in visitor.faults]
    for visitor, is_plain in visitors:
        if is_plain and not faults and not visitor.page.is_closed() and visitor.page.url.startswith(server.url):
            idle_visitors.append(visitor.leave())
        else:
            visitor.page.context.close()
    assert faults == []
    assert "Traceback" not in server.log.read_text()[logged:]
