"""The colours of a map, and the RGB image that it is painted on."""

from dataclasses import dataclass, replace

import numpy as np

from explorer.drawing.palette import channels, palette, tints
from explorer.drawing.viewport import Viewport
from solvers.support.jit import kernel

_FINENESS = 2
"""Image pixels for one of the page's, each way: sharp on a dense screen, and smooth on any other."""
_MOST_PIXELS = 6_000_000


@dataclass(frozen=True)
class Inks:
    """Each is red, green and blue, from 0 to 255."""

    paper: np.ndarray
    ink: np.ndarray
    border: np.ndarray
    occupied: np.ndarray
    observed: np.ndarray
    tints: np.ndarray

    @classmethod
    def of(cls, dark: bool) -> "Inks":
        paper, ink, occupied, observed = (
            channels(palette(dark)[name]) for name in ("paper", "ink", "occupied", "observed")
        )
        # No network lies on top of these tints, so they can be deeper than a territory's.
        deepened = mixed(paper, np.array([channels(tint) for tint in tints(dark)]), 1.45 if dark else 1.6)
        return cls(paper, ink, mixed(mixed(paper, ink, 0.88), occupied, 0.22), occupied, observed, deepened)


def mixed(start: np.ndarray, end: np.ndarray, share: np.ndarray | float) -> np.ndarray:
    return np.clip(start + (end - start) * share, 0, 255)


def finer(viewport: Viewport) -> Viewport:
    """The same view, in the image's pixels."""
    fineness = min(_FINENESS, (_MOST_PIXELS / (viewport.width * viewport.height)) ** 0.5)
    return replace(viewport, width=round(fineness * viewport.width), height=round(fineness * viewport.height))


def blank(viewport: Viewport, colour: np.ndarray) -> np.ndarray:
    row = np.tile(colour.astype(np.uint8), (viewport.width, 1))
    return np.tile(row, (viewport.height, 1, 1))


def in_pixels(points: np.ndarray, viewport: Viewport) -> np.ndarray:
    """Columns and rows, from the top left. Whole numbers are the middles of pixels."""
    x, y = points[:, 0].astype(float), points[:, 1].astype(float)
    return np.column_stack([(x - viewport.left) / viewport.pixel - 0.5, (viewport.top - y) / viewport.pixel - 0.5])


@kernel
def paint_ring(
    image: np.ndarray, x: float, y: float, inner: float, outer: float, colour: np.ndarray, opacity: float
) -> None:
    """With smooth edges. It is a disc if `inner` is −1."""
    height, width = image.shape[:2]
    if outer < 0.5:  # it covers less of its pixel than the ramp at its edge would say
        opacity, outer = opacity * 4 * outer * outer, 0.5
    for row in range(int(min(max(y - outer + 0.5, 0), height)), int(min(max(y + outer + 1.5, 0), height))):
        half = np.sqrt(max((outer + 0.5) ** 2 - (row - y) ** 2, 0))
        hole = np.sqrt(max(max(inner - 0.5, 0) ** 2 - (row - y) ** 2, 0))
        column, stop = int(min(max(x - half + 1, 0), width)), int(min(max(x + half + 1, 0), width))
        while column < stop:
            if abs(column - x) < hole:
                column = int(x + hole) + 1
                continue
            distance = np.sqrt((column - x) ** 2 + (row - y) ** 2)
            share = opacity * max(min(outer + 0.5 - distance, distance - inner + 0.5, 1.0), 0.0)
            for channel in range(3):
                before = image[row, column, channel]
                image[row, column, channel] = int(before + share * (colour[channel] - before) + 0.5)
            column += 1
