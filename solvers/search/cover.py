"""A set cover problem: choose *candidates* of least total cost, so that each *element* has as many as it demands."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.support.intrinsics import prefetch
from solvers.support.jit import inlined, kernel
from solvers.support.rows import Rows, prefetch_rows, transposed


class Cover(NamedTuple):
    """Costs and demands are both None if all are 1. Kernels are then compiled without them."""

    candidate_ptr: np.ndarray
    candidate_elements: np.ndarray
    element_ptr: np.ndarray
    element_candidates: np.ndarray
    origins: np.ndarray
    """Each candidate's number in the cover that this one is the remainder of."""
    candidate_starts: np.ndarray
    element_starts: np.ndarray
    """Where each independent component begins, then the total."""
    costs: np.ndarray | None
    """Whole and positive."""
    demands: np.ndarray | None
    has_repeats: bool = False
    """Whether an element may list one coverer so many times that this meets its whole demand alone."""


class Status(IntEnum):
    OPEN = 0
    BARRED = 1
    CHOSEN = 2


class Position(NamedTuple):
    """What has been decided."""

    status: np.ndarray
    needs: np.ndarray
    """Per element, how many more coverers it needs. One that needs any is *live*."""

    def copy(self) -> "Position":
        return Position(self.status.copy(), self.needs.copy())

    @property
    def live_count(self) -> int:
        return int(np.count_nonzero(self.needs))

    @property
    def chosen(self) -> np.ndarray:
        return self.status == Status.CHOSEN.value


def whole_cover(by_candidate: Rows, by_element: Rows, costs: np.ndarray | None = None, most_demanded: int = 1) -> Cover:
    """As one component, from rows that rise. Its demands are in a `Position`."""
    candidates, elements = len(by_candidate[0]) - 1, len(by_element[0]) - 1
    starts = np.array([0, candidates], np.int32), np.array([0, elements], np.int32)
    demands = None
    if costs is not None or most_demanded > 1:
        costs = np.ones(candidates, np.int64) if costs is None else costs
        demands = np.full(elements, most_demanded, np.int32)
    return Cover(*by_candidate, *by_element, np.arange(candidates, dtype=np.int32), *starts, costs, demands)


def with_own_repeated(whole: Cover, demands: np.ndarray) -> Cover:
    """For mutual rows, in which candidate i covers element i. It then does so as often as that element demands."""
    rows, count = np.diff(whole.candidate_ptr), len(demands)
    times, is_own = np.maximum(demands, 1), whole.candidate_elements == np.repeat(whole.origins, rows)
    entries = np.repeat(whole.candidate_elements, np.where(is_own, times[whole.candidate_elements], 1))
    indptr = np.append(0, np.cumsum(rows + (times - 1) * (rows > 0))).astype(np.int32)
    cover = whole_cover((indptr, entries), (indptr, entries), np.ones(count, np.int64))
    return cover._replace(demands=demands.copy(), has_repeats=True)


def opening_position(cover: Cover) -> Position:
    elements = len(cover.element_ptr) - 1
    needs = np.ones(elements, np.int32) if cover.demands is None else cover.demands.copy()
    return Position(np.zeros(len(cover.origins), np.uint8), needs)


def remainder(whole: Cover, position: Position) -> Cover:
    """The live elements and their open coverers, numbered component by component, with neighbours close together."""
    return numbered_remainder(whole, position)[0]


def numbered_remainder(whole: Cover, position: Position) -> tuple[Cover, np.ndarray]:
    """The `remainder`, and each of its elements' number in the whole."""
    counts = len(position.status), len(position.needs)
    numbers, origins = [np.full(count, -1, np.int32) for count in counts], [np.empty(n, np.int32) for n in counts]
    starts = np.zeros((2, counts[1] + 1), np.int32)
    components = _number(whole, position, numbers[0], numbers[1], origins[0], origins[1], starts)
    starts = starts[:, : components + 1].copy()
    candidates, elements = origins[0][: starts[0, -1]].copy(), origins[1][: starts[1, -1]]
    by_candidate = _renumbered(whole.candidate_ptr, whole.candidate_elements, candidates, numbers[1])
    by_element = _renumbered(whole.element_ptr, whole.element_candidates, elements, numbers[0])
    costs, demands = (None, None) if whole.costs is None else (whole.costs[candidates], position.needs[elements])
    rest = Cover(*by_candidate, *by_element, candidates, starts[0], starts[1], costs, demands, whole.has_repeats)
    return rest, elements


