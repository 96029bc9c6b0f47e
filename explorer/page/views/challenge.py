"""The Challenge tab: build a dominating set by hand, and see how it compares."""

from collections.abc import Callable
from functools import partial
from html import escape

import numpy as np

from explorer.drawing.palette import Look
from explorer.drawing.pictures import StillPicture
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons, SearchBox
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.layout import Box, box, caption, heading, legend, markup
from explorer.page.views.tab import Tab
from explorer.session.request import ExampleNetwork
from explorer.session.result import Result
from explorer.session.state import State
from explorer.story.hints import Hint, hint_for
from solvers.graph import Graph, find_node
from solvers.networks.examples import EXAMPLES
from solvers.problem import Pins, unobserved_nodes
from solvers.run import Run, record
from solvers.support.progress import Progress
from solvers.support.wording import counted

MOST_NODES = 500

_RIVALS = {"greedy": "Impact greedy", "bpd": "BPD", "best": "Minimum"}
_SECONDS = 5
_START = "Click nodes to occupy them, until none is unobserved. Use as few as you can."


class ChallengeTab(Tab):
    key, title = "challenge", "Challenge"
    controls = ("network",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._result: Result | None = None
        self._history: list[frozenset[int]] = [frozenset()]
        self._scores: dict[str, Run] = {}
        self._scoring, self._helping = self.new_job(), self.new_job()
        self._canvas = NetworkCanvas(state, self._toggle)
        self._caption, self._score, self._advice = markup(classes="grow"), markup(), markup()
        moves: dict[str, Callable[[], None]] = {
            "Undo": self._undo,
            "Hint": self._ask_hint,
            "Finish from here": self._finish,
            "Start over": partial(self._move, frozenset()),
        }
        self._moves = Buttons(moves)
        small = ("teaching", "florentine", "karate", "ieee30", "ieee57", "grid")
        self._boards = Buttons(
            {EXAMPLES[name].title: partial(state.open_network, ExampleNetwork(name)) for name in small}
        )
        keys = legend({"occupied": "occupied", "observed": "observed", "unobserved": "unobserved"})
        search = SearchBox(self._toggle_named, "Node to occupy")
        picture = box("plot stage", self._canvas)
        self._game = box("card grow", box("row", self._caption, search), picture, markup(keys))

    def __panel__(self) -> Box:
        boards = box("card grow scrolling", heading("Small networks to try"), self._boards)
        side = box("side", box("card", self._score), box("card", self._moves, self._advice), boards)
        return box("centre", box("explore", self._game, side), Activity(self.state.job, self._helping))

    def show(self, result: Result, previous: Result | None) -> None:
        is_new = self._result is None or self._result.request.network != result.request.network
        self._result = result if result.graph.node_count <= MOST_NODES else None
        self._canvas.visible = self._result is not None
        if is_new:
            # Only the first board can be one that a lost connection interrupted.
            resumed = [] if previous else [node for node in self.state.kept.moves if node < result.graph.node_count]
            self._history = [frozenset(resumed[:count]) for count in range(len(resumed) + 1)]
            self._scores = {}
            self._scoring.stop()
            self._helping.stop()
        if self._result is None:
            text = f"This game is for networks of up to {MOST_NODES} nodes. Pick a smaller one."
            self._caption.object = caption(result.request.network.title, text)
            self._score.object, self._advice.object, self._moves.disabled = "<h2>Score</h2>", "", self._moves.labels
            return
        if is_new:
            self._scoring.start(partial(_rivals, result.graph), self._take_scores)
        self._draw()

    def _toggle(self, node: int | None) -> None:
        if node is not None:
            self._move(self._history[-1] ^ {node})

    def _toggle_named(self, text: str) -> None:
        if self._result and (node := find_node(self._result.graph, text)) is not None:
            self._toggle(node)
        else:
            self._advice.object = _announced(f"No node is called {text[:40]!r}.")

    def _move(self, chosen: frozenset[int]) -> None:
        self._helping.stop()
        if self._result and chosen != self._history[-1]:
            self._history.append(chosen)
            self._draw()

    def _undo(self) -> None:
        self._helping.stop()
        self._history = self._history[:-1] or self._history
        self._draw()

    def _ask_hint(self) -> None:
        if self._result:
            graph, chosen = self._result.graph, self._history[-1]
            self._helping.start(lambda _: hint_for(graph, chosen), self._draw)

    def _finish(self) -> None:
        if self._result:
            solve = partial(
                record, self._result.graph, "best", 1, None, time_limit=_SECONDS, pins=Pins(self._history[-1])
            )
            self._helping.start(solve, lambda recording: self._move(frozenset(recording.nodes.tolist())))

    def _take_scores(self, scores: dict[str, Run]) -> None:
        self._scores = scores
        self._draw()

    def _draw(self, hint: Hint | None = None) -> None:
        if self._result is None:
            return
        result, chosen = self._result, np.array(sorted(self._history[-1]), np.intp)
        self.state.keep(moves=tuple(chosen.tolist()))
        missed = unobserved_nodes(result.graph, chosen)
        looks = np.full(result.graph.node_count, Look.OBSERVED, np.uint8)
        looks[missed], looks[chosen] = Look.UNOBSERVED, Look.OCCUPIED
        # Regrouped by domain, the board would give an answer away.
        placement = result.placement.guide or result.placement
        picture = StillPicture(result.graph, placement.positions, placement.positions, looks, placement=placement)
        self._canvas.show(picture, result.arrangement)
        self._canvas.mark({"selected": [hint.node] if hint else []})
        standing = f"{counted(len(chosen), 'node')} occupied, {len(missed):,} unobserved"
        self._canvas.caption = f"Your board: {standing}"
        self._caption.object = caption(f"Beat the algorithm: {result.request.network.title}", standing)
        self._moves.disabled = [*["Undo"] * (len(self._history) < 2), *["Hint", "Finish from here"] * (not len(missed))]
        self._advice.object = _announced(hint.reason if hint else _START if len(missed) else self._verdict(len(chosen)))
        rows = [f'<tr class="best"><td>You</td><td>{len(chosen)}</td><td>{"so far" * bool(len(missed))}</td></tr>']
        for name, title in _RIVALS.items():
            run = self._scores.get(name)
            remark = (
                "" if run is None or name != "best" else "proved" if run.optimal else f"or as few as {run.lower_bound}"
            )
            rows.append(f"<tr><td>{title}</td><td>{run.size if run else '…'}</td><td>{remark}</td></tr>")
        self._score.object = f"<h2>Score</h2><table>{''.join(rows)}</table>"

    def _verdict(self, size: int) -> str:
        if not self._scores:
            return "Every node is observed."
        best = self._scores["best"]
        if size <= best.lower_bound:
            outcome = "That is the proved minimum: nobody can do better."
        else:
            outcome = f"A set of {best.size} exists." if size > best.size else "No smaller set is known."
        words = {-1: "beat", 0: "tied with", 1: "lost to"}
        against = [
            f"{words[int(np.sign(size - self._scores[name].size))]} {_RIVALS[name]}" for name in ("greedy", "bpd")
        ]
        return f"Every node is observed, with {size}. You {' and '.join(against)}. {outcome}"


def _announced(text: str) -> str:
    return f'<p role="status">{escape(text)}</p>'


def _rivals(graph: Graph, progress: Progress) -> dict[str, Run]:
    return {name: record(graph, name, 1, None, progress, time_limit=_SECONDS).run for name in _RIVALS}
