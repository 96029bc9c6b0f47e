import io
import json

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import KDTree

from explorer.drawing.maps.choice import map_of
from explorer.drawing.maps.image import Inks, finer, in_pixels
from explorer.drawing.maps.scene import map_scene
from explorer.drawing.maps.selection import INSIDE, OUTSIDE, select
from explorer.drawing.maps.voronoi import NO_NODE
from explorer.drawing.viewport import Viewport
from explorer.layouts.kinds import lay_out
from solvers import load
from solvers.analysis.hierarchy import Hierarchy, build_hierarchy
from solvers.graph import Graph

FIELD, TANGLE = "geometric:n=20000,c=9", "ba:n=2000,c=4"


def chart_of(source, levels=None):
    graph = load(source) if isinstance(source, str) else source
    hierarchy = Hierarchy(build_hierarchy(graph, "hybrid", 1).levels[:levels], [])
    return map_of(hierarchy, lay_out(graph, "own").positions)


def around(chart, node, reach):
    x, y = chart.positions[node].tolist()
    return Viewport.fitted((x - reach, x + reach, y - reach, y + reach), 400, 300)


@pytest.mark.parametrize("levels", [2, None])
@pytest.mark.parametrize(
    ("source", "kind"),
    [(FIELD, "regions"), ("lattice:n=2500,c=3.5", "regions"), ("ieee300", "regions"), (TANGLE, "discs")],
)
def test_regions_are_chosen_where_positions_keep_domains_together(source, kind, levels):
    assert chart_of(source, levels).kind == kind


@pytest.mark.parametrize("reach", [1.2, 0.1, 0.004])
def test_a_pixel_belongs_to_its_nearest_node(reach):
    chart = chart_of(FIELD)
    viewport, voronoi = around(chart, 5, reach), chart.voronoi
    rows, columns = np.indices((viewport.height, viewport.width)).reshape(2, -1) + 0.5
    points = np.column_stack([viewport.left + columns * viewport.pixel, viewport.top - rows * viewport.pixel])
    nearest, nodes = KDTree(chart.positions[voronoi.nodes]).query(points)[0], voronoi.raster(viewport).ravel()
    is_assigned = nodes != NO_NODE
    distances = np.linalg.norm(points - chart.positions[nodes], axis=1)
    assert (distances[is_assigned] <= nearest[is_assigned] + 2**0.5 * viewport.pixel).all()
    assert (
        is_assigned[nearest < voronoi.reach - 2**0.5 * viewport.pixel].all()
        and not is_assigned[nearest > voronoi.reach * 1.001].any()
    )


def test_zooming_in_opens_one_level_after_another_down_to_the_named_nodes():
    chart = chart_of(FIELD)
    nothing, views = select(chart.nesting, None), [around(chart, 5, 1 / 1.6**step) for step in range(10)]
    levels = [chart.tinted_level(view) for view in views]
    assert levels[0] >= 3 and levels[-1] == 1 and set(np.diff(levels)) == {0, -1}
    for view, level in zip(views, levels, strict=True):
        assert chart.domain_at(*chart.positions[5], view) == chart.nesting.holders(level)[5]
    assert map_scene(chart, views[0], nothing, dark=False)["lowest"] > 0
    dots = map_scene(chart, views[-1], nothing, dark=False)["dots"]
    nodes = [chart.nesting.graph.names.index(int(name)) for name in json.loads(dots["names"])]
    assert 5 in nodes and np.array_equal(dots["x"], chart.positions[nodes, 0])
    assert np.array_equal(dots["isMember"], np.isin(nodes, chart.nesting.hierarchy.levels[1].members))


@pytest.mark.parametrize("source", [FIELD, TANGLE])
def test_a_selection_lights_all_that_it_stands_for_and_pales_the_rest(source):
    chart = chart_of(source)
    nesting, nothing = chart.nesting, select(chart.nesting, None)
    domain = nothing.largest[1]
    level, selection = nesting.level_of(domain), select(nesting, domain)
    parts = selection.parts[nesting.span(0)]
    assert np.array_equal(parts == INSIDE, nesting.holders(level) == domain)
    assert np.array_equal(
        np.flatnonzero(parts != OUTSIDE), nesting.hierarchy.domains(level, domain - nesting.starts[level])[0]
    )
    inside = sorted(nesting.sizes[nesting.parents == domain], reverse=True)
    assert nesting.sizes[selection.largest].tolist() == inside[:8]

    viewport = Viewport.fitted(chart.bounds, 600, 500)
    columns, rows = in_pixels(chart.positions, finer(viewport)).round().astype(int).T
    before, after = (chart.paint(viewport, each, Inks.of(False)).image[rows, columns] for each in (nothing, selection))
    paling = after.sum(axis=1, dtype=int) - before.sum(axis=1, dtype=int)
    assert np.median(paling[parts == INSIDE]) == 0 and np.median(paling[parts == OUTSIDE]) > 0


@pytest.mark.parametrize("source", ["ba:n=20000,c=4", "er:n=100000,c=3"])
def test_a_map_too_large_for_its_nodes_has_a_loupe_on_some_stars(source):
    chart = chart_of(source)
    nothing = select(chart.nesting, None)
    loupe = map_scene(chart, Viewport.fitted(chart.bounds, 800, 600), nothing, dark=False)["loupe"]
    assert loupe["lowest"] == 0 and 5 < loupe["dots"]["isMember"].sum() < len(loupe["dots"]["x"]) / 2
    assert "loupe" not in map_scene(chart, around(chart, 5, 0.3), nothing, dark=False)


def coinciding():
    ring = load("regular:n=30,c=2")
    return Graph(ring.indptr, ring.indices, ring.names, coordinates=np.zeros((30, 2)))


@pytest.mark.parametrize(
    "graph",
    [Graph.from_links(count, np.empty((0, 2), int)) for count in (0, 1, 5)]
    + [Graph.from_links(2, [[0, 1]]), Graph.from_links(4, [[0, 1], [1, 2]]), coinciding()],
    ids=repr,
)
def test_the_barest_networks_have_a_map_with_all_their_nodes(graph):
    chart = chart_of(graph)
    scene = map_scene(chart, Viewport.fitted(chart.bounds, 300, 200), select(chart.nesting, None), dark=True)
    assert len(scene["dots"]["x"]) == graph.node_count
    assert Image.open(io.BytesIO(scene["image"].tobytes())).size == (600, 400)
