"""The Markov chain at play, in Chromium and for a whole class: python -m benchmarks.heat"""

import asyncio
import random
import time

import numpy as np
import psutil
from playwright.sync_api import expect, sync_playwright

from benchmarks.common import show, timed
from benchmarks.servers import WAYS, warm_server
from benchmarks.tab import Tab
from explorer.page.spin_glass.sampler import FRAMES_PER_REEL, FRAMES_PER_SECOND
from tests.explorer.page.chromium import QUIET, find_chromium
from tests.explorer.page.driver import Visitor

CLASS, CLASS_SECONDS = 30, 30
# Counts the sets that are painted in four seconds.
FRAMES = """async (frame) => {
    const [seen, started] = [new Set(), performance.now()]
    for (; performance.now() - started < 4000; seen.add(frame.dataset.frame)) await new Promise(requestAnimationFrame)
    return seen.size / 4
}"""


def query(nodes):
    return f"?network=er:n={nodes},c=10&method=glr&tab=spin-glass"


def alone(server):
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright:
        user = Visitor(playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET), server.url)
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
                show("  processor use behind another tab", psutil.Process(server.pid).cpu_percent(2), "%", at_most=10)
        assert not user.faults, user.faults


async def together(server):
    """Thirty play, each with a chain of their own, while one more asks for new networks."""
    tabs = await asyncio.gather(*(Tab().open(server.url, query(5000)) for _ in range(CLASS)))
    await asyncio.gather(*(tab.drawn() for tab in tabs))
    other = await (await Tab().open(server.url, "?network=er:n=400,c=3")).drawn()
    ends, reels, answers, chance = time.monotonic() + CLASS_SECONDS, [], [], random.Random(1)

    async def play(tab):
        is_start = True
        while time.monotonic() < ends:
            reels.append(wait := await tab.next_reel(is_start))
            is_start = False
            await asyncio.sleep(max(FRAMES_PER_REEL / FRAMES_PER_SECOND - wait, 0))

    async def ask():
        while time.monotonic() < ends:
            answers.append(await other.set_mean_degree(round(chance.uniform(1, 6), 6)))
            await asyncio.sleep(0.3)

    await asyncio.gather(ask(), *map(play, tabs))
    show("Thirty play at N = 5,000: each gets", len(reels) * FRAMES_PER_REEL / CLASS / CLASS_SECONDS, "frames/s")
    show("  the wait for more frames, 95th percentile", np.percentile(reels, 95), "s", at_most=2)
    show("  the wait for a new network, 95th percentile", np.percentile(answers, 95), "s", at_most=2)
    show("  errors in tabs", sum(len(tab.faults) for tab in [*tabs, other]), at_most=0)


def main():
    way = next(iter(WAYS))
    with warm_server(way) as server:
        alone(server)
    with warm_server(way) as server:
        asyncio.run(together(server))


if __name__ == "__main__":
    main()
