"""Explaining BP in Chromium: python -m benchmarks.needs"""

import re
import time

from playwright.sync_api import expect, sync_playwright

from benchmarks.common import show, timed
from benchmarks.page import settle
from benchmarks.servers import WARM_UP_SECONDS
from tests.explorer.page.chromium import QUIET, find_chromium
from tests.explorer.page.driver import Visitor, running

# Counts the browser's frames for three seconds.
FRAMES = """async () => {
    let [count, started] = [0, performance.now()]
    for (; performance.now() - started < 3000; count++) await new Promise(requestAnimationFrame)
    return count / 3
}"""


def explain(user, name):
    user.enter("Find a node", name)
    user.sees(f"Node {name}")
    user.sees(re.compile(r"^Why \d+%"))


def main():
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright, running() as server:
        user = Visitor(playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET), server.url)
        time.sleep(WARM_UP_SECONDS)
        query = "?network=er:n=100000,c=10&method=bpd&step=60"
        show("N = 10⁵, c = 10: BPD and its layout", timed(lambda: settle(user.open(query)), 1)[0], "s")
        for title, name in (("the first node", 11), ("another of that round", 12)):
            show(f"  Why, for {title}", timed(lambda name=name: explain(user, name), 1)[0], "s")
        settle(user.open("?network=er:n=2000,c=10&method=bpd"))
        opening = timed(lambda: (user.press("Sweeps"), user.sees("sweep 0")), 1)[0]
        show("N = 2,000, c = 10: opening a round", opening, "s")
        user.press("Play")
        show("  frames while its sweeps play", user.page.evaluate(FRAMES), "frames/s")


if __name__ == "__main__":
    main()
