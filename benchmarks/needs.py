"""Explaining BP in Chromium: python -m benchmarks.needs"""

import re

from benchmarks.browser import settle, visitor
from benchmarks.common import show, timed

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
    with visitor() as user:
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
