import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree, distance

from explorer.layouts.kinds import LAYOUTS, chosen_layout, lay_out, place_run
from explorer.layouts.repulsion import new_tree, repel
from solvers import load
from solvers.algorithms.replay import NEVER
from solvers.runs.run import record
from tests.oracles import to_networkx
from tests.scenarios import as_graph

AWKWARD = [
    nx.Graph(),
    nx.empty_graph(1),
    nx.empty_graph(300),
    nx.path_graph(2),
    nx.star_graph(200),
    nx.complete_graph(30),
    nx.disjoint_union_all([nx.cycle_graph(size) for size in range(3, 50)]),
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_node_gets_its_own_finite_place(layout):
    for graph in AWKWARD:
        positions = place_run(as_graph(graph), record(as_graph(graph), "glr", 1).replay, layout).positions
        assert np.all(np.abs(positions) <= 1.0001)
        assert len(np.unique(positions, axis=0)) == len(graph)


def test_the_force_layout_unfolds_a_lattice():
    lattice = nx.grid_2d_graph(25, 25)
    positions = lay_out(as_graph(lattice), "force").positions
    assert np.corrcoef(distance.pdist(positions), distance.pdist(list(lattice)))[0, 1] > 0.97


def test_repulsion_is_close_to_the_exact_sum():
    points = np.random.default_rng(1).normal(size=(1500, 2))
    forces = np.empty_like(points)
    repel(points, 0, len(points), new_tree(len(points)), 1e-3, forces)
    apart = points[:, None] - points
    exact = (apart / ((apart**2).sum(axis=2, keepdims=True) + 1e-6)).sum(axis=1)
    assert np.linalg.norm(forces - exact) < 0.05 * np.linalg.norm(exact)


def test_peeling_puts_the_core_inside_and_the_first_step_outside():
    graph = load("er:n=5000,c=3")
    replay = record(graph, "glr", 1).replay
    placement = lay_out(graph, "peeling")
    rings, removed_at = placement.positions[~placement.is_aside], replay.removed_at[~placement.is_aside]
    radius = np.hypot(*(rings - (rings.min(axis=0) + rings.max(axis=0)) / 2).T)
    core, first = removed_at == NEVER, removed_at <= 4
    assert radius[core].max() < radius[~core & ~first].min() <= radius[~core & ~first].max() < radius[first].min()


@pytest.mark.parametrize("layout", ["force", "peeling", "domains"])
def test_tiny_components_lie_in_a_narrow_strip_to_the_right(layout):
    graph = load("er:n=3000,c=2")
    positions = place_run(graph, record(graph, "hybrid", 1).replay, layout).positions
    is_main = np.isin(graph.names, list(max(nx.connected_components(to_networkx(graph)), key=len)))
    assert positions[is_main, 0].max() < positions[~is_main, 0].min()
    assert np.ptp(positions[~is_main, 0]) < 0.35 * np.ptp(positions[is_main, 0])


@pytest.mark.parametrize("source", ["er:n=400,c=3", "static:n=30000,c=4,lambda=2.3", "er:n=30000,c=4", "lesmis"])
def test_each_domain_has_a_disc_of_its_own_around_the_core(source):
    graph = load(source)
    replay = record(graph, "glr", 1).replay
    placement, members = place_run(graph, replay, "domains"), np.flatnonzero(replay.occupied_at != NEVER)
    positions, radii = placement.positions, placement.discs[members]
    inside = KDTree(positions).query_ball_point(positions[members], radii)
    assert sorted(np.concatenate(inside)) == np.flatnonzero(replay.observed_at != NEVER).tolist()
    for member, nodes in zip(members, inside, strict=True):
        assert set(nodes) <= {member, *graph.indices[graph.indptr[member] : graph.indptr[member + 1]]}
    core = positions[replay.observed_at == NEVER]
    if len(core):
        middle = core.mean(axis=0)
        assert np.hypot(*(core - middle).T).max() < np.hypot(*(positions[members] - middle).T).min()


@pytest.mark.parametrize(
    ("source", "layout"),
    [
        ("er:n=400,c=3", "domains"),
        ("er:n=100000,c=3", "domains"),
        ("static:n=20000,c=4,lambda=2.5", "domains"),
        ("er:n=1000,c=1", "force"),
        ("lesmis", "force"),
        ("ieee118", "force"),
        ("ieee300", "force"),
        ("geometric:n=600,c=9", "own"),
    ],
)
def test_unless_it_is_chosen_the_layout_follows_the_network(source, layout):
    graph = load(source)
    assert (chosen_layout(graph, None), chosen_layout(graph, "peeling")) == (layout, "peeling")


def test_a_square_block_of_streets_is_drawn_square_at_any_latitude():
    block = nx.cycle_graph(4)
    for node, (east, north) in enumerate([(0, 0), (0.002, 0), (0.002, 0.001), (0, 0.001)]):
        block.add_node(node, lon=10 + east, lat=60 + north)  # here a degree eastwards is half as long
    width, height = np.ptp(lay_out(as_graph(block), "own").positions, axis=0)
    assert width == pytest.approx(height, rel=0.01)
