"""Bokeh plots from the fewest models, since every model is built, sent and themed for each new tab."""

from typing import Any

from bokeh.models import (
    BasicTicker,
    ColumnDataSource,
    Grid,
    HoverTool,
    ImageRGBA,
    Line,
    LinearAxis,
    LogAxis,
    LogScale,
    PanTool,
    Range1d,
    Scatter,
    Text,
    WheelZoomTool,
)
from bokeh.plotting import figure


def bare_plot(*, has_axes: bool = True, is_log: bool = False, **settings: Any) -> figure:
    """A plot that fills its box, with no tools."""
    plot = figure(
        x_range=Range1d(0, 1),
        y_range=Range1d(0.1, 1),
        x_axis_type=None,
        y_axis_type=None,
        toolbar_location=None,
        sizing_mode="stretch_both",
        outline_line_color=None,
        title=None,
        **({"tools": [], "min_border_right": 14} | settings),
    )
    if has_axes:
        across = LinearAxis(ticker=BasicTicker(desired_num_ticks=5))
        up = LogAxis() if is_log else LinearAxis(ticker=BasicTicker(desired_num_ticks=5))
        plot.below, plot.left = [across], [up]
        plot.center = [Grid(dimension=0, axis=across), Grid(dimension=1, axis=up)]
        if is_log:
            plot.y_scale = LogScale()
    return plot


def add_layer(plot: figure, glyph: Any, fields: str, *, name: str | None = None, extra: str = "", **fixed: Any) -> Any:
    """Add a glyph whose `fields` come from columns of the same names, and return its empty source.

    A layer with a name is filled by a script, and its data stays in the browser.
    """
    source = ColumnDataSource({column: [] for column in f"{fields} {extra}".split()}, syncable=name is None)
    columns = {field: {"field": field} for field in fields.split()}
    plot.add_glyph(source, glyph(**columns, **fixed), name=name, selection_glyph=None, nonselection_glyph=None)
    return source


def network_plot() -> figure:
    """The layers, bottom to top. Their data and the ranges live in the browser alone."""
    zoom, pan = WheelZoomTool(zoom_on_axis=False, maintain_focus=False, speed=1 / 400), PanTool()
    clear: dict[str, Any] = {"background_fill_alpha": 0, "border_fill_alpha": 0, "min_border": 0, "min_border_right": 0}
    plot = bare_plot(has_axes=False, tools=[zoom, pan], active_scroll=zoom, lod_threshold=None, **clear)
    plot.x_range.syncable = plot.y_range.syncable = False
    for name in ("faded links", "live links", "changed links"):
        add_layer(plot, Line, "x y", name=name)
    add_layer(plot, ImageRGBA, "image x y dw dh", name="raster")
    add_layer(plot, Scatter, "x y size angle fill_color", extra="name chance", marker="triangle", name="messages")
    tooltips = [("Message", "@name"), ("Sender occupied, if the receiver is not", "@chance")]
    plot.add_tools(HoverTool(renderers=plot.renderers[-1:], tooltips=tooltips, limit=1))
    add_layer(plot, Scatter, "x y size", fill_color=None, name="rings")
    add_layer(plot, Scatter, "x y size fill_color line_color", extra="name degree state", name="nodes")
    tooltips = [("Node", "@name"), ("Degree", "@degree{0,0}"), ("State", "@state")]
    plot.add_tools(HoverTool(renderers=plot.renderers[-1:], tooltips=tooltips, limit=1))
    add_layer(plot, Scatter, "x y size marker line_color", fill_color=None, line_width=2.5, name="marks")
    add_layer(plot, Text, "x y text x_offset text_align", text_baseline="bottom", y_offset=-3, name="labels")
    return plot
