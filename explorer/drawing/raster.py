"""Datashader's part: which node stands for each pixel, and which links cross it."""

import threading
from typing import Any

import numpy as np

from explorer.drawing.viewport import Viewport

# Datashader compiles on first use, and its caches are not made for two threads doing so at once.
_compiling = threading.Lock()
_compiled: set[str] = set()


def node_per_pixel(positions: np.ndarray, nodes: np.ndarray, viewport: Viewport) -> tuple[np.ndarray, np.ndarray]:
    """The pixels that hold any of `nodes`, and for each one node chosen at random.

    Showing the earliest or the latest node of a crowded pixel would misstate the proportions.
    """
    lots = (nodes.astype(np.uint32) * np.uint32(2654435761)) >> np.uint32(12)
    columns = {"x": positions[nodes, 0], "y": positions[nodes, 1], "ticket": lots * 2.0**31 + nodes}
    winners = _aggregate("points", columns, viewport)[0]
    pixels = np.flatnonzero(~np.isnan(winners))
    return pixels.astype(np.uint32), winners[pixels].astype(np.int64) % 2**31


def links_per_pixel(ends: np.ndarray, gone_at: np.ndarray, viewport: Viewport) -> tuple[np.ndarray, np.ndarray]:
    """For each pixel, how many links cross it and the step at which the last of them goes.

    `ends` has rows of x0, y0, x1, y1.
    """
    columns = dict(zip(("x0", "y0", "x1", "y1"), ends.T, strict=True)) | {"gone": gone_at.astype(np.float32)}
    counts, latest = _aggregate("lines", columns, viewport)
    return np.minimum(counts, 255).astype(np.uint8), np.nan_to_num(latest).astype(np.uint16)


def warm_up_datashader() -> None:
    viewport, points = Viewport(0, 1, 0, 1, 2, 2), np.zeros((2, 4), np.float32)
    node_per_pixel(points, np.arange(2), viewport)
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
        return [canvas.points(table, "x", "y", datashader.max("ticket")).data.ravel()]
    summary = datashader.summary(crossing=datashader.count(), gone=datashader.max("gone"))
    layers = canvas.line(table, x=["x0", "x1"], y=["y0", "y1"], agg=summary, axis=1)
    return [layers["crossing"].data.ravel(), layers["gone"].data.ravel()]
