"""A close-up in a corner of a picture whose domains are too small to be made out."""

from typing import NamedTuple

import numpy as np

from explorer.drawing.pictures import Picture
from explorer.drawing.viewport import Viewport

_FEWEST_NODES, _SAMPLE = 1500, 2000
_PIXELS_PER_LEGIBLE_NODE, _PIXELS_PER_LEGIBLE_LINK = 30, 6
_NODES_SHOWN, _LINKS_TO_THE_RIM = 130, 4
_SIDE, _LARGER = 0.36, 1.6
"""Of the view's shorter side, and the factor for a larger one."""
_CORNERS = ((0, 0), (0, 1), (1, 1))
"""From the left and from the bottom. The zoom buttons have the fourth."""


class Loupe(NamedTuple):
    viewport: Viewport
    corner: tuple[int, int]


def loupe_for(picture: Picture, in_view: np.ndarray, viewport: Viewport) -> Loupe | None:
    if picture.placement is None or len(in_view) < _FEWEST_NODES or picture.domains.reaches is None:
        return None
    if len(picture.featured):
        return None
    domains, room = picture.domains, viewport.width * viewport.height / len(in_view)
    sample = in_view[:: len(in_view) // _SAMPLE + 1]
    owners = domains.owners[sample[(domains.owners[sample] >= 0) & ~domains.is_aside[sample]]]
    is_legible = room > _PIXELS_PER_LEGIBLE_NODE and domains.link_length > _PIXELS_PER_LEGIBLE_LINK * viewport.pixel
    if is_legible or not len(owners):
        return None
    # A field with several nodes to a pixel is an even colour, so a larger loupe hides nothing.
    scale = _LARGER if room < 1 and picture.placement.discs is None else 1
    furthest = _LINKS_TO_THE_RIM * scale * domains.link_length
    return loupe_among(
        picture.positions[in_view], picture.positions[owners], domains.sizes[owners], viewport, furthest, scale
    )


def loupe_among(
    nodes: np.ndarray,
    members: np.ndarray,
    sizes: np.ndarray,
    viewport: Viewport,
    furthest: float = np.inf,
    scale: float = 1,
) -> Loupe | None:
    """On a typical domain, in the corner that hides least.

    `nodes` and `members` are positions: of all in view, and of a sample of members, whose domains have these `sizes`.
    """
    side = round(scale * _SIDE * min(viewport.width, viewport.height)) + 1
    origin = np.array([viewport.left, viewport.bottom])
    pixels = (nodes[:: len(nodes) // _SAMPLE + 1] - origin) / viewport.pixel
    middles = side / 2 + np.array(_CORNERS) * (viewport.width - side, viewport.height - side)
    hidden = [np.count_nonzero(np.hypot(*(pixels - middle).T) < side / 2) for middle in middles]
    # A corner has to be clearly emptier, or the loupe would hop about over an even field.
    corner = int(np.argmin(hidden)) if min(hidden) < hidden[0] / 2 else 0

    low, high = (np.quantile(sizes, share, method="nearest") for share in (0.4, 0.6))
    typical = members[(sizes >= low) & (sizes <= high)]
    distances = np.hypot(*((typical - origin) / viewport.pixel - middles[corner]).T)
    # Near the loupe but clear of it, and among many that are alike.
    near = typical[np.argsort(np.abs(distances - side))[: len(typical) // 8 + 1]]
    is_beside = np.hypot(*(near[:, None] - typical).T) < side * viewport.pixel / 12
    x, y = near[is_beside.sum(axis=0).argmax()].tolist()
    apart, count = np.maximum(np.abs(nodes[:, 0] - x), np.abs(nodes[:, 1] - y)), round(_NODES_SHOWN * scale**2)
    reach = min(float(np.partition(apart, count)[count]), furthest)
    return Loupe(Viewport(x - reach, x + reach, y - reach, y + reach, side, side), _CORNERS[corner]) if reach else None
