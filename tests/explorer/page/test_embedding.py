"""The explorer inside JupyterLab, and inside another's Panel app."""

import re
import shutil
import sys
from contextlib import contextmanager

import nbconvert
import nbformat
import pytest
from playwright.sync_api import expect

from tests.explorer.page.driver import ROOT, Visitor, running

LAB = [
    sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1",
    "--IdentityProvider.token=test", "--LabApp.expose_app_in_browser=True",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]  # fmt: skip
OWN_APP = """
import networkx as nx
import panel as pn

import explorer

views = [explorer.view(nx.path_graph(9), method="glr", height=620), explorer.view([("a", "b"), ("c", "b")], height=620)]
pn.Column("# Our report", *views, sizing_mode="stretch_width").servable()
"""
ONE_LAYOUT_FOR_ALL = """
import pathlib, sys
import networkx as nx
import panel as pn

import explorer

view = explorer.view(nx.path_graph(9), method="glr")
view.save("saved.html")
layout = pn.Column("# Our report", view, sizing_mode="stretch_width")

def page():
    pn.state.on_session_destroyed(lambda _: pathlib.Path("left").touch())
    # It then ends as soon as its visitor leaves. A short lifetime could end it before a slow browser has connected.
    pn.state.onload(lambda: pn.state.curdoc.session_context.session.request_expiration())
    return layout

lifetimes = {"check_unused_sessions_milliseconds": 200, "unused_session_lifetime_milliseconds": 3_600_000}
pn.serve(page, port=int(sys.argv[-1]), address="localhost", show=False, **lifetimes)
"""


@contextmanager
def run_offline_in_jupyterlab(browser, path, **environment):
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    with running(LAB, path.parent, **{name: str(path.parent / f".{name}") for name in folders}, **environment) as lab:
        user = Visitor(browser, lab.url, height=2600)
        user.page.route(re.compile(r"https?://(?!localhost:)"), lambda route: route.abort())
        user.open(f"lab/tree/{path.name}?token=test", has_player=False, waits_until_ready=False)
        user.sees("| Idle")
        user.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        yield user
        user.page.context.close()


def see_that_the_saved_html_asks_for_a_kernel(user, path):
    saved = nbformat.reads(user.page.evaluate("jupyterapp.shell.currentWidget.model.toString()"), 4)
    path.write_text(nbconvert.HTMLExporter().from_notebook_node(saved)[0], "utf-8")
    user.page.goto(path.as_uri())
    user.sees("The explorer needs a running Python kernel")


@pytest.mark.installation
def test_the_example_notebook_plays_in_jupyterlab(browser, tmp_path):
    with run_offline_in_jupyterlab(
        browser, shutil.copy(ROOT / "docs/example.ipynb", tmp_path / "example.ipynb")
    ) as user:
        user.sees("Set size: 10, proved minimum")
        expect(user.page.locator(".bk-Figure").first).to_be_visible()
        picture, status = user.picture("77 nodes, 254 links"), user.status.filter(has_text="Step")
        expect(status).to_contain_text("All nodes are observed")
        user.press("First step")
        expect(user.counter("unobserved")).to_have_text("77")
        user.press("Play")
        expect(user.counter("unobserved")).to_have_text("0")
        assert len(user.layer(picture, "stars", "name")) == 77 - 10

        user.choose("Method", "Exact")
        user.sees("Result of Exact")
        expect(user.page.locator(".chart .bk-Figure").filter(visible=True).first).to_be_visible()
        user.page.get_by_placeholder("Find a node").press_sequentially("Javert")  # J and a are JupyterLab's shortcuts
        user.page.keyboard.press("Enter")
        user.sees("Node Javert")
        assert "example.ipynb" in user.page.url and "method" not in user.page.url
        user.press("Table")
        name, degree = (user.page.get_by_role("gridcell", name=text, exact=True) for text in ("Valjean", "36"))
        user.until(lambda: name.bounding_box()["y"] == degree.bounding_box()["y"])
        # HoloViews asks for some style sheets, which were refused above.
        assert [fault for fault in user.faults if ".css" not in fault] == []
        see_that_the_saved_html_asks_for_a_kernel(user, tmp_path / "saved.html")


@pytest.mark.installation
def test_it_solves_and_exports_as_the_widget_that_vs_code_shows(browser, tmp_path):
    pytest.importorskip("jupyter_bokeh")
    cell = nbformat.v4.new_code_cell("import explorer\nexplorer.view([('a', 'b'), ('c', 'b')])")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "view.ipynb")
    with run_offline_in_jupyterlab(browser, tmp_path / "view.ipynb", VSCODE_PID="1") as user:
        user.sees("1, proved minimum")
        user.press("Export")
        assert user.download("list of names").read_text() == "b\n"
        assert "jupyter.widget-view" in user.page.evaluate("jupyterapp.shell.currentWidget.model.toString()")
        see_that_the_saved_html_asks_for_a_kernel(user, tmp_path / "saved.html")


def test_two_explorers_in_one_app_keep_apart(visit, tmp_path):
    (tmp_path / "report.py").write_text(OWN_APP)
    with running([sys.executable, "-m", "panel", "serve", "report.py", "--address", "localhost"], tmp_path) as app:
        user = visit("report", url=app.url, has_player=False)
        first, second = user.page.locator(".page.embedded").first, user.page.locator(".page.embedded").nth(1)
        expect(first.get_by_role("status")).to_contain_text("3, proved minimum")
        expect(second.get_by_role("status")).to_contain_text("1, proved minimum")
        user.page.keyboard.press("ArrowLeft")
        first.get_by_role("button", name="First step").click()
        user.page.keyboard.press("ArrowRight")
        expect(first.get_by_role("status")).to_contain_text("Step 1:")
        expect(second.get_by_role("status")).to_contain_text("1, proved minimum")
        assert user.page.url == app.url + "report" and first.bounding_box()["height"] == 620

        second.get_by_role("button", name="Export").click()
        script = {}
        exec(user.download("Python that repeats").read_text(), script)
        assert script["run"].members == ["b"]
        user.page.goto("about:blank")


def test_a_layout_that_is_served_to_many_gives_each_an_explorer_of_their_own(visit, tmp_path):
    with running([sys.executable, "-c", ONE_LAYOUT_FOR_ALL], tmp_path) as app:
        staying, leaving = visit(url=app.url), visit(url=app.url)
        leaving.choose("Method", "Exact")
        leaving.sees("Result of Exact")
        staying.sees("Result of Leaf removal")
        leaving.page.goto("about:blank")
        staying.until((tmp_path / "left").exists)
        staying.choose("Method", "Impact greedy")
        staying.sees("Result of Impact greedy")
        staying.press("Export")
        staying.sees("The set, as a list of names")
        staying.page.goto("about:blank")
    assert "needs a running Python kernel" in (tmp_path / "saved.html").read_text()
