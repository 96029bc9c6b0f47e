"""Set sizes of best and exact: python -m benchmarks.set_sizes [networks] [lead] [heuristic] [exact]

Beside them stands what a Python user would reach for instead. All of it takes under an hour on one core.
"""

import csv
import multiprocessing
import statistics
import sys

import networkx as nx
import numpy as np
from networkx.algorithms.approximation import min_weighted_dominating_set
from scipy import optimize, sparse

import solvers
from benchmarks.common import data_folder, table

# Each is level with or below what PACE's winning solvers reach in 30 s.
TARGETS = {
    "private_heuristic_003": 1_530,
    "private_heuristic_017": 793,
    "private_heuristic_043": 2_190,
    "private_heuristic_063": 2_985,
    "private_heuristic_035": 47_623,
    "heuristic_022": 81_848,
    "heuristic_087": 75_806,
    "er:n=100000,c=10": 12_080,
    "er:n=100000,c=5": 20_720,
}
BASELINES = ("nx.dominating_set", "networkx approximation, 10 s", "HiGHS unreduced, 30 s")


def adjacency(graph):
    return sparse.csr_array((np.ones(len(graph.indices)), graph.indices.copy(), graph.indptr.copy()))


def size_by_networkx(function, graph):
    return len(function(nx.from_scipy_sparse_array(adjacency(graph))))


def size_by_highs(graph):
    ones = np.ones(graph.node_count)
    observed = optimize.LinearConstraint(adjacency(graph) + sparse.eye_array(graph.node_count), lb=1)
    found = optimize.milp(
        ones, integrality=ones, bounds=(0, 1), constraints=observed, options={"time_limit": 30, "mip_rel_gap": 0}
    )
    return "no set" if found.x is None else f"{round(found.fun):,}{' proved' if found.status == 0 else ''}"


def baselines(graph):
    def within(seconds, function, *arguments):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            try:
                return pool.apply_async(function, arguments).get(seconds)
            except multiprocessing.TimeoutError:
                return "no set"

    return (
        size_by_networkx(nx.dominating_set, graph),
        within(10, size_by_networkx, min_weighted_dominating_set, graph),
        within(35, size_by_highs, graph),
    )


def listed(folder):
    with (data_folder() / folder / "expected.csv").open() as file:
        return list(csv.DictReader(file))


def networks():
    row = table("Network", "Paper's best", "best, 30 s", "Bound", "Seconds", *BASELINES)
    for entry in listed("networks"):
        graph = solvers.load(data_folder() / "networks" / entry["file"])
        run, paper = solvers.solve(graph, time_limit=30), min(int(entry["paper_hybrid"]), int(entry["paper_bpd"]))
        row(
            entry["name"],
            paper,
            run.size,
            "proved" if run.optimal else run.lower_bound,
            f"{run.seconds:.2f}",
            *baselines(graph),
        )


def heuristic():
    row = table("Instance", "Best known", "Target", "best, 30 s, median of 3", "Met", "Longest run, s", *BASELINES)
    known = {entry["file"].partition(".")[0]: int(entry["size"]) for entry in listed("pace")}
    for name, target in TARGETS.items():
        graph = solvers.load(name if ":" in name else data_folder() / "pace" / f"{name}.gr.tar.xz")
        runs = [solvers.solve(graph, seed=seed, time_limit=30) for seed in (1, 2, 3)]
        size, longest = statistics.median(run.size for run in runs), max(run.seconds for run in runs)
        row(
            name,
            known.get(name, ""),
            target,
            size,
            "yes" if size <= target else "**no**",
            f"{longest:.1f}",
            *baselines(graph),
        )


def lead():
    """Each set is checked again here, apart from the solvers' own checker."""
    row = table("Instance", "Nodes", "Best known", "best, 20 s, seeds 1 to 3", "Median against it", "Longest run, s")
    for entry in (entry for entry in listed("pace") if "heuristic" in entry["file"]):
        graph, known = solvers.load(data_folder() / "pace" / entry["file"]), int(entry["size"])
        runs = [solvers.solve(graph, seed=seed, time_limit=20) for seed in (1, 2, 3)]
        for run in runs:
            chosen = np.isin(list(graph.names), list(run.members)).astype(float)
            assert chosen.sum() == run.size and (adjacency(graph) @ chosen + chosen).min() >= 1
        change = f"{statistics.median(run.size for run in runs) / known - 1:+.2%}"
        sizes, longest = ", ".join(f"{run.size:,}" for run in runs), max(run.seconds for run in runs)
        row(entry["file"].partition(".")[0], graph.node_count, known, sizes, change, f"{longest:.1f}")


def exact():
    row = table("Instance", "Listed", "best, 30 s", "exact, 120 s", "Bound", "Seconds", *BASELINES)
    reached = proved = 0
    for entry in (entry for entry in listed("pace") if entry["file"].startswith("exact")):
        graph, size = solvers.load(data_folder() / "pace" / entry["file"]), int(entry["size"])
        best, run = solvers.solve(graph, time_limit=30), solvers.solve(graph, method="exact", time_limit=120)
        reached, proved = reached + (best.size <= size), proved + run.optimal
        bound = "proved" if run.optimal else run.lower_bound
        row(entry["file"][:-3], size, best.size, run.size, bound, f"{run.seconds:.1f}", *baselines(graph))
    print(f"\nbest reached {reached} (target 12), and exact proved {proved} (target 7).")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (networks, lead, heuristic, exact)}
    for name in sys.argv[1:] or parts:
        parts[name]()
