"""What a grid's sensors reveal, kept up to date as they come and go.

The currents at a zero-injection bus add up to nothing. So if just one of the bus and its neighbours is unobserved,
that one can be *inferred*. Under the power rule, it must not be the bus itself.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.problem.definition import Problem
from solvers.support.jit import inlined, kernel
from solvers.support.rows import Rows


class Count(IntEnum):
    UNOBSERVED = 0
    TRAIL = 1
    """How many nodes the trail holds."""
    PASSED_ON = 2
    """How many of those inference has gone on from."""
    WORK = 3


class Grid(NamedTuple):
    starts: np.ndarray
    balls: np.ndarray
    """These two are the rows of each node with its neighbours."""
    is_zero_injection: np.ndarray
    infers_itself: bool
    chosen: np.ndarray
    observers: np.ndarray
    """Per node, the members in its ball."""
    is_observed: np.ndarray
    unknown: np.ndarray
    """Per node, those in its ball that are unobserved, or not yet passed on."""
    inferred_by: np.ndarray
    inferred: np.ndarray
    """Each node's zero-injection bus, and the node that each bus inferred last, or −1."""
    trail: np.ndarray
    """The nodes that were observed since `begin`, in order."""
    lost: np.ndarray
    counts: np.ndarray


def new_grid(balls: Rows, problem: Problem) -> Grid:
    """With no member, and nothing observed."""
    count, sizes = len(balls[0]) - 1, np.diff(balls[0]).astype(np.int32)
    assert problem.zero_injection is not None
    inferred_by, inferred, trail, lost = (np.full(count, -1, np.int32) for _ in range(4))
    return Grid(
        *balls, problem.zero_injection, problem.rule == "kirchhoff",
        np.zeros(count, bool), np.zeros(count, np.int32), np.zeros(count, bool), sizes,
        inferred_by, inferred, trail, lost, np.array([count, 0, 0, 0]),
    )  # fmt: skip


@inlined
def ball(grid: Grid, node: int) -> np.ndarray:
    return grid.balls[grid.starts[node] : grid.starts[node + 1]]


@kernel
def begin(grid: Grid) -> None:
    grid.counts[Count.TRAIL] = grid.counts[Count.PASSED_ON] = 0


@kernel
def observe(grid: Grid, node: int) -> None:
    if not grid.is_observed[node]:
        grid.is_observed[node], grid.trail[grid.counts[Count.TRAIL]] = True, node
        grid.counts[Count.TRAIL] += 1
        grid.counts[Count.UNOBSERVED] -= 1


@kernel
def forget(grid: Grid, node: int) -> None:
    """The reverse of observing a node and passing it on."""
    grid.is_observed[node], grid.inferred_by[node] = False, -1
    grid.counts[Count.UNOBSERVED] += 1
    grid.counts[Count.WORK] += len(ball(grid, node))
    for bus in ball(grid, node):
        grid.unknown[bus] += 1


@kernel
def inferable(grid: Grid, bus: int) -> int:
    """The node that this bus lets us infer, or −1."""
    if grid.is_zero_injection[bus] and grid.unknown[bus] == 1:
        for node in ball(grid, bus):
            if not grid.is_observed[node] and (grid.infers_itself or node != bus):
                return node
    return -1


@kernel
def infer_at(grid: Grid, bus: int) -> None:
    node = inferable(grid, bus)
    if node >= 0:
        grid.inferred_by[node], grid.inferred[bus] = bus, node
        observe(grid, node)


@kernel
def pass_on(grid: Grid) -> None:
    """One wave: infer what follows directly from the nodes that wait in the trail."""
    first, last = grid.counts[Count.PASSED_ON], grid.counts[Count.TRAIL]
    grid.counts[Count.PASSED_ON] = last
    for node in grid.trail[first:last]:
        for bus in ball(grid, node):
            grid.unknown[bus] -= 1
            infer_at(grid, bus)


@kernel
def ripple(grid: Grid) -> None:
    while grid.counts[Count.PASSED_ON] < grid.counts[Count.TRAIL]:
        pass_on(grid)


@kernel
def occupy(grid: Grid, node: int) -> None:
    """Without inference, which is left to `ripple`."""
    grid.chosen[node] = True
    for near in ball(grid, node):
        grid.observers[near] += 1
        grid.inferred_by[near] = -1
        observe(grid, near)


@kernel
def vacate(grid: Grid, node: int) -> None:
    """Forget all that rested on this member, and infer again what follows without it."""
    grid.chosen[node], size, done = False, 0, 0
    for near in ball(grid, node):
        grid.observers[near] -= 1
        if grid.observers[near] == 0:
            forget(grid, near)
            grid.lost[size], size = near, size + 1
    while done < size:
        for bus in ball(grid, grid.lost[done]):
            other = grid.inferred[bus]
            if other >= 0 and grid.inferred_by[other] == bus:
                forget(grid, other)
                grid.lost[size], size = other, size + 1
        done += 1
    begin(grid)
    for other in grid.lost[:size]:
        for bus in ball(grid, other):
            infer_at(grid, bus)
    ripple(grid)


@kernel
def place(grid: Grid, chosen: np.ndarray) -> None:
    """Start afresh with just these members."""
    begin(grid)
    grid.counts[Count.UNOBSERVED] = len(chosen)
    for node in range(len(chosen)):
        grid.chosen[node], grid.is_observed[node], grid.observers[node], grid.inferred_by[node] = False, False, 0, -1
        grid.unknown[node] = len(ball(grid, node))
    for node in range(len(chosen)):
        if chosen[node]:
            occupy(grid, node)
        infer_at(grid, node)  # a bus without links needs no help
    ripple(grid)
