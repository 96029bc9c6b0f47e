from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from explorer.layouts.nested_discs import nested_discs
from explorer.layouts.nesting import NO_DOMAIN, Nesting
from solvers import load
from solvers.analysis.hierarchy import build_hierarchy

SOURCES = ["karate", "er:n=400,c=1.2", "static:n=600,c=4,lambda=2.5", "er:n=9,c=0"]


def nesting_of(source):
    return Nesting.of(build_hierarchy(load(source), "hybrid", 1))


@pytest.mark.parametrize("source", SOURCES)
def test_sizes_trails_and_tiny_components_agree_with_networkx(source):
    nesting = nesting_of(source)
    network = nx.empty_graph(nesting.graph.node_count)
    network.add_edges_from(nesting.graph.links.tolist())
    largest, sizes = max(map(len, nx.connected_components(network))), Counter()
    holders = [nesting.holders(level) for level in range(nesting.top + 1)]
    for node in network:
        owners = [node]
        while nesting.parents[owners[-1]] != NO_DOMAIN:
            owners.append(nesting.parents[owners[-1]])
        sizes.update(owners)
        assert owners == [each[node] for each in holders]
        component, trail = len(nx.node_connected_component(network, node)), nesting.trail(node)
        assert trail == owners[: len(trail)] and nesting.sizes[trail[-1]] == component
        assert len(trail) <= 2 or nesting.sizes[trail[-2]] < component
        assert nesting.is_aside[node] == (8 * component <= largest)
    assert dict(enumerate(nesting.sizes)) == sizes


@pytest.mark.parametrize("source", SOURCES)
def test_discs_lie_inside_their_owners_and_apart_from_each_other(source):
    nesting = nesting_of(source)
    centres, radii = nested_discs(nesting)
    held = np.flatnonzero(nesting.parents != NO_DOMAIN)
    owners = nesting.parents[held]
    assert (np.linalg.norm(centres[held] - centres[owners], axis=1) + radii[held] <= radii[owners] + 1e-6).all()
    for level in range(nesting.top + 1):
        span = nesting.span(level)
        assert (pdist(centres[span]) >= pdist(radii[span, None], lambda one, other: one[0] + other[0]) - 1e-6).all()
    lefts, rights, is_aside = centres[:, 0] - radii, centres[:, 0] + radii, nesting.is_aside
    assert lefts[is_aside].min(initial=np.inf) > rights[~is_aside].max()
