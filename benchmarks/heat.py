"""The Markov chain at play, in Chromium and for a whole class: python -m benchmarks.heat"""

import asyncio
import random
import time

import numpy as np
import psutil
from playwright.sync_api import expect

from benchmarks.browser import visitor
from benchmarks.common import show, timed
from benchmarks.servers import warm_server
from benchmarks.tab import Tab
from explorer.page.spin_glass.sampler import FRAMES_PER_REEL, FRAMES_PER_SECOND

CLASS, CLASS_SECONDS = 30, 30
# Counts the sets that are painted in four seconds.
FRAMES = """async (frame) => {
    const [seen, started] = [new Set(), performance.now()]
    for (; performance.now() - started < 4000; seen.add(frame.dataset.frame)) await new Promise(requestAnimationFrame)
    return seen.size / 4
}"""


def query(nodes):
    return f"?network=er:n={nodes},c=10&method=glr&tab=spin-glass"


def alone():
    with visitor() as user:
        for nodes, target in ((400, 20), (5000, 20), (100_000, None)):
            opening = timed(lambda nodes=nodes: user.open(query(nodes), has_player=False).sees("the set has"), 1)[0]
            show(f"N = {nodes:,}, c = 10: a new tab to the first set", opening, "s")
            user.press("Play")
            user.sees("Played")
            show("  playing at once", user.picture("The sampled set").evaluate(FRAMES), "frames/s", at_least=target)
            if target:
                expect(user.page.get_by_role("progressbar", name="Progress")).to_have_count(0)
                rate = user.picture("The sampled set").evaluate(FRAMES)
                show("  playing once the curves are done", rate, "frames/s", at_least=target)
                user.tab("Explore")
                time.sleep(3)
                busy = psutil.Process(user.server.pid).cpu_percent(2)
                show("  processor use behind another tab", busy, "%", at_most=10)


async def together(server):
    """Thirty open Heat at once and press Play as soon as they can. All the while, one more asks for new networks."""
    other = await (await Tab().open(server.url, "?network=er:n=400,c=3")).charted()
    started, sets, charts, reels, answers = time.monotonic(), [], [], [], []
    all_there, over, chance = asyncio.Event(), asyncio.Event(), random.Random(1)

    async def play(tab):
        is_start = True
        while not over.is_set():
            reels.append(wait := await tab.next_reel(is_start))
            is_start = False
            await asyncio.sleep(max(FRAMES_PER_REEL / FRAMES_PER_SECOND - wait, 0))

    async def attend(tab):
        await (await tab.open(server.url, query(5000))).drawn()
        sets.append(time.monotonic() - started)
        playing = asyncio.create_task(play(tab))
        await tab.charted()
        charts.append(time.monotonic() - started)
        if len(charts) == CLASS:
            all_there.set()
        await playing

    async def ask():
        while not over.is_set():
            answers.append(await other.set_mean_degree(round(chance.uniform(1, 6), 6)))
            await asyncio.sleep(0.3)

    def show_waits():
        for what, waits in (("more frames", reels), ("a new network", answers)):
            show(f"  the wait for {what}, 95th percentile", np.percentile(waits, 95), "s", at_most=2)
            waits.clear()

    async def report():
        await all_there.wait()
        show("Thirty open Heat at N = 5,000: the last has a set after", max(sets), "s")
        show("  and a chart after", max(charts), "s")
        show_waits()
        await asyncio.sleep(CLASS_SECONDS)
        show("Then all thirty play, and each gets", len(reels) * FRAMES_PER_REEL / CLASS / CLASS_SECONDS, "frames/s")
        show_waits()
        over.set()

    tabs = [Tab() for _ in range(CLASS)]
    await asyncio.gather(ask(), report(), *map(attend, tabs))
    show("  errors in tabs", sum(len(tab.faults) for tab in [*tabs, other]), at_most=0)


def main():
    alone()
    with warm_server() as server:
        asyncio.run(together(server))


if __name__ == "__main__":
    main()
