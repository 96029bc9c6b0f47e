"""The player, and the parts that follow its cursor. Playing never waits for the server."""

from typing import Any

import panel as pn
import param
from bokeh.models import ColumnDataSource, NumeralTickFormatter, Range1d, Span
from bokeh.plotting import figure
from panel.custom import Child, JSComponent

from explorer.resources import script, style


class Player(JSComponent):
    """Drives the clock named `clock`, and hands it the story that the followers read."""

    clock = param.String("")
    story = param.Dict({})
    step = param.Integer(0, doc="Where the cursor last came to rest.")

    _esm = script("dom", "clock", "player")
    _stylesheets = [style("controls", "player")]


class Counters(JSComponent):
    clock = param.String("")

    _esm = script("dom", "clock", "counters")
    _stylesheets = [style("text", "counters")]


class ColourKey(JSComponent):
    """The colours that the current step can show. The page theme breaks on classes named "…Legend"."""

    clock = param.String("")

    _esm = script("dom", "clock", "legend")
    _stylesheets = [style("text")]


class StepChart(JSComponent):
    """Shares of the nodes against the step, with the player's cursor."""

    plot = Child()
    clock = param.String("")
    colours = param.Dict({})

    _esm = script("dom", "clock", "step_chart")
    _stylesheets = [style("canvas")]

    def __init__(self, **params: Any) -> None:
        plot = figure(
            x_range=Range1d(0, 1, syncable=False),
            y_range=Range1d(-0.03, 1.03),
            x_axis_label="Step",
            y_axis_label="Share of nodes",
            tools="",
            toolbar_location=None,
            sizing_mode="stretch_both",
            outline_line_color=None,
            min_border_right=14,
        )
        plot.xaxis.ticker.min_interval = 1
        plot.xaxis.ticker.desired_num_ticks = 4
        plot.yaxis.formatter = NumeralTickFormatter(format="0%")
        for name in ("unobserved", "observed", "occupied"):
            plot.scatter(
                "x",
                "y",
                source=ColumnDataSource({"x": [], "y": []}, syncable=False),
                line_color=None,
                name=name,
            )
        plot.add_layout(Span(location=0, dimension="height", line_width=1.5, syncable=False, name="cursor"))
        super().__init__(plot=pn.pane.Bokeh(plot, sizing_mode="stretch_both", margin=0), **params)
