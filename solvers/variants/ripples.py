"""Recording inference in a replay: after each frame that occupies nodes, a frame for each wave that follows."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Inference, Replay
from solvers.graph import Graph
from solvers.support.jit import kernel
from solvers.variants.inference import Count, Grid, ball, begin, infer_at, occupy, pass_on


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
