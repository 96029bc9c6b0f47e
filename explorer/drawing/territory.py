"""Territories as a raster: a pixel belongs to the domain of the nearest star that reaches it.

`assets/scripts/painting/territory.js` does the same for glyphs, so that a small network needs no server to zoom.
"""

from typing import NamedTuple

import numpy as np

from explorer.drawing.domains import Domains
from explorer.drawing.palette import LIGHT_TINTS, channels, tints
from explorer.drawing.style import STYLE, scaled
from explorer.drawing.viewport import Viewport
from solvers.support.jit import kernel, vector_kernel

_EVEN_TINT = len(LIGHT_TINTS)
"""Territories that reach less than a CSS pixel cannot be told apart, so they merge in the mean of all tints."""
_EVEN_REACH = 1.25
"""Such a territory is drawn as a disc of so many CSS pixels around its member, which leaves no gaps."""

Arrays = tuple[np.ndarray, ...]


class Territories(NamedTuple):
    """One value for each pixel, with the bottom row first."""

    tint: np.ndarray
    alpha: np.ndarray
    """Falls to zero at the rim, and in the seam between two domains."""
    at: np.ndarray
    """The step in which it appears."""

    def alpha_at(self, step: int) -> np.ndarray:
        return self.alpha * (self.at <= step)


def territory_colours(dark: bool) -> np.ndarray:
    colours = np.array([channels(tint) for tint in tints(dark)])
    return np.vstack([colours, colours.mean(axis=0)])


def territories(domains: Domains, viewport: Viewport, fineness: float = 1) -> Territories | None:
    """The viewport has `fineness` pixels for each CSS pixel."""
    if domains.reaches is None:
        return None
    count, reaches = viewport.width * viewport.height, domains.reaches / np.float32(viewport.pixel)
    stars = domains.claimants, domains.placement.positions, domains.owners, reaches
    claims = (*np.full((2, count), -1, np.int32), *np.full((2, count), -1, np.float32))
    _claim(
        stars,
        (float(viewport.left), float(viewport.bottom), float(viewport.pixel)),
        viewport.width,
        float(fineness),
        claims,
    )
    seam = float(fineness * scaled(STYLE.territory.seam_width, reaches.max(initial=0) / fineness))
    found = Territories(np.zeros(count, np.uint8), np.zeros(count, np.uint8), np.zeros(count, np.uint16))
    _colour(claims, reaches < fineness, domains.tints, domains.joined_at, seam, found)
    return found


@kernel
def _colour(
    claims: Arrays, is_tiny: np.ndarray, tints: np.ndarray, joined_at: np.ndarray, seam: float, found: Territories
) -> None:
    nodes, _, depths, rivals = claims
    for place, node in enumerate(nodes):
        if node >= 0:
            in_seam = (depths[place] - rivals[place]) / seam if rivals[place] > -1 and not is_tiny[node] else 1
            found.alpha[place] = int(255 * max(min(depths[place] + 0.5, in_seam, 1), 0))
            found.tint[place], found.at[place] = _EVEN_TINT if is_tiny[node] else tints[node], joined_at[node]


@vector_kernel
def _claim(stars: Arrays, grid: tuple[float, float, float], width: int, fineness: float, claims: Arrays) -> None:
    """Find each pixel's nearest node and its owner, and how deep the pixel lies in that territory and the next."""
    (claimants, positions, owners, reaches), (left, bottom, pixel) = stars, grid
    nodes, holders, depths, rivals = claims
    height = len(nodes) // width
    for node in claimants:
        owner, reach = owners[node], reaches[node]
        if reach < fineness and node != owner:
            continue
        reach = reach if reach >= fineness else _EVEN_REACH * fineness
        x, y = (positions[node, 0] - left) / pixel - 0.5, (positions[node, 1] - bottom) / pixel - 0.5
        across = (positions[owner, 0] - positions[node, 0]) / pixel
        up = (positions[owner, 1] - positions[node, 1]) / pixel
        inverse = 1 / (across * across + up * up + 1e-9)
        # A pixel gets some colour up to half its width beyond the reach.
        first_row, last_row = max(y + min(up, 0) - reach + 0.5, 0), min(y + max(up, 0) + reach + 1.5, height)
        first, last = max(x + min(across, 0) - reach + 0.5, 0), min(x + max(across, 0) + reach + 1.5, width)
        for row in range(int(first_row), int(last_row) if first < last else 0):
            for column in range(int(first), int(last)):
                along = min(max(((column - x) * across + (row - y) * up) * inverse, 0.0), 1.0)
                depth = reach - np.sqrt((column - x - along * across) ** 2 + (row - y - along * up) ** 2)
                # This has no branches, so that the loop is vectorised.
                place = np.uint64(row * width + column)
                deepest, rival, holder = depths[place], rivals[place], holders[place]
                rivals[place] = max(rival, min(depth, deepest) if holder != owner else -1)
                depths[place] = max(deepest, depth)
                nodes[place] = node if depth > deepest else nodes[place]
                holders[place] = owner if depth > deepest else holder
