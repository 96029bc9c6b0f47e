"""The queens' network as the board that it stands for, since its links would hide everything."""

from collections.abc import Callable
from typing import Any

import numpy as np
import param
from panel.custom import JSComponent

from explorer.drawing.palette import Look
from explorer.resources import script, style
from solvers.graph import Graph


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
