import json

import networkx as nx
import numpy as np
import pytest

from explorer.drawing.cells import count_cells
from explorer.drawing.raster import count_points
from explorer.drawing.scene import link_scene, node_scene
from explorer.drawing.territory import territories
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Viewport
from explorer.layouts.kinds import place_run
from explorer.story.timeline import timeline_of
from solvers import load
from solvers.algorithms.replay import NEVER_STEP
from solvers.runs.run import record
from tests.oracles import to_networkx


def pictured(source, method="hybrid", layout=None):
    graph = load(source)
    recording = record(graph, method, 1)
    placement = place_run(graph, recording.replay, layout)
    return picture_of(graph, placement, timeline_of(graph, recording), recording.replay)


def neighbours(graph, node):
    return graph.indices[graph.indptr[node] : graph.indptr[node + 1]].tolist()


@pytest.mark.parametrize("layout", ["force", "domains"])
@pytest.mark.parametrize(
    ("source", "method"), [("er:n=300,c=3", "glr"), ("ieee118", "best"), ("er:n=3000,c=5", "hybrid")]
)
def test_a_star_joins_each_node_to_a_member_that_observed_it_first(source, method, layout):
    picture = pictured(source, method, layout)
    graph, occupied_at, positions = picture.graph, picture.occupied_at, picture.positions
    second = picture.spare_observer_at(np.arange(graph.node_count))
    for node, observer in enumerate(picture.domains.observers):
        earliest = min((occupied_at[other] for other in neighbours(graph, node)), default=NEVER_STEP)
        first = [other for other in neighbours(graph, node) if occupied_at[other] == earliest < occupied_at[node]]
        assert observer in (first or [-1])
        if first and layout == "force":
            distances = np.hypot(*(positions[[observer, *first]] - positions[node]).T)
            assert distances[0] <= distances.min() * 1.0001
        if first and layout == "domains" and occupied_at[node] == NEVER_STEP:
            assert np.hypot(*(positions[observer] - positions[node])) < picture.placement.discs[observer]
        assert second[node] == sorted([NEVER_STEP, *occupied_at[[node, *neighbours(graph, node)]]])[1]


def test_a_pixel_belongs_to_the_nearest_star_and_appears_with_its_node():
    picture = pictured("geometric:n=200,c=9")
    domains, view = picture.domains, Viewport.fitted(picture.bounds, 400, 300)
    ground, columns, rows = territories(domains, view), *np.meshgrid(np.arange(400), np.arange(300))
    pixels = (view.left + (columns.ravel() + 0.5) * view.pixel) + 1j * (view.bottom + (rows.ravel() + 0.5) * view.pixel)
    nodes = picture.positions.astype(float) @ [1, 1j]
    spans, offsets = nodes[domains.owners] - nodes, pixels[::7, None] - nodes
    along = np.clip((offsets * spans.conj()).real / (np.abs(spans) ** 2 + 1e-18), 0, 1)
    distances = np.abs(offsets - along * spans)
    nearest, runner_up = np.sort(distances, axis=1)[:, :2].T
    is_clear = (nearest < domains.reach - view.pixel) & (runner_up > nearest + 1e-4)
    assert is_clear.mean() > 0.3 and not ground.alpha[::7][nearest > domains.reach + view.pixel].any()
    assert np.array_equal(ground.at[::7][is_clear], domains.joined_at[distances.argmin(axis=1)][is_clear])
    assert np.array_equal(ground.tint[::7][is_clear], domains.tints[distances.argmin(axis=1)][is_clear])


def test_linked_domains_of_a_field_differ_in_tint_and_a_hairball_has_no_territories():
    picture = pictured("geometric:n=2000,c=9")
    owners, tints = picture.domains.owners[picture.graph.links], picture.domains.tints[picture.graph.links]
    assert np.mean((tints[:, 0] == tints[:, 1])[owners[:, 0] != owners[:, 1]]) < 0.02
    assert pictured("er:n=1000,c=6", layout="force").domains.reaches is None


@pytest.mark.parametrize("step", [0, 40, 599])
def test_the_browsers_counts_mix_to_what_datashader_finds(step):
    picture, view = pictured("geometric:n=40000,c=9"), Viewport(-1.01, 1.01, -1.01, 1.01, 90, 90)
    cells = count_cells(picture, np.arange(40000), view, step)
    grid = Viewport(*view.bounds, *cells["grid"][:2])
    totals = count_points(picture.positions, grid).ravel()
    assert np.abs(totals[cells["places"]].astype(int) - cells["totals"]).sum() <= 4  # a node on a cell's very edge
    for name, change in cells["changes"].items():
        counts = np.bincount(
            change["cells"][: change["ends"][min(step, len(change["ends"]) - 1)]], minlength=len(cells["totals"])
        )
        changed = count_points(picture.positions[getattr(picture, f"{name}_at") <= step], grid).ravel()
        assert np.abs(counts - changed[cells["places"]].astype(int)).sum() <= 4


@pytest.mark.slow
def test_a_scene_turns_from_rasters_to_glyphs_as_the_view_closes_in():
    picture = pictured("er:n=30000,c=3", "glr", "force")
    graph, positions, whole = picture.graph, picture.positions, Viewport.fitted(picture.bounds, 400, 300)
    assert "cells" in node_scene(picture, whole, 0) and {"threads", "stars"} <= set(link_scene(picture, whole))
    view = Viewport(-0.04, 0.04, -0.03, 0.03, 400, 300)
    near, inside = node_scene(picture, view, 0), np.all(np.abs(positions) <= [0.04, 0.03], axis=1)
    assert "cells" not in near and near["inView"] == inside.sum()
    assert set(json.loads(near["nodes"]["names"])) >= {str(node + 1) for node in np.flatnonzero(inside)}
    drawn = set(map(tuple, link_scene(picture, view)["ends"].reshape(-1, 4)[:, ::2]))
    assert drawn >= set(map(tuple, positions[graph.links[inside[graph.links].any(axis=1)], 0]))


def test_a_raster_has_its_hubs_as_glyphs_and_a_loupe_on_whole_stars():
    picture = pictured("static:n=30000,c=4,lambda=2.3")
    scene = node_scene(picture, Viewport.fitted(picture.bounds, 800, 600), 0)
    degrees = dict(nx.degree(to_networkx(picture.graph)))
    assert set(json.loads(scene["nodes"]["names"])) >= {str(name) for name in sorted(degrees, key=degrees.get)[-20:]}
    near = scene["loupe"]["nodes"]
    assert 50 < len(near["ids"]) < 500 and ((near["observers"] >= 0) | (near["occupied"] != NEVER_STEP)).all()
