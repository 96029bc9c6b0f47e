"""The published optima, and the variants through the command line."""

import csv
import runpy

import networkx as nx
import numpy as np
import pytest

import solvers
from explorer.cli import main
from solvers.analysis.node_roles import with_node_changed
from solvers.problem.definition import Problem
from solvers.runs.run import record
from solvers.support.deadline import Deadline
from solvers.support.progress import silent
from solvers.variants import connected
from tests import variant_oracles
from tests.oracles import AMPLE_TIME, command_json, expected_rows
from tests.scenarios import as_graph, problem_on


def source_of(data, row):
    return data / row["source"] if "/" in row["source"] else row["source"]


@pytest.mark.slow
def test_every_integer_programs_optimum_is_proved(data, capsys):
    rows = [row for row in expected_rows(data / "problems") if row["origin"] == "integer program"]
    assert len(rows) > 25
    for row in rows:
        words = "--method", "exact", "--time-limit", AMPLE_TIME, *row["options"].split()
        found = command_json(capsys, "solve", source_of(data, row), *words)
        keys = ("observed", "upper_bound") if "budget" in row["options"] else ("cost", "lower_bound")
        assert [found[key] for key in (*keys, "optimal")] == [int(row["value"]), int(row["value"]), True], row


def test_every_published_connected_set_is_reached(data, monkeypatch):
    proof_share = connected._QUICK_PROOF_SHARE
    for row in expected_rows(data / "problems"):
        if row["options"] == "--connected":
            graph, deadline, goal = solvers.load(source_of(data, row)), Deadline(), int(row["value"])
            must_prove = graph.node_count <= 57
            # On the larger ones an attempt at a proof would only wait out its share of the time.
            monkeypatch.setattr(connected, "_QUICK_PROOF_SHARE", proof_share if must_prove else 0)

            def watch(seconds, size, bound, goal=goal, deadline=deadline, must_prove=must_prove):
                if size <= goal and not must_prove:
                    deadline.expire()

            run = record(
                graph, "best", 1, time_limit=AMPLE_TIME, problem=Problem(connected=True), deadline=deadline, watch=watch
            ).run
            assert run.size == goal and (run.optimal or not must_prove), row


def test_the_roles_of_the_published_networks(data, capsys):
    with (data / "problems" / "roles.csv").open() as file:
        for row in csv.DictReader(file):
            found = command_json(
                capsys, "roles", source_of(data, row), "--time-limit", AMPLE_TIME, *row["options"].split()
            )
            assert [len(found[role]) for role in ("always", "sometimes", "never", "undecided")] == [
                int(row.get(role, 0)) for role in ("always", "sometimes", "never", "undecided")
            ], row


def test_the_petersen_graph_needs_four_either_way():
    assert [solvers.solve(nx.petersen_graph(), **{name: True}).size for name in ("total", "connected")] == [4, 4]


@pytest.mark.parametrize(
    ("degree", "quantity", "share"), [(3.4, "size", 0.412), (3.6, "core", 0), (4, "core", 0.207), (6, "core", 0.749)]
)
def test_directed_leaf_removal_has_the_published_core(degree, quantity, share):
    graph = solvers.load(f"directed:n=200000,c={degree}")
    tails, heads = graph.arcs.astype(np.int64).T
    keys = np.sort(tails * 200_000 + heads)
    assert 1 + np.count_nonzero(np.diff(keys)) == round(100_000 * degree) and (tails != heads).all()
    assert getattr(solvers.solve(graph, method="glr", directed=True), quantity) / 200_000 == pytest.approx(
        share, abs=0.012
    )


def test_belief_propagation_on_the_cover_beats_greedy_by_a_tenth():
    graph, deadline = solvers.load("er:n=5000,c=6"), Deadline()
    goal = 0.88 * solvers.solve(graph, method="greedy", distance=2).size
    stages = []

    def watch(seconds, size, bound):
        if size <= goal:
            deadline.expire()

    found = record(
        graph,
        "best",
        1,
        None,
        lambda stage, _: stages.append(stage),
        time_limit=60,
        problem=Problem(distance=2),
        deadline=deadline,
        watch=watch,
    )
    assert found.run.size <= goal and any(stage.startswith("Belief propagation") for stage in stages)


def test_without_time_nothing_is_guessed():
    graph = solvers.load("ieee300")
    hurried, whole = solvers.roles(graph, time_limit=1e-9), solvers.roles(graph)
    assert hurried.undecided and not whole.undecided
    assert all(set(getattr(hurried, role)) <= set(getattr(whole, role)) for role in ("always", "sometimes", "never"))
    for asked in ({"fold": 2}, {"costs": "price"}, {"budget": 20}, {"connected": True}):
        rushed = solvers.solve(graph, time_limit=1e-9, **asked)
        assert rushed.lower_bound <= rushed.cost and (rushed.dominating or rushed.observed <= rushed.upper_bound)


def test_another_minimum_exists_just_for_the_nodes_that_are_sometimes_in_one():
    for network, asked in variant_oracles.random_problems(120, seed=11):
        if minima := variant_oracles.minimum_sets(network, asked):
            graph = as_graph(network)
            minimum = record(graph, "exact", 1, problem=problem_on(graph, **asked))
            for node in network:
                if node in set.union(*minima) - set.intersection(*minima):
                    other = set(with_node_changed(graph, minimum, node, 60, silent).run.members)
                    assert other in minima and node in other ^ set(minimum.run.members)
                else:
                    with pytest.raises(solvers.InputError, match=f"no minimum set .* '{node}'"):
                        with_node_changed(graph, minimum, node, 60, silent)


