"""The zoomable picture of a network."""

import threading
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from explorer.background.jobs import Job
from explorer.drawing.contents import Contents, is_small
from explorer.drawing.palette import palette, tints
from explorer.drawing.pictures import Picture
from explorer.drawing.scene import MOST_NODE_GLYPHS, Scene, knows_focuses, link_scene, link_sketch, node_scene
from explorer.drawing.shading import Shader
from explorer.drawing.viewport import Bounds, Viewport
from explorer.resources import script, style
from explorer.session.view_state import ViewState
from solvers.support.progress import Progress, silent

_LINKS_WORTH_A_WAIT = 60_000


class NetworkCanvas(JSComponent):
    """A canvas that its script paints from `scene`, for whichever step `clock` shows."""

    scene = param.Dict({})
    links = param.Dict({}, doc="The scene's links, which may arrive after its nodes.")
    shading = param.Dict({}, doc="Datashader's image of a crowded view, which the browser asks for when at rest.")
    marks = param.List([])
    steps = param.List([], doc="Its own step for each of the clock's, if they differ.")
    focuses = param.List([], doc="The neighbourhoods of the selected node and the one under the pointer.")
    needs = param.Dict({}, doc="Some of BP's needs at one step, if the scene cannot hold all.")
    colours = param.Dict({})
    tints = param.List([])
    clock = param.String("", doc="The name of the player that it follows.")
    zoom_group = param.String("", doc="Canvases with the same name pan and zoom together.")
    caption = param.String("", doc="What it shows, for screen readers.")
    is_editable = param.Boolean(False, doc="Whether an `EditorLayer` may lie over it.")
    stale = param.Boolean(False)
    window = param.Parameter(None, doc="The bounds in view once the user has moved it, or None.")

    _esm = script("canvas")
    _stylesheets = [style("controls", "canvas")]

    def __init__(self, state: ViewState, on_tap: Callable[[int | None], None] | None = None, **params: Any) -> None:
        super().__init__(sizing_mode="stretch_both", **_colouring(state.dark), **params)
        self.drawing, self._on_tap = Job(state.session, state.report), on_tap
        self._shading_job, self._shading_lock = Job(state.session, state.report), threading.Lock()
        self._shader: Shader | None = None
        self._picture: Picture | None = None
        self._arrangement: Any = None
        self._then: Callable[[], None] | None = None
        self._after_painting: Callable[[], None] = lambda: None
        self._viewport = Viewport(-1, 1, -1, 1, 800, 600)
        self._framing = self._step = self._serial = self._network = self._pictures = 0
        self._cast = 0
        """Stays while the nodes do, even if their links change."""
        self._selected: list[int] = []
        state.param.watch(lambda event: self.param.update(**_colouring(event.new)), "dark")

    def show(
        self,
        picture: Picture,
        arrangement: Any,
        step: int = 0,
        then: Callable[[], None] | None = None,
        window: Bounds | None = None,
        *,
        refit: bool = False,
        is_draft: bool = False,
    ) -> None:
        """Draw in the background. The zoom is kept while `arrangement` stays equal, unless `refit` asks for `window`.

        `then` runs as the scene is sent, so that its changes arrive together with it. A draft with many links
        gets only a sketch of them, and the browser asks for the rest once no further draft comes.
        """
        if self._picture is None or picture.graph is not self._picture.graph:
            self._cast += arrangement != self._arrangement
            self._network, self._selected, self.marks, self.focuses = self._network + 1, [], [], []
        if arrangement != self._arrangement or refit:
            self._framing, self.window = self._framing + 1, window
        if picture is not self._picture:
            self._pictures, self._shader = self._pictures + 1, None
        self._picture, self._arrangement, self._step, self._then = picture, arrangement, step, then
        if self.window is None or window:
            self._viewport = Viewport.fitted(window or picture.bounds, self._viewport.width, self._viewport.height)
        self._draw(is_sketch=is_draft and not is_small(picture) and picture.graph.node_count <= MOST_NODE_GLYPHS)

    def once_painted(self, then: Callable[[], None]) -> None:
        """Call `then` when the browser has shown its first picture."""
        self._after_painting = then

    def fly_to(self, node: int) -> None:
        """Close in until about eighty nodes are in view."""
        if self._picture:
            positions = self._picture.positions
            distances = np.abs(positions - positions[node]).max(axis=1)
            rank = min(80, len(distances) - 1)
            reach, (x, y) = max(float(np.partition(distances, rank)[rank]), 1e-5), positions[node].tolist()
            self._send_msg({"fly": [x - reach, x + reach, y - reach, y + reach]})

    def mark(self, marks: Mapping[str, Iterable[int]]) -> None:
        """Draw a sign on the pins and on these nodes, at every zoom. The keys are "selected" and "ringed"."""
        if picture := self._picture:
            self._selected = list(marks.get("selected", ()))
            self.param.update(marks=picture.marks(marks), focuses=self._focuses(self._selected))

    def show_needs(self, needs: dict[str, Any]) -> None:
        self.needs = needs and needs | {"picture": self._pictures}

    def rest_at(self, step: int) -> None:
        """Fetch this step's own probabilities, if the scene was too large to hold those of every round."""
        self._step = step
        if not all(self.scene.get(layer, {}).get("allBeliefs", True) for layer in ("cells", "nodes")):
            self._draw(with_links=self.links.get("serial") != self._serial)

    def _focuses(self, nodes: list[int]) -> list[dict[str, Any]]:
        picture = self._picture
        return [picture.focus(node) for node in nodes] if picture and not knows_focuses(picture) else []

    def _draw(self, *, with_links: bool = True, is_sketch: bool = False) -> None:
        picture, viewport, step = self._picture, self._viewport, self._step
        if picture is None:
            return
        self._serial += with_links

        tags = {"framing": self._framing, "serial": self._serial, "network": self._network}
        tags |= {"picture": self._pictures, "cast": self._cast}

        def draw(progress: Progress, send: Callable[[dict[str, Scene]], None]) -> None:
            # Many links take far longer than the nodes, which therefore go ahead.
            links_follow = picture.graph.link_count > _LINKS_WORTH_A_WAIT
            links = {"links": link_scene(picture, viewport) | tags} if with_links and not links_follow else {}
            send({"scene": node_scene(picture, viewport, step) | tags, **links})
            if with_links and links_follow:
                with self._shading_lock:  # these only stand in during motion, so the image at rest goes first
                    pass
                progress("Drawing", 0)
                send({"links": link_scene(picture, viewport) | tags})

        if is_sketch:
            self.drawing.stop()
            scene = node_scene(picture, viewport, step) | tags | {"isSketch": True}
            self._send({"scene": scene, "links": link_sketch(picture) | tags})
        elif is_small(picture):
            self.drawing.stop()
            draw(silent, self._send)
        else:
            self.drawing.stream(draw, self._send)
            self.drawing.stage = "Drawing"

    def _send(self, parts: dict[str, Scene]) -> None:
        if "links" in parts:
            self.links = parts["links"]
        if "scene" in parts:
            self.scene = parts["scene"] | {"window": self.window}
            then, self._then = self._then, None
            if then:
                then()

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if self._picture is None:
            return
        nodes = range(self._picture.graph.node_count)
        if "painted" in message:
            self._after_painting()
        elif "tap" in message and message.get("network") == self._network and self._on_tap:
            self._on_tap(message["tap"] if message["tap"] in nodes else _nearest(self._picture, message.get("near")))
        elif message.get("framing") != self._framing:
            return
        elif "shade" in message:
            self._shading_job.when_free(partial(self._shade, message))
        elif "view" in message and (viewport := Viewport.reported(message["view"])):
            self._look_at(viewport, is_fitted=bool(message.get("isFitted")))
        elif message.get("hover") in nodes:
            self.focuses = self._focuses([*self._selected, int(message["hover"])])

    def _shade(self, wish: dict[str, Any]) -> None:
        picture, viewport, step = self._picture, Viewport.reported(wish["view"]), int(wish["step"])
        ratio, dark = float(wish["ratio"]), self.colours == palette(True)
        if not (picture and viewport and ratio > 0 and wish["picture"] == self._pictures):
            return
        known = self._shader

        def shade(_: Progress) -> tuple[Shader, dict[str, Any]]:
            shader = known if known and known.serves(viewport, ratio) else Shader(Contents(picture, viewport), ratio)
            if not shader.contents.needs_shading:
                return shader, {}
            with self._shading_lock:
                jpeg = shader.jpeg(step, dark=dark)
            return shader, {"request": wish["shade"], "jpeg": jpeg, "hasNodes": shader.contents.is_crowded}

        def send(outcome: tuple[Shader, dict[str, Any]]) -> None:
            if picture is self._picture:
                self._shader, self.shading = outcome

        self._shading_job.start(shade, send)

    def _look_at(self, viewport: Viewport, *, is_fitted: bool) -> None:
        self._viewport, self.window = viewport, None if is_fitted else viewport.inner_bounds
        if self._picture and not is_small(self._picture):
            self._draw()


def _colouring(dark: bool) -> dict[str, Any]:
    return {"colours": palette(dark), "tints": list(tints(dark))}


def _nearest(picture: Picture, circle: list[float] | None) -> int | None:
    """The node nearest the middle of a circle (x, y, radius), if it holds any."""
    if not circle or not picture.graph.node_count:
        return None
    x, y, radius = map(float, circle)
    distances = np.hypot(picture.positions[:, 0] - x, picture.positions[:, 1] - y)
    return int(distances.argmin()) if distances.min() <= radius else None
