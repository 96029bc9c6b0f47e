"""Counting the dominating sets of a small network, however dense, by trying every subset."""

from collections.abc import Callable, Collection

import numpy as np

from solvers.analysis.counting.orders import Neighbours

MOST_NODES = 28
_SUBSET_SECONDS = 1.5e-9
_ROWS_AT_ONCE = 64


def seconds(node_count: int) -> float:
    return 2e-5 * node_count + 2**node_count * _SUBSET_SECONDS


def enumerate_sets(
    neighbours: Neighbours, advance: Callable[[float], None], observed: Collection[int] = (), member: int | None = None
) -> list[int]:
    """For each size, count the sets that observe all nodes but the `observed`, and that hold `member` if given."""
    count = len(neighbours)
    reach = [_bits([node, *row]) for node, row in enumerate(neighbours)]
    given = _bits(observed) | (0 if member is None else reach.pop(member))
    first, second = _unions(reach[: len(reach) // 2], given), _unions(reach[len(reach) // 2 :], 0)
    by_size, everyone = [0] * (count + 1), np.uint32(2**count - 1)
    for size, unions in enumerate(first, start=count - len(reach)):
        for start in range(0, len(unions), _ROWS_AT_ONCE):
            rows = unions[start : start + _ROWS_AT_ONCE, None]
            for more, others in enumerate(second):
                by_size[size + more] += int(np.count_nonzero((rows | others) == everyone))
            advance(seconds(count) * len(rows) / 2 ** (len(reach) // 2))
    return by_size


def _bits(nodes: Collection[int]) -> int:
    return sum(1 << node for node in nodes)


def _unions(reach: list[int], given: int) -> list[np.ndarray]:
    """For each size, what each subset of these nodes observes, as bits."""
    unions = np.array([given], np.uint32)
    for bits in reach:
        unions = np.concatenate([unions, unions | np.uint32(bits)])
    sizes = np.bitwise_count(np.arange(len(unions)))
    return [unions[sizes == size] for size in range(len(reach) + 1)]
