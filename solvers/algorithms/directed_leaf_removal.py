"""Leaf removal along arcs, after Habibulla, Zhao and Zhou (arXiv:1505.03537).

Only arcs into unobserved nodes matter. Some minimum set holds all that these rules occupy:

    ISOLATED  an unobserved node with no predecessor is occupied
    LEAF      so is the only predecessor of an unobserved node that has no unobserved successor
    CUT       an observed node with one unobserved successor loses that arc, and with none it leaves (DROP)
"""

from typing import NamedTuple

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.graph import Graph, predecessors, successors
from solvers.support.jit import kernel

THRESHOLD = 3.704
"""The mean degree from which random arcs leave a core, as published in arXiv:1911.06974."""


class _Arcs(NamedTuple):
    out_ptr: np.ndarray
    heads: np.ndarray
    in_ptr: np.ndarray
    tails: np.ndarray


class _Play(NamedTuple):
    occupied_at: np.ndarray
    observed_at: np.ndarray
    removed_at: np.ndarray
    witness: np.ndarray
    events: np.ndarray
    live_predecessors: np.ndarray
    unobserved_successors: np.ndarray
    waiting: np.ndarray
    """Nodes whose counts have changed, each at most once."""
    is_waiting: np.ndarray
    batch: np.ndarray
    counts: np.ndarray
    """Of the frames after the start, and of the waiting nodes."""


def remove_leaves_along_arcs(graph: Graph) -> Replay:
    """The nodes that it never observes are the core."""
    arcs, count = _Arcs(*successors(graph), *predecessors(graph)), graph.node_count
    occupied_at, observed_at, removed_at = np.full((3, count), NEVER, np.int32)
    play = _Play(
        occupied_at, observed_at, removed_at, np.full(count, -1, np.int32), np.zeros(count + 2, np.uint8),
        np.diff(arcs.in_ptr), np.diff(arcs.out_ptr), np.arange(count, dtype=np.int32), np.ones(count, bool),
        np.empty(count, np.int32), np.array([0, count]),
    )  # fmt: skip
    _peel(arcs, play)
    events = play.events[: play.counts[0] + 1]
    if (observed_at == NEVER).any():
        events = np.append(events, np.uint8(Event.CORE))
    return Replay(occupied_at, observed_at, removed_at, play.witness, events.copy(), {})


@kernel
def _peel(arcs: _Arcs, play: _Play) -> None:
    """Each rule in turn serves the nodes that were waiting when the step began."""
    while play.counts[1]:
        size = play.counts[1]
        batch, play.counts[1] = play.batch[:size], 0
        for place in range(size):
            batch[place], play.is_waiting[play.waiting[place]] = play.waiting[place], False
        for event in (Event.ISOLATED.value, Event.LEAF.value, Event.CUT.value, Event.DROP.value):
            play.events[play.counts[0] + 1], has_acted = event, False
            for node in batch:
                has_acted |= _apply(arcs, play, event, node, play.counts[0] + 1)
            play.counts[0] += has_acted


@kernel
def _apply(arcs: _Arcs, play: _Play, event: int, node: int, frame: int) -> bool:
    is_observed, successor_count = play.observed_at[node] != NEVER, play.unobserved_successors[node]
    if play.removed_at[node] != NEVER or is_observed != (event >= Event.CUT.value):
        return False
    if event == Event.ISOLATED.value and play.live_predecessors[node] == 0:
        _occupy(arcs, play, node, frame)
    elif event == Event.LEAF.value and play.live_predecessors[node] == 1 and successor_count == 0:
        for tail in arcs.tails[arcs.in_ptr[node] : arcs.in_ptr[node + 1]]:
            if play.removed_at[tail] == NEVER:
                play.witness[tail] = node
                _occupy(arcs, play, tail, frame)
    elif is_observed and successor_count == (event == Event.CUT.value):
        play.removed_at[node] = frame
        for head in arcs.heads[arcs.out_ptr[node] : arcs.out_ptr[node + 1]]:
            if play.observed_at[head] == NEVER:
                play.witness[node] = head
                play.live_predecessors[head] -= 1
                _wake(play, head)
    else:
        return False
    return True


@kernel
def _occupy(arcs: _Arcs, play: _Play, node: int, frame: int) -> None:
    play.occupied_at[node] = play.removed_at[node] = frame
    _observe(arcs, play, node, frame)
    for head in arcs.heads[arcs.out_ptr[node] : arcs.out_ptr[node + 1]]:
        _observe(arcs, play, head, frame)


@kernel
def _observe(arcs: _Arcs, play: _Play, node: int, frame: int) -> None:
    if play.observed_at[node] == NEVER:
        play.observed_at[node] = frame
        _wake(play, node)
        for tail in arcs.tails[arcs.in_ptr[node] : arcs.in_ptr[node + 1]]:
            play.unobserved_successors[tail] -= 1
            if play.unobserved_successors[tail] <= 1:
                _wake(play, tail)


@kernel
def _wake(play: _Play, node: int) -> None:
    if not play.is_waiting[node]:
        play.is_waiting[node], play.waiting[play.counts[1]] = True, node
        play.counts[1] += 1
