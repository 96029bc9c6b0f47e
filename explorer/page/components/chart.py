"""A chart whose data changes while its plot stays."""

import csv
import io
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import panel as pn
import param
from bokeh.events import Tap
from bokeh.models import MultiLine, Quad, Scatter
from numpy.typing import ArrayLike

from explorer.drawing.palette import LIGHT, palette
from explorer.drawing.plots import add_layer, bare_plot
from explorer.page.components.base import Component
from explorer.page.components.layout import box
from explorer.resources import script, style
from explorer.session.state import State

Limits = tuple[float, float]


@dataclass(frozen=True)
class Series:
    """Theory is a line, and measurement is a marker. A rule is a vertical line at its one x."""

    label: str
    mark: Literal["line", "dashes", "rule", "dots", "ring", "bars"]
    colour: str
    """A key of the palette."""
    x: ArrayLike
    y: ArrayLike = math.nan
    error: ArrayLike = math.nan
    shape: str = "circle"
    size: float = 9
    in_legend: bool = True

    @property
    def columns(self) -> np.ndarray:
        """Rows of x, y and error."""
        return np.array(np.broadcast_arrays(np.atleast_1d(self.x), self.y, self.error), float)


@dataclass(frozen=True)
class HeatMap:
    label: str
    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    """From 0 to 1, of shape (y, x)."""


class ChartKey(Component):
    """A chart's title and legend, above the plot where they cover nothing, and its download button."""

    title = param.String("")
    entries = param.List([])
    requested = param.Event()

    _esm = script("dom", "chart_key", "chart_header")
    _stylesheets = [style("controls", "text", "chart")]

    def _handle_msg(self, message: Any) -> None:
        self.param.trigger("requested")


class Chart:
    """All series of a kind share one layer, so an update is three small arrays however many there are."""

    def __init__(
        self,
        state: State,
        title: str,
        x_label: str,
        y_label: str,
        *,
        on_tap: Callable[[float, float], None] | None = None,
        is_log: bool = False,
        heat: HeatMap | None = None,
    ) -> None:
        self._state, self._heat = state, heat
        self.x_label, self._y_label = x_label, y_label
        self._series: list[Series] = []
        self.x_limits: Limits = (0, 1)
        self.y_limits: Limits = (0.1, 1)
        self._plot = _heat_plot(heat) if heat else bare_plot(is_log=is_log)
        self._plot.left[0].axis_label = y_label
        self._is_log = is_log
        self._bars = add_layer(self._plot, Quad, "left right top bottom fill_color", line_color=None)
        self._lines = add_layer(self._plot, MultiLine, "xs ys line_color line_dash line_width")
        self._dots = add_layer(self._plot, Scatter, "x y fill_color line_color size marker fill_alpha line_width")
        if on_tap:
            self._plot.on_event(Tap, lambda event: on_tap(event.x, event.y))
        self._key = ChartKey(title=title, sizing_mode="stretch_width", margin=0)
        self._key.param.watch(lambda _: state.offer(f"{self._key.title}.csv", self._as_csv()), "requested")
        self.panel = box(
            "chart", self._key, box("plot", pn.pane.Bokeh(self._plot, sizing_mode="stretch_both", margin=0))
        )
        state.param.watch(lambda _: self._paint(), "dark")

    def retitle(self, title: str, x_label: str, y_label: str) -> None:
        self._key.title, self.x_label, self._y_label = title, x_label, y_label
        self._plot.left[0].axis_label = y_label

    def draw(self, series: Iterable[Series], x: Limits | None = None, y: Limits | None = None) -> None:
        """Limits that are not given fit the data."""
        self._series = [each for each in series if np.size(each.x)]
        data = np.hstack([np.empty((3, 0)), *(each.columns for each in self._series)])
        self.x_limits, self.y_limits = x or _span(data[0]), y or _span(data[1])
        for extent, (low, high) in ((self._plot.x_range, self.x_limits), (self._plot.y_range, self.y_limits)):
            margin = 0 if self._heat or (self._is_log and extent is self._plot.y_range) else 0.03 * (high - low)
            extent.update(start=low - margin, end=high + margin)
        self._plot.below[0].axis_label = self.x_label
        self._key.entries = [
            *([{"label": self._heat.label, "mark": "heat", "colour": "core"}] if self._heat else []),
            *(
                {"label": each.label, "mark": f"{each.mark} {each.shape}", "colour": each.colour}
                for each in self._series
                if each.in_legend
            ),
        ]
        self._paint()

    def _paint(self) -> None:
        bars: list[tuple[Any, ...]] = []
        lines: list[tuple[Any, ...]] = []
        dots: list[tuple[Any, ...]] = []
        for each in self._series:
            colour, (x, y, error) = palette(self._state.dark)[each.colour], each.columns
            if each.mark == "bars":
                half = 0.45 * (x[1] - x[0])
                bars += [(middle - half, middle + half, top, 0, colour) for middle, top in zip(x, y, strict=True)]
            elif each.mark == "rule":
                lines.append((np.repeat(x, 2), np.array(self.y_limits, float), colour, "dashed", 1.5))
            elif each.mark in ("line", "dashes"):
                lines.append((x, y, colour, *(("solid", 2.5) if each.mark == "line" else ("dashed", 1.5))))
            else:
                look = (colour, colour, each.size, each.shape, *((0.0, 2.5) if each.mark == "ring" else (0.75, 1.0)))
                dots += [(*point, *look) for point in zip(x.tolist(), y.tolist(), strict=True)]
            if (error > 0).any():
                gaps = np.full(len(x), np.nan)
                ends = np.column_stack([y - error, y + error, gaps]).ravel()
                lines.append((np.column_stack([x, x, gaps]).ravel(), ends, colour, "solid", 1.5))
        for source, rows in ((self._bars, bars), (self._lines, lines), (self._dots, dots)):
            if rows or len(next(iter(source.data.values()))):
                source.data = {name: [row[index] for row in rows] for index, name in enumerate(source.data)}

    def _as_csv(self) -> bytes:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(["series", self.x_label, self._y_label, "error", *(["value"] if self._heat else [])])
        for each in self._series:
            for values in each.columns.T.tolist():
                writer.writerow([each.label, *("" if math.isnan(value) else value for value in values)])
        if heat := self._heat:
            for (row, column), value in np.ndenumerate(heat.values):
                writer.writerow([heat.label, heat.x[column], heat.y[row], "", value])
        return text.getvalue().encode("utf-8-sig")


def _heat_plot(heat: HeatMap) -> Any:
    import holoviews as hv  # a second of imports that the first page does not need
    import holoviews.plotting.bokeh

    shades = [f"{LIGHT['core']}{alpha:02x}" for alpha in range(256)]
    look = {"cmap": shades, "clim": (0, 1), "responsive": True, "toolbar": None, "default_tools": []}
    plot = hv.render(hv.Image((heat.x, heat.y, heat.values)).opts(backend="bokeh", **look), backend="bokeh")
    plot.update(outline_line_color=None, min_border_right=14, output_backend="canvas")
    return plot


def _span(values: np.ndarray) -> Limits:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.1, 1.0)
    return (low, high) if high > low + 1e-6 else (low - 0.05, high + 0.05)
