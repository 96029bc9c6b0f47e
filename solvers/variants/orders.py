"""A set that somebody else chose, played node by node, and what each member of any set is good for."""

from dataclasses import replace

import numpy as np

from solvers.algorithms.replay import NEVER, Event, Replay
from solvers.algorithms.task import Task
from solvers.graph import Graph
from solvers.problem.checker import collected, observer_counts
from solvers.problem.definition import Problem, demands_of
from solvers.search.cover import Status
from solvers.support.jit import kernel
from solvers.variants import inference
from solvers.variants.instance import CoverInstance
from solvers.variants.playback import blank_replay, with_picks


def played(task: Task, order: np.ndarray, *, stops_when_done: bool = False) -> Replay:
    """A frame for each node. One that may not be occupied observes all the same, and the checker tells of it."""
    instance = CoverInstance.of(task.graph, task.problem, task.units, task.progress)
    instance.opening.status[order] = Status.OPEN.value

    def replay_of(nodes: np.ndarray) -> Replay:
        return instance.outcome(with_picks(blank_replay(task.graph.node_count), Event.CHOSEN, nodes), 0).replay

    replay = replay_of(order)
    if stops_when_done:
        last = replay.observed_at[task.problem.target_flags(task.graph)].max(initial=0)
        replay = replay_of(order[replay.occupied_at[order] <= last])
    return replay if task.problem.variants else replace(replay, sight=None)


def observed_and_lost(graph: Graph, problem: Problem, replay: Replay) -> tuple[np.ndarray, np.ndarray]:
    """For each member in turn, how many targets it observes directly, and how many are observed only thanks to it."""
    members, is_target = np.flatnonzero(replay.occupied_at != NEVER), problem.target_flags(graph)
    observed = collected(graph, problem, members, is_target.astype(np.int64))
    if problem.zero_injection is not None and replay.sight:
        grid, lost = inference.new_grid(replay.sight.observed, problem), np.empty(len(members), np.int64)
        inference.place(grid, replay.occupied_at != NEVER)
        _count_lost(grid, members, lost)
        return observed, lost
    if problem.demand != 1:  # a member loses no neighbour that is a member too, and itself if it has too few of those
        is_member = replay.occupied_at != NEVER
        spare = (
            observer_counts(graph, problem, members, graph.node_count)
            - is_member
            - demands_of(graph.degrees, problem.demand)
        )
        return observed, collected(graph, problem, members, ((spare == 0) & ~is_member).astype(np.int64)) + (
            spare[members] < 0
        )
    has_no_spare = is_target & (observer_counts(graph, problem, members, problem.fold + 1) == problem.fold)
    return observed, collected(graph, problem, members, has_no_spare.astype(np.int64))


@kernel
def _count_lost(grid: inference.Grid, members: np.ndarray, lost: np.ndarray) -> None:
    unobserved = grid.counts[inference.Count.UNOBSERVED]
    for place, member in enumerate(members):
        inference.vacate(grid, member)
        lost[place] = grid.counts[inference.Count.UNOBSERVED] - unobserved
        inference.begin(grid)
        inference.occupy(grid, member)
        inference.ripple(grid)


def needless_members(graph: Graph, problem: Problem, members: np.ndarray, lost: np.ndarray) -> np.ndarray:
    """Those that could go, each alone: nothing would be lost, it is not pinned, and no backbone would fall apart."""
    needed = list(problem.pins.occupied)
    if problem.connected:
        import networkx as nx

        needed += nx.articulation_points(nx.Graph(graph.links[np.isin(graph.links, members).all(axis=1)].tolist()))
    return np.setdiff1d(members[lost == 0], needed)


def largest_observed_component(graph: Graph, observed_at: np.ndarray, step_count: int) -> np.ndarray:
    """At each step, the most observed nodes that hang together by links between them."""
    order, largest = np.argsort(observed_at, kind="stable"), np.zeros(step_count, np.int64)
    order = order[observed_at[order] < step_count]
    roots = np.zeros(graph.node_count, np.int64)
    _join_in_order(graph.indptr, graph.indices, order, observed_at.astype(np.int64), roots, largest)
    return np.maximum.accumulate(largest)


@kernel
def _join_in_order(
    indptr: np.ndarray,
    indices: np.ndarray,
    order: np.ndarray,
    steps: np.ndarray,
    roots: np.ndarray,
    largest: np.ndarray,
) -> None:
    """Union and find. An entry of `roots` is 0 for an absent node, minus the size for a root, or its parent plus 1."""
    for node in order:
        roots[node], root = -1, node
        for neighbour in indices[indptr[node] : indptr[node + 1]]:
            other = np.int64(neighbour)
            while roots[other] > 0:
                other = roots[other] - 1
            if roots[other] < 0 and other != root:
                root, other = (root, other) if roots[root] < roots[other] else (other, root)
                roots[root], roots[other] = roots[root] + roots[other], root + 1
        largest[steps[node]] = max(largest[steps[node]], -roots[root])
