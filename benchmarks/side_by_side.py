"""This checkout's page against another's, action by action in turns, so that a noisy machine slows both alike.

python -m benchmarks.side_by_side OTHER_CHECKOUT [opening dragging changing zooming]
"""

import statistics
import sys
import time
from functools import partial

from benchmarks.browser import chromium, settle, stopwatch
from benchmarks.common import table
from benchmarks.dragging import drag
from benchmarks.page import NEW_SCENE, RELEASE, SCRUB, WITH_LINKS
from benchmarks.servers import WARM_UP_SECONDS
from tests.explorer.page.driver import Visitor, running

# Seconds from the start of the navigation to the frame that shows so many of an element. Playwright polls too rarely.
APPEARS = """async ([selector, count]) => {
    const within = (root) => [...root.querySelectorAll("div")].reduce((sum, node) =>
        sum + node.matches(selector) + (node.shadowRoot ? within(node.shadowRoot) : 0), 0)
    while (within(document) < count) await new Promise((done) => setTimeout(done, 20))
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    return performance.now() / 1000
}"""


def in_turns(users, measure, rounds):
    """The median for each user."""
    return map(statistics.median, zip(*([measure(user) for user in users] for _ in range(rounds)), strict=True))


def new_tab(selector, count, user):
    user.page.goto("about:blank")
    user.page.goto(user.url, wait_until="commit")
    seconds = user.page.evaluate(APPEARS, [selector, count])
    settle(user)
    return seconds


def timed_action(role, name, action, condition, user):
    seconds = stopwatch(user, user.page.get_by_role(role, name=name, exact=True), action, *condition)[-1]
    settle(user)
    return seconds


def opening(users, row):
    for what, selector, count in (("the network drawn", "[data-scene]", 1), ("both charts", ".bk-Figure", 2)):
        row(f"New tab to {what}, s", *in_turns(users, partial(new_tab, selector, count), 9))


def dragging(users, row):
    def pictures_a_second(query, user):
        settle(user.open(f"?network={query}", waits_until_ready=False))
        return drag(user, 80)[0]

    for query in ("er:n=400,c=2", "er:n=2000,c=2", "er:n=2000,c=2&method=hybrid", "geometric:n=2000,c=3&method=hybrid"):
        row(f"Dragging c, {query}, pictures/s", *in_turns(users, partial(pictures_a_second, query), 5))


def changing(users, row):
    release = partial(timed_action, "slider", "Mean degree, c", RELEASE, [NEW_SCENE])
    for count, rounds in ((400, 7), (5000, 5), (10**5, 7), (10**6, 3)):
        for user in users:
            settle(user.open(f"?network=er:n={count},c=3,seed=77", waits_until_ready=False))
        row(f"Slider released to a new picture, N = {count:,}, s", *in_turns(users, release, rounds))


def zooming(users, row):
    def scrub(user):
        return user.page.get_by_role("slider", name="Step").evaluate(SCRUB)

    for count in (5000, 10**6):
        for user in users:
            settle(user.open(f"?network=er:n={count},c=3", waits_until_ready=False))
        row(f"Scrubbing, N = {count:,}, frames/s", *in_turns(users, scrub, 3))
    for what, conditions in (("nodes", [NEW_SCENE]), ("links", [NEW_SCENE, WITH_LINKS])):
        zoom = partial(timed_action, "button", "Zoom in", "control.click()", conditions)
        row(f"Zoom to sharp {what}, N = 1,000,000, s", *in_turns(users, zoom, 5))
        for user in users:
            user.press("Show all")
            settle(user)


def main():
    parts = {part.__name__: part for part in (opening, dragging, changing, zooming)}
    with chromium() as browser, running() as ours, running(cwd=sys.argv[1], PYTHONPATH="") as other:
        time.sleep(2 * WARM_UP_SECONDS)
        users, row = [Visitor(browser, server.url) for server in (ours, other)], table("What", "This", "The other")
        for name in sys.argv[2:] or parts:
            parts[name](users, lambda what, *figures: row(what, *(f"{figure:.3g}" for figure in figures)))


if __name__ == "__main__":
    main()
