"""Radii and sites on one core, beside the plain integer program in HiGHS: python -m benchmarks.reach [PART ...]

The parts are san_francisco, large, growth, refusal and dragging.
"""

import csv
import json
import os
import shlex
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

import solvers
from benchmarks.common import data_folder, process, show, table
from benchmarks.variants import within
from solvers.support.progress import silent
from solvers.variants.covering import cover_for
from tests.scenarios import problem_on

RADII = {"points": 250, "streets": 490}
LINK_SECONDS = {"points": 2, "streets": 5}
# Prints the seconds to read a file and to find who observes whom, after a small network has loaded the kernels.
LINKING = """
import sys, time, solvers
from benchmarks.reach import cover_of
solvers.solve(solvers.load("lesmis"), radius=2, method="greedy"), solvers.load("town")
began = time.perf_counter()
cover = cover_of(solvers.load(sys.argv[1], radius=float(sys.argv[2])))
print(time.perf_counter() - began)
"""


def write(kind, count, folder):
    """Points with about 20 others within 250 m, or a street grid with about 50 crossings within 490 m."""
    rng, path, side = np.random.default_rng(1), Path(folder, f"{kind}{count}.csv"), round(count**0.5)
    if kind == "points":
        degrees = rng.uniform(0, 99 * side / 111_195, (count, 2))
        np.savetxt(path, np.column_stack([range(count), degrees]), "%d,%.6f,%.6f", header="id,lon,lat", comments="")
    else:
        nodes = np.arange(side * side).reshape(side, side)
        ends = [np.append(nodes[:, cut], nodes[cut]) for cut in (slice(-1), slice(1, None))]
        rows = np.column_stack([*ends, rng.uniform(60, 150, len(ends[0]))])
        np.savetxt(path, rows, "%d,%d,%.1f", header="u,v,length", comments="")
    return path


def cover_of(graph):
    return cover_for(graph, problem_on(graph), None, silent)


def by_highs(graph, budget, weights, seconds):
    """The value, whether it is proved, and the seconds. Finding who observes whom is not counted."""
    cover, count = cover_of(graph), graph.node_count
    rows = (np.ones(len(cover.element_candidates)), cover.element_candidates, cover.element_ptr)
    observers, started = sparse.csr_array(rows, (count, count)), time.perf_counter()
    costs, rules = np.ones(count), [optimize.LinearConstraint(observers, lb=np.diff(cover.element_ptr) > 0)]
    if budget:
        costs = np.append(np.zeros(count), -weights)
        rules = [
            optimize.LinearConstraint(sparse.hstack([observers, -sparse.eye_array(count)]), lb=0),
            optimize.LinearConstraint(np.repeat([1, 0], count), ub=budget),
        ]
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    found = optimize.milp(costs, integrality=np.ones(len(costs)), bounds=(0, 1), constraints=rules, options=options)
    return (None if found.x is None else abs(round(found.fun))), found.status == 0, time.perf_counter() - started


def san_francisco():
    os.chdir(data_folder().resolve() / "reach")
    row = table("question", "published", "ours", "solving, s", "whole command, s", "HiGHS", "HiGHS, s")
    with Path("expected.csv").open() as file:
        asked = [each for each in csv.DictReader(file) if each["source"].startswith("sf_")]
    for each in asked:
        words = shlex.split(each["options"].replace("--two-mode", "--two-mode yes"))
        options = {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
        budget, weights = options.pop("budget", None), options.pop("weights", None)
        graph = solvers.load(each["source"], **options)
        weights = problem_on(graph, weights=weights, budget=budget).weights
        theirs, _, their_seconds = by_highs(graph, budget and int(budget), weights, 60)
        seconds, _, output = process("-m", "explorer", "solve", each["source"], *shlex.split(each["options"]), "--json")
        ours = json.loads(output)
        value = f"{ours[each['key']]:,}{' proved' * ours['optimal']}"
        question = (
            f"{each['source']} {each['options'].removeprefix('--columns name,DestinationName --values distance ')}"
        )
        row(
            question,
            int(each["value"]),
            value,
            f"{ours['seconds']:.2f}",
            f"{seconds:.2f}",
            theirs,
            f"{their_seconds:.2f}",
        )


def large():
    with tempfile.TemporaryDirectory() as folder:
        for kind, radius in RADII.items():
            path = write(kind, 10**5, folder)
            show(
                f"10^5 {kind}: read and linked",
                float(process("-c", LINKING, path, radius)[2]),
                "s",
                at_most=LINK_SECONDS[kind],
            )
            graph = solvers.load(path, radius=radius)
            show("  others in reach", len(cover_of(graph).candidate_elements) / graph.node_count - 1)
            theirs = within(75, by_highs, graph, None, None, 60)[0]
            show("  HiGHS in 60 s (0 is no set)", theirs or 0)
            run = solvers.solve(graph, time_limit=10)
            show(
                f"  best in {run.seconds:.1f} s, with a bound of {run.lower_bound:,}",
                run.size,
                at_most=(theirs or graph.node_count) - 1,
            )


def growth():
    row = table("network", "nodes", "read and linked, s", "whole command with greedy, s", "its peak, GB")
    with tempfile.TemporaryDirectory() as folder:
        for kind, radius in RADII.items():
            for count in (10**5, 10**6):
                path = write(kind, count, folder)
                linking = float(process("-c", LINKING, path, radius)[2])
                seconds, peak, _ = process("-m", "explorer", "solve", path, "--radius", radius, "--method", "greedy")
                row(kind, count, f"{linking:.1f}", f"{seconds:.1f}", f"{peak:.2f}")


def refusal():
    with tempfile.TemporaryDirectory() as folder:
        for source, reach, asked in (
            ("static:n=1000000,c=10,lambda=2.2", {}, {"distance": 4}),
            (write("points", 10**6, folder), {"radius": "20km"}, {}),
        ):
            started = time.perf_counter()
            try:
                solvers.solve(solvers.load(source, **reach), **asked)
            except solvers.InputError:
                show(
                    f"Made or read, and refused: {Path(source).name} {reach | asked}",
                    time.perf_counter() - started,
                    "s",
                )
            else:
                sys.exit(f"{source} was not refused")


def dragging():
    from benchmarks.browser import settle, visitor  # `LINKING` imports this module, and is timed without a browser
    from benchmarks.dragging import drag

    def pictures(label):
        settle(user)
        return drag(user, 50, label)[0]

    with visitor() as user, tempfile.TemporaryDirectory() as folder:
        content, rates = write("points", 2000, folder).read_bytes(), {"c": [], "radius": []}
        for _ in range(3):
            user.open("?network=geometric:n=2000,c=3&method=hybrid")
            rates["c"].append(pictures("Mean degree"))
            user.upload("points.csv", content)
            user.enter("Radius", 70)
            user.sees("found quickly")
            rates["radius"].append(pictures("Radius"))
        show("Dragging c, a geometric network of 2,000 nodes", usual := np.median(rates["c"]), "pictures/s")
        show("Dragging the radius, 2,000 points", np.median(rates["radius"]), "pictures/s", at_least=round(usual, 1))


PARTS = {part.__name__: part for part in (large, growth, refusal, dragging, san_francisco)}

if __name__ == "__main__":
    os.environ["DOMSET_THREADS"] = "1"
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
