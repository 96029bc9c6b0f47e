"""Branch and bound on bit masks, for components of at most 63 elements."""

import numpy as np

from solvers.search.cover import Cover, coverers_of
from solvers.support.jit import kernel

MOST_ELEMENTS = 63
_MOST_BRANCHES = 20_000


def settle_tiny(cover: Cover, components: np.ndarray, best: np.ndarray, bounds: np.ndarray) -> None:
    """Make `best` a minimum on these components and raise their bounds to it, unless that takes too long."""
    masks, stack = np.zeros(len(best), np.int64), np.empty((MOST_ELEMENTS + 2, 4), np.int64)
    _settle(cover, components, best, bounds, masks, np.empty((2, MOST_ELEMENTS), np.int64), stack)


@kernel
def _settle(
    cover: Cover,
    components: np.ndarray,
    best: np.ndarray,
    bounds: np.ndarray,
    masks: np.ndarray,
    by_bit: np.ndarray,
    stack: np.ndarray,
) -> None:
    elements, rivals = by_bit[0], by_bit[1]
    for component in components:
        first, count = (
            cover.element_starts[component],
            cover.element_starts[component + 1] - cover.element_starts[component],
        )
        candidates = range(cover.candidate_starts[component], cover.candidate_starts[component + 1])
        # Elements with few coverers get the low bits, and so are branched on first.
        for bit in range(count):
            place = bit
            while place and len(coverers_of(cover, elements[place - 1])) > len(coverers_of(cover, first + bit)):
                elements[place] = elements[place - 1]
                place -= 1
            elements[place] = first + bit
        for bit in range(count):
            for coverer in coverers_of(cover, elements[bit]):
                masks[coverer] |= 1 << bit
        for bit in range(count):
            rivals[bit] = 0
            for coverer in coverers_of(cover, elements[bit]):
                rivals[bit] |= masks[coverer]
        size = 0
        for candidate in candidates:
            size += best[candidate]
        # A row of the stack: the elements left, the bit branched on, its next coverer, and the one in use.
        stack[0, 0], stack[0, 1], stack[0, 2], depth, branches = (1 << count) - 1, 0, 0, 0, 0
        while depth >= 0 and size > bounds[component] and branches < _MOST_BRANCHES:
            coverers = coverers_of(cover, elements[stack[depth, 1]])
            if stack[depth, 2] == len(coverers) or depth + 1 >= size:
                depth -= 1
                continue
            stack[depth, 3] = coverers[stack[depth, 2]]
            stack[depth, 2] += 1
            left, branches = stack[depth, 0] & ~masks[stack[depth, 3]], branches + 1
            if left == 0:
                for candidate in candidates:
                    best[candidate] = False
                size = depth + 1
                for level in range(size):
                    best[stack[level, 3]] = True
            elif depth + 1 + _packing(left, rivals) < size:
                depth += 1
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = left, _lowest_bit(left, 0), 0
        if depth < 0:
            bounds[component] = size


@kernel
def _packing(left: int, rivals: np.ndarray) -> int:
    """A number of elements of which no two share a coverer."""
    count = bit = 0
    while left:
        bit = _lowest_bit(left, bit)
        left &= ~rivals[bit]
        count += 1
    return count


@kernel
def _lowest_bit(mask: int, bit: int) -> int:
    while not mask >> bit & 1:
        bit += 1
    return bit
