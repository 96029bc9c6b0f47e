"""Drawing a network: the edits, with undo and redo. Each edit asks the solver for a new result."""

from collections import deque
from dataclasses import replace
from typing import Any, NamedTuple

import param

from explorer.session.node_choices import NodeChoices
from explorer.session.request import variants_of
from explorer.session.result import Result
from explorer.session.solver_state import SolverState
from solvers.errors import InputError
from solvers.scenario.drawing import MOST_NODES_DRAWN, DrawnNetwork, Place
from solvers.support.wording import shortened

_MOST_UNDONE = 200


class _Choice(NamedTuple):
    """What was asked of one node."""

    is_occupied: bool = False
    is_forbidden: bool = False
    cost: float = 1.0
    is_target: bool = False
    weight: float = 1.0
    is_zero_injection: bool = False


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
        self._earlier = deque[DrawnNetwork](maxlen=_MOST_UNDONE)
        self._latest: DrawnNetwork | None = None
        self._later: list[DrawnNetwork] = []
        self._choices: dict[str, _Choice] = {}
        """It holds deleted nodes too, so that Undo brings back their pins and costs."""
        solver.param.watch(self._follow, ["request", "result"])

    @property
    def drawing(self) -> DrawnNetwork | None:
        """The network that is asked for, if it is a drawing in its own places."""
        request = self._solver.request
        network = request.network
        if isinstance(network, DrawnNetwork) and network.places is not None and request.layout in (None, "own"):
            return network if len(network.nodes) <= MOST_NODES_DRAWN else None
        return None

    def open(self) -> None:
        """Edit the network that is asked for, as soon as its nodes have places."""
        self._awaits_result = True
        self._follow()

    def open_empty(self) -> None:
        if self.drawing:
            self._note_choices()
        self._solver.open_network(DrawnNetwork())
        self._solver.change(layout=None)
        self.param.update(is_open=True, last_edit="")

    def close(self) -> None:
        self._awaits_result = self.is_called_for = self.is_open = False

    def add(self, name: str, place: Place) -> None:
        drawing, question = self._current.with_node(name, place), self._solver.request.question
        self._choices.pop(name, None)
        remark = " It costs 1." * (question.costs is not None) + " It is no target." * bool(question.targets)
        self._edit(drawing, f"Added {shortened(name)}.{remark}")

    def move(self, name: str, place: Place) -> None:
        self._edit(self._current.moved(name, place), f"Moved {shortened(name)}.")

    def rename(self, name: str, new_name: str) -> None:
        drawing = self._current.renamed(name, new_name)
        self._note_choices()
        self._choices[new_name] = self._choices[name]
        self._edit(drawing, f"Renamed {shortened(name)} to {shortened(new_name)}.")

    def delete(self, name: str) -> None:
        self._edit(self._current.without_node(name), f"Deleted {shortened(name)}.")

    def link(self, tail: str, head: str) -> None:
        drawing = self._current.with_link(tail, head, is_one_way=self._solver.request.question.directed)
        self._edit(drawing, f"Linked {shortened(tail)} to {shortened(head)}.")

    def unlink(self, one: str, other: str) -> None:
        words = f"Deleted the link between {shortened(one)} and {shortened(other)}."
        self._edit(self._current.without_link(one, other), words)

    def clear(self) -> None:
        self._edit(DrawnNetwork(), "Cleared the sheet. Undo brings the drawing back.")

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
    def _current(self) -> DrawnNetwork:
        if self.drawing is None:
            raise InputError("the network on show is no drawing")
        return self.drawing

    def _edit(self, drawing: DrawnNetwork, words: str) -> None:
        if drawing != self._current:
            self._earlier.append(self._current)
            self._later.clear()
            self._show(drawing, words)

    def _show(self, drawing: DrawnNetwork, words: str) -> None:
        self._note_choices()
        choices = [self._choices.get(name, _Choice()) for name in drawing.nodes]

        def named(field: str) -> tuple[str, ...]:
            return tuple(name for name, choice in zip(drawing.nodes, choices, strict=True) if getattr(choice, field))

        question = self._solver.request.question
        costs = None if question.costs is None else tuple(choice.cost for choice in choices)
        weights = None if question.weights is None else tuple(choice.weight for choice in choices)
        buses = "all" if question.zero_injection == "all" else named("is_zero_injection") or None
        self.last_edit, self._latest = words, drawing
        self._solver.redraw(
            drawing,
            NodeChoices(named("is_occupied"), named("is_forbidden"), costs, named("is_target") or None, weights, buses),
        )

    def _note_choices(self) -> None:
        given = NodeChoices.of(self._solver.request)
        costs, weights = (
            dict(enumerate(each)) if isinstance(each, tuple) else {} for each in (given.costs, given.weights)
        )
        buses = given.zero_injection if isinstance(given.zero_injection, tuple) else (given.zero_injection,)
        for node, name in enumerate(self._current.nodes):
            pins, is_target = (name in given.occupied, name in given.forbidden), name in (given.targets or ())
            is_bus = name in buses
            self._choices[name] = _Choice(*pins, costs.get(node, 1.0), is_target, weights.get(node, 1.0), is_bus)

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
            self._trace(solver.result)

    def _trace(self, result: Result) -> None:
        """Make a drawing of a network on show. Its nodes keep their places, unless they were gathered by domain."""
        graph, network, question = result.graph, result.request.network, result.request.question
        if graph.node_count > MOST_NODES_DRAWN:
            self.close()
            self.refusal = (
                f"Only a network of up to {MOST_NODES_DRAWN} nodes can be edited, and this has {graph.node_count:,}."
            )
            return
        if variants_of(network):
            self.close()
            self.refusal = "This network cannot be edited, since a drawing has neither sites nor lengths."
            return
        given, names = NodeChoices.of(result.request), [str(name) for name in graph.names]
        for kind in ("costs", "weights"):  # a drawing has no attributes to take them from
            if (amounts := getattr(result.recording.problem, kind)) is not None:
                numbers: dict[str, Any] = {kind: tuple(amounts.tolist())}
                given = replace(given, **numbers)
        if given.zero_injection not in (None, "all"):
            given = replace(given, zero_injection=tuple(map(str, result.recording.run.zero_injection or ())) or None)
        shown = list(graph.labels or names)
        if len(set(shown)) < len(shown) or not all(shown):
            shown = names
        if len(set(shown)) < len(shown) or not all(shown):
            self.close()
            self.refusal = "This network cannot be edited, since some of its nodes have the same name, or none."
            return
        new_name = dict(zip(names, shown, strict=True))
        lists: dict[str, Any] = {
            kind: tuple(new_name.get(name, name) for name in old)
            for kind in ("occupied", "forbidden", "targets", "zero_injection")
            if isinstance(old := getattr(given, kind), tuple)
        }
        if isinstance(network, DrawnNetwork) and network.places is not None:
            drawing = network
        else:
            positions = (result.placement.guide or result.placement).positions
            drawing = DrawnNetwork.of(graph, shown, positions, keeps_arcs=question.directed)
        self._solver.redraw(drawing, replace(given, **lists))
