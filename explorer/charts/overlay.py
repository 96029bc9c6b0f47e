"""From a chart to a HoloViews overlay, for Bokeh in the page or for Matplotlib in a file."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import holoviews as hv
import numpy as np

from explorer.charts.chart import Chart, Series

_BAND_STRENGTH = 0.2
_POINTS_PER_PIXEL = 0.55
_FILL_IN_PRINT = 0.25
"""A file cannot be zoomed, so the theory has to show through its markers."""
MATPLOTLIB_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle": "^", "inverted_triangle": "v"}


class Layer(NamedTuple):
    """One element of the overlay. Its columns are named as in the Bokeh data source that HoloViews makes of it."""

    element: str
    columns: dict[str, Any]
    style: dict[str, Any]
    """In Bokeh's words."""
    label: str = ""


def overlay(chart: Chart, colours: Mapping[str, str], backend: str, hooks: tuple[Any, ...] = ()) -> Any:
    """`hooks` are HoloViews' own, and are called for the element of each of `layers` in turn."""
    elements = []
    if heat := chart.heat:
        shades = [f"{colours['core']}{alpha:02x}" for alpha in range(256)]
        elements.append(hv.Image((heat.x, heat.y, heat.values)).opts(cmap=shades, clim=(0, 1), backend=backend))
    for layer in layers(chart, colours):
        style = layer.style if backend == "bokeh" else _for_matplotlib(layer)
        label = "" if backend == "bokeh" else layer.label  # the page has a legend of its own, in HTML
        elements.append(_element(layer).relabel(label).opts(**style, hooks=list(hooks), backend=backend))
    (across, up), is_log = chart.ranges, chart.y_scale == "log"
    axes = {"xlabel": chart.x_label, "ylabel": chart.y_label, "xlim": across, "ylim": up, "logy": is_log}
    axes["logx"] = chart.x_scale == "log"
    axes |= {"xticks": list(chart.x_ticks)} if chart.x_ticks else {}
    return hv.Overlay(elements or [hv.Curve([])]).opts(**axes, title="", show_grid=True, backend=backend)


def layers(chart: Chart, colours: Mapping[str, str]) -> list[Layer]:
    """Their number and styles do not depend on the data, so that a plot can take new data as it stands."""
    bands = [_band(each, colours) for each in chart.series if each.mark == "band"]
    return bands + [layer for each in chart.series for layer in _marks(each, chart, colours[each.colour])]


def _marks(series: Series, chart: Chart, colour: str) -> Iterator[Layer]:
    x, y, error = series.columns
    x = x + series.nudge
    label = (series.caption or series.label) if series.in_legend and len(x) else ""
    if chart.y_scale == "log":
        y = np.where(y > 0, y, np.nan)
    if chart.x_scale == "log":
        x = np.where(x > 0, x, np.nan)
    if series.error is not None and series.mark != "band":
        gaps = np.full(len(x), np.nan)
        low = np.maximum(y - error, chart.ranges[1][0]) if chart.y_scale == "log" else y - error
        bars = {"x": np.column_stack([x, x, gaps]).ravel(), "y": np.column_stack([low, y + error, gaps]).ravel()}
        yield Layer("Curve", bars, {"color": colour, "line_width": 1.5, "line_dash": "solid"})
    if series.mark == "bars":
        half = 0.45 * np.diff(x)[:1]
        sides = {"left": x - half, "bottom": 0 * y, "right": x + half, "top": y}
        yield Layer(
            "Rectangles", sides, {"color": colour, "line_color": colour, "line_width": 0, "fill_alpha": 0.6}, label
        )
    elif series.mark in ("dots", "ring"):
        fill, rim = (0.0, 2.5) if series.mark == "ring" else (0.75, 1)
        style = {"color": colour, "marker": series.shape, "size": series.size, "fill_alpha": fill, "line_width": rim}
        yield Layer("Scatter", {"x": x, "y": y}, style, label)
    else:
        if series.mark == "rule":
            x, y = np.repeat(x, 2), np.tile(chart.ranges[1], len(x))
        width, dash = (2.5, "solid") if series.mark in ("line", "band") else (1.5, "dashed")
        yield Layer("Curve", {"x": x, "y": y}, {"color": colour, "line_width": width, "line_dash": dash}, label)


def _band(series: Series, colours: Mapping[str, str]) -> Layer:
    """What each side of the error box sweeps from point to point. A noisy line may turn back, so the pieces overlap."""
    corners = series.error_boxes
    following = np.roll(corners, 1, axis=1)
    pieces = np.array([corners[..., :-1], following[..., :-1], following[..., 1:], corners[..., 1:]])
    xs, ys = pieces.reshape(4, 2, -1).transpose(1, 2, 0)[:, :, None, None].tolist() if series.has_band else ([], [])
    # Pale but opaque, so that the overlaps do not show.
    channels = zip(*(bytes.fromhex(colours[name][1:]) for name in (series.colour, "paper")), strict=True)
    pale = "#" + bytes(round(under + _BAND_STRENGTH * (over - under)) for over, under in channels).hex()
    return Layer("Polygons", {"xs": xs, "ys": ys}, {"color": pale, "line_color": pale, "line_width": 1})


def _element(layer: Layer) -> Any:
    if layer.element == "Polygons":
        return hv.Polygons([{"x": x, "y": y} for [[x]], [[y]] in zip(*layer.columns.values(), strict=True)])
    return getattr(hv, layer.element)(tuple(layer.columns.values()), datatype=["dictionary"])


def _for_matplotlib(layer: Layer) -> dict[str, Any]:
    colour, width = layer.style["color"], _POINTS_PER_PIXEL * layer.style["line_width"]
    if layer.element == "Curve":
        return {"color": colour, "linewidth": width, "linestyle": layer.style["line_dash"]}
    if layer.element == "Scatter":
        area = (_POINTS_PER_PIXEL * layer.style["size"]) ** 2
        fill = f"{round(255 * _FILL_IN_PRINT * layer.style['fill_alpha']):02x}"
        marker = MATPLOTLIB_MARKERS[layer.style["marker"]]
        return {"facecolors": colour + fill, "edgecolors": colour, "linewidth": width, "s": area, "marker": marker}
    return {"facecolor": colour, "edgecolor": colour, "linewidth": width, "alpha": layer.style.get("fill_alpha", 1)}
