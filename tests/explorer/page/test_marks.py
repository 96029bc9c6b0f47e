"""The canvas paints the list of marks that Python's painters share. An exported page runs it with no server."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from explorer.drawing.contents import Contents
from explorer.drawing.marks import marks_of
from explorer.drawing.palette import LIGHT, LIGHT_TINTS
from explorer.drawing.viewport import Viewport
from explorer.exports.animations import write_html
from solvers.graph import labels_of
from tests.explorer.drawing.inking import RUNS, Ink, differences, inks_of, subject_of


def unexplained(inks, names, height):
    """Names, territories and the scale bar are no marks. Nor is the grey halo on a node that a step only rules out."""
    halos = [ink.points for ink in inks if ink.kind == "fill" and ink.radius and ink.colour == LIGHT["ink"]]
    for ink in inks:
        is_name = ink.kind.removeprefix("text ") in names and ink.colour == LIGHT["ink"]
        is_scale_bar = all(y > height - 15 for _, y in ink.points) and ink.points[0][0] < 15
        if not (is_name or is_scale_bar or ink.colour in LIGHT_TINTS or ink.points in halos):
            yield ink


@pytest.mark.parametrize("case", RUNS)
def test_the_canvas_paints_the_marks_and_no_others(browser, tmp_path, case):
    subject, seen = subject_of(case), set()
    picture, names = subject.picture, labels_of(subject.graph, range(subject.graph.node_count))
    with (tmp_path / "run.html").open("wb") as file:
        write_html(subject, file)
    # The canvas enlarges its marks with the page's type, which an exported page sets larger than the app does.
    with (tmp_path / "run.html").open("a") as file:
        file.write("<style>#canvas { font-size: 15px }</style>")
    with browser.new_page(reduced_motion="reduce", viewport={"width": 1100, "height": 800}) as page:
        page.add_init_script(path=Path(__file__).with_name("record_canvas.js"))
        page.goto((tmp_path / "run.html").as_uri())
        frame = page.locator("[data-step][data-motion=still]")
        for step in range(picture.last_step + 1):
            page.get_by_role("slider", name="Step").fill(str(step))
            expect(frame).to_have_attribute("data-step", str(step))
            # A longer sentence changes the canvas's size, so the size is taken together with what was painted at it.
            size, painted = frame.evaluate("(frame) => [[frame.firstChild.width, frame.firstChild.height], painted]")
            view = Viewport.fitted(picture.bounds, *size)
            layers = marks_of(Contents(picture, view), step)
            missing, besides = differences(inks_of(layers, view), (Ink(*each) for each in painted))
            assert (missing, [*unexplained(besides, names, view.height)]) == ([], []), step
            seen |= {marks.name for marks in layers if len(marks.places)}
    assert seen >= RUNS[case][2]
