"""Explore's first chart: the run step by step, or percolation theory round by round, with the player's cursor."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param
from bokeh.models import BoxAnnotation, Span
from panel.custom import JSComponent

from explorer.drawing.palette import palette
from explorer.page.components import widgets
from explorer.page.components.chart import ChartPane
from explorer.page.explore.run_charts import THEORY_QUANTITIES, rounds_chart, steps_chart, sweeps_chart
from explorer.resources import script, style
from explorer.session.view_state import ViewState

_SECONDS_BETWEEN_DRAFTS = 0.5


class ChartCursor(JSComponent):
    """Moves the chart's cursor and curtain with the player. For the theory it is also the legend, with its values."""

    clock = param.String("")
    quantities = param.List(list(THEORY_QUANTITIES))
    colours = param.Dict({})
    is_theory = param.Boolean(False)
    cursor = param.String("", doc="The name of the Bokeh model to move.")

    _esm = script("chart_cursor")
    _stylesheets = [style("text")]


class StepChart:
    def __init__(self, state: ViewState, clock: str, heading: Callable[[], str]) -> None:
        self._state, self._story, self._is_due = state, dict[str, Any](), False
        self._mode = widgets.radio_group(["Run", "Theory"], "toggle quiet small")
        self._cursor = ChartCursor(clock=clock, colours=palette(state.dark))
        state.param.watch(lambda event: self._cursor.param.update(colours=palette(event.new)), "dark")
        self._mode.param.watch(lambda _: self._draw(), "value")
        self._pane = ChartPane(state, self._mode, decorate=self._add_cursor)
        self.panel, self._pane.heading = self._pane.panel, heading
        self.panel.insert(2, self._cursor)

    def show(self, story: dict[str, Any], *, is_draft: bool = False) -> None:
        """Of a drag's drafts only a few are drawn, since the browser needs its time for the network."""
        self._story = story
        if not is_draft:
            self._draw()
        elif not self._is_due:
            self._is_due = True
            self._state.session.post_later(_SECONDS_BETWEEN_DRAFTS, self._draw)

    def _draw(self) -> None:
        self._is_due, self._mode.visible = False, bool(self._story["theory"])
        self._cursor.is_theory = self._mode.visible and self._mode.value == "Theory"
        self._pane.legend.visible = not self._cursor.is_theory
        chart = sweeps_chart if "changes" in self._story else rounds_chart if self._cursor.is_theory else steps_chart
        self._pane.show(chart(self._story))

    def _add_cursor(self, plot: Any) -> None:
        colours = palette(self._state.dark)
        look = {"line_width": 1.5, "line_color": colours["ink"]}
        cursor = Span(dimension="height", level="overlay", syncable=False, **look)
        cursor.name = f"cursor {cursor.id}"
        cloth = {"fill_color": colours["paper"], "fill_alpha": 1, "line_color": None}
        plot.add_layout(BoxAnnotation(name=f"{cursor.name} curtain", level="overlay", syncable=False, **cloth))
        plot.add_layout(cursor)
        self._state.session.post(partial(self._cursor.param.update, cursor=cursor.name))
