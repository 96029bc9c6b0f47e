"""BP iterations, fast, and with the same result on any number of cores.

In a fixed order undamped BP oscillates, so each iteration shuffles short runs of nodes and deals them into
stages. All runs of a stage read the old messages before any writes its new ones. The order within a
stage therefore cannot matter, and threads simply take the next task as they become free.
"""

from typing import NamedTuple

import numpy as np

from solvers.algorithms.belief_propagation import (
    BARRED_WEIGHT,
    NEGLIGIBLE,
    Mark,
    Messages,
    begin_count,
    combine,
    count_in,
    counted_chance,
    first_slot,
    message,
)
from solvers.support import limits
from solvers.support.intrinsics import multiply_add, prefetch, read_counter, take_ticket
from solvers.support.jit import inlined, kernel
from solvers.support.randomness import shuffle
from solvers.support.threads import run_together

_STAGES = 24
_LONGEST_RUN = 48
_MOST_NEIGHBOURS_IN_RUN = 2
_SLOTS_PER_TASK = 4096
_SLOTS_WORTH_THREADS = 150_000
_TAKEN, _DONE = 0, 16  # counters, on cache lines of their own


class _Plan(NamedTuple):
    bounds: np.ndarray
    """The first slot of each run, then the number of slots."""
    run_length: int
    """In nodes."""
    order: np.ndarray
    """Per iteration, the runs in their random order."""
    offsets: np.ndarray
    """Per iteration and place in that order, the slots before it."""
    stages: int
    tasks: int
    """Per stage."""
    fresh: np.ndarray
    """A stage's new messages, until all of them are computed."""
    counters: np.ndarray


