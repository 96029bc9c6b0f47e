import networkx as nx
import numpy as np
import pytest

from solvers.theory.bethe import propagate
from tests import oracles
from tests.scenarios import as_graph

FORESTS = [nx.random_labeled_tree(size, seed=size) for size in range(1, 13)] + [
    nx.star_graph(8),
    nx.disjoint_union(nx.path_graph(5), nx.empty_graph(2)),
]


@pytest.mark.parametrize("x", [0.3, 2, 10, 45])
def test_marginals_on_trees_equal_enumeration(x):
    for tree in FORESTS:
        beliefs = propagate(as_graph(tree), x)
        assert beliefs.converged
        assert beliefs.probabilities == pytest.approx(oracles.enumerate_sets(tree, x)[1], abs=1e-7)


@pytest.mark.parametrize("x", [0.3, 2, 10, 45])
def test_free_energy_and_entropy_on_trees_equal_enumeration(x):
    for tree in FORESTS:
        total, marginals = oracles.enumerate_sets(tree, x)
        state = propagate(as_graph(tree), x).state
        assert state.f * len(tree) == pytest.approx(-np.log(total) / x, abs=1e-7)
        assert state.s * len(tree) == pytest.approx(np.log(total) + x * sum(marginals), abs=1e-6)


def test_a_huge_hub_neither_overflows_nor_divides_by_zero():
    probabilities = propagate(as_graph(nx.star_graph(50_000)), 10).probabilities
    assert probabilities[0] == pytest.approx(1)
    assert probabilities[1:] == pytest.approx(1 / (1 + np.exp(10)))
