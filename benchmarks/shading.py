"""Datashader's image of a crowded picture, in Chromium: how soon it comes, and how much it changes the tone.

python -m benchmarks.shading [processor speed tone]
"""

import statistics
import sys
import time

import numpy as np
from playwright.sync_api import expect

from benchmarks.browser import chromium, settle, stopwatch
from benchmarks.common import show
from benchmarks.page import SCRUB
from benchmarks.servers import warm_server
from explorer.drawing.contents import Contents
from explorer.drawing.shading import Shader
from explorer.drawing.viewport import Viewport
from tests.explorer.drawing.test_scenes import pictured
from tests.explorer.page.driver import Visitor
from tests.explorer.page.tones import BLOCK, tone_changes

MILLIONS = ("er:n=1e6,c=3", "geometric:n=1e6,c=9&method=hybrid", "er:n=1e6,c=3&layout=peeling")
OTHERS = (
    "er:n=1e5,c=3",
    "er:n=20000,c=4&theme=dark",
    "er:n=30000,c=3&layout=force",
    "er:n=7000,c=2&layout=force&method=hybrid",
    "er:n=2000,c=20&layout=force&method=greedy",
    "er:n=2e5,c=6&method=bpd",
    "er:n=12000,c=2&method=best&time_limit=2&roles=true",
    "geometric:n=20000,c=9&method=bpd",
    "static:n=2e5,c=4,lambda=2.3&method=hybrid",
)
STEP_BACK = "control.stepDown(); for (const kind of ['input', 'change']) control.dispatchEvent(new Event(kind))"
ARRIVED = "now.shading !== 'none'"


def opened(user, query):
    picture = user.open(f"?network={query}").page.locator("[data-scene]")
    expect(picture).to_have_attribute("data-shading", "shown")
    settle(user)
    return picture, user.page.get_by_role("slider", name="Step")


def seconds_to_image(user, control, action):
    settle(user)
    return stopwatch(user, control, f"{action}; picture.layers()", ARRIVED)[0]


def processor():
    """The server's share alone, which other work on the machine disturbs least."""
    for run in (("er:n=1e6,c=3", "glr"), ("geometric:n=1e6,c=9", "hybrid"), ("er:n=1e6,c=3", "glr", "peeling")):
        picture, times = pictured(*run), []
        for _ in range(6):
            shader, marks = (
                Shader(Contents(picture, Viewport.fitted(picture.bounds, 780, 590)), 2),
                [time.process_time()],
            )
            for back in (1, 2):
                shader.jpeg(len(picture.timeline.sentences) - back, dark=False)
                marks.append(time.process_time())
            times.append(np.diff(marks))
        for what, seconds in zip(
            (f"{' '.join(run)} at 2×: a new view", "  another step"), np.median(times, 0), strict=True
        ):
            show(what, seconds, "s of CPU")


def speed(user, ratio):
    for query in MILLIONS:
        slider = opened(user, query)[1]
        steps = [seconds_to_image(user, slider, STEP_BACK) for _ in range(5)]
        zooms = [seconds_to_image(user, user.button(f"Zoom {way}"), "control.click()") for way in ("in", "out") * 3]
        show(f"{query} at {ratio}×: a step to its image", statistics.median(steps), "s", at_most=0.4)
        show("  a zoom to its image", statistics.median(zooms), "s", at_most=0.4)
        show("  scrubbing", slider.evaluate(SCRUB), "frames/s", at_least=30)


def tone(user, ratio):
    print(f"Change of luma (of 255) in squares of {BLOCK} pixels at {ratio}×, at the last step and a tenth of the way")
    for query in MILLIONS + OTHERS:
        picture, slider = opened(user, query)
        for share in (1, 1 / 10):
            slider.fill(str(round(share * int(slider.get_attribute("max")))))
            settle(user)
            changes = np.abs(tone_changes(picture, slider))
            show(
                f"{query if share == 1 else ''}: mean (95% under {np.quantile(changes, 0.95):.0f})",
                changes.mean(),
                at_most=5,
            )


def main():
    names = sys.argv[1:] or ["processor", "speed", "tone"]
    if "processor" in names:
        processor()
    with chromium() as browser, warm_server() as server:
        for part in (part for part in (speed, tone) if part.__name__ in names):
            for ratio in (1, 2):
                user = Visitor(browser, server.url, device_scale_factor=ratio)
                part(user, ratio)
                assert not user.faults, user.faults
                user.page.context.close()


if __name__ == "__main__":
    main()
