"""A sortable table of all nodes, linked to the picture by the selection."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.explore.inspector import roles_in
from explorer.page.explore.run_pictures import OnShow
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.algorithms.replay import NEVER_STEP
from solvers.analysis.node_roles import ROLE_NAMES, role_title
from solvers.graph import labels_of
from solvers.runs.node_facts import STATES
from solvers.scenario.problems import nodes_with
from solvers.support.progress import Progress
from solvers.support.wording import amount, shortened
from solvers.variants.proofs import Proof

_ROWS = 15


@dataclass(frozen=True)
class _Sorted:
    result: Result
    columns: dict[str, np.ndarray]
    order: np.ndarray


class NodeTable:
    """The table holds one page, and a job sorts the rest, since Panel would sort a million names on the event loop."""

    def __init__(self, state: ViewState, on_show: OnShow, job: Job) -> None:
        self._state, self._on_show, self._job = state, on_show, job
        self._sorted: _Sorted | None = None
        self._column, self._is_falling, self._first = "Degree", True, 0
        self._table: Any = None
        self._is_outdated = False
        self._holder, self._position = box("plot tall"), markup(classes="wide")
        pages = (("Previous page", -_ROWS, "icon previous"), ("Next page", _ROWS, "icon next"))
        buttons = (widgets.button(label, partial(self._turn, by), icon) for label, by, icon in pages)
        self.panel = box("card grow", self._holder, row(self._position, *buttons))
        state.solver.param.watch(self._sort, "roles")
        on_show.param.watch(self._sort, ["result", "proof"])
        state.param.watch(self._sort, "wants_roles")
        state.param.watch(lambda *_: self._sort() if self._is_outdated else None, ["resume", "tab"])
        state.param.watch(self._turn_to_selection, "selected")
        self._sort()

    @property
    def _is_current(self) -> bool:
        result = self._state.solver.result
        return self._sorted is not None and result is not None and self._sorted.result.graph is result.graph

    def _sort(self, *_: Any, follows_selection: bool = True) -> None:
        # A table that is built out of sight measures its columns as empty, and may stay so.
        self._is_outdated = not (self._state.resume.table and self._state.tab == "explore")
        if self._is_outdated:
            self._job.stop()
        elif result := self._on_show.result:
            work = partial(
                _sort, result, roles_in(result, self._state), self._on_show.proof, self._column, self._is_falling
            )
            self._job.start(work, partial(self._accept, follows_selection))

    def _accept(self, follows_selection: bool, found: _Sorted) -> None:
        # While targets are picked from the table, it stays on its page.
        stays = follows_selection and self._state.picks_targets and self._is_current
        self._sorted, self._first = found, self._first if stays else 0
        if follows_selection:
            self._turn_to_selection()
        else:
            self._draw()

    def _turn_to_selection(self, *_: Any) -> None:
        if self._sorted and self._is_current and self._state.selected is not None:
            self._first = int(np.flatnonzero(self._sorted.order == self._state.selected)[0]) // _ROWS * _ROWS
        self._draw()

    def _draw(self) -> None:
        if self._sorted is None:
            return
        columns, graph = self._sorted.columns, self._sorted.result.graph
        nodes = self._sorted.order[self._first : self._first + _ROWS]
        cells = {name: [_cell(name, values[node]) for node in nodes] for name, values in columns.items()}
        frame = pd.DataFrame({"Node": [shortened(label) for label in labels_of(graph, nodes)], **cells})
        selection = np.flatnonzero(nodes == self._state.selected).tolist()
        if self._table is None or list(frame) != list(self._table.value):
            self._build_table(frame, selection)
        else:
            if not frame.equals(self._table.value):
                self._table.value = frame
            self._table.selection = selection
        position = f"{self._first + bool(len(nodes)):,} to {self._first + len(nodes):,} of {graph.node_count:,}"
        self._position.object = paragraph(f"{position}, at the last step", "help")

    def _build_table(self, frame: pd.DataFrame, selection: list[int]) -> None:
        """Other columns get a new table, since Tabulator fails if they change while it is being built."""
        column = self._column if self._column in frame else "Node"
        sorter = {"field": column, "dir": "desc" if self._is_falling else "asc"}
        self._table = widgets.table(frame, sorter, selection)
        self._table.param.watch(self._follow_sorters, "sorters")
        self._table.on_click(lambda event: self._select(event.row))
        self._holder.objects = [self._table]

    def _follow_sorters(self, event: Any) -> None:
        if event.new:
            self._column, self._is_falling = event.new[0]["field"], event.new[0]["dir"] == "desc"
            self._sort(follows_selection=False)

    def _turn(self, rows: int) -> None:
        if self._sorted and 0 <= self._first + rows < len(self._sorted.order):
            self._first += rows
            self._draw()

    def _select(self, row: int) -> None:
        if self._sorted and self._is_current:
            self._state.tap(int(self._sorted.order[self._first + row]))
            if not self._state.picks_targets:
                self._state.flight = True


def _sort(
    result: Result, roles: np.ndarray | None, proof: Proof | None, column: str, is_falling: bool, progress: Progress
) -> _Sorted:
    graph, timeline = result.graph, result.timeline
    facts, problem = result.recording.facts, result.recording.problem
    columns = {"Degree": graph.degrees, "State": facts.states(np.arange(graph.node_count))}
    columns |= {"Step": timeline.removed_at} if roles is None else {"Role": roles}
    if facts.distances is not None:  # it takes the place of the step, since the table is narrow
        columns = {name: each for name, each in columns.items() if name != "Step"}
        columns["Distance"] = np.nan_to_num(facts.distances, nan=-np.inf)
    for title, kind, amounts in (("Cost", "costs", problem.costs), ("Weight", "weights", problem.weights)):
        if amounts is not None:
            columns[title] = np.where(nodes_with(kind, graph, problem), amounts, -np.inf)
    if result.recording.replay.beliefs:
        columns["Prob."] = np.nan_to_num(facts.probabilities, nan=-1)
    columns["Observes"], columns["Lost"] = facts.observed_and_lost
    if proof:
        columns = {name: each for name, each in columns.items() if name not in ("Step", "Prob.")}
        columns["Tokens"] = proof.parts * float(proof.part)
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
    if column == "State":
        return STATES[value]
    if column == "Role":
        # The column has no room for both words on one line.
        return role_title(ROLE_NAMES[value]).replace(" (", "\n").removesuffix(")")
    if column in ("Cost", "Weight", "Distance"):
        return "–" if value == -np.inf else amount(float(f"{value:.4g}" if column == "Distance" else value))
    if column in ("Observes", "Lost"):
        return "–" if value < 0 else f"{value:,}"
    if column == "Tokens":
        return amount(float(f"{value:.4g}")) if value else "–"
    if column == "Prob.":
        return "–" if value < 0 else f"{value:.2f}"
    return "–" if column == "Step" and value == NEVER_STEP else f"{value:,}"
