"""The zoomable picture of a network."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import panel as pn
import param
from panel.custom import Child

from explorer.background.jobs import Job
from explorer.drawing.palette import Look, palette
from explorer.drawing.pictures import Picture
from explorer.drawing.plots import network_plot
from explorer.drawing.scene import Scene, is_small, link_scene, node_scene
from explorer.drawing.viewport import Bounds, Viewport
from explorer.page.components.base import Component
from explorer.resources import script, style
from explorer.session.state import State
from solvers.support.progress import Progress, silent

_LARGEST_SIDE = 4000
_TAP_PIXELS = 16
_LINKS_WORTH_A_WAIT = 60_000


class NetworkCanvas(Component):
    """A Bokeh figure that its script fills from `scene`, for whichever step `clock` shows."""

    plot = Child()
    scene = param.Dict({})
    links = param.Dict({}, doc="The scene's links, which may arrive after its nodes.")
    marks = param.List([])
    steps = param.List([], doc="Its own step for each of the clock's, if they differ.")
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
        plot = pn.pane.Bokeh(network_plot(), sizing_mode="stretch_both", margin=0)
        super().__init__(plot=plot, colours=palette(state.dark), sizing_mode="stretch_both", margin=0, **params)
        self._job, self._on_tap = Job(state.session), on_tap
        self._picture: Picture | None = None
        self._arrangement: Any = None
        self._then: Callable[[], None] | None = None
        self._viewport = Viewport(-1, 1, -1, 1, 800, 600)
        self._framing = self._step = self._serial = 0
        state.param.watch(lambda event: self.param.update(colours=palette(event.new)), "dark")
        self._job.param.watch(lambda event: event.new and state.param.update(notice=event.new), "problem")

    @property
    def drawing(self) -> Job:
        return self._job

    def show(
        self,
        picture: Picture,
        arrangement: Any,
        step: int = 0,
        then: Callable[[], None] | None = None,
        window: Bounds | None = None,
        *,
        refit: bool = False,
    ) -> None:
        """Draw in the background. The zoom is kept while `arrangement` stays equal, unless `refit` asks for `window`.

        `then` runs as the scene is sent, so that its changes arrive together with it.
        """
        if arrangement != self._arrangement or refit:
            self._framing, self.window = self._framing + 1, window
        self._picture, self._arrangement, self._step, self._then = picture, arrangement, step, then
        if self.window is None or window:
            self._viewport = Viewport.fitted(window or picture.bounds, self._viewport.width, self._viewport.height)
        self._draw()

    def fly_to(self, node: int) -> None:
        """Close in until about eighty nodes are in view."""
        if self._picture:
            positions = self._picture.positions
            distances = np.abs(positions - positions[node]).max(axis=1)
            rank = min(80, len(distances) - 1)
            reach, (x, y) = max(float(np.partition(distances, rank)[rank]), 1e-5), positions[node].tolist()
            self._send_msg({"fly": [x - reach, x + reach, y - reach, y + reach]})

    def mark(self, marks: Mapping[str, Iterable[int]]) -> None:
        """Draw a sign on these nodes at every zoom. The keys are "selected", "pinned" and "forbidden"."""
        positions = self._picture.positions if self._picture else np.empty((0, 2))
        self.marks = [[kind, *positions[node].tolist()] for kind, nodes in marks.items() for node in nodes]

    def rest_at(self, step: int) -> None:
        """Fetch this step's own probabilities, if the scene was too large to hold those of every round."""
        self._step = step
        if not all(self.scene.get(layer, {}).get("allBeliefs", True) for layer in ("dots", "nodes")):
            self._draw(with_links=self.links.get("serial") != self._serial)

    def _draw(self, *, with_links: bool = True) -> None:
        picture, viewport, step = self._picture, self._viewport, self._step
        if picture is None:
            return
        self._serial += with_links

        def draw(progress: Progress, send: Callable[[Scene], None]) -> None:
            # Many links take far longer than the nodes, which therefore go ahead.
            links_follow = picture.graph.link_count > _LINKS_WORTH_A_WAIT
            links = link_scene(picture, viewport) if with_links and not links_follow else {}
            send(node_scene(picture, viewport, step) | links)
            if with_links and links_follow:
                progress("Drawing", 0)
                send(link_scene(picture, viewport))

        if is_small(picture):
            self._job.stop()
            draw(silent, self._send)
        else:
            self._job.stream(draw, self._send)
            self._job.stage = "Drawing"

    def _send(self, scene: Scene) -> None:
        if links := {name: scene.pop(name) for name in ("links", "threads") if name in scene}:
            self.links = links | {"serial": self._serial}
        if scene:
            self.scene = scene | {"framing": self._framing, "window": self.window, "serial": self._serial}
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
            self.window = None if message.get("isFitted") else self._viewport.inner_bounds
            if not is_small(self._picture):
                self._draw()
        elif "tap" in message and self._on_tap and self._picture.graph.node_count:
            x, y, pixel = (float(number) for number in message["tap"])
            distances = np.hypot(self._picture.positions[:, 0] - x, self._picture.positions[:, 1] - y)
            nearest = int(distances.argmin())
            self._on_tap(nearest if distances[nearest] <= _TAP_PIXELS * pixel else None)
