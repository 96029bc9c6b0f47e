"""Costs, weights and budgets with more digits than a kernel's integers hold, against sums of fractions."""

import random
from contextlib import closing, nullcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import optimize

import solvers
from solvers.analysis import node_roles
from solvers.problem.checker import broken_rule
from solvers.problem.definition import Problem
from solvers.search import budget
from solvers.search.program import Program
from solvers.search.prover import Prover
from solvers.variants import solving
from tests import variant_oracles as oracles
from tests.oracles import AMPLE_TIME
from tests.scenarios import as_graph
from tests.solvers.variants.test_zero_injection import observed_by

AMOUNTS = (
    lambda draw: draw.random(),
    lambda draw: draw.choice([0.1, 0.2, 0.3, 0.1 + 0.2, 0.7, 0.8, 0.1 + 0.7, 1 / 3]),
    lambda draw: draw.choice([0, 1, 2, 3, 4, 5]) / 6,
    lambda draw: draw.choice([1, 2, 3]) + draw.randrange(4) * 2.0**-51,
    lambda draw: 2.0**60 * draw.choice([1, 2, 3]),
)


@pytest.fixture
def prover(monkeypatch):
    """One process for all runs."""
    with closing(Prover()) as shared:
        for module in (solving, node_roles):
            monkeypatch.setattr(module, "closing", nullcontext)
            monkeypatch.setattr(module, "Prover", lambda: shared)
        yield shared


def written(number):
    return Fraction(str(number))


def problems(count, seed, kinds=(), **given):
    draw = random.Random(seed)
    for number, (graph, asked) in enumerate(oracles.random_problems(count, seed, kinds, most=8, **given)):
        yield graph, asked | {"costs": {node: AMOUNTS[number % len(AMOUNTS)](draw) for node in graph}}


def minima_among(sets, asked):
    """The cheapest, and of those the ones with the fewest free members."""
    keys = [(oracles.cost_of(asked, each), sum(not asked["costs"][node] for node in each)) for each in sets]
    return [each for each, key in zip(sets, keys, strict=True) if key == min(keys)]


def check_minimum(graph, asked, minima):
    least = oracles.cost_of(asked, minima[0])
    for method in ("greedy", "best"):
        run = solvers.solve(graph, method=method, time_limit=AMPLE_TIME, **asked)
        paid = oracles.cost_of(asked, run.members)
        assert paid <= written(run.cost) <= paid * (1 + Fraction(1, 2**51))
        assert set(run.members) in minima if run.optimal else written(run.lower_bound) <= least, (graph.edges, asked)
        assert run.optimal or method == "greedy"


@pytest.mark.parametrize("given", [{"kinds": ["directed", "fold", "targets"]}, {"connected": True}])
def test_a_proved_set_is_the_cheapest_to_the_last_digit(prover, given):
    for graph, asked in problems(200, 1, **given):
        if minima := minima_among(oracles.minimum_sets(graph, asked), asked):
            check_minimum(graph, asked, minima)


def test_so_it_is_with_zero_injection(prover):
    for graph, asked in problems(150, 2):
        graph, asked = graph.to_undirected(), asked | {"zero_injection": list(graph)[::3], "rule": "kirchhoff"}
        sets = [each for each in oracles.allowed_sets(graph, asked) if observed_by(graph, asked, each) == set(graph)]
        if sets:
            check_minimum(graph, asked, minima_among(sets, asked))


@pytest.mark.parametrize("variant", [{}, {"connected": True}, {"zero_injection": []}])
@pytest.mark.parametrize("end", [0.7999999999999999, 0.8000000000000002])
def test_the_last_digit_chooses_between_two_sets(prover, variant, end):
    """The nodes 0 and 1 together observe what node 2 does alone."""
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (2, 3), (1, 4), (2, 4)])
    run = solvers.solve(graph, costs={0: 0.1, 1: 0.7, 2: end, 3: 1000 / 3, 4: 1000 / 3}, **variant)
    assert run.optimal and sorted(run.members) == ([2] if end < 0.8 else [0, 1])


def test_roles_follow_the_exact_sums(prover):
    path = nx.path_graph("abc")
    path.add_node("far")
    assert solvers.roles(path, costs={"a": 0.1, "b": 0.8, "c": 0.7, "far": 1 / 3}).sometimes == ["a", "b", "c"]
    for graph, asked in problems(300, 3, ["directed", "fold"]):
        if minima := minima_among(oracles.minimum_sets(graph, asked), asked):
            found, always, ever = solvers.roles(graph, **asked), set.intersection(*minima), set.union(*minima)
            assert (set(found.always), set(found.sometimes), found.undecided) == (always, ever - always, []), asked


