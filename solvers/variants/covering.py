"""A problem as a set cover, in which node i is both candidate i and element i."""

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, predecessors
from solvers.problem.definition import Problem, quoted
from solvers.search.cover import Cover, Position, Status, choose, opening_position, whole_cover
from solvers.support import limits
from solvers.support.intrinsics import prefetch
from solvers.support.jit import kernel
from solvers.support.progress import Progress, silent
from solvers.support.rows import Rows, transposed
from solvers.support.wording import counted

_PAIRS_PER_CHUNK = 5_000_000


def cover_for(graph: Graph, problem: Problem, costs: np.ndarray | None, progress: Progress) -> Cover:
    """Only targets have coverers."""
    is_directed = problem.follows_arcs(graph)
    toward = predecessors(graph) if is_directed else (graph.indptr, graph.indices)
    observers = _balls(toward, problem, problem.target_flags(graph), progress)
    by_candidate = transposed(observers, graph.node_count)
    del observers
    progress("Finding who observes whom", 1.0)
    by_element = (
        transposed(by_candidate, graph.node_count) if is_directed or problem.targets is not None else by_candidate
    )
    return whole_cover(by_candidate, by_element, costs, problem.fold)


def position_for(graph: Graph, problem: Problem, cover: Cover) -> Position:
    """Before the pins are occupied. Refuses a target that cannot be observed, unless a budget may pass it by."""
    position = opening_position(cover)
    position.needs[~problem.target_flags(graph)] = 0
    position.status[list(problem.pins.forbidden)] = Status.BARRED.value
    allowed = np.diff(cover.element_ptr)
    for node in problem.pins.forbidden:
        allowed[cover.candidate_elements[cover.candidate_ptr[node] : cover.candidate_ptr[node + 1]]] -= 1
    lost = np.flatnonzero(allowed < position.needs)
    if len(lost) and problem.budget is None:
        raise InputError(_impossibility(graph, problem, lost, np.diff(cover.element_ptr)[lost[0]], allowed[lost[0]]))
    position.needs[lost] = 0
    return position


def check_observable(graph: Graph, problem: Problem) -> None:
    position_for(graph, problem, cover_for(graph, problem, None, silent))


def with_pins(cover: Cover, position: Position, problem: Problem) -> Position:
    pinned = position.copy()
    choose(cover, pinned, np.array(sorted(problem.pins.occupied), np.int64))
    return pinned


def _impossibility(graph: Graph, problem: Problem, lost: np.ndarray, possible: int, allowed: int) -> str:
    wish = "be observed" if problem.fold == 1 else f"have {problem.fold:,} observers"
    others = f" (nor can {counted(len(lost) - 1, 'other')})" if len(lost) > 1 else ""
    if possible < problem.fold:
        reason = f"only {counted(int(possible), 'node')} could observe it" if possible else "no other node reaches it"
    elif not problem.variants:
        reason = "it and all its neighbours are forbidden"
    else:
        reason = f"of the nodes that could observe it, {allowed or 'none'} may be occupied"
    return f"node {quoted(graph, lost[0])} cannot {wish}{others}: {reason}"


def _balls(toward: Rows, problem: Problem, is_centre: np.ndarray, progress: Progress) -> Rows:
    """They are counted first, so that too many pairs are refused before they take the memory."""
    count = len(is_centre)
    indptr, queue, entries = np.zeros(count + 1, np.int64), np.empty(count, np.int32), np.empty(0, np.int32)
    for is_storing in (False, True):
        seen_from, node = np.full(count, -1, np.int32), 0
        while node < count:
            progress("Finding who observes whom", (is_storing + node / count) / 3)
            node = _fill_balls(
                *toward, is_centre, problem.distance, problem.total, node, seen_from, queue, indptr, entries
            )
            limits.PAIRS.check(int(indptr[node]), f"the distance {problem.distance:,}")
        if not is_storing:
            entries = np.empty(indptr[-1], np.int32)
    return indptr.astype(np.int32), entries


@kernel
def _fill_balls(
    indptr: np.ndarray,
    indices: np.ndarray,
    is_centre: np.ndarray,
    distance: int,
    without_centre: bool,
    first: int,
    seen_from: np.ndarray,
    queue: np.ndarray,
    starts: np.ndarray,
    entries: np.ndarray,
) -> int:
    """Do a chunk of nodes, and return the next. Without room for the entries, only count them."""
    work = 0
    for centre in range(first, len(is_centre)):
        if work > _PAIRS_PER_CHUNK:
            return centre
        starts[centre + 1] = starts[centre]
        if not is_centre[centre]:
            continue
        for slot in range(indptr[min(centre + 2, len(is_centre))], indptr[min(centre + 3, len(is_centre))]):
            prefetch(indptr, indices[slot])
            prefetch(seen_from, indices[slot])
        queue[0], seen_from[centre], inner, size, radius = centre, centre, 0, 1, 0
        while inner < size and radius < distance:
            shell, inner, radius = queue[inner:size], size, radius + 1
            for node in shell:
                prefetch(indices, indptr[node])
            for node in shell:
                work += indptr[node + 1] - indptr[node]
                for near in indices[indptr[node] : indptr[node + 1]]:
                    if seen_from[near] != centre:
                        queue[size], seen_from[near] = near, centre
                        size += 1
        for place in range(np.int64(without_centre), size if len(entries) else 0):
            entries[starts[centre] + place - without_centre] = queue[place]
        starts[centre + 1] += size - without_centre
    return len(is_centre)
