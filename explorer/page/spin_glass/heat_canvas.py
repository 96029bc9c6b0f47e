"""The network on which the Markov chain plays, with the buttons that start and stop it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from explorer.charts.spin_glass import RUN_MARKERS
from explorer.drawing.palette import palette
from explorer.drawing.viewport import bounds_of
from explorer.page.spin_glass.heat_picture import Backdrop
from explorer.page.spin_glass.sampler import FRAMES_PER_SECOND
from explorer.resources import script, style
from explorer.session.view_state import ViewState
from explorer.story.heat import Reel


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
