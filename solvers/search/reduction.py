"""Exact reductions, which leaf removal is a special case of. Three rules keep the cost of a minimum:

    force   an element with no more coverers than it needs chooses them all
    bar     a candidate is ruled out if another that costs no more covers all of its elements, and each needs only one
    excuse  an element is dropped if all coverers of another, which needs as many, cover it too

Forcing and excusing keep every minimum, and barring keeps at least one. Supersets are sought only through the rarest
member of a set, and hubs wait until nothing else is left to do, so that they stay cheap.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from solvers.search import schedule
from solvers.search.cover import Cover, Position, Status, amount, coverers_of, elements_of
from solvers.support.jit import kernel
from solvers.support.progress import Progress

NOT_YET = 2**31 - 1

_HUB_ROW = 201
_ITEM_WORK, _SEARCH_WORK = 3, 2
"""For taking up an item, and for looking for one entry in a row. Passing over an entry counts 1."""
_RULE, _ON_HUBS, _ITEMS_LEFT, _ROUNDS, _HAS_ACTED, _WORK = range(6)
"""The entries of a cursor."""


class Rule(IntEnum):
    FORCE = 0
    EXCUSE = 1
    BAR = 2


class Reduction(NamedTuple):
    """What the rules did. A round is one rule's turn, if it acted."""

    rules: np.ndarray
    """Of each round."""
    decided_in: np.ndarray
    """Per candidate, the round in which it was chosen or barred, or `NOT_YET`."""
    excused_in: np.ndarray
    reasons: np.ndarray
    """The element that forced a chosen candidate, and the rival of a barred one. −1 if it covered nothing."""
    has_forced: np.ndarray
    """Per element."""


class _Worklist(NamedTuple):
    """What to look at again: ordinary items, then hubs. Each is listed at most once."""

    items: np.ndarray
    counts: np.ndarray
    is_listed: np.ndarray
    row_starts: np.ndarray


class _Work(NamedTuple):
    cover: Cover
    position: Position
    log: Reduction
    coverers: np.ndarray
    """Per live element, how many are open."""
    gains: np.ndarray
    """Per open candidate, how many of its elements are live."""
    candidates: _Worklist
    elements: _Worklist
    scratch: np.ndarray
    cursor: np.ndarray
    """The rule to apply, whether to hubs, the items left in its batch, the rounds so far, whether it has acted,
    and the work so far."""
    batch: np.ndarray
    keeps_all: bool


def reduce(
    whole: Cover,
    position: Position,
    progress: Progress,
    time_left: Callable[[], float],
    *,
    keeps_all: bool = False,
    pays: Callable[[int], bool] = lambda work: True,
) -> Reduction:
    """Apply the rules until none acts, time is up, or the work so far no longer `pays`.

    `keeps_all` bars only candidates that cover nothing.
    """
    candidates, elements = len(position.status), len(position.needs)
    rounds = (np.full(count, NOT_YET, np.int32) for count in (candidates, elements))
    rules, reasons = np.empty(candidates + elements + 1, np.uint8), np.full(candidates, -1, np.int32)
    log = Reduction(rules, next(rounds), next(rounds), reasons, np.zeros(elements, bool))
    if time_left() <= 0:
        return log._replace(rules=rules[:0])
    lists = (_new_worklist(whole.candidate_ptr), _new_worklist(whole.element_ptr))
    counts = np.zeros(elements, np.int32), np.zeros(candidates, np.int32)
    scratch, batch = np.empty((2, 2 * max(candidates, elements) + 1), np.int32)
    work = _Work(whole, position, log, *counts, *lists, scratch, np.zeros(6, np.int64), batch, keeps_all)
    _begin(work)
    at_start = max(position.live_count, 1)
    while time_left() > 0 and not _advance(work):
        progress("Reductions", 1 - position.live_count / at_start)
        if not pays(int(work.cursor[_WORK])):
            break
    return log._replace(rules=rules[: work.cursor[_ROUNDS]].copy())


def reduced_set(position: Position, reduction: Reduction, members: np.ndarray) -> np.ndarray:
    """A cover that costs no more than `members`, and agrees with every reduction."""
    candidates = np.flatnonzero(members)
    while (is_barred := position.status[candidates] == Status.BARRED).any():
        rivals = reduction.reasons[candidates[is_barred]]
        candidates = np.concatenate([candidates[~is_barred], rivals[rivals >= 0]])
    agreeing = position.chosen
    agreeing[candidates] = True
    return agreeing


def _new_worklist(row_starts: np.ndarray) -> _Worklist:
    count = len(row_starts) - 1
    return _Worklist(np.empty((2, count), np.int32), np.zeros(2, np.int64), np.zeros(count, bool), row_starts)


@kernel
def _begin(work: _Work) -> None:
    status, needs = work.position
    for element in range(len(needs)):
        if needs[element]:
            for coverer in coverers_of(work.cover, element):
                work.coverers[element] += status[coverer] == Status.OPEN
            _list(work.elements, element)
    for candidate in range(len(status)):
        if status[candidate] == Status.OPEN:
            for element in elements_of(work.cover, candidate):
                work.gains[candidate] += needs[element] > 0
            _list(work.candidates, candidate)


