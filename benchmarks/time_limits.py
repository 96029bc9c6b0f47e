"""Whether a time limit of 1 s holds for each variant, on one core: python -m benchmarks.time_limits [WORD …]

With words, only the rows whose network or variant holds one of them are measured. The first set is greedy's, and its
time is that of the whole call, with reading the problem and checking the set. A search may end a second after the
limit, or after the first set if that comes later.
"""

import sys
from functools import partial

import numpy as np
import pandas as pd

import solvers
from benchmarks.common import table, timed
from solvers import warm_up
from solvers.graph import Graph
from solvers.support.threads import computing
from tests.scenarios import as_graph

LIMIT, GRACE = 1, 1
COUNT = 200_000


def cycles():
    nodes = np.arange(100_000)
    return Graph.from_links(len(nodes), np.column_stack([nodes, nodes - nodes % 5 + (nodes + 1) % 5]))


def hubs():
    """Each of 50,000 nodes is linked to three of twenty hubs."""
    leaves = np.repeat(np.arange(20, 50_020), 3)
    return Graph.from_links(50_020, np.column_stack([leaves, np.random.default_rng(1).integers(0, 20, len(leaves))]))


def points():
    places = pd.DataFrame(np.random.default_rng(1).random((COUNT, 2)), columns=["x", "y"])
    return as_graph(places, radius=(6 / COUNT) ** 0.5)


def streets():
    links = solvers.load(f"lattice:n={COUNT // 2},c=4").links
    lengths = np.random.default_rng(1).uniform(1, 2, len(links))
    frame = pd.DataFrame({"source": links[:, 0], "target": links[:, 1], "length": lengths})
    return as_graph(frame, radius=5)


def sites_and_clients():
    clients = np.repeat(np.arange(COUNT // 2), 4)
    sites = COUNT + np.random.default_rng(1).integers(0, COUNT // 10, len(clients))
    return as_graph(pd.DataFrame({"site": sites, "client": clients}), two_mode=True)


def amounts(graph, *, are_whole=True):
    draw = np.random.default_rng(1)
    drawn = draw.integers(20, 71, graph.node_count) if are_whole else draw.uniform(20, 70, graph.node_count)
    return dict(zip(graph.names_of(np.arange(graph.node_count)), drawn.tolist(), strict=True))


def linked(graph):
    """An isolated node can have no observer but itself."""
    return graph.degrees > 0


VARIANTS = {
    "plain": lambda graph: {},
    "directed": lambda graph: {"directed": True},
    "distance 2": lambda graph: {"distance": 2},
    "distance 3": lambda graph: {"distance": 3},
    "total": lambda graph: {"total": True, "targets": linked(graph)},
    "fold 2": lambda graph: {"fold": 2, "targets": linked(graph)},
    "costs": lambda graph: {"costs": amounts(graph)},
    "costs of 17 digits": lambda graph: {"costs": amounts(graph, are_whole=False)},
    "targets": lambda graph: {"targets": np.arange(graph.node_count) % 2 == 0},
    "budget": lambda graph: {"budget": graph.node_count // 20},
    "money and weights": lambda graph: {"budget": graph.node_count, "costs": amounts(graph), "weights": amounts(graph)},
    "distance 2, budget": lambda graph: {"distance": 2, "budget": 3},
    "exact": lambda graph: {"method": "exact"},
    "exact, total": lambda graph: {"method": "exact", "total": True, "targets": linked(graph)},
    "exact, budget": lambda graph: {"method": "exact", "budget": graph.node_count // 500},
    "connected": lambda graph: {"connected": True},
    "connected, costs": lambda graph: {"connected": True, "costs": amounts(graph)},
    "zero injection": lambda graph: {"zero_injection": "all"},
    "zero injection, power": lambda graph: {"zero_injection": np.arange(graph.node_count) % 3 > 0, "rule": "power"},
    "roles": lambda graph: {},
    "roles, costs": lambda graph: {"costs": amounts(graph)},
}
NEAR = [name for name in VARIANTS if name != "directed" and "distance" not in name]
REACH = ["plain", "costs", "budget", "money and weights", "roles"]
NETWORKS = {
    f"er:n={COUNT},c=5": (None, [*NEAR, "distance 2", "distance 3", "distance 2, budget"]),
    f"directed:n={COUNT},c=6": (None, ["directed"]),
    f"path:n={COUNT}": (None, [*NEAR, "distance 3"]),
    f"cycle:n={COUNT}": (None, ["connected", "zero injection"]),
    f"lattice:n={COUNT},c=4": (None, [*NEAR, "distance 3"]),
    f"ba:n={COUNT},c=4": (None, NEAR),
    "er:n=2000,c=1999": (None, [*NEAR, "distance 2"]),
    "er:n=3000,c=300": (None, [*NEAR, "distance 2"]),
    "geometric:n=10000,c=300": (None, [*NEAR, "distance 2", "distance 2, budget"]),
    "20,000 five-cycles": (cycles, NEAR),
    "20 hubs": (hubs, NEAR),
    "points in a radius": (points, REACH),
    "streets in a radius": (streets, REACH),
    "two-mode": (sites_and_clients, REACH),
}


def measure(graph, variant):
    """The seconds for the first set and for the search, and what the search found."""
    asked = VARIANTS[variant](graph)
    first = timed(partial(solvers.solve, graph, **asked | {"method": "greedy"}), 1)[0]
    if variant.startswith("roles"):
        seconds, roles = timed(partial(solvers.roles, graph, time_limit=LIMIT, **asked), 1)
        return first, seconds, f"{len(roles.undecided):,} undecided"
    seconds, run = timed(partial(solvers.solve, graph, time_limit=LIMIT, **asked), 1)
    return first, seconds, f"{run.observed:,} observed" if "budget" in asked else f"{round(run.cost):,}"


def main(words):
    warm_up.run_kernels()
    row = table("Network", "Variant", "First set, s", f"With a limit of {LIMIT} s", "Found")
    for name, (build, variants) in NETWORKS.items():
        if wanted := [each for each in variants if not words or any(word in f"{name} {each}" for word in words)]:
            graph = build() if build else solvers.load(name)
        for variant in wanted:
            first, seconds, found = measure(graph, variant)
            row(
                name,
                variant,
                f"{first:.2f}",
                f"{seconds:.2f}" + " MISSED" * (seconds > max(LIMIT, first) + GRACE),
                found,
            )


if __name__ == "__main__":
    with computing(1):
        main(sys.argv[1:])
