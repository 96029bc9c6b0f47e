"""Grow: the Percolation tab's network, whose links are added while leaf removal's core is born."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from explorer.background.jobs import Job
from explorer.drawing.film import Film
from explorer.drawing.palette import palette
from explorer.drawing.viewport import bounds_of
from explorer.exports.film import write_film
from explorer.exports.offers import File
from explorer.page.components import widgets
from explorer.page.components.chart import add_trace_layer
from explorer.page.components.layout import box, caption, dots, legend, markup, paragraph, row
from explorer.page.components.player import Player
from explorer.page.percolation.films import Showing, showing_for, showing_key, value_of
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.support.progress import Progress

_STAGES_PER_SECOND = 24
_FEWEST_SECONDS = 5


class FilmCanvas(JSComponent):
    """Paints the stage that `clock` shows, and draws the trace up to it in the chart's layer named `trace`."""

    film = param.Dict({})
    colours = param.Dict({})
    clock = param.String("")
    trace = param.String("")
    stale = param.Boolean(False)

    _esm = script("film")
    _stylesheets = [style("controls", "canvas", "tools_below")]

    def __init__(self, state: ViewState, clock: str) -> None:
        super().__init__(clock=clock, colours=palette(state.dark), sizing_mode="stretch_both")
        state.param.watch(lambda event: self.param.update(colours=palette(event.new)), "dark")

    def show(self, film: Film) -> None:
        count = max(film.node_count, 1)
        arrays = {
            "positions": film.positions,
            "looks": film.packed_looks,
            "ends": film.ends,
            "spans": film.spans,
            "values": film.values,
            "core": film.core / count,
            "occupied": film.occupied / count,
        }
        self.film = {name: np.ravel(array) for name, array in arrays.items()} | {
            "bounds": bounds_of(film.positions),
            "isNested": film.is_nested,
            "hasOwnPlaces": film.has_own_places,
        }


class Grow:
    def __init__(self, state: ViewState, new_job: Callable[[], Job]) -> None:
        self._state = state
        self.jobs = self._filming, self._exporting = new_job(), new_job()
        self._showing: Showing | None = None
        clock = state.session.channel("grow")
        self._canvas, self._caption = FilmCanvas(state, clock), markup(caption("Grow", "…"), "grow")
        self._player = Player(clock=clock, sizing_mode="stretch_width", styles={"--sentence-lines": "2"})
        keys = markup(legend(dots({"occupied": "occupied", "observed": "observed", "core": "core: left unobserved"})))
        top = row(self._caption, widgets.button("Export GIF", self._export, "quiet"))
        self.panel = box("card grow", top, box("plot stage", self._canvas), keys, self._player)

    def show(self, result: Result, *, is_draft: bool = False) -> None:
        """At the stage that is this network, or nearest to it."""
        start = self._filming.start_when_free if is_draft else self._filming.start
        start(partial(self._film, result), partial(self._take, result))

    def add_trace(self, plot: Any) -> None:
        name = add_trace_layer(plot)
        self._state.session.post(partial(self._canvas.param.update, trace=name))  # once the browser has the plot

    def _film(self, result: Result, progress: Progress) -> Showing:
        known = self._showing
        return known if known and known.key == showing_key(result) else showing_for(result, progress)

    def _take(self, result: Result, showing: Showing) -> None:
        film = showing.film
        if showing is not self._showing:
            self._showing = showing
            self._canvas.show(film)
            self._caption.object = "<h2>Grow</h2>" + paragraph(_about(showing, result), "help detail")
        pace = min(_STAGES_PER_SECOND, len(film.values) / _FEWEST_SECONDS)
        self._player.tell({"sentences": showing.sentences, "pace": pace}, film.stage_near(value_of(result)))

    @property
    def files(self) -> list[File]:
        """The film, and the stage on show."""
        if (showing := self._showing) is None:
            return []
        name = f"{showing.title[:50]} grows"
        write = partial(write_film, showing.film, showing.curve, showing.title, showing.axis, showing.sentences)
        still = partial(write, still=min(self._player.step, len(showing.sentences) - 1))
        return [
            File("Animation (GIF)", f"{name}.gif", write),
            File("Picture of this stage (PNG)", f"{name}.png", still),
        ]

    def _export(self) -> None:
        if files := self.files:
            self._exporting.start(files[0].content, partial(self._state.save_file, files[0].name))


def _about(showing: Showing, result: Result) -> str:
    film, symbol = showing.film, showing.axis[-1]
    span = f"{symbol} rises from {film.values[0]:.3g} to {film.values[-1]:.3g}"
    if order := showing.order:
        first = "lowest" if order.is_rising else "highest"
        text = f"Its own links are added by their {showing.value_name}, the {first} first, as {span}."
    elif not result.is_model:
        text = f"Its own links are added in a random order, as {span}."
    elif film.is_nested:
        text = f"Links are added as {span}."
    else:
        text = f"This model cannot add links in order, so it is drawn afresh as {span}."
    if not film.has_own_places:
        text += " Nodes that join the core first lie in the middle." if film.core.any() else " Hubs lie in the middle."
    return text + (" A sample is drawn, and all is counted." if film.is_sampled else "")
