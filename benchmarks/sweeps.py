"""Sweeps beside a plain loop over `solvers.solve`, and shuffling beside networkx: python -m benchmarks.sweeps"""

import itertools
import statistics
import tempfile
import time

import networkx as nx

import solvers
from benchmarks.browser import visitor
from benchmarks.common import process, show, timed
from solvers.networks.shuffling import shuffled
from solvers.support.progress import silent

VALUES, SAMPLES, ROUNDS = [round(0.2 * step, 1) for step in range(1, 26)], 100, 3
TRADES_PER_LINK = 10


def loop():
    for seed, degree in enumerate(VALUES * SAMPLES):
        solvers.solve(solvers.load(f"er:n=1000,c={degree},seed={seed}"), method="glr", seed=seed)


def in_the_terminal():
    with tempfile.TemporaryDirectory() as folder:
        words = "er:n=1000,c=0.2:5:0.2", "--methods", "glr", "--samples", SAMPLES, "--output", f"{folder}/sweep.csv"
        return process("-m", "explorer", "sweep", *words)[0]


def in_the_page(user, seed):
    """The seconds until the first point and until the last, and the slowest answer to another visitor meanwhile."""
    user.open(f"?network=er:n=1000,c=3&seed={seed}&tab=compare&vary=c&over=9&measure=core&samples=1", has_player=False)
    user.sees("1 of 1 run done")
    user.sees("Exact")
    user.page.wait_for_timeout(2000)
    user.enter("samples", SAMPLES)
    user.sees(f"{SAMPLES} of {SAMPLES} runs done")
    started = time.perf_counter()
    user.enter("over", "0.2:5:0.2")
    wait_for = "(pattern) => new RegExp(pattern).test(window.summary.textContent)"
    user.text("runs done").evaluate("(text) => { window.summary = text.getRootNode() }")
    user.page.wait_for_function(wait_for, arg=r"[1-9][\d,]* of 2,500")
    first, waits = time.perf_counter() - started, []
    while not user.page.evaluate(wait_for, "2,500 of 2,500"):
        waits.append(timed(lambda: user.page.request.get(f"{user.url}static/js/bokeh-api.min.js"), 1)[0])
        user.page.wait_for_timeout(100)
    return first, time.perf_counter() - started, max(waits)


def sweeping():
    loop()
    with visitor() as user:
        rounds = [(timed(loop, 1)[0], in_the_terminal(), *in_the_page(user, seed)) for seed in range(2, 2 + ROUNDS)]
    alone, terminal, first, page, wait = map(statistics.median, zip(*rounds, strict=True))
    show("Leaf removal, 25 values × 100 samples of 1,000 nodes, in a plain loop", alone, "s")
    show("  in the terminal, with its start", terminal / alone, "times", at_most=0.6)
    show("  in the page", page / alone, "times", at_most=0.6)
    show("  its first point", first, "s", at_most=0.5)
    show("  the slowest answer to another request meanwhile", wait, "s")


def shuffling():
    paces = []
    for links, model in itertools.product((10**5, 10**6), ("er", "static")):
        graph = solvers.load(f"{model}:n={links // 5},c=10" + ",lambda=2.5" * (model == "static"))
        seconds, _ = timed(lambda graph=graph: shuffled(graph, 1, silent, follows_arcs=False), 3)
        # networkx would take minutes, so it makes a part of the swaps.
        theirs, swaps = nx.Graph(graph.links.tolist()), 100_000
        each = (
            timed(lambda theirs=theirs, swaps=swaps: nx.double_edge_swap(theirs, swaps, 100 * swaps, 1), 1)[0] / swaps
        )
        show(f"Shuffling {links:,} links of {model}, {TRADES_PER_LINK} swaps a link", seconds, "s")
        show("  as fast as networkx's swaps", each * TRADES_PER_LINK * links / seconds, "times", at_least=20)
        paces.append(seconds / links)
    show("Time for each link at 10^6, against 10^5", sum(paces[2:]) / sum(paces[:2]), "times")


if __name__ == "__main__":
    shuffling()
    sweeping()