@kernel
def _advance(work: _Work) -> bool:
    """Do a chunk of work, and return whether all is done."""
    cursor = work.cursor
    end = cursor[_WORK] + schedule.WORK_PER_CHUNK
    while cursor[_WORK] < end:
        cursor[_WORK] += _ITEM_WORK
        if cursor[_ITEMS_LEFT] == 0:
            cursor[_RULE], cursor[_HAS_ACTED] = (cursor[_RULE] + 1) % 3, 0
            if cursor[_RULE] == Rule.FORCE:
                if work.elements.counts.sum() + work.candidates.counts.sum() == 0:
                    return True
                cursor[_ON_HUBS] = work.elements.counts[0] + work.candidates.counts[0] == 0
            waiting = work.candidates if cursor[_RULE] == Rule.BAR else work.elements
            cursor[_ITEMS_LEFT] = count = waiting.counts[cursor[_ON_HUBS]]
            for place in range(count):
                work.batch[place] = waiting.items[cursor[_ON_HUBS], count - 1 - place]
            if cursor[_RULE] != Rule.FORCE:  # the elements stay listed through forcing, for excusing
                waiting.counts[cursor[_ON_HUBS]] = 0
            continue
        cursor[_ITEMS_LEFT] -= 1
        item = work.batch[cursor[_ITEMS_LEFT]]
        if cursor[_RULE] == Rule.FORCE:
            _force(work, item)
        elif cursor[_RULE] == Rule.EXCUSE:
            work.elements.is_listed[item] = False
            _excuse_others(work, item)
        else:
            work.candidates.is_listed[item] = False
            _bar(work, item)
    return False


@kernel
def _round(work: _Work) -> int:
    """Of the rule that is about to act."""
    if not work.cursor[_HAS_ACTED]:
        work.log.rules[work.cursor[_ROUNDS]] = work.cursor[_RULE]
        work.cursor[_ROUNDS], work.cursor[_HAS_ACTED] = work.cursor[_ROUNDS] + 1, 1
    return work.cursor[_ROUNDS] - 1


@kernel
def _force(work: _Work, element: int) -> None:
    status, needs = work.position
    if needs[element] == 0 or work.coverers[element] != needs[element]:
        return
    work.log.has_forced[element] = True
    for forced in coverers_of(work.cover, element):
        if status[forced] == Status.OPEN:
            status[forced] = Status.CHOSEN.value
            work.log.decided_in[forced], work.log.reasons[forced] = _round(work), element
            for served in elements_of(work.cover, forced):
                if needs[served]:
                    work.coverers[served] -= 1
                    _lower_need(work, served, needs[served] - 1)


@kernel
def _lower_need(work: _Work, element: int, need: int) -> None:
    work.position.needs[element] = need
    work.cursor[_WORK] += len(coverers_of(work.cover, element))
    if need:
        _list(work.elements, element)
    for coverer in coverers_of(work.cover, element):
        work.gains[coverer] -= need == 0
        _list(work.candidates, coverer)


@kernel
def _excuse_others(work: _Work, element: int) -> None:
    cover, (status, needs) = work.cover, work.position
    if needs[element] == 0:
        return
    if work.coverers[element] == needs[element]:  # since the last forcing
        _list(work.elements, element)
        return
    count, smallest = 0, -1
    for coverer in coverers_of(cover, element):
        if status[coverer] == Status.OPEN:
            work.scratch[count] = coverer
            count += 1
            if smallest < 0 or len(elements_of(cover, coverer)) < len(elements_of(cover, smallest)):
                smallest = coverer
    work.cursor[_WORK] += len(coverers_of(cover, element)) + len(elements_of(cover, smallest))
    sure = 1 if cover.has_repeats else needs[element]
    for other in elements_of(cover, smallest):
        if other != element and 0 < needs[other] <= sure and work.coverers[other] >= count:
            if _holds_all(work, coverers_of(cover, other), work.scratch[:count]):
                work.log.excused_in[other] = _round(work)
                _lower_need(work, other, 0)


@kernel
def _bar(work: _Work, candidate: int) -> None:
    status, needs = work.position
    if status[candidate] != Status.OPEN:
        return
    count = 0
    work.cursor[_WORK] += len(elements_of(work.cover, candidate))
    for element in elements_of(work.cover, candidate):
        if needs[element] > 1 or (needs[element] and work.keeps_all):
            return
        work.scratch[count] = element
        count += needs[element]
    elements = work.scratch[:count]
    if count and not _has_rival(work, candidate, elements):
        return
    status[candidate], work.log.decided_in[candidate] = Status.BARRED.value, _round(work)
    for element in elements:
        work.coverers[element] -= 1
        _list(work.elements, element)


@kernel
def _has_rival(work: _Work, candidate: int, elements: np.ndarray) -> bool:
    cover, rarest = work.cover, elements[0]
    for element in elements:
        if work.coverers[element] < work.coverers[rarest]:
            rarest = element
    work.cursor[_WORK] += len(coverers_of(cover, rarest))
    for rival in coverers_of(cover, rarest):
        if rival != candidate and work.position.status[rival] == Status.OPEN and work.gains[rival] >= len(elements):
            if amount(cover.costs, rival) <= amount(cover.costs, candidate):
                if _holds_all(work, elements_of(cover, rival), elements):
                    work.log.reasons[candidate] = rival
                    return True
    return False


@kernel
def _holds_all(work: _Work, row: np.ndarray, others: np.ndarray) -> bool:
    """Both rise."""
    low = 0
    for other in others:
        work.cursor[_WORK] += _SEARCH_WORK
        high = len(row)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if row[middle] < other else (low, middle)
        if low == len(row) or row[low] != other:
            return False
    return True


@kernel
def _list(waiting: _Worklist, item: int) -> None:
    if not waiting.is_listed[item]:
        is_hub = np.int64(waiting.row_starts[item + 1] - waiting.row_starts[item] > _HUB_ROW)
        waiting.is_listed[item], waiting.items[is_hub, waiting.counts[is_hub]] = True, item
        waiting.counts[is_hub] += 1
