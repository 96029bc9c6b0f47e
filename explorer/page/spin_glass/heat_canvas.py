"""The network on which the Markov chain plays: where its nodes lie, and the canvas with its buttons."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from explorer.background.cache import server_cache
from explorer.drawing.film import links_to_draw
from explorer.drawing.palette import palette
from explorer.drawing.viewport import bounds_of
from explorer.layouts.core_inside import core_inside
from explorer.layouts.kinds import MOST_GUIDED, chosen_layout, lay_out
from explorer.layouts.placement import Placement
from explorer.page.spin_glass.charts import RUN_MARKERS
from explorer.page.spin_glass.sampler import FRAMES_PER_SECOND, Reel, stride_for
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from explorer.session.view_state import ViewState
from solvers.graph import Graph
from solvers.support.progress import Progress

_MOST_LINKS_DRAWN = 3000
_MOST_NODES_UNTANGLED, _MOST_LINKS_UNTANGLED = 500, 1000


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The places and links of every `stride`-th node. They owe nothing to any dominating set."""

    positions: np.ndarray
    ends: np.ndarray
    has_own_places: bool
    stride: int


def _backdrop_of(graph: Graph, progress: Progress) -> Backdrop:
    """A network that no layout untangles is a disc with its hubs in the middle."""
    stride, layout = stride_for(graph), chosen_layout(graph, None)
    is_small = graph.node_count <= _MOST_NODES_UNTANGLED and graph.link_count <= _MOST_LINKS_UNTANGLED
    is_legible = is_small or (layout == "force" and graph.node_count <= MOST_GUIDED)
    has_own_places, links = layout == "own" or is_legible, graph.links
    most = 4 * _MOST_LINKS_DRAWN if has_own_places else _MOST_LINKS_DRAWN
    ends, degrees = links[links_to_draw(links, stride, most)] // stride, graph.degrees[::stride]
    if has_own_places:
        positions = lay_out(graph, "own", progress).positions[::stride]
    else:
        positions = Placement(core_inside(np.zeros_like(degrees), degrees, ends)).normalised().positions
    return Backdrop(positions, ends.astype(np.int32), has_own_places, stride)


def backdrop_for(result: Result, progress: Progress) -> Backdrop:
    work = partial(_backdrop_of, result.graph)
    return server_cache.run(key_of(result.request, "backdrop"), work, progress, is_large(result.graph))


class HeatCanvas(JSComponent):
    """The browser asks for each reel as the last runs out. So a picture that nobody sees costs the server nothing."""

    backdrop = param.Dict({})
    reel = param.Dict({})
    tally = param.Dict({}, doc="How often each node was occupied. While it is empty, the members are shown.")
    prediction = param.Dict({})
    colours = param.Dict({})
    trace = param.String("", doc="The name of the chart's layer in which the run under way is traced.")
    stale = param.Boolean(False)

    _esm = script("heat")
    _stylesheets = [style("controls", "text", "canvas", "heat")]

    def __init__(
        self, state: ViewState, asked: Callable[[str, int, bool], None], paused: Callable[[int], None]
    ) -> None:
        """`asked` is told the run, the number of the press that began it, and whether it starts now.

        `paused` is told the number of the frame on show.
        """
        super().__init__(colours=palette(state.dark), sizing_mode="stretch_both")
        self._asked, self._paused = asked, paused
        state.param.watch(lambda event: self.param.update(colours=palette(event.new)), "dark")

    def show_backdrop(self, backdrop: Backdrop) -> None:
        self.backdrop = {
            "positions": backdrop.positions.ravel(),
            "ends": backdrop.ends.ravel(),
            "bounds": bounds_of(backdrop.positions),
            "hasOwnPlaces": backdrop.has_own_places,
        }

    def show_reel(self, reel: Reel, sentences: list[str], node_count: int, first: int, press: int | None) -> None:
        """`first` numbers its first frame. A reel that answers no `press` stops the playing, and is shown at once."""
        self.reel = {
            "press": press,
            "first": first,
            "pace": FRAMES_PER_SECOND,
            "isLast": reel.is_last,
            "x": reel.x,
            "members": np.concatenate([frame.members for frame in reel.frames]),
            "hops": np.concatenate([frame.hops for frame in reel.frames]).ravel(),
            "hopEnds": np.cumsum([frame.hops.size for frame in reel.frames]).tolist(),
            "shares": [frame.size / max(node_count, 1) for frame in reel.frames],
            "sentences": sentences,
            "trace": np.array(reel.trace, float).ravel(),
            "marker": list(RUN_MARKERS[reel.run]),
        }

    def pause(self) -> None:
        self._send_msg("pause")

    def play(self) -> None:
        self._send_msg("play")

    @pn.io.hold()
    def _handle_msg(self, message: dict[str, Any]) -> None:
        run, press, shown = (message.get(name) for name in ("run", "press", "pausedAt"))
        if isinstance(shown, int):
            self._paused(shown)
        elif isinstance(run, str) and run in RUN_MARKERS and isinstance(press, int):
            self._asked(run, press, bool(message.get("isStart")))
