"""Discs that push each other apart, so that each ends near where it wished to lie."""

import numpy as np

from solvers.support.jit import kernel

_DENSITY = 0.76
"""The share of the plane that they cover. Any tighter, and they would take long to make room."""
_ROUNDS = 40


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
