"""Demands and arcs against their theories, HiGHS and networkx: taskset -c 0 python -m benchmarks.demands [PART…]"""

import sys

import networkx as nx
import numpy as np
from scipy import optimize, sparse

import solvers
from benchmarks.common import show, table, timed
from benchmarks.variants import within

SIZE = 100_000


def by_bpd(source, **problem):
    graph = solvers.load(source)
    seconds, run = timed(lambda: solvers.solve(graph, method="bpd", **problem), 3)
    return run.size / graph.node_count, seconds


def bpd():
    cases = (("directed", 10, {"directed": True}, 0.194, 1.5), ("regular", 4, {"demand": 2}, 0.3628, 3))
    for kind, degree, problem, theory, most in cases:
        (share, seconds), (_, large) = (by_bpd(f"{kind}:n={n},c={degree}", **problem) for n in (SIZE, 10 * SIZE))
        what = f"BPD on {kind}, c = {degree}, {problem}"
        show(f"{what}: over the theory", 100 * (share / theory - 1), "%", at_most=most)
        show("  at 10⁵ nodes", seconds, "s")
        show("  10⁶ nodes against 10⁵", large / seconds, "times")
        plain = by_bpd(f"{kind}:n={SIZE},c={degree}")[1]
        show("  against the plain problem", seconds / plain, "times", at_most=3 if "demand" in problem else None)


def by_highs(graph, demand, seconds):
    """A vertex cover gets a row for each link, which is the stronger program."""
    count, links = graph.node_count, graph.links
    if demand == "all":
        least = 1
        rows = sparse.csr_array((np.ones(links.size), links.ravel(), np.arange(0, links.size + 1, 2, dtype=np.int32)))
        rows.resize(len(links), count)
    else:
        least = np.clip(graph.degrees, 1, demand)
        rows = sparse.csr_array((np.ones(len(graph.indices)), graph.indices, graph.indptr), (count, count))
        rows = rows + sparse.diags_array(least.astype(float))
    rules, options = optimize.LinearConstraint(rows, lb=least), {"time_limit": seconds, "mip_rel_gap": 0}
    found = optimize.milp(np.ones(count), integrality=np.ones(count), bounds=(0, 1), constraints=rules, options=options)
    return (None if found.x is None else round(found.fun)), found.status == 0, seconds


def best():
    row = table("network", "demand", "BPD", "best, 10 s", "its bound", "HiGHS, 60 s", "networkx")
    sources = (f"er:n={SIZE},c=4", "geometric:n=3000,c=9,seed=7", "smallworld:n=3000,c=6,p=0.1,seed=7", "grid:side=30")
    for source in sources:
        graph = solvers.load(source)
        for demand in (2, "all"):
            quick, run = (solvers.solve(graph, method=method, demand=demand) for method in ("bpd", "best"))
            rival = within(180, by_highs, graph, demand, 60)[0] or "no set"
            cover = nx.approximation.min_weighted_vertex_cover(nx.Graph(graph.links.tolist()))
            row(source, demand, quick.size, run.size, run.lower_bound, rival, len(cover) if demand == "all" else "")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("bpd", "best"):
        {"bpd": bpd, "best": best}[part]()
