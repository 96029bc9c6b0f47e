"""Discs inside discs: each level's domains are packed inside their owners, from the bottom up."""

import numpy as np

from explorer.layouts.aside import set_aside
from explorer.layouts.discs import pack_discs
from explorer.layouts.nesting import Nesting
from explorer.layouts.sunflower import ranks_within, sunflower
from solvers.support.jit import kernel

# Lengths are in units of the distance between neighbouring nodes.
NODE_RADIUS, _STAR_MARGIN, _SHORTEST_RAY = 0.3, 0.65, 1.25
_MOST_IN_A_RING = 10
_GAP = 0.06
"""Around each disc, as a share of the harmonic mean of the radii in its owner."""
_FRAME_SHAPE = 1.35
_CENTRING_STEPS = 100


def nested_discs(nesting: Nesting) -> tuple[np.ndarray, np.ndarray]:
    """The centre and radius of every domain. The nodes of the input are the smallest discs."""
    centres, radii = np.zeros((len(nesting.parents), 2)), np.full(len(nesting.parents), NODE_RADIUS)
    if not len(radii):
        return centres, radii
    if nesting.top:
        _arrange_stars(nesting, centres, radii)
    for level in range(1, nesting.top):
        _pack_level(nesting, level, centres, radii)
    shrinking = _arrange_top(nesting, centres, radii)
    # So far, each centre is relative to its owner's.
    scales = np.where(nesting.is_aside, shrinking, 1.0)
    for level in reversed(range(nesting.top)):
        span = nesting.span(level)
        centres[span] = centres[nesting.parents[span]] + scales[span, None] * centres[span]
    return centres, radii * scales


def _arrange_stars(nesting: Nesting, centres: np.ndarray, radii: np.ndarray) -> None:
    """A member in the middle, and its nodes in a ring or, if they are many, like a sunflower's seeds."""
    members, rays = nesting.hierarchy.levels[1].members, nesting.sizes[nesting.span(1)] - 1
    radii[members] = NODE_RADIUS * (1.15 + 0.3 * np.sqrt(rays))
    others = np.delete(nesting.domains_on(0), members)
    others = others[np.argsort(nesting.parents[others], kind="stable")]
    stars, ranks = nesting.parents[others] - nesting.starts[1], ranks_within(rays)

    rings, holes = np.maximum(_SHORTEST_RAY, rays / (2 * np.pi)), radii[members] + 0.7
    angles = 2 * np.pi * ranks / rays[stars] + stars  # each star is turned differently
    centres[others] = rings[stars, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    is_crowded = rays > _MOST_IN_A_RING
    seeds = is_crowded[stars]
    centres[others[seeds]] = sunflower(ranks[seeds], holes[stars[seeds]])
    reaches = np.select([is_crowded, rays > 0], [np.sqrt(holes**2 + rays / np.pi), rings], 0.1)
    radii[nesting.span(1)] = reaches + _STAR_MARGIN


def _pack_level(nesting: Nesting, level: int, centres: np.ndarray, radii: np.ndarray) -> None:
    span = nesting.span(level)
    owners = nesting.parents[span] - nesting.starts[level + 1]
    counts = np.bincount(owners)
    gaps = _GAP * counts / np.bincount(owners, 1 / radii[span])
    gaps[nesting.originals[nesting.span(level + 1)] != nesting.domains_on(level + 1)] = 0
    order, starts = np.lexsort((-radii[span], owners)), np.append(0, np.cumsum(counts))
    padded = (radii[span] + gaps[owners])[order]
    packed, enclosing = pack_discs(padded, starts), np.empty(len(counts))
    _enclose(packed, padded, starts, enclosing)
    centres[order + nesting.starts[level]], radii[nesting.span(level + 1)] = packed, enclosing + gaps


def _arrange_top(nesting: Nesting, centres: np.ndarray, radii: np.ndarray) -> float:
    """Return the factor by which the tiny components shrink."""
    tops = nesting.domains_on(nesting.top)
    main, tiny = tops[~nesting.is_aside[tops]], tops[nesting.is_aside[tops]]
    main = main[np.argsort(-radii[main], kind="stable")]
    padded = radii[main] + _GAP * radii[main].mean()
    centres[main] = pack_discs(padded, stretch=_FRAME_SHAPE)
    corners = np.concatenate([centres[main] - radii[main, None], centres[main] + radii[main, None]])
    centres[tiny], shrinking = set_aside(corners, (1 + 2 * _GAP) * radii[tiny])
    return shrinking


@kernel
def _enclose(centres: np.ndarray, radii: np.ndarray, starts: np.ndarray, enclosing: np.ndarray) -> None:
    """Move each group so that a nearly smallest circle around it is centred on the origin.

    The circle's centre takes ever shorter steps towards the farthest point (Bădoiu and Clarkson).
    """
    for group in range(len(enclosing)):
        x = y = best_x = best_y = 0.0
        enclosing[group] = np.inf
        for step in range(_CENTRING_STEPS):
            farthest, towards_x, towards_y = 0.0, 0.0, 0.0
            for disc in range(starts[group], starts[group + 1]):
                across, up = centres[disc, 0] - x, centres[disc, 1] - y
                distance = np.sqrt(across * across + up * up)
                if distance + radii[disc] > farthest:
                    farthest = distance + radii[disc]
                    towards_x, towards_y = across * farthest / (distance + 1e-9), up * farthest / (distance + 1e-9)
            if farthest < enclosing[group]:
                enclosing[group], best_x, best_y = farthest, x, y
            x, y = x + towards_x / (step + 4), y + towards_y / (step + 4)
        for disc in range(starts[group], starts[group + 1]):
            centres[disc, 0] -= best_x
            centres[disc, 1] -= best_y
