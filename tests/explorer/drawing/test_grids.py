"""What rests on one sensor of a grid with zero injection."""

import numpy as np
import pytest

import solvers
from explorer.drawing import variant_pictures
from explorer.layouts.placement import Placement
from explorer.story.timeline import timeline_of
from solvers.runs.run import Recording


@pytest.mark.parametrize(("limit", "lost"), [(7, 7), (6, None)])
def test_a_path_rests_on_its_one_sensor_unless_it_is_too_long_to_find_out(monkeypatch, limit, lost):
    monkeypatch.setattr(variant_pictures, "_MOST_BUSES_REPLAYED", limit)
    graph = solvers.load("path:n=7")
    run = solvers.solve(graph, method="best", zero_injection="all", rule="power", occupied=[4])
    recording, placement = Recording(run), Placement(np.zeros((7, 2), np.float32))
    picture = variant_pictures.picture_of(graph, placement, timeline_of(graph, recording), recording.replay)
    focus = picture.focus(3)  # names begin at 1
    assert picture.lost_without(3, picture.last_step) == lost
    assert (np.count_nonzero(focus["second"] > picture.last_step), focus["isWhole"]) == (lost or 0, lost is not None)
