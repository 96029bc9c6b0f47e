"""Components arranged around the largest, each with an area in proportion to its nodes."""

import numpy as np

from solvers.support.jit import kernel

_SEARCHED = 32
"""The largest components each look for the nearest gap. The rest queue up on rings."""
_STRETCH = 1.2
"""Screens are wider than tall."""


def pack_components(positions: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Move, turn and scale the components, which `starts` delimits, so that none overlap."""
    sizes = np.diff(starts)
    if not len(sizes):
        return positions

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
    radii = np.sqrt(sizes - 1.0) * np.where(sizes == sizes.max(), 1, 0.55)
    reach = np.maximum.reduceat(np.hypot(points.real / _STRETCH, points.imag), starts[:-1])
    points *= per_node(radii / np.where(reach > 0, reach, 1))

    by_size = np.argsort(-sizes, kind="stable")
    discs = np.zeros((len(sizes), 3))
    discs[:, 2] = radii[by_size] + 0.5
    _place_discs(discs, min(int(np.count_nonzero(discs[:, 2] > discs[0, 2] / 8)), _SEARCHED))
    centres = np.empty(len(sizes), complex)
    centres[by_size] = _STRETCH * discs[:, 0] + 1j * discs[:, 1]
    points += per_node(centres)
    return np.column_stack([points.real, points.imag])


@kernel
def _place_discs(discs: np.ndarray, searched: int) -> None:
    """Fill in x and y of rows (x, y, radius) that are sorted by falling radius."""
    inner, width, angle, ring_start = discs[0, 2], 0.0, 0.0, len(discs)
    for disc in range(1, len(discs)):
        radius = discs[disc, 2]
        if disc <= searched:
            inner, angle, ring_start = discs[0, 2], 0.0, disc
            width = radius / 2 if disc < searched else 2 * radius
        while True:
            distance = inner + radius
            half_span = np.arcsin(radius / distance)
            if angle + 2 * half_span > 2 * np.pi:
                inner, angle, ring_start = inner + width, 0.0, disc
                width = width if disc < searched else 2 * radius
                continue
            direction = angle + (half_span if disc >= searched else 0.0)
            discs[disc, 0], discs[disc, 1] = distance * np.cos(direction), distance * np.sin(direction)
            if _is_clear(discs, disc, searched):
                angle += 2 * half_span
                break
            angle += half_span / 2
    if searched == 1:
        # The outermost ring is rarely full, and looks lopsided unless it is spread around.
        for disc in range(ring_start, len(discs)):
            direction = np.arctan2(discs[disc, 1], discs[disc, 0]) % (2 * np.pi) * 2 * np.pi / angle
            distance = inner + discs[disc, 2]
            discs[disc, 0], discs[disc, 1] = distance * np.cos(direction), distance * np.sin(direction)


@kernel
def _is_clear(discs: np.ndarray, disc: int, searched: int) -> bool:
    for other in range(1, min(disc, searched)):
        gap = (discs[disc, 0] - discs[other, 0]) ** 2 + (discs[disc, 1] - discs[other, 1]) ** 2
        if gap < (discs[disc, 2] + discs[other, 2]) ** 2 * (1 - 1e-9):
            return False
    return True
