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
from bokeh.models import ColumnDataSource, MultiLine, Patches, Quad, Scatter
from numpy.typing import ArrayLike
from panel.custom import Child

from explorer.drawing.palette import LIGHT, palette
from explorer.drawing.plots import add_layer, bare_plot, ink_axes, quieten_axes
from explorer.page.components.base import Component
from explorer.page.components.layout import box
from explorer.resources import script, style
from explorer.session.state import State

Limits = tuple[float, float]
Rows = list[tuple[Any, ...]]

_ERRORS_IN_BAND = 2
_BAND_STRENGTH = 0.2


@dataclass(frozen=True)
class Series:
    """Theory is a line, and measurement is a marker. A rule is a vertical line at its one x.

    A marker's standard error is a bar. A line has a band of two standard errors.
    """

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
    caption: str = ""
    """What the legend says, if not the label, which names the series in the CSV."""
    x_error: ArrayLike = 0.0
    """Widens a band."""
    nudge: float = 0.0
    """Markers are drawn this far to the right, to stand clear of others at the same x."""

    @property
    def has_band(self) -> bool:
        return self.mark == "line" and bool((np.asarray(self.error) > 0).any())

    @property
    def key_entry(self) -> dict[str, str]:
        mark = f"{self.mark} {'banded' if self.has_band else self.shape}"
        return {"label": self.caption or self.label, "mark": mark, "colour": self.colour}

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


class KeyedPlot(Component):
    """A title, legend and download button above a plot, where they cover nothing. A table's has no plot."""

    plot = Child()
    title = param.String("")
    entries = param.List([])
    requested = param.Event()

    _esm = script("chart")
    _stylesheets = [style("controls", "text", "chart")]

    def _handle_msg(self, message: Any) -> None:
        self.param.trigger("requested")


class _Layer:
    """The rows of one kind of glyph, which go to the browser only when they differ from what it has."""

    def __init__(self, source: ColumnDataSource) -> None:
        self._source, self._sent = source, Rows()

    def fill(self, rows: Rows) -> None:
        comparable = [tuple(cell.tobytes() if isinstance(cell, np.ndarray) else cell for cell in row) for row in rows]
        if comparable != self._sent:
            self._sent = comparable
            self._source.data = {name: [row[index] for row in rows] for index, name in enumerate(self._source.data)}


