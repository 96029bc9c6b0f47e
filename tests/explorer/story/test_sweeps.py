import io

import numpy as np
import pytest
from PIL import Image

from explorer.drawing.palette import LIGHT, channels
from explorer.exports.images import sheet_of
from explorer.page.explore.explanation import rows_of
from explorer.page.explore.sweeps import sweeps_of
from explorer.session.address import read_address
from explorer.session.answering import final_result
from solvers.analysis.needs import Rounds
from solvers.support.progress import silent


def opened(query, number=0):
    result = final_result(read_address(f"{query}&method=bpd&glr_first=false").request, silent)
    replay, rounds = result.recording.replay, Rounds(result.graph, 1, result.request.asked.method_options)
    frame = sorted(replay.beliefs)[number]
    return result, rounds, sweeps_of(result.graph, replay, result.timeline, rounds, frame, silent)


@pytest.mark.parametrize(("options", "number", "steps"), [("", 0, 101), ("", 3, 11), ("&t0=400", 0, 151)])
def test_a_rounds_last_sweep_is_what_the_run_shows(options, number, steps):
    result, _, sweeps = opened(f"network=er:n=80,c=4{options}", number)
    replay = result.recording.replay
    assert len(sweeps.numbers) == len(sweeps.timeline.sentences) == steps
    assert np.array_equal(sweeps.replay.probabilities(steps), replay.probabilities(sweeps.frame))
    assert np.array_equal(sweeps.replay.needs[steps], replay.needs[sweeps.frame])
    assert sweeps.timeline.occupied.tolist() == [np.count_nonzero(replay.occupied_at < sweeps.frame)] * steps


def test_needs_start_at_nothing_and_then_the_leaves_ask_loudest():
    result, _, sweeps = opened("network=florentine&x=6")
    by_leaf = result.graph.degrees[result.graph.indices] == 1
    assert not sweeps.replay.needs[1].any()
    assert sweeps.replay.needs[6][by_leaf].min() > sweeps.replay.needs[6][~by_leaf].max()


@pytest.mark.parametrize(("x", "settles"), [(5, True), (12, False)])
def test_past_the_papers_threshold_the_needs_never_settle_and_nodes_swing(x, settles):
    sweeps = opened(f"network=er:n=1000,c=10&layout=peeling&x={x}")[2]
    has_settled = ["have settled" in sentence for sentence in sweeps.timeline.sentences]
    assert not any(has_settled[:5]) and (all(has_settled[60:]) if settles else not any(has_settled))
    assert all(len(nodes) == 0 if settles else len(nodes) > 50 for nodes in sweeps.swinging[60:])


def test_the_rows_of_a_hub_add_up_to_its_total():
    result, rounds, _ = opened("network=karate")
    terms = rounds.beliefs(0).terms_of(33)
    rows = rows_of(result.graph, terms)
    assert rows[-2].title == "13 others" and sum(row.need for row in rows) == pytest.approx(terms.total)


def test_an_exported_round_has_its_arrows():
    def pink_pixels(query):
        sheet_of(opened(query)[0].subject()).save(1, "png", file := io.BytesIO(), 100)
        pixels = np.asarray(Image.open(file).convert("RGB"))
        return np.count_nonzero(np.abs(pixels - channels(LIGHT["possible"])).max(axis=2) < 8)

    # With no sweeps there are no needs. The hub is certain and its leaves are not, so no node has the arrows' colour.
    assert pink_pixels("network=links:1-2,1-3,1-4") > 1000 + pink_pixels("network=links:1-2,1-3,1-4&t0=0")
