"""A close-up in a corner of a picture whose domains are too small to be made out."""

from typing import NamedTuple

import numpy as np

from explorer.drawing.pictures import Picture
from explorer.drawing.viewport import Viewport

_FEWEST_NODES = 1500
_PIXELS_PER_LEGIBLE_NODE, _PIXELS_PER_LEGIBLE_LINK = 30, 6
_NODES_SHOWN, _LINKS_TO_THE_RIM = 130, 4
_SIDE = 0.36
"""Of the view's shorter side."""
_CORNERS = ((0, 0), (0, 1), (1, 1))
"""From the left and from the bottom. The zoom buttons have the fourth."""


class Loupe(NamedTuple):
    viewport: Viewport
    corner: tuple[int, int]


def loupe_for(picture: Picture, in_view: np.ndarray, viewport: Viewport) -> Loupe | None:
    """On a typical domain, in the corner that hides least."""
    if picture.placement is None or len(in_view) < _FEWEST_NODES or picture.domains.reaches is None:
        return None
    domains, positions = picture.domains, picture.positions
    has_room = viewport.width * viewport.height > _PIXELS_PER_LEGIBLE_NODE * len(in_view)
    sample = in_view[:: len(in_view) // 2000 + 1]
    owners = domains.owners[sample[(domains.owners[sample] >= 0) & ~domains.is_aside[sample]]]
    if (has_room and domains.link_length > _PIXELS_PER_LEGIBLE_LINK * viewport.pixel) or not len(owners):
        return None
    side = round(_SIDE * min(viewport.width, viewport.height)) + 1
    pixels = (positions[sample] - (viewport.left, viewport.bottom)) / viewport.pixel
    middles = side / 2 + np.array(_CORNERS) * (viewport.width - side, viewport.height - side)
    hidden = [np.count_nonzero(np.hypot(*(pixels - middle).T) < side / 2) for middle in middles]
    # A corner has to be clearly emptier, or the loupe would hop about over an even field.
    corner = int(np.argmin(hidden)) if min(hidden) < hidden[0] / 2 else 0

    low, high = (np.quantile(domains.sizes[owners], share, method="nearest") for share in (0.4, 0.6))
    typical = owners[(domains.sizes[owners] >= low) & (domains.sizes[owners] <= high)]
    distances = np.hypot(
        *((positions[typical] - (viewport.left, viewport.bottom)) / viewport.pixel - middles[corner]).T
    )
    # Near the loupe but clear of it, and among many that are alike.
    near = typical[np.argsort(np.abs(distances - side))[: len(typical) // 8 + 1]]
    company = (np.linalg.norm(positions[near, None] - positions[typical], axis=2) < side * viewport.pixel / 12).sum(
        axis=1
    )
    x, y = positions[near[company.argmax()]].tolist()
    apart = np.maximum(np.abs(positions[in_view, 0] - x), np.abs(positions[in_view, 1] - y))
    reach = min(float(np.partition(apart, _NODES_SHOWN)[_NODES_SHOWN]), _LINKS_TO_THE_RIM * domains.link_length)
    return Loupe(Viewport(x - reach, x + reach, y - reach, y + reach, side, side), _CORNERS[corner]) if reach else None
