"""What a newcomer waits for, with nothing compiled yet: python -m benchmarks.first_start [PART…]

The parts are commands, page, views and pictures.
"""

import os
import re
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import networkx as nx
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.browser import launch
from benchmarks.common import process, show
from explorer.page.learn.lessons import all_lessons
from tests.explorer.page.driver import Visitor, running

COMMANDS = ("karate", "ieee57 --fold 2", "ieee118", "ieee118 --fold 2", "ieee118 --connected", "lesmis --method bpd")
_SECONDS_TO_LOOK = 2
# One visit: what is done, and a text that says that it has its answer.
STEPS = (
    (("choose", "Network", "IEEE 57-bus grid"), "57 nodes"),
    (("choose", "Method", "Best"), "17, proved minimum"),
    (("press", "Change the problem"), "Connected"),
    (("press", "Connected"), re.compile("^31, ")),
    (("press", "Connected"), "17, proved minimum"),
    (("enter", "Fold", 2), "33, proved minimum"),
    (("enter", "Fold", 1), "17, proved minimum"),
    (("tab", "Spin glass"), "w₀ = "),
    (("tab", "Hierarchy"), "Largest domains"),
    (("tab", "Compare"), "proved"),
    (("tab", "Race"), "Step "),
    (("tab", "Percolation"), "theory"),
    (("tab", "Challenge"), "unobserved"),
    (("tab", "Learn"), all_lessons()[0][0].title),
    (("press", "Open lesson 5"), "Result of Belief propagation"),
)


@contextmanager
def empty_cache():
    """Ends the processes that go on filling it."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        try:
            yield Path(folder)
        finally:
            for each in compilers(folder):
                with suppress(psutil.Error):
                    each.kill()


def compilers(folder):
    found = psutil.process_iter(["cmdline", "environ"])
    ours = (each for each in found if (each.info["environ"] or {}).get("NUMBA_CACHE_DIR") == str(folder))
    return [each for each in ours if "".join(each.info["cmdline"]).endswith(".warm_up")]


def baseline():
    show("domset --help", process("-m", "explorer", "--help")[0], "s")


def commands(_):
    baseline()
    for words in COMMANDS:
        with empty_cache():
            show(f"domset solve {words}", process("-m", "explorer", "solve", *words.split())[0], "s", at_most=5)
    with empty_cache():
        program = "import networkx, solvers; solvers.solve(networkx.karate_club_graph())"
        show("solvers.solve on the karate club, with its imports", process("-c", program)[0], "s", at_most=5)


@contextmanager
def first_visit(playwright):
    """In a new browser, which starts once the server has."""
    with empty_cache() as folder:
        started = time.perf_counter()
        with running() as server, launch(playwright) as fresh:
            user = Visitor(fresh, server.url)
            user.page.goto(server.url)
            user.page.locator("[data-scene]").wait_for()
            show("First start, with the browser's, to the first picture", time.perf_counter() - started, "s", at_most=8)
            yield user, folder, started
            assert not user.faults, user.faults
            user.page.context.close()


def page(playwright):
    baseline()
    with first_visit(playwright) as (user, folder, started):
        links = "\n".join(f"{one} {other}" for one, other in nx.gnm_random_graph(80, 200, seed=1).edges)
        began = time.perf_counter()
        user.upload("links.txt", links.encode())
        user.text("Result of Best").wait_for()
        show("  then an upload of 80 nodes, to its answer", time.perf_counter() - began, "s", at_most=5)
        while compilers(folder):
            time.sleep(0.5)
        show("  from the start until all is compiled", time.perf_counter() - started, "s", at_most=75)


def views(playwright):
    """While the compiling is still under way."""
    baseline()
    with first_visit(playwright) as (user, folder, _):
        for (action, *arguments), text in STEPS:
            time.sleep(_SECONDS_TO_LOOK)
            began = time.perf_counter()
            getattr(user, action)(*arguments)
            user.text(text).wait_for()
            seconds, remark = time.perf_counter() - began, "" if compilers(folder) else " (all compiled)"
            show(f"  {' '.join(map(str, arguments))}{remark}", seconds, "s", at_most=5)


def pictures(playwright):
    """Of the tabs that need the most code, each as the first that is opened."""
    baseline()
    for tab, drawn in (("Percolation", "[data-stage]"), ("Hierarchy", "[data-sheet]")):
        with first_visit(playwright) as (user, *_):
            time.sleep(_SECONDS_TO_LOOK)
            began = time.perf_counter()
            user.tab(tab)
            user.page.locator(drawn).wait_for()
            show(f"  then {tab}, to its picture", time.perf_counter() - began, "s", at_most=5)


def main():
    parts = {part.__name__: part for part in (commands, page, views, pictures)}
    with sync_playwright() as playwright:
        for name in sys.argv[1:] or parts:
            parts[name](playwright)


if __name__ == "__main__":
    main()
