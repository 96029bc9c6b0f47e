import os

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
    with path.open("w") as log, running(log=log, NUMBA_THREADING_LAYER="workqueue") as process:
        process.log = path
        yield process


@pytest.fixture
def visit(browser, server):
    """Opens tabs. A console error, an outside request or a traceback on the server fails the test."""
    visitors, logged = [], len(server.log.read_text())

    def open_tab(query="", url=server.url, has_player=True, **options):
        visitors.append(Visitor(browser, url, **options))
        return visitors[-1].open(query, has_player)

    yield open_tab
    faults = [fault for visitor in visitors for fault in visitor.faults]
    for visitor in visitors:
        visitor.page.context.close()
    assert faults == []
    assert "Traceback" not in server.log.read_text()[logged:]
