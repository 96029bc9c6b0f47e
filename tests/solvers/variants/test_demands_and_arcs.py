"""The paper's methods under a demand and along arcs, against brute force and the definitions."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import solvers
from solvers.algorithms.leaf_removal import one_move_at_a_time
from solvers.algorithms.replay import NEVER
from solvers.analysis.needs import Rounds
from solvers.problem.definition import Problem
from solvers.runs.run import record
from solvers.search import branching
from solvers.theory.bethe import propagate
from solvers.theory.markov_chain import Chain
from tests.oracles import small_graphs
from tests.scenarios import as_graph, problem_on

METHODS = ("glr", "greedy", "hybrid", "bpd", "best", "exact")
OTHERS = {"directed": True, "fold": 2, "total": True, "budget": 3, "distance": 2, "costs": "price", "targets": [1]}
KINDS = [{"demand": 2}, {"demand": 3}, {"demand": 5}, {"demand": "all"}, {"directed": True}]


def graphs_for(asked, count, most):
    draw = random.Random(str(asked))
    for graph in small_graphs(count, draw.randrange(1000), most):
        yield with_random_arcs(graph, draw) if "directed" in asked else graph


def with_random_arcs(graph, draw):
    arcs = nx.empty_graph(graph, nx.DiGraph)
    for link in graph.edges:
        arcs.add_edges_from(draw.choice([[link], [link], [link[::-1]], [link[::-1]], [link, link[::-1]]]))
    return arcs


def observers_and_demand(graph, node, asked):
    observers, demand = set(graph.pred[node] if graph.is_directed() else graph[node]), asked.get("demand", 1)
    return observers, len(observers) if demand == "all" else max(min(demand, len(observers)), 1)


def unobserved(graph, members, asked):
    rows = ((node, *observers_and_demand(graph, node, asked)) for node in graph if node not in members)
    return {node for node, observers, demand in rows if len(observers & members) < demand}


def solutions(graph, asked):
    """A row of flags for each."""
    flags = np.array(list(itertools.product([False, True], repeat=len(graph))))
    for node in graph:
        observers, demand = observers_and_demand(graph, node, asked)
        flags = flags[flags[:, node] | (flags[:, list(observers)].sum(axis=1) >= demand)]
    return flags


@pytest.mark.slow
@pytest.mark.parametrize("asked", KINDS, ids=str)
def test_every_method_against_brute_force(asked):
    draw, coreless, refused = random.Random(1), 0, 0
    for number, graph in enumerate(graphs_for(asked, 500, 10)):
        lots = [draw.random() if number % 2 else 0.5 for _ in graph]
        pins = {
            "occupied": [each for each in graph if lots[each] < 0.1],
            "forbidden": [each for each in graph if lots[each] > 0.8],
        }
        sets = solutions(graph, asked)
        sets = sets[sets[:, pins["occupied"]].all(axis=1) & ~sets[:, pins["forbidden"]].any(axis=1)]
        for method, more in (*((each, {}) for each in METHODS), ("bpd", {"glr_first": False})):
            if not len(sets):
                refused += 1
                with pytest.raises(solvers.InputError, match="cannot be observed"):
                    solvers.solve(graph, method=method, **asked, **pins, **more)
                continue
            run, minimum = solvers.solve(graph, method=method, **asked, **pins, **more), sets.sum(axis=1).min()
            assert set(pins["occupied"]) <= set(run.members) <= set(graph) - set(pins["forbidden"])
            assert len(unobserved(graph, set(run.members), asked)) == run.core * (method == "glr")
            assert run.lower_bound <= minimum
            if method == "glr":  # its moves are safe
                assert sets[sets[:, run.members].all(axis=1)].sum(axis=1).min() == minimum
                coreless += not run.core
            if method in ("best", "exact") or (method == "glr" and not run.core):
                assert (run.size, run.optimal) == (minimum, True)
    assert 100 < coreless < 480 and refused


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["highs", "maxsat"])
def test_each_prover_knows_that_a_member_meets_its_own_demand(engine, monkeypatch):
    monkeypatch.setattr(branching, "MOST_CANDIDATES", 0)
    attempt = solvers.search.prover.Prover.attempt
    monkeypatch.setattr(
        solvers.search.prover.Prover,
        "attempt",
        lambda self, program, start, _, seconds: attempt(self, program, start, engine, seconds),
    )
    for graph, demand in ((nx.petersen_graph(), 3), (nx.circulant_graph(13, [1, 5]), 2), (nx.complete_graph(9), 4)):
        run = solvers.solve(graph, method="exact", demand=demand)
        assert (run.size, run.optimal) == (solutions(graph, {"demand": demand}).sum(axis=1).min(), True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "minima"),
    [
        ("karate", (4, 11, 13, 14)),
        ("lesmis", (10, 19, 25, 42)),
        ("ieee118", (32, 55, 59, 61)),
        ("petersen", (3, 4, 6, 6)),
        ("grid", (24, 42, 50, 50)),
    ],
)
def test_the_minima_of_an_integer_program(name, minima):
    runs = [solvers.solve(solvers.load(name), method="exact", demand=demand) for demand in (1, 2, 3, "all")]
    assert [(run.size, run.optimal) for run in runs] == [(minimum, True) for minimum in minima]


@pytest.mark.parametrize("asked", [*KINDS, {"demand": 1}, {"demand": 4}], ids=str)
def test_belief_propagation_is_exact_on_trees(asked):
    draw = random.Random(4)
    for tree in (nx.empty_graph(2), nx.star_graph(9), *(nx.random_labeled_tree(11, seed=draw) for _ in range(8))):
        tree = with_random_arcs(tree, draw) if "directed" in asked else tree
        sets, x = solutions(tree, asked), draw.choice([0.5, 3, 9])
        weights = np.exp(-x * sets.sum(axis=1))
        beliefs = propagate(as_graph(tree), x, problem=Problem(**asked))
        assert beliefs.probabilities == pytest.approx(weights @ sets / weights.sum(), abs=1e-9)
        assert beliefs.state.f == pytest.approx(-np.log(weights.sum()) / x / len(tree), abs=1e-9)


@pytest.mark.parametrize("asked", KINDS, ids=str)
def test_the_markov_chain_samples_the_weighted_solutions(asked):
    graph = nx.lollipop_graph(4, 2)
    graph = with_random_arcs(graph, random.Random(2)) if "directed" in asked else graph
    sets, chain, seen = solutions(graph, asked), Chain(as_graph(graph), 1, Problem(**asked)), []
    for _ in range(4000):
        chain.advance(1, 3)
        seen.append(chain.occupied.copy())
    weights = np.exp(-sets.sum(axis=1))
    assert {*map(tuple, seen)} <= {*map(tuple, sets)}
    assert np.mean(seen, axis=0) == pytest.approx(weights @ sets / weights.sum(), abs=0.035)


@pytest.mark.parametrize("asked", KINDS, ids=str)
@pytest.mark.parametrize("method", METHODS[:-1])
def test_a_replay_observes_each_node_just_when_it_has_enough(asked, method):
    for graph in graphs_for(asked, 12, 25):
        network = as_graph(graph)
        problem = problem_on(network, **asked, occupied=[0] * (len(graph) % 2))
        whole = record(network, method, 1, problem=problem).replay
        for replay in (whole, one_move_at_a_time(network, problem, whole)):
            for frame in range(len(replay.events)):
                members = set(np.flatnonzero(replay.occupied_at <= frame).tolist())
                assert set(np.flatnonzero(replay.observed_at > frame)) == unobserved(graph, members, asked)
            assert method == "glr" or (replay.removed_at != NEVER).all()


@pytest.mark.parametrize("asked", KINDS, ids=str)
@pytest.mark.parametrize("glr_first", [True, False])
def test_the_needs_of_each_round_add_up_to_its_probabilities(asked, glr_first):
    graph = solvers.load("directed:n=40,c=7")
    problem, options = problem_on(graph, **asked, occupied=[1], forbidden=[2]), {"glr_first": glr_first}
    replay, rounds = record(graph, "bpd", 1, options, problem=problem).replay, Rounds(graph, 1, options, problem)
    assert len(replay.beliefs) > 3
    for number, frame in enumerate(replay.beliefs):
        beliefs = rounds.beliefs(number)
        for node in set(beliefs.remainder.nodes.tolist()) - problem.pins.forbidden:
            chance = 1 / (1 + np.exp(10 - beliefs.terms_of(node).total))
            assert replay.probabilities(frame)[node] == pytest.approx(255 * chance, abs=0.51)


@pytest.mark.parametrize("asked", KINDS[:4], ids=str)
def test_any_set_is_checked_against_a_demand(asked):
    draw = random.Random(3)
    for graph in graphs_for(asked, 40, 9):
        members = {node for node in graph if draw.random() < 0.7}
        run, missed = solvers.check(graph, sorted(members), **asked), unobserved(graph, members, asked)
        lost = {each: len(unobserved(graph, members - {each}, asked) - missed) for each in members}
        assert (set(run.unobserved), run.valid) == (missed, not missed)
        assert run.to_frame()["lost"].dropna().to_dict() == lost
        assert set(run.needless) == {each for each in members if not lost[each]}


def test_a_hub_may_demand_more_than_a_short_integer_holds():
    wheel = nx.wheel_graph(40_001)
    assert solvers.check(wheel, range(1, 40_001), demand="all", time_limit=0.1).valid
    assert solvers.solve(wheel, method="bpd", demand="all", t0=5, t1=1, r=0.5).dominating


def test_a_demand_that_would_take_too_much_memory_is_refused():
    with pytest.raises(solvers.InputError, match="DOMSET_MAX_BP_TABLE"):
        solvers.solve(nx.wheel_graph(20_000), method="bpd", demand=9000)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        *(({"demand": 2, name: value}, f"“{name}”") for name, value in OTHERS.items()),
        ({"demand": 0}, "at least 1"),
        ({"demand": "most"}, "a number or all"),
        ({"directed": True, "distance": 2, "method": "bpd"}, "bpd cannot do “distance”"),
        ({"demand": 2, "method": "hubs"}, "hubs cannot do “demand”"),
        ({"demand": 2, "forbidden": [7, 8]}, "'8' cannot be observed: it is forbidden and needs 1 occupied neighbour"),
    ],
)
def test_what_does_not_go_together_is_refused(asked, cause):
    with pytest.raises(solvers.InputError, match=cause):
        solvers.solve(solvers.load("ieee14"), **asked)


def test_roles_and_proofs_do_not_pass_over_a_demand():
    assert solvers.solve(nx.petersen_graph(), demand=2).proof is None
    with pytest.raises(solvers.InputError, match="demand"):
        solvers.roles(nx.petersen_graph(), demand=2)
