"""The Markov chain against the exact weights of all dominating sets."""

import math
from collections import Counter
from itertools import product

import networkx as nx
import numpy as np
import pytest

import solvers
from solvers.graph import Graph
from solvers.theory.markov_chain import NO_HOP, Chain
from tests.oracles import to_networkx

# Unequal degrees test the hop's acceptance, which is always 1 on a regular graph.
NETWORKS = {
    "a star with a tail": nx.Graph([(0, 1), (0, 2), (0, 3), (3, 4)]),
    "a ring": nx.cycle_graph(5),
    "a lollipop": nx.lollipop_graph(4, 2),
    "a link and a lone node": nx.Graph({0: [1], 2: []}),
    **{f"random {seed}": nx.gnm_random_graph(7, 9, seed) for seed in range(2)},
}


@pytest.mark.parametrize(("x", "hops"), [(0.5, True), (2.5, True), (1.5, False)])
@pytest.mark.parametrize("name", NETWORKS)
def test_each_set_is_visited_as_often_as_its_weight_says(name, x, hops):
    network, samples = NETWORKS[name], 20_000
    weights = {
        bytes(flags): math.exp(-x * sum(flags))
        for flags in product((0, 1), repeat=len(network))
        if nx.is_dominating_set(network, np.flatnonzero(flags).tolist())
    }
    chain, visits = Chain(Graph.from_links(len(network), list(network.edges)), 1, hops=hops), Counter()
    for _ in range(samples):
        chain.advance(x, 30)
        visits[chain.occupied.tobytes()] += 1
    assert visits.keys() <= weights.keys()
    for flags, weight in weights.items():
        expected = samples * weight / sum(weights.values())
        assert abs(visits[flags] - expected) < 5 * math.sqrt(expected) + 3


def test_a_cold_set_still_dominates_and_its_hops_follow_links():
    graph = solvers.load("static:n=300,c=4,lambda=2.5")
    network, chain = nx.convert_node_labels_to_integers(to_networkx(graph)), Chain(graph, 3)
    for x in range(1, 14):
        chain.advance(x, 3)
        assert nx.is_dominating_set(network, np.flatnonzero(chain.occupied).tolist())
    arrived = np.flatnonzero(chain.occupied & (chain.came_from != NO_HOP))
    assert len(arrived) and all(network.has_edge(node, chain.came_from[node]) for node in arrived)


def test_a_warm_chain_lands_on_population_dynamics_and_a_quench_stays_above_it():
    graph = solvers.load("er:n=20000,c=10")
    chain, shares = Chain(graph, 1), {}
    for x in (2, 4, 8):
        chain.advance(x, 150)
        shares[x] = chain.size / graph.node_count
    assert [shares[2], shares[4]] == pytest.approx([0.2445, 0.167], abs=0.005)
    assert shares[8] > 0.122 + 0.005
