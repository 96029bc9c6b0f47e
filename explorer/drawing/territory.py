"""Territories as a raster: a pixel belongs to the domain of the nearest star that reaches it.

`assets/scripts/painting/territory.js` does the same for a scene of glyphs, so that a small network needs no server to zoom.
"""

from typing import NamedTuple

import numpy as np

from explorer.drawing.domains import Domains
from explorer.drawing.palette import LIGHT_TINTS
from explorer.drawing.viewport import Viewport
from solvers.support.jit import kernel


class Territories(NamedTuple):
    """One value for each pixel, with the bottom row first."""

    tint: np.ndarray
    alpha: np.ndarray
    """Falls to zero at the rim, and in the seam between two domains."""
    at: np.ndarray
    """The step in which it appears."""

    def light_colours(self) -> np.ndarray:
        """Three bytes for each pixel."""
        tints = np.array([list(bytes.fromhex(tint[1:])) for tint in LIGHT_TINTS], np.uint8)
        return tints.take(self.tint, axis=0, mode="clip")

    def alpha_at(self, step: int) -> np.ndarray:
        return np.where(self.at <= step, self.alpha, 0)


def territories(domains: Domains, viewport: Viewport) -> Territories | None:
    if domains.reaches is None:
        return None
    count = viewport.width * viewport.height
    nodes, depths = np.full(count, -1, np.int32), np.full((2, count), -1, np.float32)
    corner, positions = (viewport.left, viewport.bottom), domains.placement.positions
    _claim(positions, domains.owners, domains.reaches, *corner, viewport.pixel, viewport.width, nodes, depths)
    own, rival = depths
    alpha = np.clip(own + 0.5, 0, 1)
    # A seam would swallow a domain of a few pixels.
    if (seam := min(float(domains.reaches.max()) / viewport.pixel / 5, 2.4)) > 0.3:
        alpha = np.where(rival > -1, np.minimum(alpha, (own - rival) / seam), alpha)
    return Territories(domains.tints[nodes], (255 * alpha).astype(np.uint8), domains.joined_at[nodes])


@kernel
def _claim(
    positions: np.ndarray,
    owners: np.ndarray,
    reaches: np.ndarray,
    left: float,
    bottom: float,
    pixel: float,
    width: int,
    nodes: np.ndarray,
    depths: np.ndarray,
) -> None:
    """Find how deep each pixel lies in its own territory, and in the runner-up."""
    height = len(nodes) // width
    for node in range(len(owners)):
        if reaches[node] == 0:
            continue
        owner, reach = owners[node], reaches[node] / pixel
        x, y = (positions[node, 0] - left) / pixel - 0.5, (positions[node, 1] - bottom) / pixel - 0.5
        across = (positions[owner, 0] - positions[node, 0]) / pixel
        up = (positions[owner, 1] - positions[node, 1]) / pixel
        inverse = 1 / (across * across + up * up + 1e-9)
        # A pixel gets some colour up to half its width beyond the reach.
        first_row, last_row = max(y + min(up, 0) - reach + 0.5, 0), min(y + max(up, 0) + reach + 1.5, height)
        first, last = max(x + min(across, 0) - reach + 0.5, 0), min(x + max(across, 0) + reach + 1.5, width)
        for row in range(int(first_row), int(last_row)):
            for column in range(int(first), int(last)):
                along = min(max(((column - x) * across + (row - y) * up) * inverse, 0.0), 1.0)
                depth = reach - np.sqrt((column - x - along * across) ** 2 + (row - y - along * up) ** 2)
                place = row * width + column
                if depth > depths[1, place]:
                    if nodes[place] >= 0 and owners[nodes[place]] != owner:
                        depths[1, place] = min(depth, depths[0, place])
                    if depth > depths[0, place]:
                        depths[0, place], nodes[place] = depth, node
