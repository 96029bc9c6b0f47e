"""The layouts on offer."""

import numpy as np

from explorer.layouts.force import Sketch, force_layout
from explorer.layouts.peeling import peeling_layout
from solvers.graph import Graph
from solvers.support.progress import Progress, silent

LAYOUTS = {"force": "Force", "peeling": "Peeling", "own": "Given"}


def lay_out(graph: Graph, layout: str, progress: Progress = silent, sketch: Sketch | None = None) -> np.ndarray:
    """Positions of shape (N, 2), centred on the origin and scaled to reach ±1.

    "own" falls back on "force". While that settles, `sketch` is shown the quick peeling layout and then its stages.
    """
    if layout == "own" and graph.coordinates is not None:
        return _normalised(graph.coordinates)
    if layout == "peeling":
        return _normalised(peeling_layout(graph, progress))
    if sketch:
        sketch(_normalised(peeling_layout(graph, progress)))
    return _normalised(force_layout(graph, progress, sketch and (lambda positions: sketch(_normalised(positions)))))


def _normalised(positions: np.ndarray) -> np.ndarray:
    if len(positions):
        low, high = (np.array([extreme(column) for column in positions.T]) / 2 for extreme in (np.min, np.max))
        positions = (positions - (low + high)) / ((high - low).max() or 1)
    return np.ascontiguousarray(positions, np.float32)
