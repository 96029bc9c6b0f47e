"""The hierarchy's map in Chromium, from opening a link and from a zoom: python -m benchmarks.hierarchy_map"""

import statistics
import time

from benchmarks.browser import STOPWATCH, chromium
from benchmarks.common import show
from benchmarks.servers import warm_server
from tests.explorer.page.driver import Visitor

TARGETS = {"geometric:n=1e6,c=9": 12, "er:n=1e6,c=3": None}
SHARP_AGAIN = "now.sheet !== before.sheet && now.sharp === 'true'"
ZOOMS = 7


def measure(browser, url, network, target):
    user, started = Visitor(browser, url), time.perf_counter()
    user.open(f"?network={network}&method=hybrid&tab=hierarchy", has_player=False)
    user.page.locator("[data-sheet]").wait_for()
    show(f"{network}, link to the first levels", time.perf_counter() - started, "s")
    user.button("Drill down").wait_for()
    top = user.text("Each level").inner_text().count("→")
    user.page.locator(f"[data-top='{top}'][data-sharp=true]").wait_for()
    show(f"{network}, link to the whole map", time.perf_counter() - started, "s", at_most=target)

    user.button("Zoom in").evaluate("(control) => { window.control = control }")
    times = [user.picture("Map of").evaluate(STOPWATCH, ["control.click()", [SHARP_AGAIN]])[0] for _ in range(ZOOMS)]
    show(f"{network}, zoom to a sharp map, median", statistics.median(times), "s", at_most=1)
    show(f"{network}, zoom to a sharp map, slowest", max(times), "s")
    user.page.context.close()


def main():
    with chromium() as browser, warm_server() as server:
        for network, target in TARGETS.items():
            measure(browser, server.url, network, target)


if __name__ == "__main__":
    main()
