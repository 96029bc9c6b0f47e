"""What a grid's sensors reveal, kept up to date as they come and go.

The currents at a zero-injection bus add up to nothing. So if just one of the bus and its neighbours is unobserved,
that one can be *inferred*. Under the power rule, it must not be the bus itself.
"""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Inference, Replay
from solvers.graph import Graph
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


def with_inference(replay: Replay, grid: Grid) -> Replay:
    """`replay` says only when each member is occupied, and `grid` is new."""
    moved, observed_at, inference = _played(replay.occupied_at, len(replay.events), grid)
    events = np.full(moved[-1], Event.INFERRED, np.uint8)
    events[moved[:-1]] = replay.events
    occupied_at = np.append(moved[:-1], np.int32(NEVER))[np.minimum(replay.occupied_at, len(replay.events))]
    removed_at = np.minimum(occupied_at, len(events) - 1)
    return replace(
        replay, occupied_at=occupied_at, observed_at=observed_at, removed_at=removed_at, events=events,
        inference=inference,
    )  # fmt: skip


def observed_without(member: int, replay: Replay, grid: Grid) -> np.ndarray:
    """For each node, the frame whose members would let it be observed even without this one, or `NEVER`."""
    occupied_at = replay.occupied_at.copy()
    occupied_at[member] = NEVER
    moved, observed_at, _ = _played(occupied_at, len(replay.events), grid)
    return np.where(observed_at == NEVER, NEVER, np.searchsorted(moved, observed_at, "right") - 1)


def with_inferred_owners(graph: Graph, owners: np.ndarray, replay: Replay) -> np.ndarray:
    """Give each node that only inference observes to a member as well: that of its bus, or of a neighbour."""
    if replay.inference is None:
        return owners
    owners, nodes = owners.copy(), np.flatnonzero((owners < 0) & (replay.inference.buses >= 0))
    for node in nodes[np.argsort(replay.observed_at[nodes], kind="stable")].tolist():
        bus = replay.inference.buses[node]
        around = owners[graph.indices[graph.indptr[bus] : graph.indptr[bus + 1]]]
        owners[node] = owners[bus] if bus != node else around.max(initial=-1)
    return owners


def _played(occupied_at: np.ndarray, frame_count: int, grid: Grid) -> tuple[np.ndarray, np.ndarray, Inference]:
    """Where each old frame has moved to, with the new number of frames last, and when each node is observed."""
    members = np.flatnonzero(occupied_at != NEVER)
    members = members[np.argsort(occupied_at[members], kind="stable")]
    starts = np.searchsorted(occupied_at[members], np.arange(frame_count + 1))
    moved = np.empty(frame_count + 1, np.int32)
    observed_at, measured_at = np.full((2, len(occupied_at)), NEVER, np.int32)
    inference = Inference(np.full(len(occupied_at), -1, np.int32), measured_at)
    _play(grid, members, starts, moved, observed_at, inference)
    return moved, observed_at, inference


@kernel
def _play(
    grid: Grid,
    members: np.ndarray,
    starts: np.ndarray,
    moved: np.ndarray,
    observed_at: np.ndarray,
    inference: Inference,
) -> None:
    frame = 0
    for old in range(len(moved) - 1):
        moved[old] = frame
        begin(grid)
        for member in members[starts[old] : starts[old + 1]]:
            occupy(grid, member)
            for node in ball(grid, member):
                inference.measured_at[node] = min(inference.measured_at[node], frame)
        if old == 0:  # a bus without links needs no help
            for node in range(len(observed_at)):
                infer_at(grid, node)
        if old == 0 or grid.counts[Count.TRAIL] == 0:  # this frame observes nothing
            frame += 1
        while grid.counts[Count.PASSED_ON] < grid.counts[Count.TRAIL]:
            for node in grid.trail[grid.counts[Count.PASSED_ON] : grid.counts[Count.TRAIL]]:
                observed_at[node], inference.buses[node] = frame, grid.inferred_by[node]
            pass_on(grid)
            frame += 1
    moved[-1] = frame
