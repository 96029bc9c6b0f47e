"""The variants and the roles, on one core: python -m benchmarks.variants [PART …]

The parts are references, connected, backbones, grids, roles, random and scaling.
Beside ours stand HiGHS on the plain formulation, and networkx's weighted and connected functions.
"""

import csv
import json
import multiprocessing
import sys
import time

import networkx as nx
import numpy as np
from networkx.algorithms.approximation import min_weighted_dominating_set
from scipy import optimize, sparse

import solvers
from benchmarks.common import data_folder, process, show, table, timed
from solvers.problem.definition import Problem
from solvers.runs.run import record
from solvers.support.threads import computing
from tests.variant_oracles import keywords_of

RANDOM = {
    "directed": {"directed": True},
    "costs": {"costs": True},
    "fold 2": {"fold": 2},
    "distance 2": {"distance": 2},
}
HIGHS_SECONDS = 60
GUROBI_SECONDS = {"case9241pegase.graphml.gz": 0.5, "case_Texas.graphml.gz": 1}
"""Bläsius and Göttlicher (arXiv:2306.09870), on their own machine."""


def rows_of(name):
    with (data_folder() / "problems" / name).open() as file:
        for row in csv.DictReader(file):
            path = data_folder() / row["source"]
            yield row, solvers.load(path if path.is_file() else row["source"]), keywords_of(row["options"])


def costs_of(graph, asked):
    costs = asked.get("costs")
    if costs is None:
        return np.ones(graph.node_count)
    return np.array(graph.attributes[costs] if isinstance(costs, str) else list(costs.values()), float)


def by_highs(graph, asked, seconds):
    """The value, whether it is proved, and the seconds."""
    started, count = time.perf_counter(), graph.node_count
    pairs = graph.arcs if asked.get("directed") else np.vstack([graph.links, graph.links[:, ::-1]])
    step = sparse.csr_array((np.ones(len(pairs)), (pairs[:, 1], pairs[:, 0])), (count, count)) + sparse.eye_array(count)
    observers = (sparse.linalg.matrix_power(step, asked.get("distance", 1)) > 0).astype(float)
    observers = observers - sparse.eye_array(count) * asked.get("total", False)
    costs, rules = costs_of(graph, asked), [optimize.LinearConstraint(observers, lb=asked.get("fold", 1))]
    if "budget" in asked:
        costs = np.repeat([0, -1], count)
        rules = [
            optimize.LinearConstraint(sparse.hstack([observers, -sparse.eye_array(count)]), lb=0),
            optimize.LinearConstraint(costs + 1, ub=asked["budget"]),
        ]
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    found = optimize.milp(costs, integrality=np.ones(len(costs)), bounds=(0, 1), constraints=rules, options=options)
    return (None if found.x is None else abs(round(found.fun))), found.status == 0, time.perf_counter() - started


