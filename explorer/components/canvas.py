"""The zoomable picture of a network."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
import param
from bokeh.models import HoverTool, ImageRGBA, Line, PanTool, Scatter, Text, WheelZoomTool
from bokeh.plotting import figure
from panel.custom import Child, JSComponent

from explorer.components.figures import add_layer, bare_figure
from explorer.drawing.palette import Look, palette
from explorer.drawing.pictures import Picture
from explorer.drawing.scene import Scene, is_small, scene_of
from explorer.drawing.viewport import Viewport
from explorer.jobs import Job
from explorer.resources import script, style
from explorer.state import State

_LARGEST_SIDE = 4000
_TAP_PIXELS = 16


class NetworkCanvas(JSComponent):
    """A Bokeh figure that its script fills from `scene`, for whichever step `clock` shows."""

    plot = Child()
    scene = param.Dict({})
    colours = param.Dict({})
    clock = param.String("", doc="The name of the player that it follows.")
    zoom_group = param.String("", doc="Canvases with the same name pan and zoom together.")
    caption = param.String("", doc="What it shows, for screen readers.")
    stale = param.Boolean(False)
    window = param.Parameter(None, doc="The bounds in view once the user has moved it, or None.")

    _rename = {"window": None}
    _esm = script("dom", "clock", "colours", "painting", "camera", "canvas")
    _stylesheets = [style("controls", "canvas")]
    _constants = {"looks": [look.name.lower() for look in Look]}

    def __init__(self, state: State, on_tap: Callable[[int | None], None] | None = None, **params: Any) -> None:
        plot = pn.pane.Bokeh(_empty_figure(), sizing_mode="stretch_both", margin=0)
        super().__init__(plot=plot, colours=palette(state.dark), sizing_mode="stretch_both", margin=0, **params)
        self._job, self._on_tap = Job(state.session), on_tap
        self._picture: Picture | None = None
        self._then: Callable[[], None] | None = None
        self._viewport = Viewport(-1, 1, -1, 1, 800, 600)
        self._framing = self._step = 0
        state.param.watch(lambda event: self.param.update(colours=palette(event.new)), "dark")
        self._job.param.watch(lambda event: event.new and state.param.update(notice=event.new), "problem")

    @property
    def drawing(self) -> Job:
        return self._job

    def show(self, picture: Picture, step: int = 0, then: Callable[[], None] | None = None) -> None:
        """Draw in the background. `then` runs as the scene is sent, so its changes arrive together with it."""
        if self._picture is None or picture.frame is not self._picture.frame:
            self._framing += 1
            self.window = None
            self._viewport = Viewport.fitted(picture.bounds, self._viewport.width, self._viewport.height)
        self._picture, self._step, self._then = picture, step, then
        self._draw()

    def rest_at(self, step: int) -> None:
        """Fetch this step's own probabilities, if the scene was too large to hold those of every round."""
        self._step = step
        if not all(self.scene.get(layer, {}).get("allBeliefs", True) for layer in ("dots", "nodes")):
            self._draw()

    def _draw(self) -> None:
        picture, viewport, step = self._picture, self._viewport, self._step
        if picture is None:
            return
        if is_small(picture):
            self._job.stop()
            self._send(scene_of(picture, viewport, step))
        else:
            self._job.start(lambda progress: scene_of(picture, viewport, step), self._send)
            self._job.stage = "Drawing"

    def _send(self, scene: Scene) -> None:
        self.scene = scene | {"framing": self._framing}
        then, self._then = self._then, None
        if then:
            then()

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if self._picture is None or message.get("framing") != self._framing:
            return
        if "view" in message:
            left, right, bottom, top, width, height = (float(number) for number in message["view"])
            if not (math.isfinite(left + right + bottom + top + width + height) and left < right and bottom < top):
                return
            width, height = (min(max(round(side), 1), _LARGEST_SIDE) for side in (width, height))
            self._viewport = Viewport(left, right, bottom, top, width, height)
            self.window = None if message.get("isFitted") else self._viewport.bounds
            if not is_small(self._picture):
                self._draw()
        elif "tap" in message and self._on_tap and self._picture.graph.node_count:
            x, y, pixel = (float(number) for number in message["tap"])
            distances = np.hypot(self._picture.positions[:, 0] - x, self._picture.positions[:, 1] - y)
            nearest = int(distances.argmin())
            self._on_tap(nearest if distances[nearest] <= _TAP_PIXELS * pixel else None)


def _empty_figure() -> figure:
    """The layers, bottom to top. Their data and the ranges live in the browser alone."""
    zoom, pan = WheelZoomTool(zoom_on_axis=False, maintain_focus=False, speed=1 / 400), PanTool()
    clear: dict[str, Any] = {"background_fill_alpha": 0, "border_fill_alpha": 0, "min_border": 0, "min_border_right": 0}
    plot = bare_figure(has_axes=False, tools=[zoom, pan], active_scroll=zoom, lod_threshold=None, **clear)
    plot.x_range.syncable = plot.y_range.syncable = False
    for name in ("faded links", "live links", "changed links"):
        add_layer(plot, Line, "x y", name=name)
    add_layer(plot, ImageRGBA, "image x y dw dh", name="raster")
    add_layer(plot, Scatter, "x y size", fill_color=None, name="rings")
    add_layer(plot, Scatter, "x y size fill_color line_color", extra="name degree state", name="nodes")
    tooltips = [("Node", "@name"), ("Degree", "@degree{0,0}"), ("State", "@state")]
    plot.add_tools(HoverTool(renderers=plot.renderers[-1:], tooltips=tooltips, limit=1))
    add_layer(plot, Text, "x y text x_offset", text_baseline="middle", name="labels")
    return plot
