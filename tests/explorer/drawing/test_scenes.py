import numpy as np
import pytest

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.raster import node_per_pixel
from explorer.drawing.scene import scene_of
from explorer.drawing.viewport import Viewport
from explorer.layouts.kinds import lay_out
from explorer.story.timeline import timeline_of
from solvers.networks.sources import load_source
from solvers.run import record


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
