"""Grow, in Chromium: python -m benchmarks.growth"""

import statistics
import time

from benchmarks.browser import settle, visitor
from benchmarks.common import show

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
    with visitor() as user:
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
