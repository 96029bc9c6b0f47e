"""How fast the Spin glass tab follows its slider in Chromium: python -m benchmarks.spin_glass"""

from playwright.sync_api import expect

from benchmarks.browser import visitor
from benchmarks.common import show
from solvers.algorithms.belief_propagation import REWEIGHTING
from tests.explorer.page.driver import SLIDE

# The network, the first and last x of the drag, and the updates a second that it should reach.
DRAGS = [
    ("er:n=400,c=2", 0.5, 20, 10),
    ("er:n=2000,c=2", 0.5, 20, 10),
    ("er:n=2000,c=10", 0.5, 7, 10),
    ("er:n=2000,c=10", 9, 20, None),
    ("er:n=20000,c=10", 0.5, 7, None),
]
# Moves the slider to and fro, 30 stops a second, and counts the readings that reach a frame.
DRAG = """async (slider, [first, last, reading, code]) => {
    const [slide, seconds, started, length] = [eval(code), 4, performance.now(), last - first]
    let [updates, shown] = [0, reading.textContent]
    while (performance.now() - started < 1000 * seconds) {
        const travelled = Math.floor((performance.now() - started) * 0.03) % (2 * length)
        slide(slider, {to: last - Math.abs(travelled - length)})
        await new Promise(requestAnimationFrame)
        if (reading.textContent !== shown) [updates, shown] = [updates + 1, reading.textContent]
    }
    return updates / seconds
}"""


def main():
    with visitor() as user:
        for network, first, last, target in DRAGS:
            user.open(f"?network={network}&tab=spin-glass&glass_x=0.25", has_player=False)
            user.sees("w₀ = ")
            user.page.wait_for_timeout(1000)  # the progress bar is held back at first
            expect(user.page.get_by_role("progressbar", name="Progress")).to_have_count(0)
            reading = user.text("Converged at").evaluate_handle("(heading) => heading.parentNode")
            stops = [REWEIGHTING.stops.index(x) for x in (first, last)]
            rate = user.page.get_by_role("slider", name="Re-weighting").evaluate(DRAG, [*stops, reading, SLIDE])
            show(f"Dragging x from {first} to {last} on {network}", rate, "a second", at_least=target)


if __name__ == "__main__":
    main()
