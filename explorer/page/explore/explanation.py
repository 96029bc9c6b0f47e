"""The part of the inspector that answers "Why 82%?", and the needs that the canvas gets when the player rests."""

import math
from collections.abc import Callable
from html import escape
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from explorer.background.jobs import Job
from explorer.drawing.style import STYLE
from explorer.drawing.viewport import Bounds
from explorer.layouts.traversal import components
from explorer.page.components.layout import TEXT, markup, paragraph, reveal
from explorer.page.explore.run_pictures import Shown
from explorer.resources import style
from solvers.analysis.counting import TooTangled, exact_probability
from solvers.analysis.needs import Beliefs, Rounds, Terms
from solvers.graph import Graph, labels_of
from solvers.support.progress import Progress
from solvers.support.wording import shortened

OWN_NEED = "its own need"
_MOST_ROWS = 5
MOST_NODES_EXPLAINED = 100_000

_MOST_ARROWS_AROUND = 300
_MOST_NODES_COUNTED, _SECONDS_TO_COUNT = 5000, 5


class Row(NamedTuple):
    title: str
    need: float
    is_own: bool = False
    rounded: float | None = None


def rows_of(graph: Graph, terms: Terms) -> list[Row]:
    """They add up to the total."""
    named = len(terms.needs) if len(terms.needs) <= _MOST_ROWS else _MOST_ROWS - 1
    names = labels_of(graph, terms.neighbours[:named])
    rows = [Row(shortened(name, 30), float(need)) for name, need in zip(names, terms.needs, strict=False)]
    if len(rest := terms.needs[named:]):
        rows.append(Row(f"{len(rest):,} others", float(rest.sum())))
    rows.append(Row(OWN_NEED, terms.own_need, is_own=True))
    if math.isinf(terms.total):
        return rows
    # Rounding the running sums keeps the written needs adding up too.
    ends = [0.0, *np.cumsum([row.need for row in rows[:-1]]).round(1), round(terms.total, 1)]
    return [row._replace(rounded=abs(end - start)) for row, (start, end) in zip(rows, pairwise(ends), strict=True)]


def in_a_sentence(terms: Terms) -> str:
    if math.isinf(terms.total):
        return "Too few other nodes could observe it, so it needs itself at any price."
    surplus = round(terms.total, 1) - terms.price
    opening = f"It is needed by {terms.total:.1f} in all"
    if abs(surplus) < 0.05:
        return f"{opening}, which is just the price of a member. So the odds are even."
    odds = math.exp(min(abs(terms.total - terms.price), 30))
    ratio = "over 1,000" if odds > 1000 else f"{odds:.0f}" if odds > 9.5 else f"{odds:.1f}"
    side, verdict = ("more", "for") if surplus > 0 else ("less", "against")
    return f"{opening}, {abs(surplus):.1f} {side} than the price. So the odds are {ratio} to 1 {verdict} it."


def against_the_truth(percent: int, exact: float, *, has_loops: bool, is_settled: bool = True) -> str:
    counting = f"Counting every set gives {100 * exact:.0f}%"
    if abs(100 * exact - percent) < 0.75:
        return f"{counting} too." if has_loops else f"{counting} too: without loops, BP is exact."
    if not is_settled:
        return f"{counting}. BP has sweeps still to make."
    return f"{counting}: BP is exact only without loops." if has_loops else f"{counting}, which BP has yet to reach."


class _Moment(NamedTuple):
    round: int
    sweep: int | None
    """None is the round's last."""
    frame: int
    """In the replay of the picture on show."""


class Explanation:
    def __init__(self, job: Job, show_needs: Callable[[dict[str, Any]], None]) -> None:
        self.job, self._show_needs = job, show_needs
        self.panel = markup()
        self.panel.stylesheets = [TEXT + style("why")]
        self.has_content = False
        self._asked: tuple[Any, ...] = ()
        reveal(self.panel, False)

    def follow(
        self, shown: Shown, rounds: Callable[[], Rounds], step: int, node: int | None, window: Bounds | None
    ) -> None:
        """`step` is of the picture on show."""
        picture, graph = shown.picture, shown.result.graph
        step = min(step, picture.last_step)
        now = _moment(shown, step, None) if step < picture.last_step or shown.sweeps else None
        own = None if node is None else _moment(shown, step, node)
        # A small network's scene has all its needs.
        in_view = _nodes_within(picture.positions, window) if now and window and not picture.replay.needs else None
        asked = picture, step if now else None, node if own else None, window if in_view is not None else None
        if asked == self._asked:
            return
        is_same_node, self._asked = self._asked[2:3] == asked[2:3], asked
        self.has_content = own is not None
        reveal(self.panel, self.has_content)
        self.job.stop()
        if graph.node_count > MOST_NODES_EXPLAINED:
            self.panel.object = paragraph(
                f"BP's probabilities are explained up to {MOST_NODES_EXPLAINED:,} nodes.", "help"
            )
            return
        if own is None and in_view is None:
            self._show_needs({})
            return
        self.panel.styles = self.panel.styles | {"opacity": "0.4", "transition": "opacity 0s 0.3s"}
        if not is_same_node:
            self.panel.object = ""
        player = rounds()

        def work(progress: Progress, send: Callable[[tuple[str, dict[str, Any] | None]], None]) -> None:
            arrows: dict[str, Any] = {}
            if now and not picture.replay.needs and (in_view is not None or own == now):
                beliefs = player.beliefs(now.round, now.sweep, progress)
                arrows = _arrows(beliefs, picture.positions, node, in_view) | {"step": step}
            if own is None or node is None:
                send(("", arrows))
                return
            beliefs = player.beliefs(own.round, own.sweep, progress)
            percent = round(100 * int(picture.replay.probabilities(own.frame)[node]) / 255)
            html = _why(shown, beliefs, node, percent, "" if own == now else f" in round {own.round + 1}")
            send((html, arrows))
            is_settled = own.sweep in (None, player.sweeps_in(own.round))
            if shown.result.is_plain and (truth := _truth(beliefs, node, percent, progress, is_settled=is_settled)):
                send((html + paragraph(truth, "help truth"), None))

        self.job.stream(work, self._accept)

    def _accept(self, news: tuple[str, dict[str, Any] | None]) -> None:
        self.panel.param.update(object=news[0], styles=self.panel.styles | {"opacity": "1", "transition": "none"})
        if news[1] is not None:
            self._show_needs(news[1])


