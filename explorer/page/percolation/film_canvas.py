"""A growing network, which the browser plays without the server."""

import numpy as np
import param
from panel.custom import JSComponent

from explorer.drawing.film import Film
from explorer.drawing.palette import palette
from explorer.drawing.viewport import bounds_of
from explorer.resources import script, style
from explorer.session.view_state import ViewState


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