def test_costs_that_are_no_decimals_are_still_minimised():
    for seed, graph in enumerate(nx.gnm_random_graph(9, 12, seed) for seed in range(40)):
        asked = {"costs": {node: (2 + (node * seed) % 7) ** 0.5 for node in graph}}
        run, least = (
            solvers.solve(graph, **asked),
            variant_oracles.cost_of(asked, variant_oracles.minimum_sets(graph, asked)[0]),
        )
        assert run.optimal and run.cost == pytest.approx(float(least), rel=1e-12)


def test_exports_carry_the_problem(tmp_path, capsys):
    (tmp_path / "arcs.txt").write_text("a b\nb c\nc d\nd a\ne a\n")
    (tmp_path / "costs.csv").write_bytes("\ufeffnode;cost\r\na;1,5\r\nb;4\r\nc;1\r\nd;4\r\ne;9\r\n".encode())
    (tmp_path / "targets.txt").write_bytes("a\r\nb\r\n\r\n d \r\n".encode("utf-16"))
    flags = ["--directed", "--costs", tmp_path / "costs.csv", "--targets", tmp_path / "targets.txt"]
    outputs = [
        word
        for ending in ["py", "csv", "graphml", "gexf", "sol", "png", "svg", "html"]
        for word in ("--output", tmp_path / f"out.{ending}")
    ]
    found = command_json(capsys, "roles", tmp_path / "arcs.txt", *flags, *outputs)
    assert (found["always"], found["never"]) == (["a", "c"], ["b", "d", "e"])
    runpy.run_path(tmp_path / "out.py")
    assert capsys.readouterr().out.splitlines() == [
        "2.5 2.5 True",
        "['a', 'c']",
        "<Roles: 2 always, 0 sometimes, 3 never, 0 undecided>",
    ]
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    facts = [[row[key] for key in ("state", "observer", "target", "cost", "role")] for row in rows]
    assert facts[0] == ["occupied", "a", "yes", "1.5", "always"]
    assert facts[3:] == [["observed", "c", "yes", "4.0", "never"], ["no target", "", "no", "9.0", "never"]]
    for network in (nx.read_graphml(tmp_path / "out.graphml"), nx.read_gexf(tmp_path / "out.gexf")):
        assert network.is_directed() and sorted(map("".join, network.edges)) == ["ab", "bc", "cd", "da", "ea"]
    for ending in ("graphml", "gexf", "sol", "html"):
        assert "least total cost, so that each of the 3 targets" in (tmp_path / f"out.{ending}").read_text()


@pytest.mark.parametrize(
    ("words", "table", "cause"),
    [
        ("solve tree --targets FILE", "A\nZ\n", "no node 'Z'"),
        ("solve tree --targets FILE", "\n", "names no node"),
        ("solve tree --targets nowhere.txt", "", "neither a node nor a file called 'nowhere.txt'"),
        ("solve tree --costs FILE", "A 1\nB 1\nC 1\nD 1\nE 1\n", "node 'F' has no cost"),
        ("solve tree --costs FILE", "name,cost\nA,1\nB,\nC,1\nD,1\nE,1\nF,1\n", "node 'B' has no cost"),
        ("solve tree --costs FILE", "A 1\nB 1\nC -2\nD 1\nE 1\nF 1\n", "node 'C' has the cost -2"),
        ("solve tree --costs FILE", "A 1\nB 1\nC 1\nD 1\nE NaN\nF 1\n", "node 'E' has the cost NaN"),
        ("solve tree --costs FILE", "A 1\nB 1\nC 1\nD 1\nE 1\nF 1\nG 1\n", "no node 'G'"),
        ("solve tree --costs FILE", "A 1\nB 1\nC 1\nD 1\nE 1\nF 1\nA 2\n", "node 'A' has two different costs"),
        (
            "solve tree --costs FILE",
            "A 1e-200\nB 1\nC 1\nD 1\nE 1\nF 1\n",
            "too far apart to be added up: from 1e-200 of node 'A'",
        ),
        ("solve ieee14 --costs weight", "", "neither a file nor an attribute of the network (its nodes have 'price')"),
        ("solve tree --fold 3", "", "node 'A' cannot have 3 observers (nor can 2 others): only 2 nodes could"),
        ("solve teaching --total", "", "node 'O' cannot be observed: no other node reaches it"),
        ("solve tree --fold 2 --forbid C", "", "node 'A' cannot have 2 observers"),
        ("solve tree --connected --forbid D", "", "both node 'A' and node 'E'"),
        ("solve tree --fold 0", "", "fold must be at least 1"),
        ("solve tree --budget 1.5", "", "budget must be a whole number"),
        ("solve tree --budget 2 --total", "", "--budget cannot be combined with --total"),
        ("solve tree --connected --distance 2", "", "--connected cannot be combined with --distance"),
        ("solve tree --connected --budget 2", "", "--connected cannot be combined with --budget"),
        (
            "solve tree --method bpd --total",
            "",
            "the method bpd cannot do --total; choose from greedy, best, exact",
        ),
        ("solve tree --method glr --total", "", "the method glr cannot do --total"),
        ("roles tree --budget 2", "", "a problem with --budget"),
        ("solve er:n=2000,c=10 --distance 9", "", "the distance 9 is over the limit of 100,000 pairs"),
    ],
)
def test_bad_input_is_refused_by_name(words, table, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_PAIRS", "100000")
    (tmp_path / "given.txt").write_text(table)
    assert main([str(tmp_path / "given.txt") if word == "FILE" else word for word in words.split()]) == 2
    assert cause in capsys.readouterr().err
