"""Placing discs so that none overlap: packed around the first one, or jostled apart from where they wish to lie."""

import numpy as np

from solvers.support.jit import kernel

_MOST_FITTED = 4000
"""In each group, so many discs look for the gap nearest the middle. The rest are alike by then, and fill rings."""
_CROWD, _FITTED_IN_CROWD = 15_000, 2200
"""Among this many, only the largest can be made out."""
_DENSITY = 0.76
"""The share of the plane that jostled discs cover. Any tighter, and they would take long to make room."""
_ROUNDS = 40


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


def jostle_discs(wishes: np.ndarray, radii: np.ndarray, hole: float, stretch: float) -> tuple[np.ndarray, np.ndarray]:
    """Centres around a hole at the origin, and the factor by which each disc must shrink to overlap no other.

    Of the wishes, only the directions and the order of their distances from the origin count.
    """
    across, up = wishes[:, 0] / stretch, wishes[:, 1]
    by_depth, depths = np.argsort(np.hypot(across, up), kind="stable"), np.empty(len(radii))
    areas = radii[by_depth] ** 2 / _DENSITY
    depths[by_depth] = np.sqrt((hole**2 + np.cumsum(areas) - areas / 2) / stretch)
    angles = np.arctan2(up, across) + 1e-6 * np.arange(len(radii))  # no two may coincide
    centres = depths[:, None] * np.column_stack([stretch * np.cos(angles), np.sin(angles)])
    scales = np.empty(len(radii))
    for turn in range(_ROUNDS + 1):
        scales[:] = 1
        _push_apart(radii, np.argsort(centres[:, 0] - radii), hole, float(turn < _ROUNDS), centres, scales)
    return centres, scales


@kernel
def _push_apart(
    radii: np.ndarray, from_left: np.ndarray, hole: float, strength: float, centres: np.ndarray, scales: np.ndarray
) -> None:
    """Of two that overlap, the smaller gives way more. With no strength, `scales` says how far they do overlap."""
    for rank, one in enumerate(from_left):
        for other in from_left[rank + 1 :]:
            across, up = centres[other, 0] - centres[one, 0], centres[other, 1] - centres[one, 1]
            apart = radii[one] + radii[other]
            if across > apart + strength:
                break
            if across * across + up * up < apart * apart:
                share = np.sqrt(across * across + up * up) / apart + 1e-9
                scales[one], scales[other] = min(scales[one], share), min(scales[other], share)
                push, yielding = strength * (1 / share - 1), radii[other] ** 2 / (radii[one] ** 2 + radii[other] ** 2)
                centres[one, 0] -= push * yielding * across
                centres[one, 1] -= push * yielding * up
                centres[other, 0] += push * (1 - yielding) * across
                centres[other, 1] += push * (1 - yielding) * up
    for disc in range(len(radii) if hole and strength else 0):
        outwards = max((hole + radii[disc]) / np.hypot(centres[disc, 0], centres[disc, 1]), 1.0)
        centres[disc, 0] *= outwards
        centres[disc, 1] *= outwards
