import hashlib

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from solvers import InputError, load
from solvers.networks.models import ModelSpec
from solvers.theory.ensembles import ensemble_threshold
from solvers.theory.percolation import predict
from tests.oracles import to_networkx

FINGERPRINTS = {
    "geometric:c=9": "03a03d211686",
    "lattice:c=3": "33c733d8ad07",
    "smallworld:c=5,p=0.2": "fc9abf24aeb9",
    "ba:c=5": "9cc67b834e97",
}


def link_set(graph):
    return set(map(tuple, graph.links.tolist()))


def degree_shares(graph, count=14):
    return np.bincount([degree for _, degree in graph.degree], minlength=count)[:count] / len(graph)


@pytest.mark.parametrize("model", FINGERPRINTS)
def test_a_seed_means_the_same_network_for_ever(model):
    first, other = (load(f"{model},n=500,seed={seed}").links.astype("<i4").tobytes() for seed in (1, 2))
    assert hashlib.sha256(first).hexdigest()[:12] == FINGERPRINTS[model]
    assert first != other


@pytest.mark.parametrize(("n", "c"), [(2, 1), (7, 6), (40, 0.1), (40, 30), (700, 9), (700, 2.41)])
def test_geometric_links_are_the_closest_pairs(n, c):
    graph = load(f"geometric:n={n},c={c}")
    closest = np.argsort(pdist(graph.coordinates))[: round(n * c / 2)]
    assert link_set(graph) == set(map(tuple, np.column_stack(np.triu_indices(n, 1))[closest].tolist()))


def test_a_field_is_wider_than_tall_and_neighbours_have_close_numbers():
    graph = load("geometric:n=40000,c=9")
    width, height = np.ptp(graph.coordinates, axis=0)
    assert width / height == pytest.approx(4 / 3, rel=0.01)
    assert np.diff(graph.links).max() < 3 * width


@pytest.mark.parametrize("model", ["geometric", "lattice"])
def test_a_larger_c_only_adds_links(model):
    sparse, dense = (load(f"{model}:n=900,c={c}") for c in (1.5, 3.5))
    assert np.array_equal(sparse.coordinates, dense.coordinates)
    assert link_set(sparse) < link_set(dense)


def test_a_lattice_keeps_some_links_of_the_nearest_square():
    full, diluted = load("lattice:n=140,c=4"), load("lattice:n=150,c=2.5")
    places = dict(zip(full.names, map(tuple, abs(full.coordinates)), strict=True))
    assert nx.utils.edges_equal(nx.relabel_nodes(to_networkx(full), places).edges, nx.grid_2d_graph(12, 12).edges)
    assert (diluted.node_count, diluted.link_count) == (144, 180)


def diluted_grid():
    grid = nx.grid_2d_graph(70, 70)
    links = list(grid.edges)
    grid.remove_edges_from(links[index] for index in np.random.default_rng(1).permutation(len(links))[7350:])
    return grid


@pytest.mark.parametrize(
    ("source", "reference"),
    [
        ("geometric:c=6", lambda: nx.random_geometric_graph(4900, (6.08 / 4900 / np.pi) ** 0.5, seed=1)),
        ("lattice:c=3", diluted_grid),
        ("smallworld:c=6,p=0.2", lambda: nx.watts_strogatz_graph(4900, 6, 0.2, seed=1)),
        ("smallworld:c=4,p=1", lambda: nx.watts_strogatz_graph(4900, 4, 1, seed=1)),
        ("ba:c=6", lambda: nx.barabasi_albert_graph(4900, 3, seed=1)),
    ],
)
def test_statistics_equal_those_of_networkx(source, reference):
    ours, theirs = to_networkx(load(f"{source},n=4900")), reference()
    assert ours.number_of_edges() == pytest.approx(theirs.number_of_edges(), rel=0.02)
    assert degree_shares(ours) == pytest.approx(degree_shares(theirs), abs=0.025)
    for statistic, tolerance in ((nx.average_clustering, 0.015), (nx.degree_assortativity_coefficient, 0.06)):
        assert statistic(ours) == pytest.approx(statistic(theirs), abs=tolerance)


def test_without_rewiring_a_small_world_is_a_ring():
    ring = nx.relabel_nodes(nx.watts_strogatz_graph(30, 6, 0), lambda node: node + 1)
    assert nx.utils.edges_equal(to_networkx(load("smallworld:n=30,c=6,p=0")).edges, ring.edges)


def test_every_small_size_and_degree_is_generated():
    for n in range(12):
        for c in np.arange(0, max(n - 1, 0) + 0.1, 0.5):
            for model in ("geometric:", "smallworld:p=0,", "smallworld:p=1,"):
                assert load(f"{model}n={n},c={c}").link_count == round(n * c / 2)
            assert load(f"lattice:n={n},c={min(c, 4)}").node_count == round(n**0.5) ** 2
            star = int(np.ceil(c / 2))
            assert load(f"ba:n={n},c={c}").link_count == star + int(max(n - star - 1, 0) * c / 2)


@pytest.mark.parametrize(
    "source",
    ["geometric:c=5", "lattice:c=2.5", "smallworld:c=6,p=0.3", "smallworld:c=3.4,p=0.6", "ba:c=4", "ba:c=3", "ba:c=1"],
)
def test_the_theory_is_fed_with_the_model_s_own_degrees(source):
    spec = ModelSpec.parse(f"{source},n=1e5")
    distribution, degrees = spec.degree_distribution(), spec.generate().degrees
    assert distribution.mean == pytest.approx(spec.values["c"])
    for z in (0.2, 0.6, 0.9):
        expected = np.exp(distribution.degrees * (z - 1)) if distribution.is_poisson else z**distribution.degrees
        assert np.mean(z**degrees) == pytest.approx(distribution.node_shares @ expected, abs=0.003)


@pytest.mark.parametrize("source", ["lattice:c=1", "smallworld:c=1,p=0.5", "ba:c=1"])
def test_the_theory_s_core_appears_at_its_threshold(source):
    spec = ModelSpec.parse(source)
    below, above = (spec.changed({"c": ensemble_threshold(spec) + step}) for step in (-0.02, 0.02))
    assert predict(below.degree_distribution()).core < 1e-6 < predict(above.degree_distribution()).core


def test_no_threshold_is_reported_where_there_are_no_leaves():
    assert ensemble_threshold(ModelSpec.parse("ba:c=1"), "all") is None


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("lattice:n=100,c=9", "c must be at most 4"),
        ("geometric:n=5,c=9", "at most 4 neighbours"),
        ("smallworld:n=50,c=4", "needs a value such as p="),
        ("smallworld:n=50,c=4,p=2", "p must be at most 1"),
        ("ba:n=1e6,c=1e3", "DOMSET_MAX_LINKS"),
    ],
)
def test_impossible_values_name_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        load(source)


def test_five_queens_watch_the_chessboard():
    board = load("queens")
    assert (board.node_count, board.link_count) == (64, 728)
    assert board.coordinates[[board.names.index(name) for name in ("a1", "c2")]].tolist() == [[0, 0], [2, 1]]
    assert nx.is_dominating_set(to_networkx(board), ["a1", "c3", "d4", "e5", "g7"])
