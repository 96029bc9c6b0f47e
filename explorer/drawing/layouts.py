"""The table of layouts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from explorer.drawing.force import force_layout
from explorer.drawing.peeling import peeling_layout
from solvers.graph import Graph
from solvers.progress import Progress, silent


@dataclass(frozen=True)
class Layout:
    title: str
    place: Callable[[Graph, Progress], np.ndarray]


def _own_or_force(graph: Graph, progress: Progress) -> np.ndarray:
    return force_layout(graph, progress) if graph.coordinates is None else graph.coordinates


LAYOUTS = {
    "force": Layout("Force", force_layout),
    "peeling": Layout("Peeling", peeling_layout),
    "own": Layout("Given", _own_or_force),
}


def lay_out(graph: Graph, layout: str, progress: Progress = silent) -> np.ndarray:
    """Positions of shape (N, 2), centred on the origin and scaled to reach ±1."""
    positions = LAYOUTS[layout].place(graph, progress)
    if len(positions):
        low, high = positions.min(axis=0) / 2, positions.max(axis=0) / 2
        positions = (positions - (low + high)) / ((high - low).max() or 1)
    return np.ascontiguousarray(positions, np.float32)
