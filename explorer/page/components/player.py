"""The player, and the parts that follow its cursor. Playing never waits for the server."""

import json
from typing import Any

import panel as pn
import param
from bokeh.models import FixedTicker, MultiLine, Scatter, Span
from panel.custom import Child

from explorer.drawing.plots import add_layer, bare_plot
from explorer.page.components.base import Component
from explorer.resources import script, style


class Player(Component):
    """Drives the clock named `clock`, and hands it the story that the followers read."""

    clock = param.String("")
    story = param.String("{}", doc="As JSON, since Bokeh would go through its long lists item by item.")
    step = param.Integer(0, doc="Where the cursor last came to rest.")

    _tellings = 0
    _esm = script("player")
    _stylesheets = [style("controls", "player")]

    def tell(self, story: dict[str, Any], step: int) -> None:
        """Hand over a story, even the same one, and put the cursor on a step."""
        self._tellings += 1
        self.param.update(story=json.dumps(story | {"openingStep": step, "telling": self._tellings}), step=step)


class Counters(Component):
    clock = param.String("")

    _esm = script("counters")
    _stylesheets = [style("text", "counters")]


class ColourKey(Component):
    """The colours that the current step can show. The page theme breaks on classes named "…Legend"."""

    clock = param.String("")

    _esm = script("legend")
    _stylesheets = [style("text")]


class StepChart(Component):
    """The run step by step, or percolation theory round by round, with the player's cursor."""

    plot = Child()
    clock = param.String("")
    colours = param.Dict({})

    _esm = script("step_chart")
    _stylesheets = [style("controls", "text", "chart")]

    def __init__(self, **params: Any) -> None:
        plot = bare_plot()
        plot.x_range.syncable = plot.y_range.syncable = False
        plot.below[0].ticker.update(min_interval=1, desired_num_ticks=4)
        plot.left[0].ticker = FixedTicker(ticks=[0, 1])
        add_layer(plot, MultiLine, "xs ys line_color", line_width=2, name="lines")
        add_layer(plot, Scatter, "x y fill_color", line_color=None, name="dots")
        plot.add_layout(Span(location=0, dimension="height", line_width=1.5, syncable=False, name="cursor"))
        super().__init__(plot=pn.pane.Bokeh(plot, sizing_mode="stretch_both", margin=0), **params)
