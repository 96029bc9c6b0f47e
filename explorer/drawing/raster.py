"""Datashader's aggregations: how many points lie in each pixel, and how many lines cross it. Rows run upwards."""

import threading
from contextlib import nullcontext

import numpy as np

from explorer.drawing.viewport import Viewport

# Datashader compiles on first use, and its caches are not made for two threads doing so at once.
_compiling = threading.Lock()
_compiled: set[str] = set()


def count_points(points: np.ndarray, viewport: Viewport) -> np.ndarray:
    return _aggregate("points", points, viewport)


def count_lines(ends: np.ndarray, viewport: Viewport) -> np.ndarray:
    """`ends` has a row of x0, y0, x1, y1 for each line."""
    return _aggregate("lines", ends, viewport)


def earliest_steps(ends: np.ndarray, steps: np.ndarray, viewport: Viewport) -> np.ndarray:
    """For each pixel, the first step in which one of these lines crosses it."""
    return np.nan_to_num(_aggregate("steps", np.column_stack([ends, steps]), viewport)).astype(np.uint16)


def warm_up_datashader() -> None:
    for kind, columns in (("points", 2), ("lines", 4), ("steps", 5)):
        _aggregate(kind, np.zeros((2, columns)), Viewport(0, 1, 0, 1, 2, 2))


def _aggregate(kind: str, rows: np.ndarray, viewport: Viewport) -> np.ndarray:
    with nullcontext() if kind in _compiled else _compiling:
        # These imports take a second, and most commands never need them.
        import datashader
        import pandas as pd

        columns = zip(("x0", "y0", "x1", "y1", "step"), rows.T, strict=False)
        table = pd.DataFrame({name: np.array(values, np.float32) for name, values in columns}, copy=False)
        left, right, bottom, top = map(float, viewport.bounds)
        canvas = datashader.Canvas(viewport.width, viewport.height, x_range=(left, right), y_range=(bottom, top))
        if kind == "points":
            layer = canvas.points(table, "x0", "y0")
        else:
            reduction = datashader.count() if kind == "lines" else datashader.min("step")
            layer = canvas.line(table, x=["x0", "x1"], y=["y0", "y1"], agg=reduction, axis=1)
        _compiled.add(kind)
        return layer.data
