"""Recording choices on a cover as a replay."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.search.best import Solution
from solvers.search.cover import Cover, Position, Status, elements_of
from solvers.search.reduction import NOT_YET
from solvers.support.jit import kernel

_EVENT_OF_RULE = np.array([Event.FORCED, Event.EXCUSED, Event.BARRED], np.uint8)


def blank_replay(node_count: int) -> Replay:
    times = (np.full(node_count, NEVER, np.int32) for _ in range(3))
    return Replay(next(times), next(times), next(times), np.full(node_count, -1, np.int32), np.zeros(1, np.uint8), {})


def with_frame(replay: Replay, event: Event, nodes: np.ndarray) -> Replay:
    """One more frame, which occupies these nodes. None if there are none."""
    if not len(nodes):
        return replay
    replay.occupied_at[nodes] = len(replay.events)
    return replace(replay, events=np.append(replay.events, np.uint8(event)))


def with_picks(replay: Replay, event: Event, nodes: np.ndarray) -> Replay:
    """A frame for each."""
    replay.occupied_at[nodes] = len(replay.events) + np.arange(len(nodes))
    return replace(replay, events=np.append(replay.events, np.full(len(nodes), event, np.uint8)))


def with_solution(replay: Replay, solution: Solution) -> Replay:
    """The frames of its reductions, and one for what the search added."""
    reduction, first = solution.reduction, len(replay.events)
    decided, excused = (
        np.where(rounds == NOT_YET, NEVER, rounds + np.int64(first)).astype(np.int32)
        for rounds in (reduction.decided_in, reduction.excused_in)
    )
    forced = np.flatnonzero(solution.reduced.chosen & (decided != NEVER))
    replay.occupied_at[forced], replay.witness[forced] = decided[forced], reduction.reasons[forced]
    decided[forced] = NEVER
    events = np.append(replay.events, _EVENT_OF_RULE[reduction.rules])
    replay = replace(replay, events=events, barred_at=decided, excused_at=excused)
    return with_frame(replay, Event.SEARCH, np.flatnonzero(solution.chosen & (replay.occupied_at == NEVER)))


def finished(replay: Replay, cover: Cover, opening: Position) -> Replay:
    """Work out when each node that `opening` leaves live is observed, and when each is settled."""
    members = np.flatnonzero((replay.occupied_at != NEVER) & (opening.status == Status.OPEN))
    members = members[np.argsort(replay.occupied_at[members], kind="stable")]
    _fill_observed_at(cover, opening.needs.copy(), members, replay.occupied_at, replay.observed_at)
    ruled_out = np.where(opening.status == Status.BARRED, 0, NEVER if replay.barred_at is None else replay.barred_at)
    excused_at = NEVER if replay.excused_at is None else replay.excused_at
    needless = np.where(opening.needs > 0, np.minimum(excused_at, replay.observed_at), 0)
    settled = np.minimum(np.maximum(ruled_out, needless), replay.occupied_at)
    removed_at = np.where(replay.removed_at == NEVER, np.minimum(settled, len(replay.events) - 1), replay.removed_at)
    return replace(replay, removed_at=removed_at.astype(np.int32))


@kernel
def _fill_observed_at(
    cover: Cover, needs: np.ndarray, members: np.ndarray, occupied_at: np.ndarray, observed_at: np.ndarray
) -> None:
    for member in members:
        for element in elements_of(cover, member):
            if needs[element] == 1:
                observed_at[element] = occupied_at[member]
            needs[element] -= needs[element] > 0
