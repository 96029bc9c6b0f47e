"""Grow, in Chromium: python -m benchmarks.growth"""

import statistics
import time

from playwright.sync_api import expect, sync_playwright

from benchmarks.common import show
from benchmarks.page import settle
from benchmarks.servers import WARM_UP_SECONDS
from tests.explorer.page.chromium import QUIET, find_chromium
from tests.explorer.page.driver import Visitor, running

# Counts the different stages that are painted until the last.
PLAY = """async (picture, play) => {
    play.click()
    const [started, seen] = [performance.now(), new Set()]
    while (play.textContent === "Pause") {
        await new Promise(requestAnimationFrame)
        seen.add(picture.dataset.stage)
    }
    return (1000 * (seen.size - 1)) / (performance.now() - started)
}"""


def main():
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright, running() as server:
        user = Visitor(playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET), server.url)
        time.sleep(WARM_UP_SECONDS)
        for network, most_seconds in (("er:n=2000", 1), ("er:n=1e5", 5), ("geometric:n=1e5", 5)):
            starts, picture = [], user.page.locator("[data-stage]")
            for seed in range(1, 4):
                settle(user.open(f"?network={network},c=3,seed={seed}"))
                started = time.perf_counter()
                user.tab("Percolation")
                user.until(picture.count)
                starts.append(time.perf_counter() - started)
            show(f"{network}: the tab's click to its picture", statistics.median(starts), "s", at_most=most_seconds)
            user.sees("24 of 24")
            show("  playing", picture.evaluate(PLAY, user.button("Play").element_handle()), "frames/s", at_least=20)


if __name__ == "__main__":
    main()
