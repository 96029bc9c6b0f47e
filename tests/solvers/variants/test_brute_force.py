"""Every variant and combination, with pins too, against trying all sets."""

import re
from contextlib import nullcontext

import networkx as nx
import numpy as np
import pytest

import solvers
from solvers.algorithms.replay import NEVER
from solvers.analysis import node_roles
from solvers.problem.checker import broken_rule, unobserved_targets
from solvers.runs.run import record
from solvers.search import branching, budget, prover, roles
from solvers.variants.connected import ConnectedSearch
from solvers.variants.rerouting import Rerouting
from tests import variant_oracles as oracles
from tests.scenarios import as_graph, problem_on

METHODS = ("greedy", "best", "exact")


def solved(graph, asked, method):
    """The plain greedy takes no pins."""
    is_plain = asked.keys() <= {"occupied", "forbidden"}
    return solvers.solve(graph, method="best" if is_plain else method, **asked)


def check_minimum(graph, asked, methods):
    """Return whether the problem is possible."""
    minima = oracles.minimum_sets(graph, asked)
    observers = oracles.observers_of(graph, asked)
    for method in methods:
        if not minima:
            with pytest.raises(solvers.InputError) as refusal:
                solved(graph, asked, method)
            named = int(re.search(r"node '(\d+)'", str(refusal.value))[1])
            assert asked.get("connected") or len(observers[named] - set(asked.get("forbidden", ()))) < asked.get(
                "fold", 1
            )
            continue
        run, least = solved(graph, asked, method), float(oracles.cost_of(asked, minima[0]))
        members = set(run.members)
        assert run.lower_bound <= least <= run.cost == float(oracles.cost_of(asked, members)), (graph.edges, asked)
        assert run.dominating and run.observed == len(observers) == oracles.count_observed(observers, asked, members)
        assert set(asked.get("occupied", ())) <= members and members.isdisjoint(asked.get("forbidden", ()))
        assert not asked.get("connected") or oracles.is_connected_within_components(graph, members)
        assert run.optimal or method == "greedy"
        assert members in minima or not run.optimal
    return bool(minima)


@pytest.mark.slow
def test_the_covering_variants():
    possible = set()
    for graph, asked in oracles.random_problems(2000, seed=4):
        if check_minimum(graph, asked, METHODS):
            possible.add(frozenset(asked) - {"occupied", "forbidden"})
    assert len(possible) > 56  # of 64 combinations: few of these graphs allow directed, total and fold at once


@pytest.mark.slow
def test_connected_sets():
    problems = oracles.random_problems(700, seed=3, kinds=["costs"], connected=True)
    assert (
        400
        < sum(check_minimum(graph, asked, ("greedy", METHODS[1 + len(graph) % 2])) for graph, asked in problems)
        < 700
    )


def check_budget(graph, asked, methods):
    observers = oracles.observers_of(graph, asked)
    if len(asked.get("occupied", ())) > asked["budget"]:
        with pytest.raises(solvers.InputError, match="pinned, but the budget is"):
            solvers.solve(graph, **asked)
        return
    counts = [
        (oracles.count_observed(observers, asked, each), len(each)) for each in oracles.allowed_sets(graph, asked)
    ]
    for method in methods:
        run = solvers.solve(graph, method=method, **asked)
        members = set(run.members)
        assert oracles.count_observed(observers, asked, members) == run.observed <= max(counts)[0] <= run.upper_bound
        assert (
            run.lower_bound
            <= min(size for count, size in counts if count >= run.observed)
            <= run.size
            <= asked["budget"]
        )
        assert set(asked.get("occupied", ())) <= members and members.isdisjoint(asked.get("forbidden", ()))
        assert run.optimal == (run.observed == run.upper_bound) and (run.optimal or method == "greedy")
        assert run.dominating == (run.observed == len(observers))


@pytest.mark.slow
def test_budgets():
    kinds = ["directed", "distance", "targets"]
    for graph, asked in oracles.random_problems(1200, 4, kinds, most=12, budget=lambda draw: draw.randrange(5)):
        check_budget(graph, asked, METHODS)


def test_the_budgets_integer_program_finishes_what_its_bound_leaves(monkeypatch):
    monkeypatch.setattr(budget, "_MOST_TRIED_IN_FULL", 0)
    monkeypatch.setattr(budget, "upper_bound", lambda problem, *_: (10**6, np.ones(len(problem.costs), bool)))
    for seed in range(4):
        check_budget(nx.gnp_random_graph(16, 0.12, seed, directed=True), {"budget": 3, "directed": True}, ["exact"])