@pytest.mark.parametrize("most_tried", [budget._MOST_TRIED_IN_FULL, 0])
def test_a_budget_buys_the_most_weight_that_it_pays_for_exactly(prover, monkeypatch, most_tried):
    monkeypatch.setattr(budget, "_MOST_TRIED_IN_FULL", most_tried)
    monkeypatch.setattr(budget, "_COOLINGS_BEFORE_PROOF", 0)
    draw = random.Random(4)
    for graph, asked in problems(200 if most_tried else 60, 4, ["directed"]):
        amount, observers = draw.choice(AMOUNTS), oracles.observers_of(graph, asked)
        weights, sets = {node: amount(draw) for node in graph}, list(oracles.allowed_sets(graph, asked))
        # The nearest float to some set's cost is as often just too little as it is enough.
        money = float(oracles.cost_of(asked, draw.choice(sets[: len(sets) // 2 + 1])))

        def worth(members, observers=observers, weights=weights):
            return sum(written(weights[node]) for node, could in observers.items() if could & members)

        if not (within := [each for each in sets if oracles.cost_of(asked, each) <= written(money)]):
            with pytest.raises(solvers.InputError, match="pinned"):
                solvers.solve(graph, budget=money, weights=weights, **asked)
            continue
        most = max(map(worth, within))
        for method in ("greedy", "exact"):
            run = solvers.solve(graph, method=method, budget=money, weights=weights, **asked)
            served = worth(set(run.members))
            assert set(run.members) in within and run.cost <= money
            assert served == most if run.optimal else written(run.upper_bound) >= most, (graph.edges, asked, weights)
            assert written(run.lower_bound) <= min(
                oracles.cost_of(asked, each) for each in within if worth(each) >= served
            ) * (1 + Fraction(1, 2**51))
            assert run.optimal or method == "greedy"


def test_a_minimum_s_cost_is_a_budget_that_observes_all(prover, monkeypatch):
    """Without the budget's integer program, which would take too long on a large network."""

    def check_that_all_is_served(search, _):
        assert search.served == search.bound

    monkeypatch.setattr(budget.BudgetSearch, "_prove", check_that_all_is_served)
    graphs = [nx.gnp_random_graph(9, 0.25, seed) for seed in range(200)]
    for seed, graph in enumerate([*graphs, nx.random_geometric_graph(300, 0.07, seed=1)]):
        asked = {"costs": np.random.default_rng(seed).uniform(1, 2, len(graph)), "time_limit": AMPLE_TIME}
        assert solvers.solve(graph, budget=solvers.solve(graph, **asked).cost, **asked).observed == len(graph), seed


def test_huge_costs_that_differ_in_their_last_digits(prover):
    """Fewer members are always cheaper here, so a base of 10⁴ has the same minima, and is safe in floating point."""
    graph, extras = nx.random_geometric_graph(400, 0.085, seed=0), np.random.default_rng(0).integers(1, 100, 400)
    observing = optimize.LinearConstraint(nx.to_numpy_array(graph) + np.eye(400), lb=1)
    truth = optimize.milp(10**4 + extras, integrality=1, constraints=observing, options={"mip_rel_gap": 0}).x > 0.5
    run = solvers.solve(graph, costs=10**12 + extras)
    assert run.lower_bound <= (10**12 + extras)[truth].sum() <= run.cost


def test_the_checker_allows_no_digit_above_the_budget():
    graph, both = as_graph(nx.path_graph(2)), np.arange(2)
    assert broken_rule(graph, Problem(costs=np.array([0.1, 0.2]), budget=0.3), both) == ""
    assert broken_rule(graph, Problem(costs=np.array([0.1, 0.7]), budget=0.1 + 0.7), both) == "the budget"


def test_the_least_cost_with_spare_free_members_is_no_proved_minimum():
    spare = 0
    for seed in range(60):
        graph = nx.gnp_random_graph(9, 0.25, seed)
        fewest = len(oracles.minimum_sets(graph, {})[0])
        run = solvers.solve(graph, method="greedy", costs=dict.fromkeys(graph, 0))
        if run.size > fewest:
            spare += 1
            assert not run.optimal and "the least cost, but" in repr(run)
    assert spare


@pytest.mark.parametrize("base", [10**12, 10**30])
def test_highs_tells_apart_what_lies_below_its_tolerance(prover, base):
    """A cover of nearly equal costs, with a budget of nearly equal prices."""
    draw, subsets = np.random.default_rng(5), (np.arange(2**12)[:, None] >> np.arange(12) & 1).astype(bool)
    for _ in range(4):
        rows = np.array([draw.choice(12, 4, replace=False) for _ in range(14)])
        costs, prices = draw.integers(1, 100, (2, 12)).astype(object) + base
        covers = subsets[subsets[:, rows].any(axis=2).all(axis=1)]
        money = sorted(covers @ prices)[3]
        program = Program(costs, np.arange(0, 57, 4), rows.ravel(), np.ones(56, int), np.ones(14, int))
        program, allowed = program.with_budget(np.arange(12), prices, money), covers[covers @ prices <= money]
        findings = list(prover.attempt(program, allowed[(allowed @ costs).argmax()], "highs", AMPLE_TIME))
        assert max(bound for bound, _ in findings) == min(allowed @ costs)
