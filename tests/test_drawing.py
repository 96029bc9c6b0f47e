import networkx as nx
import numpy as np
import pytest
from scipy.spatial import distance

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.raster import node_per_pixel
from explorer.drawing.scene import scene_of
from explorer.drawing.viewport import Viewport
from explorer.layouts.kinds import LAYOUTS, lay_out
from explorer.layouts.repulsion import new_tree, repel
from explorer.story.timeline import MOST_STEPS, timeline_of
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


def test_a_crowded_pixel_shows_a_fair_sample_of_its_nodes():
    positions = np.random.default_rng(2).random((200_000, 2), np.float32)
    pixels, nodes = node_per_pixel(positions, np.arange(200_000), Viewport(0, 1, 0, 1, 50, 40))
    assert np.array_equal(
        pixels, (positions[nodes, 1] * 40.0).astype(int) * 50 + (positions[nodes, 0] * 50.0).astype(int)
    )
    assert np.mean(nodes < 60_000) == pytest.approx(0.3, abs=0.04)


def test_a_scene_turns_from_rasters_to_glyphs_as_the_view_closes_in():
    graph = load_source("er:n=30000,c=3")
    recording, positions = record(graph, "glr", 1), lay_out(graph, "force")
    picture = ReplayPicture(graph, positions, positions, timeline_of(graph, recording), recording.replay)
    far = scene_of(picture, Viewport.fitted(picture.bounds, 400, 300), 0)
    assert "dots" in far and "threads" in far
    near = scene_of(picture, Viewport(-0.04, 0.04, -0.03, 0.03, 400, 300), 0)
    inside = np.all(np.abs(positions) <= [0.04, 0.03], axis=1)
    assert "dots" not in near
    assert near["nodes"]["names"] == [str(node + 1) for node in np.flatnonzero(inside)]
    drawn = set(zip(near["links"]["x0"], near["links"]["x1"], strict=True))
    assert drawn >= set(map(tuple, positions[graph.links[inside[graph.links].any(axis=1)], 0]))


@pytest.mark.parametrize("method", ["glr", "greedy", "hybrid", "bpd"])
@pytest.mark.parametrize("graph", [nx.path_graph(6000), nx.gnm_random_graph(9000, 20000, seed=1), *AWKWARD[:4]])
def test_a_timeline_ends_on_the_result_and_explains_every_step(graph, method):
    recording = record(as_graph(graph), method, 1)
    timeline, run = timeline_of(as_graph(graph), recording), recording.run
    assert len(timeline.sentences) <= MOST_STEPS
    assert (timeline.occupied[0], timeline.unobserved[0]) == (0, len(graph))
    assert (timeline.occupied[-1], timeline.unobserved[-1]) == (run.size, 0 if run.dominating else run.core)
    if run.core and method != "greedy":
        assert timeline.unobserved[timeline.core_step] == run.core
        assert f"{run.core:,} nodes still unobserved are the core" in timeline.sentences[timeline.core_step]
    assert all(sentence.endswith(".") and ": ." not in sentence for sentence in timeline.sentences)
