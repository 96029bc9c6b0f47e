"""A sortable table of all nodes, linked to the picture by the selection."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import param

from explorer.background.jobs import Job
from explorer.page.components.base import Component
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.state import State
from solvers.algorithms.steps import NEVER_STEP
from solvers.analysis.node_roles import ROLE_NAMES
from solvers.graph import labels_of
from solvers.runs.node_facts import STATES
from solvers.support.progress import Progress
from solvers.support.wording import amount, shortened

_ROWS = 15


@dataclass(frozen=True)
class _Sorted:
    result: Result
    columns: dict[str, np.ndarray]
    order: np.ndarray


class NodeTable(Component):
    page = param.Dict({})

    _esm = script("dom", "node_table")
    _stylesheets = [style("controls", "text", "node_table")]

    def __init__(self, state: State, job: Job) -> None:
        super().__init__(sizing_mode="stretch_both")
        self._state, self._job = state, job
        self._sorted: _Sorted | None = None
        self._column, self._is_falling, self._first = "Degree", True, 0
        state.param.watch(self._sort, ["result", "roles", "wants_roles"])
        state.param.watch(self._turn_to_selection, "selected")
        self._sort()

    def _sort(self, *events: Any) -> None:
        if self._state.result:
            roles = self._state.roles if self._state.wants_roles else None
            self._job.start(
                partial(_sort, self._state.result, roles, self._column, self._is_falling),
                partial(self._accept, bool(events)),
            )

    def _accept(self, follows_selection: bool, found: _Sorted) -> None:
        self._sorted, self._first = found, 0
        self._turn_to_selection() if follows_selection or not self.page else self._draw()

    def _turn_to_selection(self, *_: Any) -> None:
        if self._sorted and self._sorted.result.graph is self._state.result.graph and self._state.selected is not None:
            self._first = int(np.flatnonzero(self._sorted.order == self._state.selected)[0]) // _ROWS * _ROWS
        self._draw()

    def _draw(self) -> None:
        if self._sorted is None:
            return
        columns, graph = self._sorted.columns, self._sorted.result.graph
        nodes = self._sorted.order[self._first : self._first + _ROWS]
        rows = [
            [node, shortened(label), *(_cell(name, values[node]) for name, values in columns.items())]
            for node, label in zip(nodes.tolist(), labels_of(graph, nodes), strict=True)
        ]
        self.page = {
            "columns": ["Node", *columns],
            "rows": rows,
            "sortedBy": self._column,
            "isFalling": self._is_falling,
            "selected": self._state.selected,
            "position": f"{self._first + bool(rows):,} to {self._first + len(rows):,} of {graph.node_count:,}",
        }

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if self._sorted is None or self._sorted.result.graph is not self._state.result.graph:
            return
        count = len(self._sorted.order)
        if message.get("sort") in self.page["columns"]:
            self._is_falling = message["sort"] == self._column and not self._is_falling
            self._column = message["sort"]
            self._sort()
        elif message.get("turn") in (-1, 1) and 0 <= self._first + message["turn"] * _ROWS < count:
            self._first += message["turn"] * _ROWS
            self._draw()
        elif isinstance(message.get("select"), int) and 0 <= message["select"] < count:
            self._state.selected = message["select"]
            self._state.flight = True


def _sort(result: Result, roles: np.ndarray | None, column: str, is_falling: bool, progress: Progress) -> _Sorted:
    graph, timeline = result.graph, result.timeline
    facts, costs = result.recording.facts, result.recording.problem.costs
    columns = {"Degree": graph.degrees, "Ends": facts.states(np.arange(graph.node_count))}
    columns |= {"Step": timeline.removed_at} if roles is None else {"Role": roles}
    if costs is not None:
        columns["Cost"] = costs
    if result.recording.replay.beliefs:
        columns["Prob."] = np.nan_to_num(facts.probabilities, nan=-1)
    if column in columns:
        order = np.argsort(columns[column], kind="stable")
    elif graph.labels is None and not isinstance(graph.names, tuple):  # numbers, which are in order already
        order = np.arange(graph.node_count)
    else:
        labels = labels_of(graph, np.arange(graph.node_count))
        keys = [(len(label) if label.isdigit() else np.inf, label.casefold()) for label in labels]
        order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.intp)
    return _Sorted(result, columns, order[::-1] if is_falling else order)


def _cell(column: str, value: Any) -> str:
    if column == "Ends":
        return STATES[value]
    if column == "Role":
        return str(ROLE_NAMES[value])
    if column == "Cost":
        return amount(float(value))
    if column == "Prob.":
        return "–" if value < 0 else f"{value:.2f}"
    return "–" if column == "Step" and value == NEVER_STEP else f"{value:,}"