def within(seconds, function, *arguments):
    """HiGHS can overrun its own limit by minutes."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(function, arguments).get(seconds)
        except multiprocessing.TimeoutError:
            return None, False, seconds


def as_networkx(graph, asked):
    network = nx.empty_graph(graph.node_count)
    network.add_edges_from(graph.links.tolist())
    nx.set_node_attributes(network, dict(enumerate(costs_of(graph, asked).tolist())), "cost")
    return network


def cell(run, wanted, must_prove):
    value = run.cost if run.upper_bound is None else run.observed
    is_met = value == wanted and (run.optimal or not must_prove)
    return f"{value:,}{' proved' if run.optimal else ''}, {run.seconds:.2f} s{'' if is_met else ' MISSED'}"


def references():
    row = table("Network", "Problem", "Optimum", "best, 10 s", "exact, 10 s", "HiGHS, 10 s", "networkx")
    for known, graph, asked in rows_of("expected.csv"):
        if known["origin"] == "integer program":
            wanted, (value, is_proved, seconds) = int(known["value"]), within(30, by_highs, graph, asked, 10)
            ours = (solvers.solve(graph, method=method, time_limit=10, **asked) for method in ("best", "exact"))
            weighted = min_weighted_dominating_set(as_networkx(graph, asked), "cost") if "costs" in asked else None
            row(
                known["source"].split("/")[-1], known["options"], wanted, *map(cell, ours, [wanted] * 2, (False, True)),
                f"{value}{' proved' if is_proved else ''}, {seconds:.2f} s",
                "" if weighted is None else round(costs_of(graph, asked)[list(weighted)].sum()),
            )  # fmt: skip


def connected():
    row = table("Network", "Published", "best, 20 s", "Reached after, s", "exact, 20 s", "Its bound", "networkx")
    for known, graph, asked in rows_of("expected.csv"):
        if "connected" in asked:
            wanted, problem = int(known["value"]), Problem(connected=True)
            best = record(graph, "best", 1, time_limit=20, problem=problem)
            exact = solvers.solve(graph, method="exact", time_limit=20, connected=True)
            reached = next((f"{seconds:.2f}" for seconds, size, _ in best.trace if size <= wanted), "never")
            row(
                known["source"].split("/")[-1], wanted, cell(best.run, wanted, False), reached,
                cell(exact, wanted, graph.node_count <= 57), exact.lower_bound,
                len(nx.connected_dominating_set(as_networkx(graph, {}))),
            )  # fmt: skip


def backbones():
    row, folder = table("Network", "Published", "best, 20 s", "Above the published"), data_folder() / "problems"
    with (folder / "connected.csv").open() as file:
        for known in csv.DictReader(file):
            size = solvers.solve(solvers.load(folder / known["file"]), time_limit=20, connected=True).size
            wanted = int(known["published_best"])
            row(known["file"], wanted, size, f"{size / wanted - 1:.1%}" + " MISSED" * (size > 1.02 * wanted))


def grids():
    row, folder = table("Grid", "Options", "Known", "best", "exact", "Published, s"), data_folder() / "grids"
    with (folder / "expected.csv").open() as file:
        for known in csv.DictReader(file):
            source, wanted = known["source"], int(known["value"])
            graph = solvers.load(folder / source if "." in source else source)
            asked = {name.replace("-", "_"): value for name, value in keywords_of(known["options"]).items()}
            best, exact = (solvers.solve(graph, method=each, time_limit=30, **asked) for each in ("best", "exact"))
            row(
                source, known["options"], wanted, cell(best, wanted, False),
                cell(exact, wanted, True), GUROBI_SECONDS.get(source, ""),
            )  # fmt: skip


def roles():
    solvers.roles(solvers.load("ieee14"))
    for name, most in (("power.gml.gz", 5), ("p2p-Gnutella31", 60), ("gowalla", 60), ("email", 60)):
        path = next(each for each in (data_folder() / "networks").iterdir() if name.lower() in each.name.lower())
        graph = solvers.load(path)
        seconds, found = timed(lambda graph=graph: solvers.roles(graph, time_limit=120), 1)
        show(f"{path.name}: {found}"[:66], seconds, "s", at_most=most)
        show("  undecided", len(found.undecided), at_most=0)


def random_problem(name, count):
    asked = dict(RANDOM[name])
    graph = solvers.load(f"{'directed' if 'directed' in asked else 'er'}:n={count},c=6")
    if "costs" in asked:
        asked["costs"] = dict(zip(graph.names, np.random.default_rng(1).integers(20, 71, count).tolist(), strict=True))
    if "fold" in asked:  # an isolated node cannot have two observers
        asked["targets"] = graph.names_of(np.flatnonzero(graph.degrees))
    return graph, asked


def random():
    row = table("ER, N = 10⁵, c = 6", "best, 10 s", "Its bound", "greedy", f"HiGHS, {HIGHS_SECONDS} s")
    for name in RANDOM:
        graph, asked = random_problem(name, 100_000)
        best, greedy = (solvers.solve(graph, method=method, time_limit=10, **asked) for method in ("best", "greedy"))
        linked = solvers.graph.induced_subgraph(graph, np.flatnonzero(graph.degrees)) if "fold" in asked else graph
        rival = within(2 * HIGHS_SECONDS, by_highs, linked, asked, HIGHS_SECONDS)[0]
        is_met = best.cost < greedy.cost and (rival is None or best.cost < rival)
        row(name, f"{best.cost:,}{'' if is_met else ' MISSED'}", best.lower_bound, greedy.cost, rival or "no set")


def scaling():
    row = table("N = 10⁵, 10⁶", "greedy, s", "best, 10 s and 100 s: cost over greedy's", "Its memory, GB")
    for name in RANDOM:
        runs = [process("-m", "benchmarks.variants", "one", name, count) for count in (100_000, 1_000_000)]
        figures = [json.loads(output) for _, _, output in runs]
        columns = [each[0] for each in figures], [each[1] for each in figures], [memory for _, memory, _ in runs]
        row(name, *(", ".join(f"{value:.3g}" for value in column) for column in columns))


def one(name, count):
    graph, asked = random_problem(name, int(count))
    greedy = solvers.solve(graph, method="greedy", **asked)
    print(
        json.dumps([greedy.seconds, solvers.solve(graph, time_limit=int(count) / 10_000, **asked).cost / greedy.cost])
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (references, connected, backbones, grids, roles, random, scaling)}
    with computing(1):
        if sys.argv[1:2] == ["one"]:
            one(*sys.argv[2:])
        else:
            for part in sys.argv[1:] or parts:
                parts[part]()
