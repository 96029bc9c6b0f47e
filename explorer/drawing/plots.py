"""Bokeh plots from the fewest models, since every model is built, sent and themed for each new tab."""

from typing import Any

from bokeh.models import (
    BasicTicker,
    ColumnDataSource,
    Grid,
    LinearAxis,
    LogAxis,
    LogScale,
    Range1d,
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
        background_fill_color=None,
        border_fill_color=None,
        **({"tools": [], "min_border_right": 14} | settings),
    )
    if has_axes:
        across = LinearAxis(ticker=BasicTicker(desired_num_ticks=5))
        up = LogAxis() if is_log else LinearAxis(ticker=BasicTicker(desired_num_ticks=5))
        plot.below, plot.left = [across], [up]
        plot.center = [Grid(dimension=0, axis=across), Grid(dimension=1, axis=up)]
        if is_log:
            plot.y_scale = LogScale()
        quieten_axes(plot)
    return plot


def quieten_axes(plot: figure) -> None:
    """In a grey that suits both themes. The text is for `ink_axes`."""
    for axis in (*plot.below, *plot.left):
        axis.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None, major_tick_out=2)
        axis.update(axis_label_text_font_style="normal", major_label_text_font_size="12px", axis_label_standoff=6)
    for grid in plot.center:
        grid.grid_line_color = "#80889440"


def ink_axes(plot: figure, colour: str) -> None:
    for axis in (*plot.below, *plot.left):
        axis.update(axis_label_text_color=colour, major_label_text_color=colour)


def add_layer(plot: figure, glyph: Any, fields: str, *, name: str | None = None, extra: str = "", **fixed: Any) -> Any:
    """Add a glyph whose `fields` come from columns of the same names, and return its empty source.

    A layer with a name is filled by a script, and its data stays in the browser.
    """
    source = ColumnDataSource({column: [] for column in f"{fields} {extra}".split()}, syncable=name is None)
    columns = {field: {"field": field} for field in fields.split()}
    plot.add_glyph(source, glyph(**columns, **fixed), name=name, selection_glyph=None, nonselection_glyph=None)
    return source
