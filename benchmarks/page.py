"""The page in Chromium, from an action to its pixels.

python -m benchmarks.page [opening changing scrubbing playing field]
"""

import statistics
import sys
import time

import psutil

from benchmarks.browser import chromium, settle, stopwatch
from benchmarks.common import show
from benchmarks.servers import WAYS, bare_panel, warm_server
from tests.explorer.page.driver import SLIDE, Visitor, running

NEW_SCENE = "now.scene !== before.scene && !picture.classList.contains('stale')"
WITH_LINKS = "now.links === now.scene"
RELEASE = f"({SLIDE})(control, {{by: 1, letGo: true}})"

# Moves to another step on every frame for three seconds, as a hand on the slider does.
SCRUB = """async (slider) => {
    let frames = 0
    for (const started = performance.now(); performance.now() - started < 3000; frames++) {
        slider.value = (frames + 1) % (Number(slider.max) + 1)
        slider.dispatchEvent(new Event("input"))
        await new Promise(requestAnimationFrame)
    }
    return frames / 3
}"""
# Counts frames while it plays, then times Pause from a moment that may fall inside a frame.
PLAY = """async (button) => {
    let frames = 0
    button.click()
    const started = performance.now()
    const paused = new Promise((done) => setTimeout(() => {
        button.click()
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - started - 2000)))
    }, 2000))
    for (; performance.now() - started < 2000; frames++) await new Promise(requestAnimationFrame)
    return [frames / 2, await paused]
}"""


def time_to_open(browser, url, is_ready):
    user, times = Visitor(browser, url), []
    for _ in range(6):
        user.page.goto("about:blank")
        started = time.perf_counter()
        user.page.goto(url)
        is_ready(user).wait_for()
        times.append(time.perf_counter() - started)
    user.page.context.close()
    return statistics.median(times[1:])


def opening(browser, server):
    with bare_panel() as bare:
        show("New tab, a bare Panel page", time_to_open(browser, bare.url, lambda user: user.button("Ready")), "s")
    for way in WAYS:
        with warm_server(way) as own:
            seconds = time_to_open(browser, own.url, lambda user: user.page.locator("[data-scene]"))
        show(f"New tab, to the network drawn, {way}", seconds, "s")

    user = Visitor(browser, server.url).open("?network=er:n=1000,c=10")
    started = time.perf_counter()
    user.tab("Spin glass")
    user.text("w₀ = ").wait_for()
    user.picture("Chart: Occupied share").wait_for()
    show("Spin glass tab, to its first curves", time.perf_counter() - started, "s", at_most=2)
    user.page.context.close()


def changing(browser, server):
    for count, most in ((400, 0.3), (5000, 0.3), (10**5, 1.5), (10**6, 5)):
        user, times = Visitor(browser, server.url).open(f"?network=er:n={count},c=3,seed=77"), []
        slider = user.page.get_by_role("slider", name="Mean degree")
        for _ in range(5 if count < 10**6 else 1):
            settle(user)
            times += stopwatch(user, slider, RELEASE, NEW_SCENE)
        show(f"Slider released to a new network drawn, N = {count:,}", statistics.median(times), "s", at_most=most)
        user.page.context.close()


def animation(user, name):
    settle(user)
    show(f"{name}: scrubbing", user.page.get_by_role("slider", name="Step").evaluate(SCRUB), "frames/s", at_least=30)
    user.press("First step")
    settle(user)
    rate, pause = user.button("Play").evaluate(PLAY)
    show("  playing", rate, "frames/s", at_least=20)
    show("  Pause", pause, "ms", at_most=100)


def scrubbing(browser, server):
    user = Visitor(browser, server.url)
    for query in (
        "er:n=400,c=3",
        "geometric:n=600,c=9&method=bpd",
        "geometric:n=1700,c=9&method=hybrid",
        "geometric:n=5000,c=9&method=hybrid",
        "er:n=5000,c=3&method=hybrid&layout=force",
        "geometric:n=50000,c=9&method=hybrid",
        "er:n=110000,c=3&method=hybrid",
        "geometric:n=1e6,c=9&method=hybrid",
    ):
        settle(user.open(f"?network={query}"))
        show(
            f"Scrubbing {query}", user.page.get_by_role("slider", name="Step").evaluate(SCRUB), "frames/s", at_least=30
        )
    user.page.context.close()


def field(browser, server):
    user, times = Visitor(browser, server.url), []
    for seed in (11, 12, 13):
        started = time.perf_counter()
        user.page.goto(f"{server.url}?network=geometric:n=1e6,c=9,seed={seed}&method=hybrid")
        user.page.locator("[data-drawing=raster][data-territories=true]").wait_for()
        times.append(time.perf_counter() - started)
    show("New tab to a field of 10^6 sensors with its territories", statistics.median(times), "s", at_most=6)
    user.page.context.close()


def playing(browser, server):
    for count, method in ((5000, "glr"), (5000, "bpd"), (10**6, "glr")):
        user = Visitor(browser, server.url).open(f"?network=er:n={count},c=3&method={method}")
        animation(user, f"{method.upper()}, N = {count:,}")
        if count == 10**6:
            times = []
            for _ in range(5):
                settle(user)
                times.append(stopwatch(user, user.button("Zoom in"), "control.click()", NEW_SCENE, WITH_LINKS))
            show("  zoom to sharp nodes", statistics.median(nodes for nodes, _ in times), "s", at_most=0.3)
            show("  zoom to sharp links", statistics.median(links for _, links in times), "s", at_most=1.5)
        user.page.context.close()
    with running() as fresh:
        user = Visitor(browser, fresh.url).open("?network=er:n=1e6,c=10&method=bpd")
        animation(user, "BPD, N = 1,000,000, c = 10")
        show("  the server's memory", psutil.Process(fresh.pid).memory_info().rss / 1e9, "GB", at_most=1.5)
        user.page.context.close()


def main():
    parts = {part.__name__: part for part in (opening, changing, scrubbing, playing, field)}
    with chromium() as browser, warm_server() as server:
        for name in sys.argv[1:] or parts:
            parts[name](browser, server)


if __name__ == "__main__":
    main()
