"""The page under a dragged slider, in Chromium: python -m benchmarks.dragging"""

import statistics

from benchmarks.browser import settle, stopwatch, visitor
from benchmarks.common import show
from benchmarks.page import NEW_SCENE, RELEASE
from tests.explorer.page.driver import SLIDE

# Moves a stop every 25 ms for so many stops, and counts the different pictures that are painted meanwhile.
DRAG = """async (picture, [slider, stops, code, isOfModel]) => {
    const [slide, started, seen] = [eval(code), performance.now(), new Set()]
    for (let moved = 0, due = 0; due < stops; due = Math.floor((performance.now() - started) / 25)) {
        slide(slider, {by: due - moved})
        moved = due
        await new Promise(requestAnimationFrame)
        seen.add(picture.dataset.scene)
    }
    const released = performance.now()
    slide(slider, {letGo: true})
    do await new Promise((done) => requestAnimationFrame(() => setTimeout(done)))
    while (isOfModel && !picture.getAttribute("aria-label").includes(`c = ${slider.getAttribute("aria-valuetext")}:`))
    return [(1000 * (seen.size - 1)) / (released - started), (performance.now() - released) / 1000]
}"""


def drag(user, stops, label="Mean degree"):
    """Pictures a second, and seconds from the release to its picture."""
    picture, slider = user.page.locator("[data-scene]"), user.page.get_by_role("slider", name=label)
    return picture.evaluate(DRAG, [slider.element_handle(), stops, SLIDE, label == "Mean degree"])


def main():
    with visitor() as user:
        for query in (
            "er:n=400,c=2",
            "er:n=2000,c=2",
            "er:n=2000,c=2&method=greedy",
            "er:n=2000,c=2&method=hybrid",
            "er:n=2000,c=2&layout=force",
            "geometric:n=2000,c=3&method=hybrid",
        ):
            settle(user.open(f"?network={query}"))
            show(f"Dragging c, {query}", drag(user, 80)[0], "pictures/s", at_least=10)
        for method in ("glr", "hybrid"):
            user.open(f"?network=er:n=5000,c=2&method={method}")
            slider, dragged, stepped = user.page.get_by_role("slider", name="Mean degree"), [], []
            for _ in range(5):
                settle(user)
                dragged.append(drag(user, 10)[1])
                settle(user)
                stepped += stopwatch(user, slider, RELEASE, NEW_SCENE)
            show(
                f"N = 5,000, {method}: let go in mid-move, to its picture", statistics.median(dragged), "s", at_most=0.2
            )
            show("  a click on the slider, to its picture", statistics.median(stepped), "s", at_most=0.2)


if __name__ == "__main__":
    main()
