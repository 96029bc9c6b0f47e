import subprocess
import sys
import zipfile

from playwright.sync_api import expect

from tests.explorer.page.driver import ROOT, Visitor, running

PANEL_SERVE = [sys.executable, "-m", "panel", "serve", "app.py", "--address", "localhost"]


def test_panel_serve_works_from_the_checkout(visit):
    with running(PANEL_SERVE) as server:
        user = visit("app?network=karate", url=server.url)
        user.sees("34 nodes, 78 links")
        user.page.goto("about:blank")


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


def test_a_class_password_guards_the_page(browser):
    command = [*PANEL_SERVE, "--basic-auth", "open sesame", "--cookie-secret", "a long random text"]
    with running(command) as server:
        user = Visitor(browser, server.url)
        user.page.goto(server.url + "app")
        expect(user.status).to_have_count(0)
        user.page.locator("[name=username]").fill("pupil")
        user.page.locator("[name=password]").fill("open sesame")
        user.page.keyboard.press("Enter")
        user.sees("400 nodes, 600 links")
        user.page.context.close()