class Chart:
    """All series of a kind share one layer, and an update sends only the layers that it changes."""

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
        self._bars = _Layer(add_layer(self._plot, Quad, "left right top bottom fill_color", line_color=None))
        self._lines = _Layer(add_layer(self._plot, MultiLine, "xs ys line_color line_dash line_width"))
        self._dots = _Layer(
            add_layer(self._plot, Scatter, "x y fill_color line_color size marker fill_alpha line_width")
        )
        self._renderers = self._plot.renderers[-3:]
        self._bands: _Layer | None = None
        self._traced: list[dict[str, str]] = []
        if on_tap:
            self._plot.on_event(Tap, lambda event: on_tap(event.x, event.y))
        pane = pn.pane.Bokeh(self._plot, sizing_mode="stretch_both", margin=0)
        self._key = KeyedPlot(title=title, plot=pane, sizing_mode="stretch_both")
        self._key.param.watch(lambda _: state.offer(f"{self._key.title}.csv", self._as_csv()), "requested")
        self.panel = box("chart", self._key)
        state.param.watch(lambda _: self._paint(), "dark")

    def add_trace(self, name: str) -> None:
        """A layer of dots for a script to fill."""
        add_layer(self._plot, Scatter, "x y fill_color size", line_color=None, name=name)
        self._plot.renderers[-1].level = "overlay"  # a canvas of its own, so that the rest is not painted again
        self._traced = [{"label": "As it grows", "mark": "dots trace", "colour": "core"}]

    def retitle(self, title: str, x_label: str, y_label: str) -> None:
        self._key.title, self.x_label, self._y_label = title, x_label, y_label
        self._plot.left[0].axis_label = y_label

    def draw(self, series: Iterable[Series], x: Limits | None = None, y: Limits | None = None) -> None:
        """Limits that are not given fit the data."""
        self._series = [each for each in series if np.size(each.x)]
        data = np.hstack([np.empty((2, 0)), *map(_reach, self._series)])
        self.x_limits, self.y_limits = x or _span(data[0]), y or _span(data[1])
        for extent, (low, high) in ((self._plot.x_range, self.x_limits), (self._plot.y_range, self.y_limits)):
            margin = 0 if self._heat or (self._is_log and extent is self._plot.y_range) else 0.03 * (high - low)
            extent.update(start=low - margin, end=high + margin)
        # On the overlay new data does not repaint the axes, but nothing is cut off at their ends either.
        low, high = self._plot.y_range.start, self._plot.y_range.end
        heights = np.hstack([[], *(each.columns[1] for each in self._series if each.mark != "rule")])
        for renderer in self._renderers:
            renderer.level = "glyph" if ((heights < low) | (heights > high)).any() else "overlay"
        self._plot.below[0].axis_label = self.x_label
        entries = [
            *([{"label": self._heat.label, "mark": "heat", "colour": "core"}] if self._heat else []),
            *(each.key_entry for each in self._series if each.in_legend),
            *self._traced,
        ]
        if entries != self._key.entries:
            self._key.entries = entries
        self._paint()

    def _paint(self) -> None:
        bars, lines, dots, bands = Rows(), Rows(), Rows(), Rows()
        colours = palette(self._state.dark)
        ink_axes(self._plot, colours["ink"])
        for each in self._series:
            colour, (x, y, error) = colours[each.colour], each.columns
            x += each.nudge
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
            if each.has_band:
                pale = _mixed(colour, colours["paper"])
                bands += [(xs, ys, pale, pale) for xs, ys in _band_pieces(each)]
            elif (error > 0).any():
                gaps = np.full(len(x), np.nan)
                ends = np.column_stack([y - error, y + error, gaps]).ravel()
                lines.append((np.column_stack([x, x, gaps]).ravel(), ends, colour, "solid", 1.5))
        self._bars.fill(bars)
        self._lines.fill(lines)
        self._dots.fill(dots)
        if bands and self._bands is None:  # most charts never have one, and each layer slows a new tab
            self._bands = _Layer(add_layer(self._plot, Patches, "xs ys fill_color line_color"))
            self._plot.renderers[-1].level = "image"
        if self._bands:
            self._bands.fill(bands)
        self._state.session.flush()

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
    plot.update(background_fill_color=None, border_fill_color=None)
    quieten_axes(plot)
    return plot


def _band_corners(series: Series) -> np.ndarray:
    """Of the error box around each point, of shape (x and y, corner, point)."""
    x, y, error = series.columns
    across, up = _ERRORS_IN_BAND * np.array([[[-1], [1], [1], [-1]], [[-1], [-1], [1], [1]]])
    return np.array([x + across * np.asarray(series.x_error), y + up * error])


def _band_pieces(series: Series) -> list[list[list[float]]]:
    """What each side of the error box sweeps from point to point. A noisy line may turn back, so they overlap."""
    corners = _band_corners(series)
    following = np.roll(corners, 1, axis=1)
    pieces = np.array([corners[..., :-1], following[..., :-1], following[..., 1:], corners[..., 1:]])
    return pieces.reshape(4, 2, -1).T.tolist()


def _mixed(colour: str, paper: str) -> str:
    """Pale but opaque, so that overlaps do not show."""
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(paper[1:]), strict=True)
    return "#" + bytes(round(under + _BAND_STRENGTH * (over - under)) for over, under in channels).hex()


def _reach(series: Series) -> np.ndarray:
    """Rows of x and y that the axes must hold."""
    return _band_corners(series).reshape(2, -1) if series.has_band else series.columns[:2]


def _span(values: np.ndarray) -> Limits:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.1, 1.0)
    return (low, high) if high > low + 1e-6 else (low - 0.05, high + 0.05)