def _moment(shown: Shown, step: int, node: int | None) -> _Moment | None:
    """That of the probabilities on show. For a node that is settled, it is the last in which it had one."""
    frames, replay = sorted(shown.result.recording.replay.beliefs), shown.result.recording.replay
    latest = shown.sweeps.frame if shown.sweeps else int(shown.picture.timeline.belief_frames[step])
    if shown.sweeps:
        is_open = node is None or replay.removed_at[node] > latest
        return _Moment(frames.index(latest), shown.sweeps.numbers[step], step + 1) if is_open else None
    count = int(np.searchsorted(frames, latest if node is None else min(latest, replay.removed_at[node] - 1), "right"))
    return _Moment(count - 1, None, frames[count - 1]) if count else None


def _nodes_within(positions: np.ndarray, window: Bounds) -> np.ndarray | None:
    """Flags, if the nodes are few enough for arrows. The canvas may be wider than the window, so some more count."""
    low, high = np.array(window[::2]), np.array(window[1::2])
    flags = ((positions >= low - 0.2 * (high - low)) & (positions <= high + 0.2 * (high - low))).all(axis=1)
    return flags if flags.sum() <= 2 * STYLE.need.most_links else None


def _arrows(beliefs: Beliefs, positions: np.ndarray, node: int | None, in_view: np.ndarray | None) -> dict[str, Any]:
    needers, needed = beliefs.remainder.targets, beliefs.needed
    around = np.flatnonzero(needed == (-1 if node is None else node))
    slots = around[np.argsort(-beliefs.needs[around])[:_MOST_ARROWS_AROUND]]
    if (
        in_view is not None
        and len(inside := np.flatnonzero(in_view[needers] & in_view[needed])) <= 8 * STYLE.need.most_links
    ):
        slots = np.union1d(slots, inside)
    return {
        "needers": needers[slots],
        "needed": needed[slots],
        "shares": np.rint(255 * np.minimum(beliefs.needs[slots] / beliefs.price, 1)).astype(np.uint8),
        "ends": np.hstack([positions[needers[slots]], positions[needed[slots]]]).ravel(),
        "isWhole": len(slots) > len(around),
    }


def _why(shown: Shown, beliefs: Beliefs, node: int, percent: int, when: str) -> str:
    terms = beliefs.terms_of(node)
    rows = rows_of(shown.result.graph, terms)
    width = 1.04 * max(terms.price, terms.total) if math.isfinite(terms.total) else 1.5 * terms.price
    starts = np.cumsum([0, *(row.need for row in rows[:-1])])
    body = "".join(_row(row, start, width) for row, start in zip(rows, starts, strict=True))
    price = f'<tr><th scope="row">price, x</th><td><i class="price"></i></td><td>−{terms.price:.1f}</td></tr>'
    table = f'<table class="why" aria-label="Needs" style="--price: {terms.price / width:.1%}">{body}{price}</table>'
    return f"<h3>Why {percent}%{when}?</h3>{table}{paragraph(in_a_sentence(terms), 'reason')}"


def _row(row: Row, start: float, width: float) -> str:
    place = f"left: {start / width:.1%}; width: {min(row.need, width - start) / width:.1%}"
    bar, value = (
        f'<i class="{"own" * row.is_own}" style="{place}"></i>',
        f"{row.need if row.rounded is None else row.rounded:.1f}".replace("inf", "∞"),
    )
    return f'<tr><th scope="row">{escape(row.title)}</th><td>{bar}</td><td>{value}</td></tr>'


def _truth(beliefs: Beliefs, node: int, percent: int, progress: Progress, *, is_settled: bool) -> str:
    """What counting says of the part that is still open. Empty if that is too large or too tangled."""
    if len(beliefs.remainder.nodes) > _MOST_NODES_COUNTED:
        return ""
    graph, row, x = beliefs.graph, beliefs.row_of(node), beliefs.price
    try:
        exact = exact_probability(graph, row, x, beliefs.is_observed, progress, most_seconds=_SECONDS_TO_COUNT)
    except TooTangled:
        return ""
    order, starts = components(graph)
    own = np.searchsorted(starts, np.flatnonzero(order == row)[0], "right")
    degrees = graph.degrees[order[starts[own - 1] : starts[own]]]
    return against_the_truth(percent, exact, has_loops=degrees.sum() >= 2 * len(degrees), is_settled=is_settled)
