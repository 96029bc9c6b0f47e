"""Tiny components, packed small in columns beside the rest, so that the main one can fill the frame."""

import numpy as np

from explorer.layouts.sunflower import ranks_within, sunflower
from solvers.support.jit import kernel

_TINY_SHARE = 1 / 8
"""Of the largest component's nodes."""
_LARGEST_SCALE = 0.6
_LARGEST_AREA = 0.3
"""Of the box around the rest."""
_GAP = 0.05


def tiny_components(starts: np.ndarray) -> np.ndarray:
    """A flag for each of the components that `starts` delimits."""
    sizes = np.diff(starts)
    return sizes <= _TINY_SHARE * sizes.max(initial=0)


def is_in_tiny_component(order: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """A flag for each node, from what `components` gives."""
    flags = np.empty(len(order), bool)
    flags[order] = np.repeat(tiny_components(starts), np.diff(starts))
    return flags


def tucked_aside(main: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Positions for the nodes of components of these sizes, beside the points `main`, which are a unit apart."""
    centres, scale = set_aside(main, np.sqrt((sizes - 1) / np.pi) + 0.5)
    return np.repeat(centres, sizes, axis=0) + scale * sunflower(ranks_within(sizes))


def set_aside(main: np.ndarray, radii: np.ndarray) -> tuple[np.ndarray, float]:
    """Centres for discs to the right of the points `main`, and the factor by which the discs have to shrink."""
    if not len(radii):
        return np.empty((0, 2)), 1.0
    (left, right), (bottom, top) = ((column.min(), column.max()) for column in main.T)
    width = right - left
    height = max(top - bottom, width / 2)
    scale = min(_LARGEST_SCALE, float(np.sqrt(_LARGEST_AREA * width * height / (4 * radii @ radii))))
    by_size, centres = np.argsort(-radii, kind="stable"), np.empty((len(radii), 2))
    _fill_columns(scale * radii, by_size, height, centres)
    return centres + np.array([right + _GAP * max(width, height), (bottom + top) / 2]), scale


@kernel
def _fill_columns(radii: np.ndarray, by_size: np.ndarray, height: float, centres: np.ndarray) -> None:
    left, width, filled = 0.0, 2 * radii[by_size[0]], 0.0
    for disc in by_size:
        if filled and filled + 2 * radii[disc] > height:
            left, width, filled = left + width, 2 * radii[disc], 0.0
        centres[disc, 0], centres[disc, 1] = left + width / 2, height / 2 - filled - radii[disc]
        filled += 2 * radii[disc]
