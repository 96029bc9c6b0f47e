"""A HoloViews chart whose data changes while its plot stays."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.events import Tap
from bokeh.models import Range1d

from explorer.components.layout import box, markup
from explorer.drawing.palette import palette
from explorer.state import State

hv.Store.set_current_backend("bokeh")
hv.renderer("bokeh").webgl = False  # a few hundred points paint faster, and sharper, on a plain canvas

Limits = tuple[float, float]
Columns = Sequence[Any]


@dataclass(frozen=True)
class Series:
    """Theory is a line, and measurement is a marker."""

    mark: Literal["line", "dashes", "dots", "ring"]
    colour: str
    """A key of the palette."""
    label: str = ""
    size: float = 8


class Chart:
    """Series by name, with the legend above the plot where it can cover nothing."""

    def __init__(
        self,
        state: State,
        series: Mapping[str, Series],
        y_label: str,
        on_tap: Callable[[float, float], None] | None = None,
    ) -> None:
        self._state, self._series, self._y_label = state, series, y_label
        self._data: dict[str, Columns] = {}
        self._labels = {name: each.label for name, each in series.items()}
        self.x_label = ""
        self.x_limits: Limits = (0, 1)
        self.y_limits: Limits = (0, 1)
        self._redraw = hv.streams.Counter()
        self._on_tap = on_tap
        self._legend = markup()
        self._plot = hv.DynamicMap(lambda counter: self._overlay(), streams=[self._redraw])
        pane = pn.pane.HoloViews(self._plot, sizing_mode="stretch_both", margin=0, linked_axes=False)
        self.panel = box("chart", self._legend, box("plot", pane))
        state.param.watch(lambda _: self.update({}), "dark")

    def update(self, data: Mapping[str, Columns], labels: Mapping[str, str] | None = None) -> None:
        """Replace the named series' columns (x, then y), and redraw with the current labels and limits."""
        self._data |= data
        self._labels |= labels or {}
        keys = (
            f'<li><i class="{each.mark}" style="color: var(--{each.colour})"></i>{escape(self._labels[name])}</li>'
            for name, each in self._series.items()
            if self._labels[name] and name in self._data and len(self._data[name][0])
        )
        self._legend.object = f'<ul class="legend">{"".join(keys)}</ul>'
        self._redraw.event()

    def _overlay(self) -> hv.Overlay:
        layers = [self._layer(each, self._data.get(name, ([], []))) for name, each in self._series.items()]
        return hv.Overlay(layers).opts(
            responsive=True, toolbar=None, default_tools=[], show_legend=False, show_grid=True, hooks=[self._frame],
            backend="bokeh",
        )  # fmt: skip

    def _layer(self, series: Series, columns: Columns) -> hv.Element:
        colour = palette(self._state.dark)[series.colour]
        common = {"default_tools": [], "apply_ranges": False, "backend": "bokeh"}
        if series.mark in ("line", "dashes"):
            dash, width = ("solid", 2.5) if series.mark == "line" else ("dashed", 1.5)
            return hv.Curve(tuple(columns)).opts(color=colour, line_dash=dash, line_width=width, **common)
        fill = {"fill_alpha": 0, "line_width": 2.5} if series.mark == "ring" else {"fill_alpha": 0.8}
        return hv.Scatter(tuple(columns)).opts(color=colour, size=series.size, **fill, **common)

    def _frame(self, plot: Any, element: Any) -> None:
        figure = plot.state
        if (on_tap := self._on_tap) and Tap.event_name not in figure.subscribed_events:
            figure.on_event(Tap, lambda event: on_tap(event.x, event.y))
        figure.xaxis.axis_label, figure.yaxis.axis_label = self.x_label, self._y_label
        figure.update(outline_line_color=None, min_border_right=14)
        for extent, (low, high) in ((figure.x_range, self.x_limits), (figure.y_range, self.y_limits)):
            if isinstance(extent, Range1d):
                margin = 0.025 * (high - low)
                extent.update(start=low - margin, end=high + margin)
