"""The queens' network as a chessboard, in the page and in saved pictures, since its links would hide everything."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from explorer.drawing.palette import LIGHT, Look, channels
from explorer.exports.sheet import Drawing, View
from explorer.resources import script, style
from solvers.graph import Graph

_SIDE = 8
_STRENGTHS = np.array([0.56, 0.28])
"""Of a dark square's colour, and of a light one's."""


class Chessboard(JSComponent):
    squares = param.List([], doc="Each node's name and look, rank by rank from a1.")
    hinted = param.List([])
    caption = param.String("", doc="What it shows, for screen readers.")

    _esm = script("chessboard")
    _stylesheets = [style("chessboard")]

    def __init__(self, on_tap: Callable[[int], None]) -> None:
        super().__init__(sizing_mode="stretch_both")
        self._on_tap = on_tap

    def show(self, graph: Graph, looks: np.ndarray, hinted: list[int], caption: str) -> None:
        squares = [[name, Look(look).name.lower()] for name, look in zip(graph.names, looks, strict=True)]
        self.param.update(squares=squares, hinted=hinted, caption=caption)

    def _handle_msg(self, node: Any) -> None:
        if isinstance(node, int):
            self._on_tap(node)


@dataclass(frozen=True)
class BoardView(View):
    def drawing(self, size: tuple[int, int], pixel_ratio: float, is_vector: bool) -> Drawing:
        return self._draw

    def keys(self, step: int, words: dict[Look, str]) -> dict[str, dict[str, Any]]:
        return {text: sign for text, sign in super().keys(step, words).items() if "marker" in sign}

    def _draw(self, axes: Any, step: int) -> None:
        nodes, paper = np.arange(_SIDE**2), channels(LIGHT["paper"])
        looks, (ranks, files) = self.picture.looks_at(nodes, step)[0], np.divmod(nodes, _SIDE)
        inks = np.array([channels(LIGHT[look.name.lower()]) for look in Look])[looks]
        strengths = np.where(looks == Look.OCCUPIED, 1, _STRENGTHS[(files + ranks) % 2])
        colours = (paper + strengths[:, None] * (inks - paper)) / 255
        axes.pcolormesh(range(_SIDE), range(_SIDE), colours.reshape(_SIDE, _SIDE, 3))
        for node in np.flatnonzero(looks == Look.OCCUPIED):
            axes.text(files[node], ranks[node], "♛", size=36, color=LIGHT["paper"], ha="center", va="center")
        for place, letter in enumerate("abcdefgh"):
            for x, y, text in ((place, -0.7, letter), (-0.7, place, str(place + 1))):
                axes.text(x, y, text, color=LIGHT["ink"], ha="center", va="center")
        axes.set(aspect="equal", xlim=(-0.9, _SIDE - 0.1), ylim=(-0.9, _SIDE - 0.4))
        axes.set_axis_off()
