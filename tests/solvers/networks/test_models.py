import collections

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from solvers import InputError, load
from solvers.networks.models import ModelSpec
from tests.oracles import to_networkx


@pytest.mark.parametrize("model", ["er:", "static:lambda=2.3,", "static:lambda=4,"])
@pytest.mark.parametrize(("n", "c", "links"), [(1000, 3, 1500), (50, 0, 0), (12, 11, 66), (2001, 2.4, 2401), (0, 0, 0)])
def test_exactly_cn_over_2_links(model, n, c, links):
    graph = load(f"{model}n={n},c={c}")
    assert (graph.node_count, graph.link_count) == (n, links)


def test_regular_networks_of_every_small_size():
    for n in range(1, 26):
        for c in range(0, n, 1 + n % 2):
            assert set(load(f"regular:n={n},c={c},seed={n + c}").degrees) == {c}


def test_erdos_renyi_draws_every_link_equally_often():
    counts = collections.Counter(
        tuple(link) for seed in range(1500) for link in load(f"er:n=6,c=1,seed={seed}").links.tolist()
    )
    assert len(counts) == 15
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_static_degrees_follow_the_weights():
    n, c, exponent = 50_000, 4, 3.5
    weights = np.arange(1, n + 1) ** (-1 / (exponent - 1))
    expected = (n * c * weights / weights.sum()).reshape(10, -1).sum(axis=1)
    found = load(f"static:n={n},c={c},lambda={exponent}").degrees.reshape(10, -1).sum(axis=1)
    assert found == pytest.approx(expected, rel=0.03)


def test_pure_degrees_follow_the_power_law():
    degrees = load("pure:n=200000,lambda=2.5").degrees
    assert degrees.min() == 1
    assert degrees.max() <= 200000 ** (1 / 1.5) + 1
    assert np.bincount(degrees)[1:5] / 200000 == pytest.approx(stats.zipf(2.5).pmf([1, 2, 3, 4]), abs=0.003)


def test_tiny_pure_networks_near_lambda_2_are_found():
    for n in range(2, 30):
        assert load(f"pure:n={n},lambda=2.01,seed={n}").degrees.min() >= 1


@pytest.mark.parametrize("model", ["er:c=3", "regular:c=3", "static:c=3,lambda=3", "pure:lambda=2.5"])
def test_the_seed_decides_the_network(model):
    first, again, other = (load(f"{model},n=300,seed={seed}").links.tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("regular:n=11,c=3", "odd"),
        ("regular:n=10,c=2.5", "whole number"),
        ("er:n=10,c=10", "at most 9 neighbours"),
        ("static:n=10,c=12,lambda=3", "at most 9 neighbours"),
        ("static:n=10,c=2,lambda=2", "greater than 2"),
        ("pure:n=10,lambda=1.5", "greater than 2"),
        ("pure:n=1,lambda=3", "n ≥ 2"),
        ("er:n=10,c=nan", "finite"),
        ("er:n=inf,c=1", "finite"),
        ("er:n=10,c=-1", "at least 0"),
        ("er:n=ten,c=1", "must be a number"),
        ("er:n=1e12,c=1", "DOMSET_MAX_NODES"),
        ("er:n=1e6,c=1e5", "DOMSET_MAX_LINKS"),
        ("er:n=10", "needs a value such as c="),
        ("er:c=3", "size"),
        ("er:n=10,c=1,c=2", "twice"),
        ("er:n=10,c=1,k=2", "no setting 'k'"),
        ("er:10", "name=value"),
        ("karat", "did you mean karate"),
    ],
)
def test_impossible_sources_name_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        load(source)


def test_a_spec_survives_its_own_text():
    spec = ModelSpec.parse(" Static: λ=2.6666666666666665, c=3, N=1e4, seed=7")
    assert str(spec) == "static:n=10000,c=3,lambda=2.6666666666666665,seed=7"
    assert ModelSpec.parse(str(spec)) == spec


def test_the_grid_example_is_a_square_lattice():
    assert nx.is_isomorphic(to_networkx(load("grid")), nx.grid_2d_graph(10, 10))
