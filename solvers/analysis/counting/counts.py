"""The domination polynomial of a network, and what follows from it.

The sets are summed node by node along a tree decomposition. A node is occupied (weight z), empty (weight 1), or
unobserved (weight −1), and no link joins an occupied node to an unobserved one. The two empty states of a node cancel
unless a neighbour is occupied, so only dominating sets remain. A table has an axis of these states for each node.
"""

import decimal
import heapq
import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np

from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.analysis.counting.arithmetic import Arithmetic, Packed, Polynomial, Rounded
from solvers.analysis.counting.enumeration import enumerate_sets
from solvers.analysis.counting.orders import Neighbours
from solvers.analysis.counting.planning import STEP_SECONDS, Forget, Join, Plan, TooTangled, best_plan, check_density
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.support.progress import Progress, silent
from solvers.theory.bethe import Thermodynamics

MOST_LINKED_NODES = 10_000
"""The polynomial then has up to 30 million digits. No count exceeds the 4,300 digits that Python prints and reads."""
_THIN = 3
"""Up to this width, a slow count is due to the number of nodes."""
_OCCUPIED, _EMPTY, _UNOBSERVED = range(3)
_NOT_OCCUPIED, _NOT_UNOBSERVED = slice(1, 3), slice(0, 2)
_CHUNK_SECONDS = 0.005
"""NumPy holds the GIL throughout an operation on objects, so large tables are worked through in chunks."""


@dataclass(frozen=True)
class Counts:
    """The exact numbers of a network's dominating sets."""

    size: int
    """The size of a minimum set."""
    minimum_sets: int
    all_sets: int
    by_size: list[int] = field(repr=False)
    """The number of dominating sets of each size from 0 to N, which is the domination polynomial."""

    def at(self, x: float) -> Thermodynamics:
        """Return the exact occupied share `w`, free energy `f` and entropy `s` per node at a re-weighting x."""
        x = REWEIGHTING.check(x)
        sizes, node_count = np.arange(self.size, len(self.by_size)), max(len(self.by_size) - 1, 1)
        logs = np.array([math.log(sets) for sets in self.by_size[self.size :]]) - x * sizes
        weights = np.exp(logs - logs.max())
        mean_size, log_total = float(weights @ sizes / weights.sum()), float(logs.max() + np.log(weights.sum()))
        return Thermodynamics(x, mean_size / node_count, -log_total / x / node_count)


def count_sets(graph: Graph, progress: Progress = silent, *, most_seconds: float = 120) -> Counts:
    """Count the dominating sets of each size, or raise `TooTangled` before starting.

    The time that is held against `most_seconds` is estimated from sizes, so it is the same on every machine.
    """
    linked = np.flatnonzero(graph.degrees)
    if len(linked) > MOST_LINKED_NODES:
        digits = f"past {MOST_LINKED_NODES:,} the counts of all sizes have too many digits"
        raise TooTangled(f"{len(linked):,} nodes have links, and {digits}", "large")
    components = [_neighbours(graph, nodes) for nodes in _components(graph, linked)]
    seconds, plans = _product_seconds([len(each) for each in components]), []
    for neighbours in components:
        plans.append(best_plan(neighbours, Packed(len(neighbours)), progress))
        seconds += plans[-1].seconds
        _check_time(seconds, most_seconds, plans[-1].width)

    advance, factors = _meter(progress, "Counting dominating sets", seconds), []
    for neighbours, plan in zip(components, plans, strict=True):
        if plan.steps:
            packed = Packed(len(neighbours))
            factors.append(packed.unpack(total_weight(plan, packed, advance), len(neighbours)))
        else:
            factors.append([str(sets) for sets in enumerate_sets(neighbours, advance)])
    by_size = [0] * (graph.node_count - len(linked))  # every set holds the isolated nodes
    for digits in _product(factors, advance):
        by_size.append(int(Decimal(digits)))
        advance(0)
    size = next(size for size, sets in enumerate(by_size) if sets)
    return Counts(size, by_size[size], sum(by_size[size:]), by_size)


