"""A class on one server, which this starts on loopback: python -m benchmarks.classroom [PART…]"""

import asyncio
import random
import sys
import tempfile
import time
from itertools import product

import numpy as np
import psutil

from benchmarks.common import show
from benchmarks.servers import WAYS, bare_panel, warm_server
from benchmarks.tab import DEGREES, Tab

PUPILS, SWEEPERS = 29, 10
LESSON_SECONDS, DRAGGING_SECONDS = 45, 20
SECONDS_BETWEEN_ACTIONS = (1, 7)
UNTIL_SESSIONS_EXPIRE = 15


def visit(server, seed):
    return Tab().open(server.url, f"?network=er:n=400,c=3,seed={seed}")


async def work(tab, seed, times):
    chance, ends = random.Random(seed), time.monotonic() + LESSON_SECONDS
    while time.monotonic() < ends:
        await asyncio.sleep(chance.uniform(*SECONDS_BETWEEN_ACTIONS))
        times.append(await tab.set_mean_degree(round(chance.uniform(1, 6), 6)))
        tab.pause_at(chance.randrange(3))


async def arrive(server):
    return await asyncio.gather(*(visit(server, seed) for seed in range(PUPILS)))


async def arrival(server):
    with bare_panel() as bare:
        started = time.perf_counter()
        for tab in await arrive(bare):
            tab.close()
        show(f"{PUPILS} tabs of a bare Panel page, opened at once", least := time.perf_counter() - started, "s")
    started = time.perf_counter()
    tabs = await asyncio.gather(*(tab.drawn() for tab in await arrive(server)))
    show(f"{PUPILS} tabs opened at once, until the last is drawn", seconds := time.perf_counter() - started, "s")
    show("    which is the bare page's time, times", seconds / least, at_most=7)
    await asyncio.gather(*(tab.charted() for tab in tabs))
    show("  and until the last has its charts", seconds := time.perf_counter() - started, "s")
    show("    which is the bare page's time, times", seconds / least, at_most=14)
    for tab in tabs:
        tab.close()


async def lesson(server):
    tabs = await asyncio.gather(*(tab.charted() for tab in await arrive(server)))
    heavy, times = await Tab().open(server.url, "?network=er:n=1e6,c=10&method=bpd"), []
    await asyncio.gather(*(work(tab, seed, times) for seed, tab in enumerate(tabs)))
    assert any("Belief propagation" in stage for stage in heavy.stages), heavy.stages
    show(f"{len(times)} new networks beside BPD on 10^6 nodes, median", np.median(times), "s")
    show("  95th percentile", np.percentile(times, 95), "s", at_most=2)
    foreign = sum(not name.endswith(f"seed={seed}") for seed, tab in enumerate(tabs) for name in tab.networks)
    assert all(tab.networks for tab in tabs)
    show("  networks seen by another's tab", foreign, at_most=0)
    show("  errors in tabs", sum(len(tab.faults) for tab in [*tabs, heavy]), at_most=0)

    for tab in [*tabs, heavy]:
        tab.close()
    await asyncio.sleep(5)
    show("Processor use 5 s after all have closed", psutil.Process(server.pid).cpu_percent(2), "%", at_most=20)


async def sweeping(server):
    """Ten run a sweep each, of nearly a minute, while the others ask for new networks."""
    tabs = await asyncio.gather(*(visit(server, seed) for seed in range(PUPILS - SWEEPERS)))
    tabs, times = await asyncio.gather(*(tab.charted() for tab in tabs)), []
    sweep = "tab=compare&vary=c&over=1:10:1&measure=size&samples=100&method=bpd"
    sweepers = [await Tab().open(server.url, f"?network=er:n=1000,c=3&seed={seed}&{sweep}") for seed in range(SWEEPERS)]
    await asyncio.gather(*(work(tab, seed, times) for seed, tab in enumerate(tabs)))
    assert all(any("Sweeping" in stage for stage in tab.stages) for tab in sweepers), sweepers[0].stages
    show(f"{len(times)} new networks beside {SWEEPERS} sweeps, median", np.median(times), "s")
    show("  95th percentile", np.percentile(times, 95), "s", at_most=2)
    show("  errors in tabs", sum(len(tab.faults) for tab in [*tabs, *sweepers]), at_most=0)
    for tab in [*tabs, *sweepers]:
        tab.close()


async def dragging(server):
    """All thirty drag at once, each on a network of its own, for three seconds at a time."""

    async def drag(tab, seed):
        chance, ends = random.Random(seed), time.monotonic() + DRAGGING_SECONDS
        usual = [index for index, degree in enumerate(DEGREES) if 1 <= degree <= 6]
        while time.monotonic() < ends:
            await asyncio.sleep(chance.uniform(0, 1))
            stops = np.linspace(*chance.sample(usual, 2), 40).round().astype(int).tolist()
            waits, wait = await tab.drag_mean_degree(stops, 3)
            moving.extend(waits)
            released.append(wait)

    tabs, moving, released = await asyncio.gather(*(visit(server, seed) for seed in range(PUPILS + 1))), [], []
    await asyncio.gather(*(tab.charted() for tab in tabs))
    await asyncio.gather(*(drag(tab, seed) for seed, tab in enumerate(tabs)))
    for what, waits in ((f"{len(moving)} pictures while thirty drag", moving), (f"{len(released)} releases", released)):
        show(f"{what}: median wait", np.median(waits), "s")
        show("  95th percentile", np.percentile(waits, 95), "s", at_most=2)
    show("  errors in tabs", sum(len(tab.faults) for tab in tabs), at_most=0)
    for tab in tabs:
        tab.close()


async def comings_and_goings(server):
    async def come_and_go(seed):
        tab = await (await visit(server, seed)).drawn()
        await tab.set_mean_degree(2.5)
        tab.close()

    sizes = []
    for seeds in (range(20), range(20, 200)):
        for first in seeds[::4]:
            await asyncio.gather(*(come_and_go(seed) for seed in range(first, first + 4)))
        await asyncio.sleep(UNTIL_SESSIONS_EXPIRE)
        sizes.append(psutil.Process(server.pid).memory_info().rss / 1e6)
        show(f"Memory after {seeds.stop} tabs have come and gone", sizes[-1], "MB")
    show("  growth", 100 * (sizes[1] / sizes[0] - 1), "%", at_most=15)


def main():
    parts = {part.__name__: part for part in (arrival, lesson, sweeping, dragging, comings_and_goings)}
    names = sys.argv[1:] or parts
    runs = [*product(names, WAYS), *[("arrival", "domset serve", "--processes", "2")] * ("arrival" in names)]
    for name, way, *flags in runs:
        print(f"\n{way}", *flags)
        with (
            tempfile.TemporaryFile("w+") as log,
            warm_server(way, *flags, log=log, NUMBA_THREADING_LAYER="workqueue") as server,
        ):
            asyncio.run(parts[name](server))
            log.seek(0)
            logged = log.read()
            show("Tracebacks in the server's log", logged.count("Traceback"), at_most=0)
            if "Traceback" in logged:
                print(logged[-3000:], file=sys.stderr)


if __name__ == "__main__":
    main()
