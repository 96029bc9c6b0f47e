"""What one link can make a fresh server do, under a cap on its memory. It needs Linux."""

import bz2
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.request import urlopen

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.common import table
from explorer.session.fields import as_data
from tests.explorer.page.chromium import QUIET, find_chromium
from tests.explorer.page.driver import SERVE, Visitor, running
from tests.scenarios import upload

CAPPED = ["sh", "-c", 'ulimit -d 3000000; exec "$@"', "sh", *SERVE]
LONG_LINE = upload("line.txt", bz2.compress(b"a" * 50 * 2**20) * 20)
REFUSED, SOLVED = "over the limit", re.compile(r"Step \d+:")
LINKS = {
    f"data={as_data(LONG_LINE)}": REFUSED,
    "network=er:n=11000,c=10900": REFUSED,
    "network=er:n=100000,c=8&distance=5": REFUSED,
    "network=er:n=1e6,c=10&method=bpd&r=1e-9": REFUSED,
    "network=er:n=1500000,c=8&zero_injection=all": REFUSED,
    "network=er:n=1e6,c=10&method=bpd": SOLVED,
    "network=er:n=1500000,c=8&method=best": SOLVED,
}


def watch(server, is_over):
    """The peak of its memory in GB, with that of its children, and the longest wait of another visitor."""
    process, peak, wait = psutil.Process(server.pid), 0, 0
    while not is_over.wait(0.05):
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(True))))
        started = time.perf_counter()
        urlopen(f"{server.url}static/js/bokeh-gl.min.js").close()
        wait = max(wait, time.perf_counter() - started)
    return peak / 1e9, wait


def main():
    row = table("Link", "Outcome", "Seconds", "Peak memory, GB", "Longest wait of another, s")
    with sync_playwright() as playwright, ThreadPoolExecutor() as pool:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET)
        for query, outcome in LINKS.items():
            with running(CAPPED) as server:
                user, is_over = Visitor(browser, server.url).open("?network=karate"), threading.Event()
                watching, started = pool.submit(watch, server, is_over), time.perf_counter()
                try:
                    user.open(f"?{query}", has_player=False).sees(outcome)
                finally:
                    is_over.set()
                figures = (time.perf_counter() - started, *watching.result())
                row(query[:50], "refused" if outcome == REFUSED else "solved", *(f"{each:.1f}" for each in figures))
                user.page.context.close()


if __name__ == "__main__":
    main()