def exact_probability(
    graph: Graph,
    node: int,
    x: float,
    is_observed: np.ndarray | None = None,
    progress: Progress = silent,
    *,
    most_seconds: float = 10,
) -> float:
    """Return the probability that `node` is occupied when each dominating set weighs exp(−x · size).

    Nodes flagged in `is_observed` need no observer. `TooTangled` is raised as by `count_sets`, but only the node's
    component matters.
    """
    rounded = Rounded(REWEIGHTING.check(x))
    if not 0 <= node < graph.node_count:
        raise InputError(f"a network of {graph.node_count:,} nodes has no node with the index {node}")
    # The sum is taken twice, with and without the condition that the node is occupied.
    nodes = _component_of(graph, node, most_nodes=most_seconds / (2 * STEP_SECONDS))
    neighbours = _neighbours(graph, nodes)
    plan = best_plan(neighbours, rounded, progress)
    _check_time(2 * plan.seconds, most_seconds, plan.width)

    advance = _meter(progress, "Summing over dominating sets", 2 * plan.seconds)
    observed = set() if is_observed is None else set(np.flatnonzero(np.asarray(is_observed)[nodes]).tolist())

    def weight(member: int | None) -> Decimal:
        if plan.steps:
            return total_weight(plan, rounded, advance, observed, member)
        by_size = enumerate_sets(neighbours, advance, observed, member)
        return sum((sets * rounded.z**size for size, sets in enumerate(by_size)), Decimal(0))

    with decimal.localcontext(rounded.context(plan.width)):
        return float(weight(int(np.searchsorted(nodes, node))) / weight(None))


def _check_time(seconds: float, most_seconds: float, width: int) -> None:
    if seconds > most_seconds:
        raise TooTangled(
            f"it would take about {seconds:,.{0 if seconds >= 10 else 2}f} s or more",
            "large" if 0 < width <= _THIN else "tangled",
            most_seconds,
        )


def _meter(progress: Progress, stage: str, total_seconds: float) -> Callable[[float], None]:
    """A function that is told the estimated seconds of each piece of work, and reports the share done."""
    done = 0.0

    def advance(seconds: float) -> None:
        nonlocal done
        done += seconds
        progress(stage, min(done / total_seconds, 1.0) if total_seconds else 1.0)

    return advance


def _components(graph: Graph, nodes: np.ndarray) -> Iterator[np.ndarray]:
    seen: set[int] = set()
    for node in nodes.tolist():
        if node not in seen:
            component = _component_of(graph, node)
            seen.update(component.tolist())
            yield component


def _component_of(graph: Graph, node: int, most_nodes: float = math.inf) -> np.ndarray:
    """Its nodes in rising order. The search ends as soon as they prove too many, or too densely linked."""
    waiting, seen, link_ends = [int(node)], {int(node)}, 0
    for each in waiting:
        row = graph.indices[graph.indptr[each] : graph.indptr[each + 1]]
        new = set(row.tolist()) - seen
        link_ends += len(row)
        seen |= new
        waiting += new
        check_density(len(seen), link_ends // 2)
        if len(seen) > most_nodes:
            raise TooTangled(f"a component has over {int(most_nodes):,} nodes", "large")
    return np.sort(waiting)


def _neighbours(graph: Graph, nodes: np.ndarray) -> Neighbours:
    """The rows of a component, renumbered from 0."""
    number = {node: index for index, node in enumerate(nodes.tolist())}
    rows = (graph.indices[graph.indptr[node] : graph.indptr[node + 1]].tolist() for node in number)
    return [[number[other] for other in row] for row in rows]


def _product(factors: list[Polynomial], advance: Callable[[float], None]) -> Polynomial:
    """Multiply the polynomials of the components, the shortest first."""
    heap = sorted((len(each) - 1, each) for each in factors or [["1"]])
    while len(heap) > 1:
        (small_size, small), (large_size, large) = heapq.heappop(heap), heapq.heappop(heap)
        packed = Packed(size := small_size + large_size)
        with decimal.localcontext(packed.context()):
            value = packed.multiply(np.array([packed.pack(small)]), np.array([packed.pack(large)]), small_size).item()
        heapq.heappush(heap, (size, packed.unpack(value, size)))
        advance(_pair_seconds(small_size, large_size))
    return heap[0][1]


def _product_seconds(sizes: list[int]) -> float:
    heap, seconds = sorted(sizes), 0.0
    while len(heap) > 1:
        small, large = heapq.heappop(heap), heapq.heappop(heap)
        heapq.heappush(heap, small + large)
        seconds += _pair_seconds(small, large)
    return seconds


def _pair_seconds(small_size: int, large_size: int) -> float:
    packed = Packed(small_size + large_size)
    return packed.product_seconds(small_size, large_size, 0) + packed.text_seconds(small_size + large_size)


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
