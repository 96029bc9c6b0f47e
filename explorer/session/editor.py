"""Drawing a network: the edits, with undo and redo. Each edit asks the solver for a new result."""

from itertools import compress
from typing import Any

import numpy as np
import param

from explorer.session.request import has_places
from explorer.session.result import Result
from explorer.session.solver_state import SolverState
from solvers.errors import InputError, entries_of
from solvers.formats.node_values import NodeReading
from solvers.scenario.drawing import MOST_NODES_DRAWN, Drawing, Place
from solvers.scenario.options import ABOUT_NODES, OPTIONS
from solvers.scenario.problems import amounts_in, nodes_in, nodes_with
from solvers.scenario.scenario import Scenario
from solvers.support.wording import shortened

_Choices = dict[str, dict[str, float]]
"""For each node, by option, its amount, or 1 if it is on that list."""


class Editor(param.Parameterized):
    """An edit that cannot be made raises `InputError`."""

    is_open = param.Boolean(False)
    last_edit = param.String("", doc="In words.")
    refusal = param.String("", doc="Why the network on show cannot be edited.")

    def __init__(self, solver: SolverState) -> None:
        super().__init__()
        self._solver, self._awaits_result = solver, False
        self.is_called_for = False
        """Whether the user opened it, as against a link or a lesson."""
        self._earlier = solver.desk.earlier_drawings
        self._latest: Drawing | None = None
        self._later: list[Drawing] = []
        solver.param.watch(self._follow, ["request", "result"])

    @property
    def drawing(self) -> Drawing | None:
        """The network that is asked for, if it is a drawing in its own places."""
        request = self._solver.request
        network = request.scenario.source
        if isinstance(network, Drawing) and has_places(request.scenario) and request.layout in (None, "own"):
            return network if len(network.nodes) <= MOST_NODES_DRAWN else None
        return None

    def open(self) -> None:
        """Edit the network that is asked for, as soon as its nodes have places."""
        self._awaits_result = True
        self._follow()

    def open_empty(self) -> None:
        if self.drawing:
            self._solver.desk.note_deleted({name: own for name, own in self._choices().items() if own})
        self._solver.open_network(Scenario(Drawing()))
        self._solver.change(layout=None)
        self.param.update(is_open=True, last_edit="")

    def close(self) -> None:
        self._awaits_result = self.is_called_for = self.is_open = False

    def add(self, name: str, place: Place) -> None:
        drawing, scenario = self._current.with_node(name, place), self._solver.scenario
        remark = " It costs 1." * (scenario["costs"] is not None) + " It is no target." * bool(scenario["targets"])
        self._edit(drawing, f"Added {shortened(name)}.{remark}", {name: {}})

    def move(self, name: str, place: Place) -> None:
        self._edit(self._current.moved(name, place), f"Moved {shortened(name)}.")

    def rename(self, name: str, new_name: str) -> None:
        drawing = self._current.renamed(name, new_name)
        self._edit(drawing, f"Renamed {shortened(name)} to {shortened(new_name)}.", {new_name: self._choices()[name]})

    def delete(self, name: str) -> None:
        self._edit(self._current.without_node(name), f"Deleted {shortened(name)}.")

    def link(self, tail: str, head: str) -> None:
        drawing = self._current.with_link(tail, head, is_one_way=self._solver.scenario["directed"])
        self._edit(drawing, f"Linked {shortened(tail)} to {shortened(head)}.")

    def unlink(self, one: str, other: str) -> None:
        words = f"Deleted the link between {shortened(one)} and {shortened(other)}."
        self._edit(self._current.without_link(one, other), words)

    def clear(self) -> None:
        self._edit(Drawing(), "Cleared the sheet. Undo brings the drawing back.")

    def undo(self) -> None:
        if not self._earlier:
            raise InputError("there is nothing to undo")
        self._later.append(self._current)
        self._show(self._earlier.pop(), "Undone.")

    def redo(self) -> None:
        if not self._later:
            raise InputError("there is nothing to redo")
        self._earlier.append(self._current)
        self._show(self._later.pop(), "Redone.")

    @property
    def _current(self) -> Drawing:
        if self.drawing is None:
            raise InputError("the network on show is no drawing")
        return self.drawing

    def _edit(self, drawing: Drawing, words: str, of_new_nodes: _Choices | None = None) -> None:
        if drawing != self._current:
            self._earlier.append(self._current)
            self._later.clear()
            self._show(drawing, words, of_new_nodes)

    def _show(self, drawing: Drawing, words: str, of_new_nodes: _Choices | None = None) -> None:
        scenario, lists, choices = self._solver.scenario, dict[str, Any](), self._choices() | (of_new_nodes or {})
        self._solver.desk.note_deleted(
            {name: choices[name] for name in choices.keys() - drawing.nodes if choices[name]}
        )
        for option in ABOUT_NODES:
            values = [choices.get(name, {}).get(option) for name in drawing.nodes]
            if option == "members":  # they keep their order
                lists[option] = tuple(name for name in scenario[option] or () if name in drawing.nodes) or None
            elif OPTIONS[option].entry_field:
                lists[option] = "all" if scenario[option] == "all" else tuple(compress(drawing.nodes, values)) or None
            elif scenario[option] is not None:
                lists[option] = tuple(1.0 if value is None else value for value in values)
        self.last_edit, self._latest = words, drawing
        self._solver.redraw(drawing, Scenario.of(None, **lists))

    def _choices(self) -> _Choices:
        """What is asked of each node, also of those that were deleted."""
        nodes = self._current.nodes
        choices = self._solver.desk.of_deleted_nodes | {name: dict[str, float]() for name in nodes}
        for option, given in self._solver.scenario.only(*ABOUT_NODES).options.items():
            if OPTIONS[option].entry_field:
                values = dict.fromkeys(entries_of(given), 1.0)
            else:
                values = dict(given if given and isinstance(given[0], tuple) else zip(nodes, given, strict=False))
            for name in values.keys() & nodes:
                choices[name][option] = values[name]
        return choices

    def _follow(self, *_: Any) -> None:
        solver = self._solver
        if (drawing := self.drawing) is not None and drawing != self._latest:
            if self._latest and self._latest.nodes:  # another drawing takes its place, and Undo can still reach it
                self._earlier.append(self._latest)
            self._latest = drawing
            self._later.clear()
        if not self._awaits_result:
            self.is_open &= self.drawing is not None
        elif self.drawing is not None:
            self._awaits_result = False
            self.param.update(is_open=True, last_edit="")
        elif solver.result and solver.result.request == solver.request:
            try:
                self._trace(solver.result)
            except InputError as error:
                self.close()
                self.refusal = f"This network cannot be edited, since {error}."

    def _trace(self, result: Result) -> None:
        """Make a drawing of a network on show. Its nodes keep their places, unless they were gathered by domain."""
        graph, scenario = result.graph, result.request.scenario
        if graph.node_count > MOST_NODES_DRAWN:
            raise InputError(f"a drawing has up to {MOST_NODES_DRAWN} nodes, and it has {graph.node_count:,}")
        if scenario.network_variants:
            raise InputError("a drawing has neither sites nor lengths")
        spellings = list(graph.labels or ()), [str(name) for name in graph.names]
        if (shown := next((each for each in spellings if len(set(each) - {""}) == graph.node_count), None)) is None:
            raise InputError("some of its nodes have the same name, or none")
        buses: Any = result.recording.problem.zero_injection
        lists, reading = dict[str, Any](), NodeReading(decimal=scenario["decimal"], by_number=False)
        for option, given in scenario.only(*ABOUT_NODES).options.items():  # a drawing has no attributes to refer to
            if not OPTIONS[option].entry_field:
                is_needed = nodes_with(option, graph, result.recording.problem)
                lists[option] = tuple(amounts_in(graph, given, reading, option.removesuffix("s"), is_needed).tolist())
            elif option != "zero_injection":
                nodes = nodes_in(graph, given, reading, option)
                lists[option] = tuple(shown[node] for node in (nodes if option == "members" else sorted(nodes)))
            else:
                lists[option] = (
                    "all" if given == "all" else tuple(shown[node] for node in np.flatnonzero(buses)) or None
                )
        if has_places(scenario):
            drawing = scenario.source
        else:
            positions = (result.placement.guide or result.placement).positions
            drawing = Drawing.of(graph, shown, positions, keeps_arcs=scenario["directed"])
        assert isinstance(drawing, Drawing)
        self._solver.redraw(drawing, Scenario.of(None, **lists))