def with_rising_rows(cover: Cover) -> Cover:
    """A remainder as a whole cover of its own."""
    by_candidate = transposed((cover.element_ptr, cover.element_candidates), len(cover.origins))
    by_element = transposed(by_candidate, len(cover.element_ptr) - 1)
    return cover._replace(candidate_elements=by_candidate[1], element_candidates=by_element[1])


def cost_of(cover: Cover, chosen: np.ndarray) -> int:
    return int(np.count_nonzero(chosen) if cover.costs is None else cover.costs[chosen].sum())


def usual_cost(cover: Cover) -> float:
    """Of a member, roughly, and never of a candidate that is too dear to matter: the elements' cheapest coverers."""
    if cover.costs is None or not len(cover.costs):
        return 1.0
    return float(np.minimum.reduceat(cover.costs[cover.element_candidates], cover.element_ptr[:-1]).mean())


def component_costs(cover: Cover, chosen: np.ndarray) -> np.ndarray:
    paid = chosen if cover.costs is None else chosen * cover.costs
    return np.diff(np.append(0, np.cumsum(paid, dtype=np.int64))[cover.candidate_starts])


def component_work(cover: Cover) -> np.ndarray:
    """Each component's number of (candidate, element) pairs."""
    return np.diff(cover.candidate_ptr[cover.candidate_starts])


def for_candidates(cover: Cover, by_component: np.ndarray) -> np.ndarray:
    return np.repeat(by_component, np.diff(cover.candidate_starts))


@inlined
def elements_of(cover: Cover, candidate: int) -> np.ndarray:
    return cover.candidate_elements[cover.candidate_ptr[candidate] : cover.candidate_ptr[candidate + 1]]


@inlined
def coverers_of(cover: Cover, element: int) -> np.ndarray:
    return cover.element_candidates[cover.element_ptr[element] : cover.element_ptr[element + 1]]


@kernel
def amount(amounts: np.ndarray | None, index: int) -> int:
    """One of a cover's costs or demands."""
    if amounts is None:
        return 1
    return amounts[index]


@kernel
def choose(cover: Cover, position: Position, candidates: np.ndarray) -> None:
    for candidate in candidates:
        position.status[candidate] = Status.CHOSEN.value
        for element in elements_of(cover, candidate):
            position.needs[element] -= position.needs[element] > 0


def _renumbered(indptr: np.ndarray, indices: np.ndarray, rows: np.ndarray, numbers: np.ndarray) -> Rows:
    room = int((indptr[rows + 1] - indptr[rows]).sum())
    new_ptr, entries = np.zeros(len(rows) + 1, np.int32), np.empty(room + 1, np.int32)
    _fill(indptr, indices, rows, numbers, new_ptr, entries)
    return new_ptr, entries[: new_ptr[-1]]


@kernel
def _number(
    whole: Cover,
    position: Position,
    candidate_numbers: np.ndarray,
    element_numbers: np.ndarray,
    candidate_queue: np.ndarray,
    element_queue: np.ndarray,
    starts: np.ndarray,
) -> int:
    """Search breadth first. Row 0 of `starts` is for candidates, and row 1 for elements."""
    components = candidates = elements = seen_candidates = seen_elements = 0
    for root in range(len(position.needs)):
        if position.needs[root] == 0 or element_numbers[root] >= 0:
            continue
        element_numbers[root], element_queue[elements] = elements, root
        elements += 1
        while seen_elements < elements:
            prefetch_rows(whole.element_ptr, whole.element_candidates, element_queue[:elements], seen_elements)
            for coverer in coverers_of(whole, element_queue[seen_elements]):
                if candidate_numbers[coverer] < 0 and position.status[coverer] == Status.OPEN:
                    candidate_numbers[coverer], candidate_queue[candidates] = candidates, coverer
                    candidates += 1
                    prefetch(whole.candidate_elements, whole.candidate_ptr[coverer])
            for candidate in candidate_queue[seen_candidates:candidates]:
                for element in elements_of(whole, candidate):
                    if element_numbers[element] < 0 and position.needs[element]:
                        element_numbers[element], element_queue[elements] = elements, element
                        elements += 1
            seen_elements, seen_candidates = seen_elements + 1, candidates
        components += 1
        starts[0, components], starts[1, components] = candidates, elements
    return components


@kernel
def _fill(
    indptr: np.ndarray,
    indices: np.ndarray,
    rows: np.ndarray,
    numbers: np.ndarray,
    new_ptr: np.ndarray,
    entries: np.ndarray,
) -> None:
    count = 0
    for place, row in enumerate(rows):
        prefetch_rows(indptr, indices, rows, place)
        for entry in indices[indptr[row] : indptr[row + 1]]:
            entries[count] = numbers[entry]
            count += entries[count] >= 0
        new_ptr[place + 1] = count
