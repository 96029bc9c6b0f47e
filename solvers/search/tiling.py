"""Growing one tiling of a lattice outwards from a seed.

Where most candidates are alike, the best covers are often tilings, which cover each element once. Local search
starts many tilings at once, and cannot remove the seams between them. Here each new tile goes to the element
that the tiles so far have robbed of the most coverers, so that the first two decide all the others.
"""

from typing import NamedTuple

import numpy as np

from solvers.search.cover import Cover, coverers_of, elements_of
from solvers.support.jit import kernel
from solvers.support.randomness import below

_LEAST_SHARE_ALIKE = 0.75


class _Front(NamedTuple):
    is_tile: np.ndarray
    """Candidates of the usual size that overlap no member."""
    is_covered: np.ndarray
    losses: np.ndarray
    """Per element, how many tiles it has lost as coverers."""
    stacks: np.ndarray
    """Per number of losses, the elements that have reached it."""
    heights: np.ndarray


def tiled(cover: Cover, random: np.ndarray) -> np.ndarray | None:
    """A partial cover, as one flag per candidate. None unless most candidates have one size."""
    sizes = np.diff(cover.candidate_ptr)
    is_tile = sizes == np.bincount(sizes).argmax()
    most_losses, count = int(np.diff(cover.element_ptr).max()), len(cover.element_ptr) - 1
    # A lattice has no hubs, and these would make the stacks huge.
    if is_tile.mean() < _LEAST_SHARE_ALIKE or most_losses > 2 * sizes[is_tile][0]:
        return None
    stacks, heights = np.empty((most_losses + 1, count), np.int32), np.zeros(most_losses + 1, np.int64)
    front = _Front(is_tile, np.zeros(count, bool), np.zeros(count, np.int32), stacks, heights)
    chosen, tiles = np.zeros(len(sizes), bool), np.flatnonzero(is_tile)
    _grow(cover, front, tiles[below(random, len(tiles))], chosen)
    return chosen


@kernel
def _grow(cover: Cover, front: _Front, tile: int, chosen: np.ndarray) -> None:
    while tile >= 0:
        chosen[tile] = True
        for element in elements_of(cover, tile):
            front.is_covered[element] = True
            for overlapping in coverers_of(cover, element):
                if front.is_tile[overlapping]:
                    front.is_tile[overlapping] = False
                    for robbed in elements_of(cover, overlapping):
                        front.losses[robbed] = losses = front.losses[robbed] + 1
                        front.stacks[losses, front.heights[losses]] = robbed
                        front.heights[losses] += 1
        tile = _next_tile(cover, front)


@kernel
def _next_tile(cover: Cover, front: _Front) -> int:
    for losses in range(len(front.heights) - 1, 0, -1):
        while front.heights[losses]:
            front.heights[losses] -= 1
            element = front.stacks[losses, front.heights[losses]]
            if not front.is_covered[element]:
                for coverer in coverers_of(cover, element):
                    if front.is_tile[coverer]:
                        return coverer
    return -1
