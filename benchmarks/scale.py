"""Solvers and layouts on large and awkward networks: python -m benchmarks.scale [part …]"""

import json
import shutil
import subprocess
import sys

import numpy as np
from scipy.spatial import KDTree

import solvers
from benchmarks.common import data_folder, process, show, table, timed
from explorer.layouts.kinds import lay_out
from explorer.story.timeline import timeline_of
from solvers import load
from solvers.algorithms.belief_propagation import uniform_messages
from solvers.algorithms.bp_iteration import iterate
from solvers.analysis.hierarchy import build_hierarchy, hierarchy_from
from solvers.runs.run import record
from solvers.support.progress import silent
from solvers.support.randomness import stream
from solvers.support.threads import computing


def command(source, method):
    return process("-m", "explorer", "solve", source, "--method", method)


def time_per_message(graph, threads, iterations=40):
    messages = uniform_messages(graph, np.float32)
    with computing(threads):
        seconds, _ = timed(lambda: iterate(messages, np.exp(-5), 0.3, iterations, stream(1, "sweep")))
    return 1e9 * seconds / iterations / (2 * graph.link_count)


def solver_speeds():
    show("Python importing NumPy and Numba", timed(lambda: process("-c", "import numpy, numba"))[0], "s")
    show("domset solve karate, whole process", timed(lambda: command("karate", "best"))[0], "s", at_most=1.5)
    # These come first, since a child process starts with its parent's peak of memory.
    for method in ("glr", "hybrid"):
        small, large = (command(f"er:n={count},c=3", method) for count in ("1e6", "1e7"))
        show(f"domset solve er:c=3 --method {method}, N = 10^6", small[0], f"s, {small[1]:.2f} GB")
        show("  N = 10^7", large[0], f"s, {large[1]:.2f} GB")
    graph = load("er:n=1e5,c=10")
    one, two = (time_per_message(graph, threads) for threads in (1, 2))
    show("BP iteration, ER c = 10, N = 10^5, one core", one, "ns", at_most=5)
    show("  rate on two cores", one / two, "times", at_least=1.6)
    solvers.solve(load("er:n=100,c=5"), method="bpd")
    for power, most in ((5, 3), (6, 20)):
        graph = load(f"er:n=1e{power},c=10")
        run = solvers.solve(graph, method="bpd")
        show(f"BPD, ER c = 10, N = 10^{power}", run.seconds, "s", at_most=most)
        show("  size", run.size / graph.node_count, "N", at_most=0.1215)
    show("Hybrid, ER c = 10, N = 10^6", timed(lambda: solvers.solve(graph, method="hybrid"), 3)[0], "s", at_most=2)


def models():
    for source in ("geometric:c=9", "lattice:c=3", "smallworld:c=6,p=0.1", "ba:c=6"):
        load(f"{source},n=100")
        seconds, _ = timed(lambda source=source: load(f"{source},n=1e6"), 3)
        show(f"Generate {source}, N = 10^6", seconds, "s", at_most=3)


def hierarchies():
    for method in ("glr", "bpd"):
        build_hierarchy(load("er:n=200,c=6"), method, 1)
    seconds, _ = timed(lambda: build_hierarchy(load("geometric:n=1e6,c=9"), "glr", 1), 3)
    show("Generate geometric:c=9, N = 10^6, and build its hierarchy with glr", seconds, "s")
    friend = solvers.load(next((data_folder() / "networks").glob("gowalla.*")))
    for method in ("glr", "bpd"):
        seconds, _ = timed(lambda method=method: build_hierarchy(friend, method, 1), 3)
        show(f"Hierarchy of Friend with {method}", seconds, "s", at_most=6)


def link_ratio(graph, positions):
    """Mean link length over mean distance between nodes."""
    pairs = np.random.default_rng(1).integers(graph.node_count, size=(200_000, 2))
    lengths = [
        np.linalg.norm(positions[ends[:, 0]] - positions[ends[:, 1]], axis=1).mean() for ends in (graph.links, pairs)
    ]
    return lengths[0] / lengths[1]


