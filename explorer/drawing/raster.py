"""Datashader's part: the colours that mix in each pixel, and which links cross it."""

import threading
from typing import Any

import numpy as np

from explorer.drawing.viewport import Viewport

# Datashader compiles on first use, and its caches are not made for two threads doing so at once.
_compiling = threading.Lock()
_compiled: set[str] = set()
_CHANNELS = ("red", "green", "blue", "alpha")


def mixed_colours(positions: np.ndarray, colours: np.ndarray, viewport: Viewport) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel, how many nodes it holds and the mean of their red, green, blue and alpha."""
    columns = dict(zip(("x", "y", *_CHANNELS), (*positions.T, *colours.T), strict=True))
    counts, *means = _aggregate("points", columns, viewport)
    return counts, np.nan_to_num(np.column_stack(means))


def links_per_pixel(ends: np.ndarray, steps: np.ndarray, viewport: Viewport) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel, how many links cross it and the earliest of their steps. `ends` has rows of x0, y0, x1, y1."""
    columns = dict(zip(("x0", "y0", "x1", "y1"), ends.T, strict=True)) | {"step": steps.astype(np.float32)}
    counts, earliest = _aggregate("lines", columns, viewport)
    return np.minimum(counts, 255).astype(np.uint8), np.nan_to_num(earliest).astype(np.uint16)


def warm_up_datashader() -> None:
    viewport, points = Viewport(0, 1, 0, 1, 2, 2), np.zeros((2, 4), np.float32)
    links_per_pixel(points, np.zeros(2), viewport)


def _aggregate(shape: str, columns: dict[str, np.ndarray], viewport: Viewport) -> list[np.ndarray]:
    if shape not in _compiled:
        with _compiling:
            layers = _run_datashader(shape, columns, viewport)
            _compiled.add(shape)
            return layers
    return _run_datashader(shape, columns, viewport)


def _run_datashader(shape: str, columns: dict[str, np.ndarray], viewport: Viewport) -> list[Any]:
    # A second of imports that a page with a small network never needs.
    import datashader
    import pandas as pd

    table = pd.DataFrame({name: np.array(values) for name, values in columns.items()}, copy=False)
    bounds = [float(side) for side in viewport.bounds]
    canvas = datashader.Canvas(viewport.width, viewport.height, x_range=bounds[:2], y_range=bounds[2:])
    if shape == "points":
        means = {channel: datashader.mean(channel) for channel in _CHANNELS}
        layers = canvas.points(table, "x", "y", datashader.summary(nodes=datashader.count(), **means))
        return [layers[name].data.ravel() for name in ("nodes", *_CHANNELS)]
    summary = datashader.summary(crossing=datashader.count(), step=datashader.min("step"))
    layers = canvas.line(table, x=["x0", "x1"], y=["y0", "y1"], agg=summary, axis=1)
    return [layers["crossing"].data.ravel(), layers["step"].data.ravel()]
