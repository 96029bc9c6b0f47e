import asyncio
import gc
import io
import re
import threading
import weakref
from dataclasses import replace

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import GlyphRenderer
from bokeh.plotting import figure
from PIL import Image

from explorer.background.session import Session
from explorer.charts.chart import Chart, HeatMap, Series
from explorer.charts.overlay import overlay
from explorer.drawing.palette import LIGHT
from explorer.exports.charts import write_charts
from explorer.page.components.chart import ChartPane
from explorer.page.explore.run_charts import steps_chart
from explorer.session.address import Address
from explorer.session.solver_state import SolverState
from explorer.session.view_state import ViewState


def every_mark(count):
    x = np.arange(1.0, count + 1)
    series = [
        Series("theory", "band", "ink", x, x**2, 0.1 * x),
        Series("bound", "dashes", "core", x, x),
        Series("threshold", "rule", "link", x[-1:]),
        Series("measured", "dots", "green", x, x**2 + 1, 0.5, "square"),
        Series("here", "ring", "lost", x[:1], x[:1]),
        Series("counts", "bars", "possible", x, x / 2),
    ]
    return Chart("All marks", "Across", "Up", series)


def test_a_chart_is_a_holoviews_overlay_of_its_data():
    drawn = overlay(every_mark(3), LIGHT, "bokeh")
    assert isinstance(drawn, hv.Overlay)
    assert drawn.Scatter.I.array().tolist() == [[1, 2], [2, 5], [3, 10]]
    assert drawn.Rectangles.I.array()[1].tolist() == pytest.approx([1.55, 0, 2.45, 1])


class AlwaysIdle(Session):
    def post_when_idle(self, callback):
        callback()


def test_the_first_drawing_waits_for_an_open_idle_page_and_is_of_the_latest_chart():
    async def serve():
        pane = ChartPane(ViewState(SolverState(session := Session()), Address()))
        root = pane.panel.get_root()
        pane.show(every_mark(2))
        session.catch_up()
        pane.show(every_mark(4))
        assert not root.select_one({"type": figure})
        session.open()
        while not (plot := root.select_one({"type": figure})):
            await asyncio.sleep(0.01)
        assert (plot.x_range.start, plot.x_range.end) == every_mark(4).ranges[0] != every_mark(2).ranges[0]

    asyncio.run(asyncio.wait_for(serve(), 60))


@pytest.mark.parametrize("first", [0, 2])
def test_new_data_in_a_standing_plot_gives_what_holoviews_would_draw_afresh(first):
    def plot_after(*charts):
        decorated = []
        pane = ChartPane(ViewState(SolverState(AlwaysIdle()), Address()), decorate=decorated.append)
        root, plots = pane.panel.get_root(), []
        for chart in charts:
            pane.show(chart)
            plots.append(root.select_one({"type": figure}))
        # HoloViews only logs a hook that fails, and decorating is the hook's last act.
        assert decorated == plots[:1] == plots[-1:]
        return plots[-1]

    def content(plot):
        sources = [each.data_source.data for each in plot.renderers if isinstance(each, GlyphRenderer)]
        columns = [{name: np.asarray(values) for name, values in source.items()} for source in sources]
        return columns, [(each.start, each.end) for each in (plot.x_range, plot.y_range)]

    updated, fresh = content(plot_after(every_mark(first), every_mark(4))), content(plot_after(every_mark(4)))
    for columns in (updated[0][0], fresh[0][0]):  # HoloViews closes each piece of the band with its first corner
        columns.update({name: values[..., :4] for name, values in columns.items()})
    np.testing.assert_equal(updated, fresh)


def test_a_change_of_theme_gives_a_standing_plot_the_colours_of_a_fresh_one():
    def plot_in(dark):
        state = ViewState(SolverState(AlwaysIdle()), Address(), dark=dark)
        root = (pane := ChartPane(state)).panel.get_root()
        pane.show(every_mark(4))
        plot = root.select_one({"type": figure})
        state.dark = True
        assert root.select_one({"type": figure}) is plot
        parts = [*(each.glyph for each in plot.renderers), *plot.axis]
        names = ("line_color", "fill_color", "major_label_text_color", "axis_label_text_color")
        return [getattr(part, name, None) for part in parts for name in names]

    assert plot_in(dark=False) == plot_in(dark=True)


@pytest.mark.parametrize("scale", ["linear", "log", "percent"])
def test_a_saved_chart_shows_each_series_in_its_colour(scale):
    write_charts([replace(every_mark(4), y_scale=scale)], "png", file := io.BytesIO())
    pixels = np.asarray(Image.open(file).convert("RGB"))
    above_legend = {"#" + bytes(colour).hex() for colour in pixels[: 2 * len(pixels) // 3].reshape(-1, 3)}
    assert {LIGHT[name] for name in ("ink", "core", "green")} <= above_legend


def test_a_chart_does_not_keep_a_closed_tab_alive():
    before = set(threading.enumerate())
    state = ViewState(SolverState(AlwaysIdle()), Address())
    pane = ChartPane(state, on_tap=lambda x, y, state=state: None)
    pane.show(Chart("", "", "", [Series("", "line", "ink", [1, 2], [1, 2])]))
    reference = weakref.ref(state)
    del state, pane
    for thread in set(threading.enumerate()) - before:  # the opening solve holds the state until it ends
        if thread.name == "domset-job":
            thread.join()
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize(("has_targets", "top"), [(False, 1), (True, 0.004)])
def test_the_steps_of_a_few_targets_fill_their_chart(has_targets, top):
    counts = {"nodes": 1000, "occupied": [0, 2], "observed": [0, 3], "unobserved": [4, 0]}
    assert steps_chart(counts | {"theory": None, "component": [], "hasTargets": has_targets}).y_limits == (0, top)


def test_a_fitted_log_axis_leaves_room_around_the_data():
    low, high = Chart("", "", "", [Series("", "line", "ink", [1, 2, 3], [0, 2, 200])], y_scale="log").ranges[1]
    assert (low, high) == pytest.approx((2 / 100**0.03, 200 * 100**0.03))


def test_an_svg_names_its_axes_series_and_heat_map():
    heat = HeatMap("Core", np.arange(3.0), np.arange(2.0), np.eye(2, 3))
    write_charts([replace(every_mark(2), heat=heat)], "svg", file := io.BytesIO())
    text = file.getvalue().decode()
    assert all(f"<!-- {word} -->" in text for word in ("All marks", "Across", "Up", "theory", "measured", "Core"))


def test_panels_name_their_own_thresholds_and_leave_a_shared_one_to_the_legend():
    values = ("c = 3", "c = 5", "c = 5")
    charts = [Chart("", "", "", [Series(label, "rule", "link", 1)]) for label in values]
    write_charts(charts, "svg", file := io.BytesIO())
    texts = re.findall("<!-- (.*c = .*?) -->", file.getvalue().decode())
    assert texts == ["dashed: c = 3", "c = 5"]