def check_roles(graph, asked):
    if not (minima := oracles.minimum_sets(graph, asked)):
        return 0
    found, always, ever = solvers.roles(graph, **asked), set.intersection(*minima), set.union(*minima)
    assert [set(found.always), set(found.sometimes), set(found.never)] == [always, ever - always, set(graph) - ever]
    assert found.undecided == []
    return len(minima)


def test_roles():
    assert sum(check_roles(graph, asked) > 1 for graph, asked in oracles.random_problems(2500, seed=5, most=10)) > 300
    for graph, asked in oracles.random_problems(600, seed=6, kinds=[], most=12):
        check_roles(graph, asked)


def test_roles_by_integer_programs_alone(monkeypatch):
    shared = prover.Prover()
    monkeypatch.setattr(node_roles, "closing", nullcontext)
    monkeypatch.setattr(node_roles, "Prover", lambda: shared)
    monkeypatch.setattr(roles._RoleSearch, "_explore", lambda *_: None)
    monkeypatch.setattr(branching, "MOST_CANDIDATES", 0)
    try:
        assert sum(check_roles(graph, asked) > 1 for graph, asked in oracles.random_problems(250, seed=7, most=11)) > 30
    finally:
        shared.close()


def test_the_checker_follows_the_definitions():
    for graph, asked in oracles.random_problems(500, seed=8):
        network, observers = as_graph(graph), oracles.observers_of(graph, asked)
        members = {node for node in graph if (7 * node + len(graph.edges)) % 3 == 0}
        missed = unobserved_targets(network, problem_on(network, **asked), np.array(sorted(members), int))
        assert set(missed) == {node for node, could in observers.items() if len(could & members) < asked.get("fold", 1)}
    path = as_graph(nx.path_graph(5))
    for asked, rule in (
        ({"connected": True}, "connectedness"),
        ({"budget": 1}, "the budget"),
        ({"forbidden": [1]}, "the pins"),
    ):
        assert broken_rule(path, problem_on(path, **asked), np.array([1, 3])) == rule
    assert broken_rule(path, problem_on(path, connected=True), np.array([1, 2, 3])) == ""


def test_a_replay_observes_each_target_with_its_last_needed_observer():
    for graph, asked in oracles.random_problems(400, seed=9):
        if oracles.minimum_sets(graph, asked) and asked.keys() & set(oracles.COVERING):
            network = as_graph(graph)
            replay = record(network, METHODS[len(graph) % 2], 1, problem=problem_on(network, **asked)).replay
            for target, could in oracles.observers_of(graph, asked).items():
                assert replay.observed_at[target] == sorted(replay.occupied_at[list(could)])[asked.get("fold", 1) - 1]
            assert (replay.removed_at != NEVER).all()


def test_directed_leaf_removal_is_safe_and_leaves_the_core_of_its_rules():
    cores = 0
    for graph, _ in oracles.random_problems(1000, seed=10, kinds=[]):
        run, core = solvers.solve(graph, method="glr", directed=True), oracles.directed_leaf_removal(graph)
        minima = oracles.minimum_sets(graph, {"directed": True})
        assert (run.core, run.observed, run.dominating) == (len(core), len(graph) - len(core), not core)
        assert any(set(run.members) <= each for each in minima) and run.lower_bound <= len(minima[0])
        assert run.optimal == (not core)
        cores += bool(core)
    assert 100 < cores < 900


def test_rerouting_alone_finds_the_cheapest_connected_set(monkeypatch):
    def reroute(search):
        chunks = iter(range(12 * len(search._backbone.best_costs), -1, -1))
        Rerouting(search._backbone).run(search._context.random, chunks.__next__)

    monkeypatch.setattr(ConnectedSearch, "run", reroute)
    improved = 0
    for graph, asked in oracles.random_problems(300, seed=5, kinds=["costs"], most=10, connected=True):
        if minima := oracles.minimum_sets(graph, asked):
            run = solvers.solve(graph, **asked)
            assert set(run.members) in minima, (graph.edges, asked)
            improved += run.cost < solvers.solve(graph, method="greedy", **asked).cost
    assert improved > 10