def iterate(messages: Messages, weight: float, damping: float, iterations: int, random: np.ndarray) -> None:
    """Update every message, `iterations` times over. `weight` is ε."""
    count, slots = len(messages.indptr) - 1, int(messages.indptr[-1])
    if not (slots and iterations):
        return
    run_length, table_size = _run_length(messages), _table_size(messages)
    bounds = np.append(messages.indptr[:count:run_length], slots).astype(np.int64)
    runs, longest = len(bounds) - 1, int(np.diff(bounds).max())
    stages = min(max(_STAGES, 2 * slots // count), runs)
    plan = _Plan(
        bounds,
        run_length,
        np.empty((iterations, runs), np.int32),
        np.empty((iterations, runs + 1), np.int64),
        stages,
        slots // stages // _SLOTS_PER_TASK + 1,
        np.empty(2 * min(slots, longest * (runs // stages + 1)), messages.values.dtype),
        np.zeros(32, np.int64),
    )
    _shuffle_runs(plan, random)
    flat = messages._replace(values=messages.values.reshape(-1))
    run_together(
        lambda: _work(flat, plan, weight, damping, np.empty((6, longest + 1)), np.empty(table_size)),
        slots // _SLOTS_WORTH_THREADS,
    )


def _table_size(messages: Messages) -> int:
    """Room for one node's chances after each of its neighbours."""
    if not len(messages.lacks):
        return 0
    degrees = np.diff(messages.indptr).astype(np.int64)
    size = int((degrees * (np.minimum(messages.lacks, np.maximum(degrees - messages.lacks + 1, 0)))).max())
    limits.BP_TABLE.check(size, "belief propagation with this demand")
    return size


def _run_length(messages: Messages) -> int:
    """Neighbours that update at the same moment push each other into oscillation, so a run may hold few."""
    count, slots = len(messages.indptr) - 1, int(messages.indptr[-1])
    sample = np.arange(0, slots, slots // 500 + 1)
    rows_apart = np.abs(messages.reverse[sample] - sample) * (count / slots)
    length = min(1 + count // 256, _LONGEST_RUN)
    while length > 4 and np.maximum(1 - rows_apart / length, 0).mean() * slots / count > _MOST_NEIGHBOURS_IN_RUN:
        length //= 2
    return length


@kernel
def _shuffle_runs(plan: _Plan, random: np.ndarray) -> None:
    for index, order in enumerate(plan.order):
        for run in range(len(order)):
            order[run] = run
        shuffle(random, order)
        plan.offsets[index, 0] = 0
        for place, run in enumerate(order):
            plan.offsets[index, place + 1] = plan.offsets[index, place] + plan.bounds[run + 1] - plan.bounds[run]


@kernel
def _work(
    messages: Messages, plan: _Plan, weight: float, damping: float, scratch: np.ndarray, table: np.ndarray
) -> None:
    """Take tasks until none is left. Each stage has its computing tasks, and then as many that write back."""
    runs, values = plan.order.shape[1], messages.values
    while True:
        ticket = take_ticket(plan.counters, _TAKEN)
        if ticket >= len(plan.order) * plan.stages * 2 * plan.tasks:
            return
        step, task = ticket // plan.tasks, ticket % plan.tasks
        index, stage = step // 2 // plan.stages, step // 2 % plan.stages
        order, offsets = plan.order[index], plan.offsets[index]
        first, last = stage * runs // plan.stages, (stage + 1) * runs // plan.stages
        while read_counter(plan.counters, _DONE) < step * plan.tasks:
            pass
        for place in range(
            first + task * (last - first) // plan.tasks, first + (task + 1) * (last - first) // plan.tasks
        ):
            start, stop = plan.bounds[order[place]], plan.bounds[order[place] + 1]
            fresh = plan.fresh[2 * (offsets[place] - offsets[first]) : 2 * (offsets[place + 1] - offsets[first])]
            if step % 2:
                _blend(values[2 * start : 2 * stop], fresh, damping)
                continue
            following, later = order[min(place + 1, runs - 1)], order[min(place + 2, runs - 1)]
            for slot in range(plan.bounds[later], plan.bounds[later + 1], 16):
                prefetch(messages.reverse, slot)
                prefetch(messages.marks, slot)
                prefetch(values, 2 * slot)
                prefetch(values, 2 * slot + 16)
            coming = messages.reverse[plan.bounds[following] : plan.bounds[following + 1]]
            if len(messages.lacks):
                row = order[place] * plan.run_length
                _update_demanding(messages, row, stop, coming, weight, scratch, table, fresh)
            else:
                sources, marks = messages.reverse[start:stop], messages.marks[start:stop]
                _update(values, sources, marks, coming, weight, scratch, fresh)
        take_ticket(plan.counters, _DONE)


@kernel
def _update(
    values: np.ndarray,
    sources: np.ndarray,
    marks: np.ndarray,
    coming: np.ndarray,
    weight: float,
    scratch: np.ndarray,
    fresh: np.ndarray,
) -> None:
    """One run's new messages. Products restart at each row by arithmetic, as row ends cannot be predicted."""
    count, one = np.uint64(len(sources)), np.uint64(1)  # unsigned indices spare the test for negative ones
    covers, slacks = scratch[0], scratch[1]
    covered_before, slack_before, covered_after, slack_after = scratch[2], scratch[3], scratch[4], scratch[5]
    last_coming = np.uint64(max(len(coming), 1) - 1)
    coming = coming if len(coming) else sources
    covered, slack = 0.0, 1.0
    for slot in range(count):
        prefetch(values, 2 * coming[slot if slot < last_coming else last_coming])
        source = np.uint64(sources[slot]) << one
        covers[slot], slacks[slot] = values[source], values[source + one]
        covered_before[slot], slack_before[slot] = covered, slack
        covered, slack = _extend(covered, slack, covers[slot], slacks[slot], marks[slot] >> 1 & 1)
    covered, slack = 0.0, 1.0
    for step in range(count):
        back = count - one - step
        covered_after[back], slack_after[back] = covered, slack
        covered, slack = _extend(covered, slack, covers[back], slacks[back], marks[back] & 1)
    for slot in range(count):
        covered, slack = combine(covered_before[slot], slack_before[slot], covered_after[slot], slack_after[slot])
        covered = 1.0 if marks[slot] & Mark.OBSERVED.value else covered
        own_weight = weight * BARRED_WEIGHT if marks[slot] & Mark.BARRED.value else weight
        if_empty = covered * slack
        cover, slacks[slot] = message(if_empty, if_empty if marks[slot] & Mark.UNSEEN.value else slack, own_weight)
        covers[slot] = 0.0 if marks[slot] & Mark.BLIND.value else cover
    for place in range(len(sources)):
        fresh[2 * place], fresh[2 * place + 1] = covers[place], slacks[place]


@kernel
def _update_demanding(
    messages: Messages,
    row: int,
    end: int,
    coming: np.ndarray,
    weight: float,
    scratch: np.ndarray,
    table: np.ndarray,
    fresh: np.ndarray,
) -> None:
    """The new messages of the run from this row to the slot `end`, where nodes lack several observers."""
    covers, slacks, chances, first = scratch[0], scratch[1], scratch[3], first_slot(messages, row)
    for slot in range(np.uint64(end - first)):
        prefetch(messages.values, 2 * coming[slot] if slot < len(coming) else 0)
        source = np.uint64(messages.reverse[np.uint64(first) + slot]) << np.uint64(1)
        covers[slot], slacks[slot] = messages.values[source], messages.values[source + np.uint64(1)]
    start = first
    while start < end:
        stop = first_slot(messages, row + 1)
        goal, span = begin_count(chances, messages.lacks[row], stop - start), (start - first, stop - first)
        own_weight = weight * BARRED_WEIGHT if messages.marks[start] & Mark.BARRED.value else weight
        # With the usual goals spelt out, the compiler unrolls their loops.
        if goal == 1:
            _update_row(1, span, own_weight, scratch, table, fresh)
        elif goal == 2:
            _update_row(2, span, own_weight, scratch, table, fresh)
        else:
            _update_row(goal, span, own_weight, scratch, table, fresh)
        row, start = row + 1, stop


@inlined
def _update_row(
    goal: int, span: tuple[int, int], weight: float, scratch: np.ndarray, table: np.ndarray, fresh: np.ndarray
) -> None:
    """A pass back notes the chances of the neighbours after each slot. A pass onward keeps in `left` the distribution
    of what the neighbours before it leave of the goal.
    """
    covers, slacks, slack_after = scratch[0, span[0] :], scratch[1, span[0] :], scratch[2]
    chances, left, sent, degree, slack = scratch[3], scratch[4], fresh[2 * span[0] :], span[1] - span[0], 1.0
    for step in range(degree):
        back = np.uint64(degree - 1 - step)
        after = table[(degree - 1 - step) * goal :]
        for place in range(goal):
            after[place] = chances[place + 1]
        count_in(chances, goal, covers[back])
        slack_after[back], slack = slack, slack * slacks[back] + NEGLIGIBLE
    slack, counts_occupied = 1.0, chances[0]
    for place in range(goal + 1):
        left[place] = place == goal
    for slot in range(degree):
        chance, after = counted_chance(chances, covers[slot]), table[slot * goal :]
        uncounted = counted = left[0] * counts_occupied
        for place in range(goal):
            share = left[place + 1]
            uncounted += share * after[place]
            counted += share * (after[place - 1] if place else counts_occupied)
            left[place], left[place + 1] = left[place] + share * chance, share * (1.0 - chance) + NEGLIGIBLE
        if_empty, if_occupied = (uncounted, counted) if counts_occupied else (counted, uncounted)
        others, slack = slack * slack_after[slot], slack * slacks[slot] + NEGLIGIBLE
        sent[2 * slot], sent[2 * slot + 1] = message(if_empty * others, if_occupied * others, weight)


# By whether the row ends here: what to keep of the products, and what to add to G.
_KEPT, _ADDED = np.array([1.0, 0.0]), np.array([NEGLIGIBLE, 1.0])


@kernel
def _extend(covered: float, slack: float, cover: float, other_slack: float, ends_row: int) -> tuple[float, float]:
    kept = _KEPT[ends_row]
    return multiply_add(covered, kept - cover * kept, cover * kept), multiply_add(
        slack, other_slack * kept, _ADDED[ends_row]
    )


@kernel
def _blend(values: np.ndarray, fresh: np.ndarray, damping: float) -> None:
    for place in range(len(values)):
        values[place] = damping * values[place] + (1 - damping) * fresh[place]
