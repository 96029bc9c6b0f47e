"""The sidebar's Problem section: a sentence, and the controls behind it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.background.jobs import Job
from explorer.layouts.kinds import MOST_GUIDED
from explorer.page.components.buttons import Buttons
from explorer.page.components.fields import WIDE, Choice, TextBox, field_for
from explorer.page.components.layout import box, markup, paragraph
from explorer.page.components.upload import Upload
from explorer.session.question import Question
from explorer.session.state import State
from explorer.story.problem_sentence import in_words
from solvers.errors import InputError
from solvers.formats.common.options import NodeFile
from solvers.formats.node_values import names_in
from solvers.graph import DIRECTIONS_OFFER, Graph
from solvers.problem.definition import BUDGET, CONNECTED, DIRECTED, DISTANCE, FOLD, TOTAL, goes_with, nodes_named
from solvers.support.parameters import Parameter
from solvers.support.progress import Progress
from solvers.variants.problem_input import cost_attributes, problem_for

_CHANGE, _FOLLOW = "Change the problem", "Follow the directions"
_EQUAL, _TABLE = "All equal", "Your table"
_PICK, _PASTE, _ALL = "Pick targets", "Paste", "All nodes"
_BUDGETS = (*range(61), *range(65, 200, 5), *range(200, 1000, 50))


class ProblemSection:
    def __init__(self, state: State) -> None:
        self._state = state
        self._text, self._buttons = markup(), Buttons({})
        self._controls: _Controls | None = None
        self.panel = box("stack tight", self._text, self._buttons)
        state.param.watch(self._follow, ["request", "result", "picks_targets"])
        self._follow()

    def _toggle(self) -> None:
        if self._controls is None:
            self._controls = _Controls(self._state)
            self.panel.objects = [*self.panel.objects, self._controls.panel]
        else:
            self._controls.panel.visible = not self._controls.panel.visible
            self._state.picks_targets = False
        self._follow()

    def _follow(self, *_: Any) -> None:
        state, question = self._state, self._state.request.question
        text, actions = in_words(question), {_CHANGE: self._toggle}
        if state.result and DIRECTIONS_OFFER in state.result.graph.notes and not question.directed:
            text += " This network has directions, which are ignored."
            if goes_with("directed", question.variants):
                actions[_FOLLOW] = partial(state.ask, directed=True)
        if lacking := question.too_long_for_a_link:
            text += f" The {' and '.join(lacking)} are too many for a link."
        self._text.object = "<h2>Problem</h2>" + paragraph(text, "help")
        is_open = self._controls is not None and self._controls.panel.visible
        self._buttons.offer(actions, [_CHANGE] if is_open else [])
        if self._controls and state.result:
            self._controls.follow(question, state.result.graph)


class _Controls:
    """A variant that does not go with those in use is hidden or switched off."""

    def __init__(self, state: State) -> None:
        self._state, self._job = state, Job(state.session)
        self._job.param.watch(lambda event: event.new and state.param.update(notice=event.new), "problem")
        self._switches, self._targets = Buttons({}), Buttons({})
        self._dials = {each.name: self._dial(each) for each in (DISTANCE, FOLD)}
        self._budgets: dict[int, Any] = {}
        self._budget = box("stack")
        self._costs = Choice("Costs", {_EQUAL: _EQUAL}, self._choose_costs)
        self._upload = Upload(self._read_costs, lambda problem: state.param.update(notice=problem), "Upload costs")
        self._pasted = TextBox(title="Targets, one name a line", rows=4, longest=2**22, **WIDE)
        self._pasting = box(
            "stack tight", self._pasted, Buttons({"Use these targets": self._read_targets}), visible=False
        )
        self._hint = markup(paragraph("Click nodes in Explore to make them targets, or to undo that.", "help"))
        dials = (dial.widget for dial in self._dials.values())
        self.panel = box(
            "stack", self._switches, self._budget, *dials, self._targets, self._hint, self._pasting, self._costs.widget,
            self._upload,
        )  # fmt: skip

    def _dial(self, parameter: Parameter) -> Any:
        def act(change: Callable[..., None], value: Any) -> None:
            try:
                change(**{parameter.name: parameter.check(value)})
            except InputError as error:
                self._state.notice = str(error)

        return field_for(parameter, partial(act, self._state.ask), partial(act, self._state.drag_question))

    def follow(self, question: Question, graph: Graph) -> None:
        state, variants = self._state, question.variants
        switches = [
            each
            for each in (DIRECTED, TOTAL, CONNECTED)
            if each is not DIRECTED or graph.arcs is not None or question.directed
        ]
        actions = {each.label: partial(state.ask, **{each.name: each.name not in variants}) for each in switches}
        first_budget = max(graph.node_count // 12, len(state.request.occupied), 1)
        actions[BUDGET.label] = partial(state.ask, budget=first_budget if question.budget is None else None)
        self._switches.offer(actions, [label for label in actions if label.lower() in variants])
        self._switches.disabled = [label for label in actions if not goes_with(label.lower(), variants)]
        for name, dial in self._dials.items():
            dial.show(getattr(question, name), visible=goes_with(name, variants))
        self._follow_budget(question, graph.node_count)
        self._follow_costs(question, graph)
        targets = {_PICK: self._toggle_picking, _PASTE: self._toggle_pasting}
        self._targets.offer(
            targets | ({_ALL: self._clear_targets} if question.targets else {}), [_PICK] if state.picks_targets else []
        )
        self._targets.visible, self._hint.visible = goes_with("targets", variants), state.picks_targets

    def _follow_budget(self, question: Question, node_count: int) -> None:
        self._budget.visible = question.budget is not None
        if question.budget is not None:
            most = max(node_count // 2, 1)
            if most not in self._budgets:
                stops = [stop for stop in _BUDGETS if stop <= most]
                if most > 1000:
                    stops += np.geomspace(1000, most, 40).astype(int).tolist()
                self._budgets = {most: self._dial(replace(BUDGET, label="Members", stops=tuple(stops)))}
                self._budget.objects = [self._budgets[most].widget]
            self._budgets[most].show(question.budget)

    def _follow_costs(self, question: Question, graph: Graph) -> None:
        # A title is never taken for one of the other two entries, since it has a blank before it.
        titles = {f" {title}": f"By {title}" for title in cost_attributes(graph)}
        options = {_EQUAL: _EQUAL, **titles, **({_TABLE: _TABLE} if isinstance(question.costs, tuple) else {})}
        chosen = (
            _EQUAL if question.costs is None else _TABLE if isinstance(question.costs, tuple) else f" {question.costs}"
        )
        self._upload.visible = goes_with("costs", question.variants)
        self._costs.offer(options)
        self._costs.show(chosen, visible=self._upload.visible and len(options) > 1)

    def _choose_costs(self, key: str) -> None:
        if key != _TABLE:
            self._state.ask(costs=None if key == _EQUAL else key[1:])

    def _read_costs(self, name: str, content: bytes) -> None:
        def read(graph: Graph, progress: Progress) -> tuple[float, ...]:
            return tuple(np.asarray(problem_for(graph, costs=NodeFile(name, content)).costs).tolist())

        self._ask_after("costs", read)

    def _read_targets(self) -> None:
        text = self._pasted.value.replace("\r", "")

        def read(graph: Graph, progress: Progress) -> tuple[str, ...]:
            if not (nodes := sorted(set(nodes_named(graph, names_in(text, graph))))):
                raise InputError("there are no targets yet: paste their names, one on each line")
            return tuple(map(str, graph.names_of(nodes)))

        self._ask_after("targets", read)

    def _ask_after(self, name: str, read: Callable[[Graph, Progress], Any]) -> None:
        state, result = self._state, self._state.result

        def ask(value: Any) -> None:
            if state.request.network.nodes == result.request.network.nodes:
                state.notice = ""
                state.ask(**{name: value})

        if result:
            self._job.start(partial(read, result.graph), ask)

    def _toggle_picking(self) -> None:
        state = self._state
        state.param.update(picks_targets=not state.picks_targets, selected=None, tab="explore")
        # Regrouped by domain, the nodes would jump at every click.
        if state.picks_targets and state.result.layout == "domains" and state.result.graph.node_count <= MOST_GUIDED:
            state.change(layout="own")

    def _toggle_pasting(self) -> None:
        self._pasting.visible = not self._pasting.visible

    def _clear_targets(self) -> None:
        self._state.ask(targets=None)
