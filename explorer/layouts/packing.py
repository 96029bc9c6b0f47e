"""Components side by side, each with an area in proportion to its nodes."""

import numpy as np

from explorer.layouts.aside import set_aside, tiny_components
from explorer.layouts.discs import pack_discs
from explorer.layouts.placement import Placement

_STRETCH = 1.2
"""Screens are wider than tall."""


def pack_components(positions: np.ndarray, starts: np.ndarray) -> Placement:
    """Move, turn and scale the components, which `starts` delimits, so that none overlap."""
    sizes = np.diff(starts)
    if not len(sizes):
        return Placement(positions)

    def per_node(values: np.ndarray) -> np.ndarray:
        return np.repeat(values, sizes)

    points = positions[:, 0] + 1j * positions[:, 1]
    points -= per_node(np.add.reduceat(points, starts[:-1]) / sizes)
    # A few long tails would leave the bulk tiny, so distances past 1.2 times the typical one are eased in.
    typical = per_node(np.sqrt(np.add.reduceat(np.abs(points) ** 2, starts[:-1]) / sizes))
    beyond = np.maximum(np.abs(points) / np.where(typical > 0, typical, 1) - 1.2, 0)
    points *= (1.2 + 0.4 * np.log1p(beyond / 0.4)) / (1.2 + beyond)
    # The mean of z² points along twice the angle of the long axis, which is laid flat.
    points *= per_node(np.exp(-0.5j * np.angle(np.add.reduceat(points**2, starts[:-1]))))
    # A long thin component would leave most of the screen empty, so it is widened, up to a point.
    along, across = (np.sqrt(np.add.reduceat(part**2, starts[:-1])) for part in (points.real, points.imag))
    points.imag *= per_node(np.clip(along / (1.5 * across + 1e-30), 1, 1.7))
    for part in (points.real, points.imag):
        part -= per_node(np.maximum.reduceat(part, starts[:-1]) + np.minimum.reduceat(part, starts[:-1])) / 2
    radii = np.sqrt(sizes - 1.0) * np.where(sizes == sizes.max(), 1, 0.75)
    reach = np.maximum.reduceat(np.hypot(points.real / _STRETCH, points.imag), starts[:-1])
    points *= per_node(radii / np.where(reach > 0, reach, 1))

    is_tiny = tiny_components(starts)
    large = np.flatnonzero(~is_tiny)
    large = large[np.argsort(-sizes[large], kind="stable")]
    centres, scales, is_aside = np.zeros((len(sizes), 2)), np.ones(len(sizes)), per_node(is_tiny)
    centres[large] = pack_discs(radii[large] + 0.5) * [_STRETCH, 1]
    shapes = np.column_stack([points.real, points.imag])
    main = shapes[~is_aside] + np.repeat(centres[~is_tiny], sizes[~is_tiny], axis=0)
    centres[is_tiny], scales[is_tiny] = set_aside(main, _STRETCH * radii[is_tiny] + 0.8)
    return Placement(shapes * per_node(scales)[:, None] + np.repeat(centres, sizes, axis=0), is_aside)
