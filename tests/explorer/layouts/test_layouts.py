import networkx as nx
import numpy as np
import pytest
from scipy.spatial import distance

from explorer.layouts.kinds import LAYOUTS, lay_out
from explorer.layouts.repulsion import new_tree, repel
from solvers.algorithms.replay import NEVER
from solvers.networks.conversion import as_graph
from solvers.networks.sources import load_source
from solvers.run import record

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
        positions = lay_out(as_graph(graph), layout)
        assert np.all(np.abs(positions) <= 1.0001)
        assert len(np.unique(positions, axis=0)) == len(graph)


def test_the_force_layout_unfolds_a_lattice():
    lattice = nx.grid_2d_graph(25, 25)
    positions = lay_out(as_graph(lattice), "force")
    assert np.corrcoef(distance.pdist(positions), distance.pdist(list(lattice)))[0, 1] > 0.97


def test_repulsion_is_close_to_the_exact_sum():
    points = np.random.default_rng(1).normal(size=(1500, 2))
    forces = np.empty_like(points)
    repel(points, 0, len(points), new_tree(len(points)), 1e-3, forces)
    apart = points[:, None] - points
    exact = (apart / ((apart**2).sum(axis=2, keepdims=True) + 1e-6)).sum(axis=1)
    assert np.linalg.norm(forces - exact) < 0.05 * np.linalg.norm(exact)


def test_peeling_puts_the_core_inside_and_the_first_step_outside():
    graph = load_source("er:n=5000,c=3")
    replay = record(graph, "glr", 1).replay
    radius = np.hypot(*lay_out(graph, "peeling").T)
    core, first = replay.removed_at == NEVER, replay.removed_at <= 4
    assert radius[core].max() < radius[~core & ~first].min() <= radius[~core & ~first].max() < radius[first].min()
