"""The sidebar's Problem section: a sentence, and the controls behind it."""

import math
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from explorer.layouts.kinds import MOST_GUIDED
from explorer.page.components import widgets
from explorer.page.components.fields import Field, field_for
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.list_reader import ListReader
from explorer.page.components.reach_slider import ReachSlider
from explorer.page.components.upload import Upload
from explorer.page.sidebar.reach import ReachControls
from explorer.page.sidebar.zero_injection import PASTE_LABEL, PURPOSE, ZeroInjectionControls, is_grid
from explorer.session.reach_scale import round_stops
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import in_words, joined
from solvers.formats.common.link_values import VALUES_OFFER
from solvers.formats.common.options import DataFile
from solvers.graph import DIRECTIONS_OFFER, Graph
from solvers.problem.definition import Problem
from solvers.scenario.options import ABOUT_NODES, OPTIONS, REACHED, SECTIONS, VARIANTS, goes_with
from solvers.scenario.problems import cost_attributes, nodes_with
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Public
from solvers.support.parameters import Parameter

_BUDGETS = (*range(61), *range(65, 200, 5), *range(200, 1000, 50))
_HOW_TO_PICK = (
    "Click nodes in Explore or rows of its table to make them targets, or to undo that. "
    "Or find a node by name, and press Target."
)
_EQUAL, _TABLE = "All equal", "Your table"


class ProblemSection:
    def __init__(self, state: ViewState) -> None:
        self._state = state
        self._text, self._change = markup(), widgets.toggle("Change the problem", "fit")
        self._directions = widgets.button("Follow the directions", partial(state.solver.change, directed=True), "fit")
        self._inference = widgets.button(
            "Use zero injection", partial(state.solver.change, zero_injection="auto"), "fit"
        )
        self._controls: _Controls | None = None
        self._slider: ReachSlider | None = None
        self._reach: ReachControls | None = None
        self._values = box("stack tight")
        self.panel = box("stack tight", self._text, self._values, self._change, self._directions, self._inference)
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
        request, result = self._state.solver.request, self._state.solver.result
        scenario = request.asked
        ignores_arcs = result is not None and DIRECTIONS_OFFER in result.graph.notes and not scenario["directed"]
        graph = result.graph if result and result.request.network.nodes == request.network.nodes else None
        text = in_words(scenario, graph)
        if ignores_arcs:
            text += " This network has directions, which are ignored."
        if ignores_values := graph is not None and VALUES_OFFER in graph.notes:
            text += " Its links have values, which are ignored so far."
        self._offer_values(graph if ignores_values and not self._change.value else None)
        if isinstance(scenario.source, Public) and (
            lacking := [each for each in self._state.division.lacks if each not in request.lacks]
        ):
            text += f" The {' and '.join(lacking)} are too many for a link."
        self._text.object = "<h2>Problem</h2>" + paragraph(text, "help")
        self._directions.visible = ignores_arcs and goes_with("directed", request.variants)
        could_infer = graph is not None and is_grid(graph) and goes_with("zero_injection", request.variants)
        self._inference.visible = could_infer and scenario["zero_injection"] is None and not self._change.value
        if scenario.reach.limits and self._slider is None:
            self._slider = ReachSlider(self._state)
            self.panel.insert(1, self._slider.panel)
        if self._controls and result:
            self._controls.follow(request, result)

    def _offer_values(self, graph: Graph | None) -> None:
        """Whoever brings scores or distances should not have to look for the way to use them."""
        self._values.visible = graph is not None
        if graph is not None:
            if self._reach is None:
                self._reach = ReachControls(self._state)
                self._values.objects = list(self._reach.parts)
            self._reach.follow(self._state.solver.request, graph)


