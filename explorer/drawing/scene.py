"""A picture seen through a viewport, as the arrays that the browser paints.

A scene holds *times*, not colours, so the browser can show any step without asking again. Few nodes or
links travel as glyphs, and many as Datashader rasters.
"""

from typing import Any

import numpy as np

from explorer.drawing.pictures import Picture
from explorer.drawing.raster import links_per_pixel, node_per_pixel
from explorer.drawing.viewport import Viewport, links_in_view, sides
from solvers.graph import labels_of
from solvers.support.wording import shortened

MOST_NODE_GLYPHS = 5000
MOST_LINK_GLYPHS = 8000
_MOST_RASTER_LINKS = 1_500_000
_MOST_LINK_PIXELS = 25_000_000
"""Long links past this much ink only darken an even grey, so a sample stands for them."""

Scene = dict[str, Any]


def is_small(picture: Picture) -> bool:
    """Whether one scene of glyphs serves every viewport."""
    return picture.graph.node_count <= MOST_NODE_GLYPHS and picture.graph.link_count <= MOST_LINK_GLYPHS


def scene_of(picture: Picture, viewport: Viewport, step: int) -> Scene:
    return node_scene(picture, viewport, step) | link_scene(picture, viewport)


def node_scene(picture: Picture, viewport: Viewport, step: int) -> Scene:
    codes = _sides(picture, viewport)
    in_view = np.flatnonzero(codes == 0)
    scene: Scene = {
        "bounds": list(picture.bounds),
        "view": [*viewport.bounds, viewport.width, viewport.height],
        "whole": is_small(picture),
        "inView": len(in_view),
        **picture.extras(),
    }
    if len(in_view) <= MOST_NODE_GLYPHS:
        return scene | {"nodes": _node_glyphs(picture, in_view, step)}
    pixels, nodes = node_per_pixel(picture.positions, in_view, viewport)
    return scene | {
        "dots": {"pixels": pixels, **picture.tracks(nodes, step)},
        "nodes": _node_glyphs(picture, picture.spotlight[codes[picture.spotlight] == 0], step),
    }


def _sides(picture: Picture, viewport: Viewport) -> np.ndarray:
    return np.zeros(picture.graph.node_count, np.uint8) if is_small(picture) else sides(picture.positions, viewport)


def _node_glyphs(picture: Picture, nodes: np.ndarray, step: int) -> Scene:
    graph = picture.graph
    return {
        "x": picture.positions[nodes, 0],
        "y": picture.positions[nodes, 1],
        "names": [shortened(label, 80) for label in labels_of(graph, nodes)],
        "degrees": graph.indptr[nodes + 1] - graph.indptr[nodes],
        "spotlit": np.isin(nodes, picture.spotlight).astype(np.uint8),
        **picture.tracks(nodes, step),
    }


def link_scene(picture: Picture, viewport: Viewport) -> Scene:
    codes = _sides(picture, viewport)
    pairs, total = links_in_view(picture.graph, codes, MOST_LINK_GLYPHS, passing=True)
    if total > MOST_LINK_GLYPHS:
        # In a close-up of a tangle, links that only pass through would hide those of the nodes in view.
        pairs, total = links_in_view(picture.graph, codes, _MOST_RASTER_LINKS, passing=False)
    if total <= MOST_LINK_GLYPHS:
        ends = picture.positions[pairs].reshape(-1, 4)
        columns = {name: ends[:, column].copy() for column, name in enumerate(("x0", "y0", "x1", "y1"))}
        return {"links": columns | {"gone": picture.links_gone_at(pairs)}}
    probe = picture.positions[pairs[:: len(pairs) // 2000]]
    length = np.minimum(np.abs(probe[:, 0] - probe[:, 1]).max(axis=1) / viewport.pixel, viewport.width).mean()
    pairs = pairs[:: int(length * len(pairs) / _MOST_LINK_PIXELS) + 1]
    ends = picture.positions[pairs].reshape(-1, 4)
    counts, gone = links_per_pixel(ends, picture.links_gone_at(pairs), viewport)
    typical = float(counts[counts > 0].mean()) if counts.any() else 1.0
    return {"threads": {"counts": counts, "gone": gone, "typical": typical}}
