"""The part of a layout that a canvas shows, and the nodes and links inside it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.drawing.style import STYLE
from solvers.graph import Graph
from solvers.support.jit import kernel

Bounds = tuple[float, float, float, float]

_LARGEST_SIDE = 4000


@dataclass(frozen=True)
class Viewport:
    left: float
    right: float
    bottom: float
    top: float
    width: int
    height: int

    @classmethod
    def fitted(cls, bounds: Bounds, width: int, height: int) -> "Viewport":
        left, right, bottom, top = bounds
        margins = 2 * STYLE.margin
        scale = max((right - left) / max(width - margins, 1), (top - bottom) / max(height - margins, 1))
        x, y, across, up = (left + right) / 2, (bottom + top) / 2, scale * width / 2, scale * height / 2
        return cls(x - across, x + across, y - up, y + up, width, height)

    @classmethod
    def reported(cls, view: list[Any]) -> "Viewport | None":
        """From the six numbers that a browser sends, unless they enclose nothing."""
        left, right, bottom, top, *size = numbers = [float(number) for number in view]
        if not (math.isfinite(sum(numbers)) and left < right and bottom < top):
            return None
        width, height = (min(max(round(side), 1), _LARGEST_SIDE) for side in size)
        return cls(left, right, bottom, top, width, height)

    @property
    def bounds(self) -> Bounds:
        return self.left, self.right, self.bottom, self.top

    @property
    def inner_bounds(self) -> Bounds:
        """The box that `fitted` turns back into this viewport."""
        margin = min(STYLE.margin, self.width / 4, self.height / 4) * self.pixel
        return self.left + margin, self.right - margin, self.bottom + margin, self.top - margin

    def widened(self, share: float) -> "Viewport":
        across, up = share * (self.right - self.left), share * (self.top - self.bottom)
        return Viewport(
            self.left - across, self.right + across, self.bottom - up, self.top + up, self.width, self.height
        )

    @property
    def pixel(self) -> float:
        return (self.right - self.left) / self.width


def bounds_of(positions: np.ndarray, radii: np.ndarray | float = 0) -> Bounds:
    """A box around the positions, with some size even if they all coincide."""
    if not len(positions):
        return -1, 1, -1, 1
    xs, ys = positions[:, 0], positions[:, 1]
    left, right, bottom, top = (
        float(each) for axis in (xs, ys) for each in ((axis - radii).min(), (axis + radii).max())
    )
    slack = 0.02 * max(right - left, top - bottom) or 1.0
    return left - slack, right + slack, bottom - slack, top + slack


def sides(positions: np.ndarray, viewport: Viewport) -> np.ndarray:
    """Per node, one bit for each side of the viewport that it lies beyond. Zero is inside."""
    codes = np.empty(len(positions), np.uint8)
    _fill_sides(positions, *viewport.bounds, codes)
    return codes


def links_in_view(graph: Graph, codes: np.ndarray, most: int, *, passing: bool) -> tuple[np.ndarray, int]:
    """Links with an end in view, and with `passing` those that may cross it. Past `most`, an even sample.

    Returns their ends, and their number before sampling.
    """
    total = _collect_links(graph.indptr, graph.indices, codes, passing, 0.0, np.empty((0, 2), np.int32))
    pairs = np.empty((min(total, most) + 1, 2), np.int32)
    kept = _collect_links(graph.indptr, graph.indices, codes, passing, min(most / max(total, 1), 1.0), pairs)
    return pairs[:kept], total


@kernel
def _fill_sides(positions: np.ndarray, left: float, right: float, bottom: float, top: float, codes: np.ndarray) -> None:
    for node in range(len(codes)):
        x, y = positions[node, 0], positions[node, 1]
        codes[node] = (x < left) + 2 * (x > right) + 4 * (y < bottom) + 8 * (y > top)


@kernel
def _collect_links(
    indptr: np.ndarray, indices: np.ndarray, codes: np.ndarray, passing: bool, share: float, pairs: np.ndarray
) -> int:
    """Keep `share` of the links in view and return how many. With no room in `pairs`, count them all."""
    seen = kept = 0
    for node in range(len(codes)):
        here = codes[node]
        if here and not passing:
            continue
        for other in indices[indptr[node] : indptr[node + 1]]:
            there = codes[other]
            seen += (other > node) & ((here & there) == 0) if passing else (other > node) | (there != 0)
            if kept + 1 <= seen * share:
                pairs[kept, 0], pairs[kept, 1] = node, other
                kept += 1
    return kept if len(pairs) else seen
