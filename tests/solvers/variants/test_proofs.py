"""Tokens against brute force and the linear program, and the checker against forgeries."""

import io
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import solvers
from explorer.cli import main
from solvers.problem.checker import fault_in_tokens
from tests.oracles import command_json, small_graphs, to_networkx
from tests.scenarios import as_graph, problem_on
from tests.variant_oracles import cost_of, minimum_sets, observers_of, random_problems


def total_of(proof):
    return Fraction(sum(proof["tokens"].values()), proof["unit"])


def linear_optimum(observers, nodes, asked):
    """Of what the pins leave."""
    pins = set(asked.get("occupied", ()))
    free = [node for node in nodes if node not in {*pins, *asked.get("forbidden", ())}]
    rows = [[-(node in could) for node in free] for could in observers.values() if not could & pins]
    return linprog([float(cost_of(asked, [node])) for node in free], rows, [-1] * len(rows)).fun if rows else 0


def assert_sound_and_best(proof, observers, nodes, asked):
    tokens = proof["tokens"]
    assert all(type(parts) is int and parts > 0 for parts in tokens.values()) and tokens.keys() <= observers.keys()
    for node in set(nodes) - set(asked.get("forbidden", ())):
        allowed = 0 if node in asked.get("occupied", ()) else cost_of(asked, [node]) * proof["unit"]
        assert sum(parts for holder, parts in tokens.items() if node in observers[holder]) <= allowed
    optimum = linear_optimum(observers, nodes, asked)
    assert float(total_of(proof)) == pytest.approx(optimum, abs=0.01)
    assert "costs" in asked or math.ceil(total_of(proof)) == math.ceil(optimum - 1e-7)


@pytest.mark.parametrize("method", ["greedy", "best"])
def test_tokens_are_sound_and_reach_the_linear_program_on_all_plain_covers(method):
    kinds, tried = ("directed", "distance", "total", "costs", "targets"), 0
    for graph, asked in random_problems(150, 7 + len(method), kinds):
        if "costs" in asked and len(graph) % 3 == 1:
            asked["costs"][next(iter(graph))] = 0
        if (minima := minimum_sets(graph, asked)) and (method == "best" or asked.keys() & set(kinds)):
            proof, tried = solvers.solve(graph, method=method, **asked).proof, tried + 1
            assert_sound_and_best(proof, observers_of(graph, asked), graph, asked)
            assert total_of(proof) + cost_of(asked, asked.get("occupied", ())) <= cost_of(asked, minima[0])
    assert tried > 60


def test_witnesses_are_preferred_whenever_they_prove_as_much():
    for graph in small_graphs(120, 3):
        proof = solvers.solve(graph, method="greedy").proof
        apart = nx.complement(nx.power(graph, 2)) if graph else graph
        most = max(map(len, nx.find_cliques(apart)), default=0)
        assert (proof["unit"] == 1) == (most == math.ceil(total_of(proof)))


def test_leaf_removal_proves_its_own_set_by_the_leaves_that_it_served():
    for source, asked in (("er:n=400,c=1.5", {}), ("directed:n=300,c=1.5,seed=2", {"directed": True})):
        run = solvers.solve(solvers.load(source), method="glr", **asked)
        assert run.dominating and (run.proof["unit"], len(run.proof["tokens"])) == (1, run.size)
    assert solvers.solve(solvers.load("teaching"), method="glr").proof["tokens"].keys() > {"O", "J"}


@pytest.mark.parametrize(
    ("source", "tokens", "are_witnesses"),
    [
        ("karate", 4, True),
        ("lesmis", 10, True),
        ("florentine", 5, True),
        ("ieee14", 4, True),
        ("ieee30", 10, True),
        ("ieee118", 32, True),
        ("town", 11, True),
        ("cycle:n=9999", 3333, True),
        ("teaching", 14 / 3, False),
        ("petersen", 2.5, False),
        ("ieee300", 86.5, False),
        ("cycle:n=13", 13 / 3, False),
        ("hypercube:d=4", 3.2, False),
        ("grid", 22.39, False),
        ("queens", 2.76, False),
        ("ieee57", 16, True),
    ],
)
def test_known_networks(capsys, source, tokens, are_witnesses):
    told = command_json(capsys, "solve", source, "--method", "hybrid", "--proof")
    assert float(total_of(told["proof"])) == pytest.approx(tokens, abs=0.005)
    assert (told["proof"]["unit"] == 1) == are_witnesses and told["lower_bound"] >= math.ceil(tokens)


