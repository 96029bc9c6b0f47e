"""What both kinds of map have in common."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from explorer.drawing.maps.image import Inks
from explorer.drawing.maps.selection import Selection
from explorer.drawing.viewport import Bounds, Viewport
from explorer.layouts.nesting import Nesting

MOST_GLYPHS = 6000
ASIDE_STRENGTH = 0.5
"""How much of their colour the nodes of tiny components keep."""


class Dots(NamedTuple):
    """The glyphs on top of the image. Each stands on the origin of a domain, which may be a node itself."""

    domains: np.ndarray
    radii: np.ndarray
    """In pixels."""


class Sheet(NamedTuple):
    """A map in one viewport."""

    image: np.ndarray
    dots: Dots
    lowest: int
    """The lowest level that can be made out. If it is 0, every node in view has a dot."""


@dataclass(frozen=True, eq=False)
class Map:
    kind: ClassVar[str]

    nesting: Nesting
    positions: np.ndarray
    """Of the input's nodes."""

    @property
    def bounds(self) -> Bounds:
        raise NotImplementedError

    def bounds_around(self, domain: int) -> Bounds:
        raise NotImplementedError

    def name_place(self, domain: int, viewport: Viewport) -> np.ndarray | None:
        """Where a domain's name is written. None if it would cover the domain."""
        raise NotImplementedError

    def domain_at(self, x: float, y: float, viewport: Viewport) -> int | None:
        """What a click there means at this zoom."""
        raise NotImplementedError

    def paint(self, viewport: Viewport, selection: Selection, inks: Inks) -> Sheet:
        raise NotImplementedError

    def links_in(self, viewport: Viewport) -> np.ndarray:
        """The pairs of nodes to join, beside the stars, once the nodes are shown."""
        return np.empty((0, 2), np.int32)


def touching(points: np.ndarray, radii: np.ndarray | float, viewport: Viewport) -> np.ndarray:
    """The indices of the discs whose boxes reach into the view."""
    x, y = points[:, 0], points[:, 1]
    left, right, bottom, top = viewport.bounds
    return np.flatnonzero((x + radii > left) & (x - radii < right) & (y + radii > bottom) & (y - radii < top))