def clumped_share(positions):
    """Nodes whose nearest is closer than a tenth of the spacing of an even spread. By chance: 3%."""
    spacing = np.sqrt(np.ptp(positions, axis=0).prod() / len(positions))
    return float((KDTree(positions).query(positions, 2)[0][:, 1] < spacing / 10).mean())


def sfdp(graph):
    nodes = "".join(f"{node};" for node in range(graph.node_count))
    text = f"graph{{node[shape=point];{nodes}{''.join(f'{a}--{b};' for a, b in graph.links)}}}"
    drawn = subprocess.run(["sfdp", "-Tjson0", "-Goverlap=true"], input=text.encode(), capture_output=True, check=True)
    return np.array([node["pos"].split(",") for node in json.loads(drawn.stdout)["objects"]], float)


def layouts():
    grid = solvers.load(next((data_folder() / "networks").glob("power.*")))
    for name, place in {"Graphviz sfdp": sfdp, "Force layout": lambda graph: lay_out(graph, "force").positions}.items():
        if place is not sfdp or shutil.which("sfdp"):
            seconds, positions = timed(lambda place=place: place(grid), 3)
            show(f"{name} of the power grid", seconds, "s", at_most=None if place is sfdp else 0.5)
            show("  link length over distance", link_ratio(grid, positions), at_most=None if place is sfdp else 0.025)
            show("  clumped nodes", 100 * clumped_share(positions), "%")
    for power, most in ((5, 3), (6, 30)):
        graph = load(f"er:n=1e{power},c=3")
        seconds, _ = timed(lambda graph=graph: lay_out(graph, "force").positions, 1)
        show(f"Force layout, ER c = 3, N = 10^{power}", seconds, "s", at_most=most)


def shapes():
    """Ten times the nodes take a hundred times as long in anything quadratic."""
    ends = {
        "path": lambda count: np.c_[np.arange(count - 1), np.arange(1, count)],
        "star": lambda count: np.c_[np.zeros(count - 1, int), np.arange(1, count)],
        "isolated": lambda count: np.empty((0, 2), int),
    }
    works = {
        **{
            name: lambda graph, name=name: record(graph, name, 1)
            for name in ("glr", "greedy", "hybrid", "best", "exact")
        },
        "bpd": lambda graph: record(graph, "bpd", 1),
        "replay": lambda graph: timeline_of(graph, record(graph, "glr", 1)),
        "hierarchy": lambda graph: hierarchy_from(graph, record(graph, "hybrid", 1), {}, silent),
        **{name: lambda graph, name=name: lay_out(graph, name) for name in ("force", "peeling")},
    }
    graphs = [[solvers.Graph.from_links(count, links(count)) for count in (10**5, 10**6)] for links in ends.values()]
    row = table("Seconds at N = 10^5, 10^6", *ends)
    for name, work in works.items():
        work(load("karate"))
        seconds = [[timed(lambda work=work, graph=graph: work(graph), 1)[0] for graph in pair] for pair in graphs]
        row(name, *(f"{small:.2g}, {large:.2g}" for small, large in seconds))


def limits():
    solvers.solve(load("er:n=300,c=6"), time_limit=1)
    graph = load("er:n=1e6,c=10")
    for limit in (2, 10):
        seconds, run = timed(lambda limit=limit: solvers.solve(graph, time_limit=limit), 1)
        show(f"best for {limit} s on ER c = 10, N = 10^6, size {run.size:,}", seconds, "s", at_most=1.05 * limit + 0.5)


if __name__ == "__main__":
    parts = {
        "solvers": solver_speeds,
        "models": models,
        "hierarchies": hierarchies,
        "layouts": layouts,
        "shapes": shapes,
        "limits": limits,
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
