"""Places for a growing network, which stay the same while it grows."""

import numpy as np

from explorer.layouts.sunflower import bands_of, facing, sunflower

_ROUNDS = 12
_MOST_EVENLY_SPACED = 20_000
"""More points in a sunflower would make a moiré with the pixels."""


def core_inside(stages_in_core: np.ndarray, degrees: np.ndarray, links: np.ndarray) -> np.ndarray:
    """A disc with the nodes that spend longest in the core in its middle, and among equals the hubs.

    The core is then seen to spread outwards. Within its ring, a node turns towards those that `links` join it to.
    """
    count = len(degrees)
    by_rank, ranks = np.lexsort((-degrees, -stages_in_core)), np.arange(count) + 0.5
    positions = np.empty((count, 2))
    if count > _MOST_EVENLY_SPACED:
        angles = np.random.default_rng(0).uniform(0, 2 * np.pi, count)
        positions[by_rank] = np.sqrt(ranks / np.pi)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        return positions
    positions[by_rank] = places = sunflower(ranks)
    bands, (near, far) = bands_of(ranks), np.vstack([links, links[:, ::-1]]).T
    for _ in range(_ROUNDS):
        pulls = np.column_stack([np.bincount(near, column[far], count) for column in positions.T])
        positions[by_rank] = facing(places, bands, (positions + pulls)[by_rank])
    return positions
