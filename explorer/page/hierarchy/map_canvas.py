"""The zoomable map of a hierarchy, and the lists of domains beside it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import param
from panel.custom import JSComponent

from explorer.background.jobs import Job
from explorer.drawing.maps.base import Map
from explorer.drawing.maps.scene import map_scene
from explorer.drawing.maps.selection import Selection
from explorer.drawing.palette import palette
from explorer.drawing.viewport import Bounds, Viewport
from explorer.layouts.nesting import Nesting
from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, reveal
from explorer.resources import script, style
from explorer.session.view_state import ViewState
from solvers.support.wording import counted, shortened

Finder = Callable[[Map], int | None]
"""Works out which domain was clicked, which may take too long for the event loop."""


class MapCanvas(JSComponent):
    """The server paints an image for each view, and the browser stretches the last one until the next arrives."""

    scene = param.Dict({})
    remark = param.String("", doc="What is selected, for screen readers.")
    stale = param.Boolean(False)

    _esm = script("map_canvas")
    _stylesheets = [style("controls", "canvas")]

    def __init__(self, state: ViewState, job: Job, on_tap: Callable[[Finder], None]) -> None:
        super().__init__(sizing_mode="stretch_both")
        self._state, self._job, self._on_tap = state, job, on_tap
        self._shown: tuple[Map, Selection] | None = None
        self._arrangement: Any = None
        self._size: tuple[int, int] | None = None
        self._window: Bounds | None = None
        self._framing = self._serial = 0
        state.param.watch(lambda _: self._draw(), "dark")

    def show(self, chart: Map, selection: Selection, arrangement: Any, flight: Bounds | None = None) -> None:
        """The zoom is kept while `arrangement` stays equal, unless there is a `flight` to other bounds."""
        if arrangement != self._arrangement:
            self._framing, self._window = self._framing + 1, None
        self._shown, self._arrangement = (chart, selection), arrangement
        if flight and self._size:
            # The destination is painted while the camera is on its way.
            self._window = None if flight == chart.bounds else Viewport.fitted(flight, *self._size).bounds
            self._send_msg({"fly": self._window})
        self._draw()

    @property
    def window(self) -> Bounds | None:
        """The bounds in view once the user has moved it, or None."""
        return Viewport(*self._window, *self._size).inner_bounds if self._window and self._size else None

    def outdate(self) -> None:
        """The last image stays, paled, until there is a new map."""
        self._job.stop()
        self._shown, self.stale = None, True

    def _viewport(self, chart: Map, size: tuple[int, int]) -> Viewport:
        return Viewport(*self._window, *size) if self._window else Viewport.fitted(chart.bounds, *size)

    def _draw(self) -> None:
        if self._shown is None or self._size is None:
            return
        (chart, selection), dark = self._shown, self._state.dark
        viewport, self._serial = self._viewport(chart, self._size), self._serial + 1
        extras = {"framing": self._framing, "serial": self._serial, "isWhole": not self._window}
        self._job.start(
            lambda _: map_scene(chart, viewport, selection, dark),
            lambda scene: self.param.update(scene=scene | extras | {"colours": palette(dark)}, stale=False),
        )

    def _handle_msg(self, message: dict[str, Any]) -> None:
        is_current = message.get("framing") == self._framing
        if "view" in message:
            self._look_at(message["view"], is_current and not message.get("isFitted"))
        elif is_current and self._shown and self._size:
            viewport, (x, y), domain = self._viewport(self._shown[0], self._size), message["tap"], message.get("domain")
            if type(domain) is int and 0 <= domain < len(self._shown[0].nesting.parents):
                self._on_tap(lambda _: domain)
            else:
                self._on_tap(lambda chart: chart.domain_at(float(x), float(y), viewport))

    def _look_at(self, view: list[float], is_zoomed: bool) -> None:
        if viewport := Viewport.reported(view):
            self._size, self._window = (viewport.width, viewport.height), viewport.bounds if is_zoomed else None
            self._draw()


class DomainList:
    """A button for each domain, with its level and its size. In a trail, each domain lies in the one before."""

    def __init__(self, title: str, on_choice: Callable[[int | None], None], *, is_trail: bool = False) -> None:
        self._on_choice, self._is_trail = on_choice, is_trail
        self._domains: list[int | None] = []
        self.panel = box(f"domains {'trail' if is_trail else 'ranking'}", markup(f"<h3>{title}</h3>"), visible=False)

    def show(self, nesting: Nesting, domains: list[int], current: int | None) -> None:
        entries: list[tuple[Any, str, int]] = [(None, "Whole network", nesting.graph.node_count)] * self._is_trail
        entries += zip(domains, nesting.names_of(domains), nesting.sizes[domains].tolist(), strict=True)
        self._domains, largest = [domain for domain, _, _ in entries], max((size for _, _, size in entries), default=1)
        # The buttons stay and take other labels, so that a keyboard can go on from the one that it pressed.
        if missing := range(len(self.panel) - 1, len(entries)):
            self.panel.extend([widgets.button("", partial(self._choose, place), "badged domain") for place in missing])
        for place, button in enumerate(self.panel[1:]):
            reveal(button, place < len(entries))
            if place >= len(entries):
                continue
            domain, name, size = entries[place]
            level = None if domain is None else nesting.level_of(domain)
            styles = {
                "--badge": "none" if level is None else f'"{level}" / "level {level},"',
                "--size": f'"{size:,}" / ", {counted(size, "node")}"',
                "--share": "0%" if self._is_trail else f"{size / largest:.0%}",
                "--rim": "var(--accent)" if domain == current else "transparent",
                "font-weight": "700" if domain == current else "400",
            }
            button.param.update(label=shortened(name), styles=button.styles | styles)
        self.panel.visible = bool(entries)

    def _choose(self, place: int) -> None:
        if place < len(self._domains):
            self._on_choice(self._domains[place])