def test_a_radius_along_links_and_among_points_and_sites():
    draw = random.Random(5)
    for graph in small_graphs(25, 9):
        lengths = [(one, other, float(draw.randint(1, 5))) for one, other in graph.edges]
        if lengths:
            (roads := nx.Graph()).add_weighted_edges_from(lengths, "length")
            near = {node: set(nx.single_source_dijkstra_path_length(roads, node, 5, "length")) for node in roads}
            assert_sound_and_best(solvers.solve(roads, radius=5, method="greedy").proof, near, roads, {})
        homes, sites = ({f"{kind}{n}": (draw.random(), draw.random()) for n in range(14)} for kind in "hs")
        sites |= {f"t{name}": place for name, place in homes.items()}
        for candidates in (homes, sites):
            texts = ["name,x,y\n" + "".join(f"{n},{x},{y}\n" for n, (x, y) in each.items()) for each in (homes, sites)]
            more = {} if candidates is homes else {"sites": io.StringIO(texts[1])}
            points = solvers.load(io.StringIO(texts[0]), format="points", radius=0.3, **more)
            near = {h: {n for n, at in candidates.items() if math.dist(at, own) <= 0.3} for h, own in homes.items()}
            assert_sound_and_best(solvers.solve(points, method="greedy").proof, near, candidates, {})


@pytest.mark.parametrize(
    ("asked", "parts", "part", "fault"),
    [
        ({}, [1, 0, 0, 1, 0], 1, ""),
        ({}, [1, 0, 1, 0, 0], 1, "'1' would collect too much"),
        ({}, [2, 0, 0, 1, 1], Fraction(1, 2), ""),
        ({}, [2, 0, 1, 1, 1], Fraction(1, 2), "too much"),
        ({}, [2, -1, 0, 0, 0], 1, "whole numbers"),
        ({}, [2**62, 2**62, 2**62, 2**62, 0], 1, "whole numbers"),
        ({}, [0.5, 0, 0, 0, 0], 1, "whole numbers"),
        ({}, [10**17 + 1, 0, 0, 0, 0], Fraction(1, 10**17), "too much"),
        ({"distance": 2}, [1, 0, 0, 0, 1], 1, "'2' would"),
        ({"total": True}, [1, 1, 0, 0, 1], 1, ""),
        ({"targets": [0, 1]}, [1, 0, 0, 1, 0], 1, "'3' holds tokens, but needs no observing"),
        ({"occupied": [4]}, [1, 0, 0, 1, 0], 1, "'4' would"),
        ({"forbidden": [1]}, [1, 0, 1, 0, 0], 1, ""),
        ({"costs": [0.3, 0.3, 1, 1, 1]}, [1, 2, 0, 0, 0], Fraction(1, 10), ""),
        ({"costs": [0.3, 0.29, 1, 1, 1]}, [1, 2, 0, 0, 0], Fraction(1, 10), "'1' would"),
    ],
)
def test_the_checker_rejects_forged_tokens(asked, parts, part, fault):
    graph = as_graph(nx.path_graph(5))
    found = fault_in_tokens(graph, problem_on(graph, **asked), np.array(parts), Fraction(part))
    assert fault in found and bool(found) == bool(fault)


def test_forged_tokens_are_never_shown(monkeypatch):
    monkeypatch.setattr("solvers.variants.proofs.most_tokens", lambda *_: (np.ones(10, np.int64), 3))
    with pytest.raises(RuntimeError, match="failed their check"):
        _ = solvers.solve(solvers.load("petersen")).proof


@pytest.mark.parametrize("flags", ["--fold=2", "--budget=2", "--connected", "--zero-injection=auto"])
def test_other_problems_say_that_they_have_none(capsys, flags):
    assert main(["solve", "ieee14", flags, "--proof", "--json"]) == 0
    told = capsys.readouterr()
    assert '"proof": null' in told.out and "no proof by tokens" in told.err


@pytest.mark.parametrize("hubs", range(2, 9))
def test_the_trap_takes_greedy_k_and_bpd_two(hubs):
    graph = solvers.load(f"trap:k={hubs}")
    assert graph.node_count == 2 * (2**hubs - 1) + hubs + 2 and nx.is_dominating_set(to_networkx(graph), "AB")
    assert {solvers.solve(graph, method="greedy", seed=seed).size for seed in range(3)} == {hubs}
    assert solvers.solve(graph, method="bpd").size == 2
