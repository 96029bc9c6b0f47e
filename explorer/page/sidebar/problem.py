"""The sidebar's Problem section: a sentence, and the controls behind it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.layouts.kinds import MOST_GUIDED
from explorer.page.components import widgets
from explorer.page.components.fields import Field, field_for
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.upload import Upload
from explorer.page.sidebar.list_reader import ListReader
from explorer.session.address import too_long_for_a_link
from explorer.session.question import Question
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import in_words, joined
from solvers.errors import InputError
from solvers.formats.common.options import NodeFile
from solvers.graph import DIRECTIONS_OFFER, Graph
from solvers.problem.definition import BUDGET, CONNECTED, DIRECTED, DISTANCE, FOLD, TOTAL, goes_with
from solvers.support.parameters import Parameter
from solvers.variants.problem_input import cost_attributes

_EQUAL, _TABLE = "All equal", "Your table"
_BUDGETS = (*range(61), *range(65, 200, 5), *range(200, 1000, 50))
_HOW_TO_PICK = (
    "Click nodes in Explore or rows of its table to make them targets, or to undo that. "
    "Or find a node by name, and press Target."
)
_PURPOSES = {
    "directed": "Observe only along arrows, as a gene regulates others.",
    "total": "Sensors need watching too: none observes itself.",
    "connected": "Sensors form a backbone that can relay messages.",
    "budget": "Too few sensors for all: observe the most that they can.",
    "distance": "How many links away a sensor can see.",
    "fold": "Observers for each node. With 2, any one sensor may fail.",
}


class ProblemSection:
    def __init__(self, state: ViewState) -> None:
        self._state = state
        self._text, self._change = markup(), widgets.toggle("Change the problem", "fit")
        self._directions = widgets.button("Follow the directions", partial(state.solver.ask, directed=True), "fit")
        self._controls: _Controls | None = None
        self.panel = box("stack tight", self._text, self._change, self._directions)
        self._change.param.watch(self._toggle, "value")
        state.solver.param.watch(self._follow, ["request", "result"])
        state.param.watch(self._follow, "picks_targets")
        self._follow()

    def _toggle(self, event: Any) -> None:
        is_new = self._controls is None
        self._controls = self._controls or _Controls(self._state)
        self._controls.panel.visible, self._state.picks_targets = event.new, False
        self._follow()
        if is_new:
            self.panel.append(self._controls.panel)

    def _follow(self, *_: Any) -> None:
        result, question = self._state.solver.result, self._state.solver.request.question
        ignores_arcs = result is not None and DIRECTIONS_OFFER in result.graph.notes and not question.directed
        text = in_words(question) + " This network has directions, which are ignored." * ignores_arcs
        if lacking := too_long_for_a_link(self._state.solver.request):
            text += f" The {' and '.join(lacking)} are too many for a link."
        self._text.object = "<h2>Problem</h2>" + paragraph(text, "help")
        self._directions.visible = ignores_arcs and goes_with("directed", question.variants)
        if self._controls and result:
            self._controls.follow(question, result.graph)


class _Controls:
    """A variant that does not go with those in use is hidden or switched off, and a line says why."""

    def __init__(self, state: ViewState) -> None:
        self._state, self._lists = state, ListReader(state)
        self._switches = {
            each.name: Field(widgets.toggle(each.label), partial(self._switch, each.name), _PURPOSES[each.name])
            for each in (DIRECTED, TOTAL, CONNECTED, BUDGET)
        }
        self._numbers = {
            each.name: self._number_field(replace(each, help=_PURPOSES[each.name])) for each in (DISTANCE, FOLD)
        }
        self._hidden = markup()
        self._budgets: dict[int, Field] = {}
        self._budget = box("stack")
        self._picking, paste = Field(widgets.toggle("Pick targets"), self._toggle_picking), widgets.toggle("Paste")
        self._all = widgets.button("All nodes", partial(state.solver.ask, targets=None))
        self._targets = row(self._picking.panel, paste, self._all, classes="buttons")
        self._hint = markup(paragraph(_HOW_TO_PICK, "help"))
        self._pasted = widgets.text_area("Targets, one name a line, or nodes to pin", 2**22)
        uses = {"Use these targets": "targets", "Occupy these": "occupied", "Forbid these": "forbidden"}
        self._uses = row(
            *(widgets.button(label, partial(self._read_pasted, role)) for label, role in uses.items()),
            classes="buttons",
        )
        self._costs = Field(widgets.select("Costs", {_EQUAL: _EQUAL}), self._choose_costs)
        self._upload = Upload(lambda *file: self._lists.read("costs", NodeFile(*file)), state.report, "Upload costs")
        self.panel = box(
            "stack",
            *(switch.panel for switch in self._switches.values()),
            self._budget,
            *(field.panel for field in self._numbers.values()),
            self._targets,
            self._hint,
            box("stack tight", self._pasted, self._uses, visible=paste.param.value),
            self._costs.panel,
            self._upload,
            self._hidden,
            self._lists.panel,
        )

    def _switch(self, name: str, is_on: bool) -> None:
        solver = self._state.solver
        if name != BUDGET.name:
            solver.ask(**{name: is_on})
        elif solver.result:
            first_budget = max(solver.result.graph.node_count // 12, len(solver.request.occupied), 1)
            solver.ask(budget=first_budget if is_on else None)

    def _number_field(self, parameter: Parameter) -> Field:
        def act(change: Callable[..., None], value: Any) -> None:
            try:
                change(**{parameter.name: parameter.check(value)})
            except InputError as error:
                self._state.notice = str(error)

        solver = self._state.solver
        return field_for(parameter, partial(act, solver.ask), partial(act, solver.drag_question))

    def follow(self, question: Question, graph: Graph) -> None:
        state, variants = self._state, question.variants
        for name, switch in self._switches.items():
            switch.show(name in variants, disabled=not goes_with(name, variants))
            switch.explain(_PURPOSES[name] if goes_with(name, variants) else _why_off(name, variants))
        self._switches[DIRECTED.name].panel.visible = graph.arcs is not None or question.directed
        for name, field in self._numbers.items():
            field.show(getattr(question, name))
            field.panel.visible = goes_with(name, variants)
        hidden = [name for name in (*self._numbers, "costs", "targets") if not goes_with(name, variants)]
        cause = _titles([name for name in variants if name in (BUDGET.name, CONNECTED.name)])
        text = f"{_titles(hidden)} are hidden, since they do not go with {cause}."
        self._hidden.param.update(object=paragraph(text, "help") if hidden else "", visible=bool(hidden))
        self._follow_budget(question, graph.node_count)
        self._follow_costs(question, graph)
        self._picking.show(state.picks_targets)
        self._all.visible = bool(question.targets)
        self._picking.panel.visible = self._uses[0].visible = goes_with("targets", variants)
        self._hint.visible = state.picks_targets

    def _follow_budget(self, question: Question, node_count: int) -> None:
        self._budget.visible = question.budget is not None
        if question.budget is not None:
            most = max(node_count // 2, 1)
            if most not in self._budgets:
                stops = [stop for stop in _BUDGETS if stop <= most]
                if most > 1000:
                    stops += np.geomspace(1000, most, 40).astype(int).tolist()
                self._budgets = {most: self._number_field(replace(BUDGET, label="Members", stops=tuple(stops)))}
                self._budget.objects = [self._budgets[most].panel]
            self._budgets[most].show(question.budget)

    def _follow_costs(self, question: Question, graph: Graph) -> None:
        # A title is never taken for one of the other two entries, since it has a blank before it.
        titles = {f" {title}": f"By {title}" for title in cost_attributes(graph)}
        options = {_EQUAL: _EQUAL, **titles, **({_TABLE: _TABLE} if isinstance(question.costs, tuple) else {})}
        chosen = (
            _EQUAL if question.costs is None else _TABLE if isinstance(question.costs, tuple) else f" {question.costs}"
        )
        options.setdefault(chosen, f"By{chosen}")  # a link may name an attribute that the network lacks
        self._upload.visible = goes_with("costs", question.variants)
        self._costs.show(chosen, options=widgets.options_of(options), visible=self._upload.visible and len(options) > 1)

    def _choose_costs(self, key: str) -> None:
        result = self._state.solver.result
        if result and any(isinstance(each, str) for each in result.graph.attributes.get(key[1:], ())):
            self._lists.read("costs", key[1:])  # its number format may need a question
        elif key != _TABLE:
            self._state.solver.ask(costs=None if key == _EQUAL else key[1:])

    def _read_pasted(self, role: str) -> None:
        if self._pasted.value_input.strip():
            self._lists.read(role, NodeFile("the pasted list", self._pasted.value_input.encode()))
        else:
            what = "targets" if role == "targets" else "nodes to pin"
            self._state.report(f"There are no {what} yet: paste their names, one on each line.")

    def _toggle_picking(self, is_on: bool) -> None:
        state = self._state
        state.param.update(picks_targets=is_on, selected=None, tab="explore")
        # Regrouped by domain, the nodes would jump at every click.
        result = state.solver.result
        if is_on and result and result.layout == "domains" and result.graph.node_count <= MOST_GUIDED:
            state.solver.change(layout="own")


def _why_off(name: str, variants: list[str]) -> str:
    return f"Off, since it does not go with {_titles([each for each in variants if not goes_with(name, [each])])}."


def _titles(names: list[str]) -> str:
    return joined([name.capitalize() for name in names])
