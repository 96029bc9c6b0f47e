import re
import shlex
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from tests.explorer.page.driver import ROOT, Visitor, free_port, running

PANEL_SERVE = [sys.executable, "-m", "panel", "serve", "app.py", "--address", "localhost"]
MARK_ENDINGS = """
import pathlib, panel as pn
mark = pathlib.Path(pn.state.session_args["network"][0].decode())
pn.state.on_session_destroyed(lambda _, mark=mark: mark.touch())
"""


def test_panel_serve_ends_the_session_of_a_closed_tab_alone(visit, tmp_path):
    (tmp_path / "app.py").write_text((ROOT / "app.py").read_text() + MARK_ENDINGS)
    with running([*PANEL_SERVE, "--unused-session-lifetime", "3600000"], tmp_path, PYTHONPATH=str(ROOT)) as server:
        leaving, staying = (visit(f"app?network={name}", url=server.url) for name in ("karate", "ieee30"))
        leaving.page.goto("about:blank")
        staying.until((tmp_path / "karate").exists)
        staying.choose("Method", "Impact greedy")
        staying.sees("Result of Impact greedy")
        assert not (tmp_path / "ieee30").exists()
        staying.page.goto("about:blank")


@pytest.mark.installation
def test_the_wheel_serves_the_app_with_its_assets(visit, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert "domset = explorer.cli:main" in next(site.glob("*.dist-info/entry_points.txt")).read_text()
    program = (
        "import sys, explorer.resources, explorer.cli;"
        f"assert explorer.resources.ASSETS.is_relative_to({str(site)!r});"
        "sys.exit(explorer.cli.main())"
    )
    with running([sys.executable, "-c", program, "--no-browser"], cwd=tmp_path, PYTHONPATH=str(site)) as server:
        user = visit(url=server.url)
        user.sees("400 nodes, 600 links")
        user.page.goto("about:blank")


def test_panel_serve_works_from_the_checkout_behind_the_manual_s_password_and_no_request_goes_outside(browser):
    manual = (ROOT / "docs/classroom.md").read_text("utf-8").replace("\\\n", "")
    flags = re.search(r"panel serve app\.py (.*)", manual)[1]
    port = free_port()
    flags = shlex.split(re.sub(r"--(address|port) \S+", "", flags).replace(":5006", f":{port}"))
    with running([*PANEL_SERVE, *flags], port=port) as server:
        user = Visitor(browser, server.url)
        user.page.route(re.compile(r"https?://(?!localhost:)"), lambda route: route.abort())

        def log_in(password):
            expect(user.status).to_have_count(0)
            user.page.get_by_label("Name").fill("pupil")
            user.page.get_by_label("Password").fill(password)
            user.page.keyboard.press("Enter")

        # This link is too long for a cookie, and has a part that browsers do not send.
        path = "-".join(f"node{number}" for number in range(600))
        user.page.goto(f"{server.url}app?network=links:{path}&method=best#occupy=node0")
        log_in("a guess")
        expect(user.alert).to_contain_text("Invalid")
        log_in(flags[flags.index("--basic-auth") + 1])
        user.sees("600 nodes, 599 links")
        user.sees("201, proved minimum")  # one more than without the pin
        user.open("app?network=karate").sees("34 nodes, 78 links")
        assert user.faults == []
        user.open("app/?method=glr#network=ieee30").sees("30 nodes, 41 links")
        user.page.goto(server.url + "logout")
        expect(user.page.get_by_label("Password")).to_be_visible()
        # A browser looks ahead for scripts, before the page has dropped its slash.
        assert [fault for fault in user.faults if "/app/static/" not in fault] == []
        user.page.context.close()
