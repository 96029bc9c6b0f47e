"""Choosing how to count a component, and estimating the time from sizes alone, before any table is made."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from solvers.analysis.counting import enumeration
from solvers.analysis.counting.arithmetic import Arithmetic, number_bytes, sum_seconds
from solvers.analysis.counting.orders import MOST_WIDTH, PLANNING, Neighbours, candidate_orders
from solvers.errors import InputError
from solvers.support.progress import Progress
from solvers.support.wording import duration

STEP_SECONDS = 6e-5
"""What a step takes however small its table is, with its planning."""
_MOST_BYTES = 1e9


class TooTangled(InputError):
    """An exact answer would take too much time or memory. The `verdict` says so without the numbers of the `reason`."""

    def __init__(self, reason: str, trait: str = "tangled", seconds: float | None = None) -> None:
        self.verdict = f"network is too {trait} to count exactly" + (f" within {duration(seconds)}" if seconds else "")
        super().__init__(f"this {self.verdict}: {reason}")


class Table(NamedTuple):
    """The weight of the eliminated part of a branch, for each state of the nodes at its boundary."""

    width: int
    size: int
    """How many nodes the branch has eliminated."""
    step: int
    """The step that makes it."""
    scope: tuple[int, ...]
    """The boundary, in the order of elimination."""


class Join(NamedTuple):
    small: Table
    large: Table
    scope: tuple[int, ...]


class Forget(NamedTuple):
    node: int
    table: Table | None
    linked: frozenset[int]
    """The node's neighbours that are eliminated later."""
    scope: tuple[int, ...]


@dataclass(frozen=True)
class Plan:
    seconds: float
    steps: tuple[tuple[Join | Forget, float], ...] = ()
    """Each with its seconds. Without steps, all subsets are tried."""
    width: int = 0


def best_plan(neighbours: Neighbours, arithmetic: Arithmetic, progress: Progress) -> Plan:
    """The quickest plan that is found for a connected network."""
    count, plans = len(neighbours), list[Plan]()
    if count <= enumeration.MOST_NODES:
        plans.append(Plan(enumeration.seconds(count)))
    orders, was_narrow = candidate_orders(neighbours, progress), False
    while not plans or min(plan.seconds for plan in plans) > 5 * STEP_SECONDS * count:
        if (order := next(orders, None)) is None:
            break
        if steps := _steps(neighbours, order, progress):
            was_narrow = True
            if plan := _priced(steps, arithmetic):
                plans.append(plan)
    if plans:
        return min(plans, key=lambda plan: plan.seconds)
    if was_narrow:
        raise TooTangled(f"a component of {count:,} nodes would need over {_MOST_BYTES / 1e9:g} GB of memory")
    raise TooTangled(
        f"a component has {count:,} nodes, which is more than {enumeration.MOST_NODES}, "
        f"and no tree decomposition of width {MOST_WIDTH} or less was found"
    )


def check_density(node_count: int, link_count: int) -> None:
    """Refuse a component by the numbers of any part of it, since no elimination removes more links than the width."""
    if node_count > enumeration.MOST_NODES and link_count > MOST_WIDTH * node_count:
        raise TooTangled(
            f"a part of {node_count:,} nodes, which is more than {enumeration.MOST_NODES}, "
            f"has over {MOST_WIDTH} links for each node"
        )


def _steps(neighbours: Neighbours, order: list[int], progress: Progress) -> list[Join | Forget] | None:
    """Bucket elimination in this order, or None if it is too wide."""
    place = {node: index for index, node in enumerate(order)}
    buckets: defaultdict[int, list[Table]] = defaultdict(list)
    steps: list[Join | Forget] = []
    for index, node in enumerate(order):
        if index % 1024 == 0:
            progress(PLANNING, 0.0)
        tables = buckets.pop(node, [])
        linked = frozenset(other for other in neighbours[node] if place[other] > index)
        boundary = linked.union(*(table.scope[1:] for table in tables))
        if len(boundary) > MOST_WIDTH:
            return None
        # Joining the narrowest and smallest first keeps the products at a hub balanced.
        heapq.heapify(tables)
        while len(tables) > 1:
            small, large = sorted((heapq.heappop(tables), heapq.heappop(tables)), key=lambda table: table.size)
            scope = tuple(sorted({*small.scope, *large.scope}, key=place.__getitem__))
            heapq.heappush(tables, Table(len(scope), small.size + large.size, len(steps), scope))
            steps.append(Join(small, large, scope))
        scope = tuple(sorted(boundary, key=place.__getitem__))
        if scope:
            buckets[scope[0]].append(Table(len(scope), 1 + sum(table.size for table in tables), len(steps), scope))
        steps.append(Forget(node, tables[0] if tables else None, linked, scope))
    return steps


def _priced(steps: list[Join | Forget], arithmetic: Arithmetic) -> Plan | None:
    """The plan of these steps, or None if the tables that it holds at one time are too large."""
    width, times = max(len(step.scope) for step in steps), []
    table_bytes, held = list[float](), 0.0
    for step in steps:
        entries = 3 ** len(step.scope)
        if isinstance(step, Join):
            words = arithmetic.words(step.small.size + step.large.size, width)
            seconds = entries * arithmetic.product_seconds(step.small.size, step.large.size, width)
            used = [step.small, step.large]
        else:
            words = arithmetic.words(step.table.size + 1 if step.table else 1, width)
            seconds = 3 * entries * (2 / 3) ** len(step.linked) * sum_seconds(words)
            used = [step.table] if step.table else []
        table_bytes.append(entries * number_bytes(words))
        if (held := held + table_bytes[-1]) > _MOST_BYTES:
            return None
        held -= sum(table_bytes[table.step] for table in used)
        times.append(STEP_SECONDS + seconds)
    return Plan(sum(times), tuple(zip(steps, times, strict=True)), width)
