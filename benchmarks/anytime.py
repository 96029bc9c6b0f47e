"""`best` and `bpd` against the clock, on one core: python -m benchmarks.anytime [large symmetric rivals [LIMIT…]]"""

import itertools
import sys

import networkx as nx

import solvers
from benchmarks.common import data_folder, show, table
from solvers.support.threads import computing

LARGE = (("er:n=1e5,c=10", 1, 0.1235), ("er:n=1e6,c=5", 10, 0.2085), ("er:n=1e6,c=10", 10, 0.1255))
MOST_EXCESS = 0.1
"""Percent above the better of the hybrid and default BPD, where these finish within the limit."""


def large():
    for source, limit, most in LARGE:
        graph = solvers.load(source)
        hybrid = solvers.solve(graph, method="hybrid")
        show(f"{source}, hybrid, {hybrid.seconds:.2f} s", hybrid.size / graph.node_count, "N")
        for method in ("best", "bpd"):
            run = solvers.solve(graph, method=method, time_limit=limit)
            show(f"  {method} within {limit} s, {run.seconds:.2f} s", run.size / graph.node_count, "N", at_most=most)


def football_pool(matches):
    graph = nx.Graph()
    for first, second in itertools.combinations(itertools.product(range(3), repeat=matches), 2):
        if sum(one != other for one, other in zip(first, second, strict=True)) == 1:
            graph.add_edge(first, second)
    return graph


def symmetric():
    for title, graph, most in (
        ("300 × 300 grid (minimum 18,236)", nx.grid_2d_graph(300, 300), 18_290),
        ("Football pool of 6 matches (best known 73)", football_pool(6), 75),
    ):
        for seed in (1, 2, 3):
            show(f"{title}, 10 s, seed {seed}", solvers.solve(graph, seed=seed).size, at_most=most)


def rivals():
    limits = [float(word) for word in sys.argv[1:] if word[0].isdigit()] or (1, 3, 10, 30)
    row = table("Network", "Hybrid", "Default BPD", *(f"best, {limit:g} s" for limit in limits))
    for source in [source for source, _, _ in LARGE] + sorted((data_folder() / "pace").glob("*.gr*")):
        graph, cells = solvers.load(source), []
        others = [solvers.solve(graph, method=method) for method in ("hybrid", "bpd")]
        for limit in limits:
            size = solvers.solve(graph, time_limit=limit).size
            to_beat = min((run.size for run in others if run.seconds <= limit), default=size)
            cells.append(f"{size:,}" if size <= to_beat * (1 + MOST_EXCESS / 100) else f"{size:,} MISSED")
        row(getattr(source, "name", source), *(f"{run.size:,} in {run.seconds:.2g} s" for run in others), *cells)


if __name__ == "__main__":
    with computing(1):
        for part in [word for word in sys.argv[1:] if word.isalpha()] or ("large", "symmetric", "rivals"):
            {"large": large, "symmetric": symmetric, "rivals": rivals}[part]()
