import numpy as np
import pytest

from solvers import load
from solvers.algorithms.leaf_removal import measure_core
from solvers.graph import Graph
from solvers.networks.degrees import degrees_of, generating_functions
from solvers.theory.ensembles import thinned, thinning_curve


@pytest.mark.parametrize("kept", [0, 0.003, 0.4, 1])
def test_thinning_substitutes_into_the_generating_function(kept):
    graph = load("static:n=50000,c=6,lambda=2.1")
    distribution = thinned(degrees_of(graph), kept)
    assert distribution.mean == pytest.approx(6 * kept)
    for z in (0.1, 0.7, 0.99):
        expected = np.mean((1 - kept + kept * z) ** graph.degrees)
        assert generating_functions(distribution, z)[0] == pytest.approx(expected, abs=1e-5)


def test_the_curve_is_what_leaf_removal_finds_with_some_of_the_links():
    graph = load("regular:n=60000,c=5")
    links = np.random.default_rng(1).permutation(graph.links)
    curve = thinning_curve(degrees_of(graph), graph.node_count, points=6)
    for degree, *predicted in zip(curve.values, curve.core, curve.occupied, strict=True):
        found = measure_core(Graph.from_links(60000, links[: round(30000 * degree)]))
        assert predicted == pytest.approx(found, abs=0.015)