class _Controls:
    """Three questions, each with the controls that this network's data allows.

    A variant that does not go with the others in use is hidden or switched off, and a line says why.
    """

    def __init__(self, state: ViewState) -> None:
        self._state, self._lists = state, ListReader(state)
        simple = [OPTIONS[name] for name in VARIANTS if name not in ABOUT_NODES]
        self._switches = {
            each.name: Field(widgets.toggle(each.label), partial(self._switch, each.name), each.help)
            for each in simple
            if not each.stops
        }
        self._inference = ZeroInjectionControls(state)
        self._switches["zero_injection"] = self._inference.switch
        self._numbers = {each.name: self._number_field(each) for each in simple if each.stops}
        self._hidden = markup()
        self._budgets: dict[Parameter, Field] = {}
        self._budget = box("stack")
        self._picking, paste = Field(widgets.toggle("Pick targets"), self._toggle_picking), widgets.toggle("Paste")
        self._all = widgets.button("All nodes", partial(state.solver.change, targets=None))
        self._targets = row(self._picking.panel, paste, self._all, classes="buttons")
        self._hint = markup(paragraph(_HOW_TO_PICK, "help"))
        self._pasted = widgets.text_area("Targets, one name a line, or nodes to pin", 2**22)
        uses = {
            "Use these targets": "targets",
            "Occupy these": "occupied",
            "Forbid these": "forbidden",
            PASTE_LABEL: "zero_injection",
        }
        self._uses = row(
            *(widgets.button(label, partial(self._read_pasted, role)) for label, role in uses.items()),
            classes="buttons",
        )
        self._costs, self._weights = (AmountsChoice(state, self._lists, kind) for kind in ("costs", "weights"))
        self._reach, controls = ReachControls(state), self._switches | self._numbers
        parts = {name: [field.panel] for name, field in controls.items()} | {
            "targets": [
                self._targets,
                self._hint,
                box("stack tight", self._pasted, self._uses, visible=paste.param.value),
            ],
            "zero_injection": [self._inference.switch.panel, self._inference.details],
            "costs": [self._costs.panel],
            "budget": [controls["budget"].panel, self._budget],
            "weights": [self._weights.panel],
        }
        sections = {section: [_question(section)] for section in SECTIONS}
        sections[REACHED] += self._reach.parts
        for name in VARIANTS:
            sections[OPTIONS[name].section] += parts[name]
        self.panel = box("stack", *chain.from_iterable(sections.values()), self._hidden, self._lists.panel)

    def _switch(self, name: str, is_on: bool) -> None:
        solver = self._state.solver
        if name != "budget":
            solver.change(**{name: is_on})
        elif result := solver.result:
            problem = result.recording.problem
            members = max(result.graph.node_count // 12, len(solver.scenario["occupied"]), 1)
            if problem.costs is not None or result.graph.reach:
                members = math.ceil(max(result.recording.run.cost / 2, _cost_of_pins(problem)))
            solver.change(budget=members if is_on else None)

    def _number_field(self, parameter: Parameter) -> Field:
        solver, name = self._state.solver, parameter.name
        return field_for(
            parameter,
            lambda value: solver.change(**{name: value}),
            partial(solver.drag_problem, name),
        )

    def follow(self, request: Request, result: Result) -> None:
        state, scenario, graph, problem = self._state, request.scenario, result.graph, result.recording.problem
        own = scenario.network_variants
        variants = [name for name in request.variants if name not in own]
        # What the network's own data rules out goes without a word.
        ruled_out = {name for name in (*self._switches, *self._numbers) if not goes_with(name, own)}
        if graph.arcs is None and not scenario["directed"]:
            ruled_out.add("directed")
        if graph.points and scenario["distance"] == 1:
            ruled_out.add("distance")
        may_be_grid = is_grid(graph) or not isinstance(scenario.source, Public)
        if not may_be_grid and "zero_injection" not in variants:
            ruled_out.add("zero_injection")
        for name, switch in self._switches.items():
            switch.show(name in variants, disabled=not goes_with(name, variants))
            switch.explain(
                (PURPOSE if name == "zero_injection" else OPTIONS[name].help)
                if goes_with(name, variants)
                else _why_off(name, variants)
            )
            switch.panel.visible = name not in ruled_out
        for name, field in self._numbers.items():
            field.show(scenario[name])
            field.panel.visible = goes_with(name, variants) and name not in ruled_out
        hidden = [name for name in (*self._numbers, "targets") if not (goes_with(name, variants) or name in ruled_out)]
        cause = _titles([name for name in variants if OPTIONS[name].goes_with is not None])
        text = f"{_titles(hidden)} cannot be set together with {cause}."
        self._hidden.param.update(object=paragraph(text, "help") if hidden else "", visible=bool(hidden))
        self._reach.follow(request, graph)
        self._inference.follow(scenario, graph)
        self._uses[-1].visible = "zero_injection" not in ruled_out and goes_with("zero_injection", variants)
        self._follow_budget(scenario, result)
        for kind, choice in (("costs", self._costs), ("weights", self._weights)):
            nodes = np.flatnonzero(nodes_with(kind, graph, problem))
            choice.follow(scenario[kind], cost_attributes(graph, nodes))
        self._weights.panel.visible = scenario["budget"] is not None
        if not goes_with("targets", variants):
            state.picks_targets = False
        self._picking.show(state.picks_targets)
        self._all.visible = scenario["targets"] is not None
        self._picking.panel.visible = self._uses[0].visible = goes_with("targets", variants)
        self._hint.visible = state.picks_targets

    def _follow_budget(self, scenario: Scenario, result: Result) -> None:
        self._budget.visible = scenario["budget"] is not None
        if scenario["budget"] is not None:
            if (parameter := _budget_on(result.graph, result.recording.problem)) not in self._budgets:
                self._budgets = {parameter: self._number_field(parameter)}
                self._budget.objects = [self._budgets[parameter].panel]
            self._budgets[parameter].show(scenario["budget"])

    def _read_pasted(self, role: str) -> None:
        if self._pasted.value_input.strip():
            self._lists.read(role, DataFile("the pasted list", self._pasted.value_input.encode()))
        else:
            what = {"targets": "targets", "zero_injection": "buses"}.get(role, "nodes to pin")
            self._state.report(f"There are no {what} yet: paste their names, one on each line.")

    def _toggle_picking(self, is_on: bool) -> None:
        state = self._state
        state.param.update(picks_targets=is_on, selected=None, tab="explore")
        # Regrouped by domain, the nodes would jump at every click.
        result = state.solver.result
        if is_on and result and result.layout == "domains" and result.graph.node_count <= MOST_GUIDED:
            state.solver.change(layout="own")


def _question(text: str) -> Any:
    return markup(f'<h3 class="question">{text}</h3>')


def _cost_of_pins(problem: Problem) -> float:
    pins = list(problem.pins.occupied)
    return len(pins) if problem.costs is None else float(problem.costs[pins].sum())


def _budget_on(graph: Graph, problem: Problem) -> Parameter:
    """Its slider reaches to half the nodes or to all the sites, or to what those cost."""
    candidates, share = nodes_with("costs", graph, problem), 0.5 if problem.sites is None else 1
    if problem.costs is not None:
        return replace(
            OPTIONS["budget"],
            default=0,
            label="Money",
            help="What the members may cost together.",
            stops=tuple(round_stops(0, share * problem.costs[candidates].sum()).tolist()),
        )
    most = max(int(share * candidates.sum()), 1)
    stops = [stop for stop in _BUDGETS if stop <= most]
    if most > 1000:
        stops += np.geomspace(1000, most, 40).astype(int).tolist()
    return replace(
        OPTIONS["budget"], default=0, kind=int, label="Members", help="At most this many.", stops=tuple(stops)
    )


def _why_off(name: str, variants: list[str]) -> str:
    return f"Off, since it does not go with {_titles([each for each in variants if not goes_with(name, [each])])}."


def _titles(names: list[str]) -> str:
    return joined([OPTIONS[name].label for name in names])


class AmountsChoice:
    def __init__(self, state: ViewState, lists: ListReader, kind: str) -> None:
        """`kind` is "costs" or "weights"."""
        self._solver, self._lists, self._kind = state.solver, lists, kind
        self._choice = Field(widgets.select(OPTIONS[kind].label, {_EQUAL: _EQUAL}), self._choose)
        upload = Upload(lambda *file: lists.read(kind, DataFile(*file)), state.report, f"Upload {kind}")
        self.panel = box("stack", self._choice.panel, upload)

    def follow(self, amounts: str | tuple[object, ...] | None, attributes: list[str]) -> None:
        # A title is never taken for one of the other two entries, since it has a blank before it.
        titles = {f" {title}": f"By {title}" for title in attributes}
        options = {_EQUAL: _EQUAL, **titles, **({_TABLE: _TABLE} if isinstance(amounts, tuple) else {})}
        chosen = _EQUAL if amounts is None else _TABLE if isinstance(amounts, tuple) else f" {amounts}"
        options.setdefault(chosen, f"By{chosen}")  # a link may name an attribute that the network lacks
        self._choice.show(chosen, options=widgets.options_of(options), visible=len(options) > 1)

    def _choose(self, key: str) -> None:
        result = self._solver.result
        if result and any(isinstance(each, str) for each in result.graph.attributes.get(key[1:], ())):
            self._lists.read(self._kind, key[1:])  # its number format may need a question
        elif key != _TABLE:
            self._solver.change(**{self._kind: None if key == _EQUAL else key[1:]})
