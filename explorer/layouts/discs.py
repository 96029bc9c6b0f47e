"""Packing discs around the first one, so that none overlap."""

import numpy as np

from solvers.support.jit import kernel

_MOST_FITTED = 4000
"""In each group, so many discs look for the gap nearest the middle. The rest are alike by then, and fill rings."""
_CROWD, _FITTED_IN_CROWD = 15_000, 2200
"""Among this many, only the largest can be made out."""


def pack_discs(radii: np.ndarray, starts: np.ndarray | None = None, stretch: float = 1.0) -> np.ndarray:
    """Centres of shape (count, 2). Each group, which `starts` delimits, is packed around its own origin.

    The packing is tightest if radii fall within each group. With `stretch`, a group of moderate size is so much
    wider than tall.
    """
    starts = np.array([0, len(radii)]) if starts is None else starts.astype(np.int64)
    centres, front = np.zeros(len(radii), complex), np.empty((2, len(radii)), np.int32)
    _pack_groups(np.ascontiguousarray(radii, float), starts, stretch, centres, front[0], front[1])
    return np.column_stack([centres.real, centres.imag])


@kernel
def _pack_groups(
    radii: np.ndarray, starts: np.ndarray, stretch: float, centres: np.ndarray, after: np.ndarray, before: np.ndarray
) -> None:
    for group in range(len(starts) - 1):
        start, stop = starts[group], starts[group + 1]
        fitted = min(stop, start + (_MOST_FITTED if stop - start < _CROWD else _FITTED_IN_CROWD))
        _fit(radii[start:fitted], stretch if fitted == stop else 1.0, centres[start:fitted], after, before)
        if fitted < stop:
            _fill_rings(radii[start:stop], fitted - start, centres[start:stop])


@kernel
def _fit(radii: np.ndarray, stretch: float, centres: np.ndarray, after: np.ndarray, before: np.ndarray) -> None:
    """The outermost discs form a chain, anticlockwise. Each new one rests on two neighbours in it."""
    if len(radii) < 2:
        return
    centres[1] = radii[0] + radii[1]
    after[0], before[0], after[1], before[1] = 1, 1, 0, 0
    left = after[1]
    for disc in range(2, len(radii)):
        left = _innermost_gap(radii, centres, after, left, radii[disc], stretch)
        right = after[left]
        while True:
            centres[disc] = _resting_on(radii, centres, left, right, radii[disc])
            # Look along the chain both ways, the nearer first, for a disc that is in the way.
            ahead, behind, far_ahead, far_behind, is_free = right, left, radii[right], radii[left], True
            while is_free and after[ahead] != behind:
                if far_ahead <= far_behind:
                    ahead = after[ahead]
                    far_ahead += radii[ahead]
                    if _overlap(radii, centres, disc, ahead):
                        right, is_free = ahead, False
                else:
                    behind = before[behind]
                    far_behind += radii[behind]
                    if _overlap(radii, centres, disc, behind):
                        left, is_free = behind, False
            if is_free:
                break
        after[left], before[disc], after[disc], before[right] = disc, left, right, disc


@kernel
def _innermost_gap(
    radii: np.ndarray, centres: np.ndarray, after: np.ndarray, first: int, radius: float, stretch: float
) -> int:
    found, nearest, disc = first, np.inf, first
    while True:
        place = _resting_on(radii, centres, disc, after[disc], radius)
        distance = (place.real / stretch) ** 2 + place.imag**2
        if distance < nearest:
            found, nearest = disc, distance
        disc = after[disc]
        if disc == first:
            return found


@kernel
def _resting_on(radii: np.ndarray, centres: np.ndarray, left: int, right: int, radius: float) -> complex:
    """The outer of the two places that touch both discs."""
    span = centres[right] - centres[left]
    squared, near, far = span.real**2 + span.imag**2, (radii[left] + radius) ** 2, (radii[right] + radius) ** 2
    along = (squared + near - far) / (2 * squared)
    return centres[left] + span * complex(along, -np.sqrt(max(near / squared - along**2, 0.0)))


@kernel
def _overlap(radii: np.ndarray, centres: np.ndarray, one: int, other: int) -> bool:
    span = centres[one] - centres[other]
    return span.real**2 + span.imag**2 < (radii[one] + radii[other]) ** 2 * (1 - 1e-9)


@kernel
def _fill_rings(radii: np.ndarray, placed: int, centres: np.ndarray) -> None:
    inner = 0.0
    for disc in range(placed):
        inner = max(inner, abs(centres[disc]) + radii[disc])
    while placed < len(radii):
        width = radii[placed]
        count = min(int(np.pi / np.arcsin(width / (inner + width))), len(radii) - placed)
        for place in range(count):
            angle = 2 * np.pi * (place / count + 0.618 * placed)
            centres[placed + place] = (inner + width) * complex(np.cos(angle), np.sin(angle))
        # Evenly spaced rings would beat against the screen's pixels.
        inner, placed = inner + width * (2 + 0.3 * (0.618 * placed % 1)), placed + count
