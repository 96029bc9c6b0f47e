"""Zero injection as set cover.

A *fort* is a set of nodes that inference cannot enter, so every solution has a member in it or next to it. Whatever a
set of members leaves unobserved is a fort. The smaller a fort is, the more it says.
"""

from collections.abc import Iterator

import numpy as np

from solvers.support.jit import kernel
from solvers.support.randomness import below, uniform
from solvers.variants.inference import Count, Grid, ball, begin, forget, inferable, observe, ripple

_MOST_SHRINKING_WORK = 1_000_000


def single_forts(grid: Grid) -> np.ndarray:
    """Flags the nodes that no bus could infer."""
    buses = np.add.reduceat(grid.is_zero_injection[grid.balls], grid.starts[:-1], dtype=np.int32)
    return buses == (0 if grid.infers_itself else grid.is_zero_injection)


def fort_balls(grid: Grid, scratch: Grid, random: np.ndarray) -> Iterator[np.ndarray]:
    """For small forts all over the unobserved nodes, the nodes in or next to each. `scratch` has all observed."""
    is_served, is_listed = np.zeros((2, len(grid.chosen)), bool)
    fort, around = np.empty((2, len(grid.chosen)), np.int32)
    for seed in np.flatnonzero(~grid.is_observed).tolist():
        if not is_served[seed]:
            size = _grow(scratch, grid.is_observed, seed, fort, random)
            size = _shrink(scratch, fort[:size], around, is_listed, is_served, random)
            yield np.sort(around[:size])


@kernel
def _grow(scratch: Grid, is_observed: np.ndarray, seed: int, fort: np.ndarray, random: np.ndarray) -> int:
    """Wherever a bus could infer a node of the fort, add another of its unobserved nodes. Return the fort's size."""
    forget(scratch, seed)
    fort[0], size, done = seed, 1, 0
    while done < size:
        for bus in ball(scratch, fort[done]):
            if inferable(scratch, bus) >= 0:
                best, fewest = -1, np.inf
                for node in ball(scratch, bus):
                    if scratch.is_observed[node] and not is_observed[node]:
                        gaps = _new_gaps(scratch, node) + 2 * uniform(random)
                        if gaps < fewest:
                            best, fewest = node, gaps
                forget(scratch, best)
                fort[size], size = best, size + 1
        done += 1
    return size


@kernel
def _new_gaps(scratch: Grid, node: int) -> int:
    """About how many more buses could enter the fort if this node joined it."""
    gaps = 0
    for bus in ball(scratch, node):
        if scratch.is_zero_injection[bus]:
            gaps += scratch.unknown[bus] == 0
            gaps -= scratch.unknown[bus] == 1
    return gaps


@kernel
def _shrink(
    scratch: Grid,
    fort: np.ndarray,
    around: np.ndarray,
    is_listed: np.ndarray,
    is_served: np.ndarray,
    random: np.ndarray,
) -> int:
    """Try a member at each node around the fort, and keep it if some fort remains. List what is around that one."""
    size, scratch.counts[Count.WORK] = _list_around(scratch, fort, around, is_listed), 0
    while size and scratch.counts[Count.WORK] < _MOST_SHRINKING_WORK:
        drawn, size = below(random, size), size - 1
        node, around[drawn] = around[drawn], around[size]
        begin(scratch)
        for near in ball(scratch, node):
            observe(scratch, near)
        ripple(scratch)
        if scratch.counts[Count.UNOBSERVED] == 0:
            for near in scratch.trail[: scratch.counts[Count.TRAIL]]:
                forget(scratch, near)
    size = _list_around(scratch, fort, around, is_listed)
    begin(scratch)
    for node in fort:
        is_served[node] |= not scratch.is_observed[node]
        observe(scratch, node)
    ripple(scratch)
    return size


@kernel
def _list_around(scratch: Grid, fort: np.ndarray, around: np.ndarray, is_listed: np.ndarray) -> int:
    size = 0
    for node in fort:
        for near in ball(scratch, node):
            if not (scratch.is_observed[node] or is_listed[near]):
                around[size], is_listed[near], size = near, True, size + 1
    for near in around[:size]:
        is_listed[near] = False
    return size
