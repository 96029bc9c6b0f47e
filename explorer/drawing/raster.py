"""Datashader's aggregations: how many points lie in each pixel, and how many lines cross it. Rows run upwards."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.drawing.viewport import Viewport

# Datashader compiles on first use, and its caches are not made for two threads doing so at once.
_compiling = threading.Lock()
_compiled: set[str] = set()
_ENDS: dict[str, Any] = {"x": ["x0", "x1"], "y": ["y0", "y1"], "axis": 1}


def count_points(points: np.ndarray, viewport: Viewport) -> np.ndarray:
    return _aggregate("points", points, viewport, lambda _, canvas, table: canvas.points(table, "x0", "y0")).data


def count_lines(ends: np.ndarray, viewport: Viewport) -> np.ndarray:
    """`ends` has a row of x0, y0, x1, y1 for each line."""
    return _aggregate(
        "lines", ends, viewport, lambda ds, canvas, table: canvas.line(table, agg=ds.count(), **_ENDS)
    ).data


def earliest_steps(ends: np.ndarray, steps: np.ndarray, viewport: Viewport) -> np.ndarray:
    """For each pixel, the first step in which one of these lines crosses it."""
    rows = np.column_stack([ends, steps])
    layer = _aggregate(
        "steps", rows, viewport, lambda ds, canvas, table: canvas.line(table, agg=ds.min("step"), **_ENDS)
    )
    return np.nan_to_num(layer.data).astype(np.uint16)


def warm_up_datashader() -> None:
    viewport, ends = Viewport(0, 1, 0, 1, 2, 2), np.zeros((2, 4))
    count_points(ends[:, :2], viewport)
    count_lines(ends, viewport)
    earliest_steps(ends, np.zeros(2), viewport)


def _aggregate(kind: str, rows: np.ndarray, viewport: Viewport, reduce: Callable[[Any, Any, Any], Any]) -> Any:
    # These imports take a second, and a page with a small network never needs them.
    import datashader
    import pandas as pd

    columns = zip(("x0", "y0", "x1", "y1", "step"), rows.T, strict=False)
    table = pd.DataFrame({name: np.array(values, np.float32) for name, values in columns}, copy=False)
    left, right, bottom, top = map(float, viewport.bounds)
    canvas = datashader.Canvas(viewport.width, viewport.height, x_range=(left, right), y_range=(bottom, top))
    if kind not in _compiled:
        with _compiling:
            layer = reduce(datashader, canvas, table)
            _compiled.add(kind)
            return layer
    return reduce(datashader, canvas, table)
