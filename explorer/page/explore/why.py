"""The answer to "Why 82%?": a node's needs, added up against the price."""

import math
from typing import NamedTuple

from solvers.analysis.needs import Terms
from solvers.graph import Graph, labels_of
from solvers.support.wording import shortened

OWN_NEED = "its own need"
_MOST_ROWS = 5


class Row(NamedTuple):
    title: str
    need: float
    is_own: bool = False


def rows_of(graph: Graph, terms: Terms) -> list[Row]:
    """They add up to the total."""
    named = len(terms.needs) if len(terms.needs) <= _MOST_ROWS else _MOST_ROWS - 1
    names = labels_of(graph, terms.neighbours[:named])
    rows = [Row(shortened(name, 30), float(need)) for name, need in zip(names, terms.needs, strict=False)]
    if len(rest := terms.needs[named:]):
        rows.append(Row(f"{len(rest):,} others", float(rest.sum())))
    return [*rows, Row(OWN_NEED, terms.own_need, is_own=True)]


def in_a_sentence(terms: Terms) -> str:
    if math.isinf(terms.total):
        return "No other node could observe it, so it needs itself at any price."
    surplus = round(terms.total, 1) - terms.price
    opening = f"It is needed by {terms.total:.1f} in all"
    if abs(surplus) < 0.05:
        return f"{opening}, which is just the price of a member. So the odds are even."
    odds = math.exp(min(abs(terms.total - terms.price), 30))
    ratio = "over 1,000" if odds > 1000 else f"{odds:.0f}" if odds > 9.5 else f"{odds:.1f}"
    side, verdict = ("more", "for") if surplus > 0 else ("less", "against")
    return f"{opening}, {abs(surplus):.1f} {side} than the price. So the odds are {ratio} to 1 {verdict} it."


def against_the_truth(percent: int, exact: float, *, has_loops: bool) -> str:
    counting = f"Counting every set gives {100 * exact:.0f}%"
    if abs(100 * exact - percent) < 0.75:
        return f"{counting} too." if has_loops else f"{counting} too: without loops, BP is exact."
    return f"{counting}: BP is exact only without loops." if has_loops else f"{counting}, which BP has yet to reach."
