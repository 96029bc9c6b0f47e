"""Summing the weights of all dominating sets, node by node along a tree decomposition.

A node is occupied (weight z), empty (weight 1), or unobserved (weight −1), and no link joins an occupied node to an
unobserved one. The two empty states of a node cancel unless a neighbour is occupied, so only dominating sets remain.
A table has one axis of these three states for each node of its scope.
"""

import decimal
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np

from solvers.analysis.counting.arithmetic import Arithmetic
from solvers.analysis.counting.planning import Forget, Join, Plan

_OCCUPIED, _EMPTY, _UNOBSERVED = range(3)
_NOT_OCCUPIED, _NOT_UNOBSERVED = slice(1, 3), slice(0, 2)
_CHUNK_SECONDS = 0.005
"""NumPy holds the GIL throughout an operation on objects, so large tables are worked through in chunks."""


def total_weight(
    plan: Plan,
    arithmetic: Arithmetic,
    advance: Callable[[float], None],
    observed: Collection[int] = (),
    member: int | None = None,
) -> Decimal:
    """The weight of the sets that observe all nodes but the `observed`, and that hold `member` if given."""
    tables: dict[int, np.ndarray] = {}

    def chunks(shape: tuple[int, ...], seconds: float) -> Iterator[tuple[Any, ...]]:
        axes = 0
        while axes < len(shape) and seconds > _CHUNK_SECONDS:
            axes, seconds = axes + 1, seconds / shape[axes]
        for index in product(*map(range, shape[:axes])):
            yield (*index, ...)
            advance(seconds)

    def join(step: Join, seconds: float) -> np.ndarray:
        small, large = (_spread(tables.pop(each.step), each.scope, step.scope) for each in (step.small, step.large))
        result = np.empty(small.shape, object)
        for chunk in chunks(result.shape, seconds):
            result[chunk] = arithmetic.multiply(small[chunk], large[chunk], step.small.size)
        return result

    def forget(step: Forget, seconds: float) -> np.ndarray:
        bag = (step.node, *step.scope)
        if step.table:
            table = _spread(tables.pop(step.table.step), step.table.scope, bag)
        else:
            table = _spread(np.array(Decimal(1)), (), bag)
        result = np.full(table.shape[1:], Decimal(0)) if step.node == member else table[_EMPTY, ...].copy()

        def where(states: slice) -> tuple[Any, ...]:
            return (*(states if node in step.linked else slice(None) for node in step.scope), ...)

        if step.node != member and step.node not in observed:
            target, source = result[where(_NOT_OCCUPIED)], table[_UNOBSERVED, ...][where(_NOT_OCCUPIED)]
            for chunk in chunks(target.shape, seconds / 2):
                target[chunk] -= source[chunk]
        target, source = result[where(_NOT_UNOBSERVED)], table[_OCCUPIED, ...][where(_NOT_UNOBSERVED)]
        for chunk in chunks(target.shape, seconds / 2):
            target[chunk] += arithmetic.occupy(source[chunk])
        return result

    with decimal.localcontext(arithmetic.context(plan.width)):
        for index, (step, seconds) in enumerate(plan.steps):
            tables[index] = join(step, seconds) if isinstance(step, Join) else forget(step, seconds)
    return tables.popitem()[1].item()


def _spread(table: np.ndarray, scope: tuple[int, ...], wider: tuple[int, ...]) -> np.ndarray:
    """A view of the table with an axis for each node of a wider scope."""
    if scope == wider:
        return table
    return np.broadcast_to(table.reshape([3 if node in scope else 1 for node in wider]), (3,) * len(wider))
