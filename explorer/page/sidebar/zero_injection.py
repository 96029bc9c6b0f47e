"""The switch for zero injection, with the choice of its buses and its rule."""

from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import box
from explorer.session.view_state import ViewState
from solvers.formats.graphs.matpower import ZERO_INJECTION
from solvers.graph import Graph
from solvers.problem.definition import RULES, Problem
from solvers.scenario.options import OPTIONS
from solvers.scenario.scenario import Scenario

PURPOSE = "At a bus with no load and no generator, the one unobserved node around it can be inferred."
PASTE_LABEL = "Use as zero-injection buses"
_HOW_TO_GIVE = (
    f"This network does not say which of its buses are zero-injection. Press Paste, enter their names, and press "
    f"“{PASTE_LABEL}”. Or open a MATPOWER case, or a file whose nodes have the attribute {ZERO_INJECTION}."
)
_OWN = "list"


def is_grid(graph: Graph) -> bool:
    return ZERO_INJECTION in graph.attributes


class ZeroInjectionControls:
    def __init__(self, state: ViewState) -> None:
        self._state = state
        self.switch = Field(widgets.toggle(OPTIONS["zero_injection"].label), self._toggle, PURPOSE)
        self._buses = Field(widgets.select("Zero-injection buses", {"all": "All"}), self._choose)
        rules = {name: title.removeprefix("the ").capitalize() for name, title in RULES.items()}
        self._rule = Field(widgets.select(OPTIONS["rule"].label, rules), lambda rule: state.solver.change(rule=rule))
        self.details = box("stack", self._buses.panel, self._rule.panel)

    def follow(self, scenario: Scenario, graph: Graph) -> None:
        given = scenario["zero_injection"]
        self.details.visible = given is not None
        if given is not None:
            # A keyword is never taken for the list, since it has a blank before it.
            chosen = f" {given}" if isinstance(given, str) else _OWN
            titles = ({" auto": "As the grid says"} if is_grid(graph) else {}) | {" all": "All"}
            titles.setdefault(chosen, "Your list" if chosen == _OWN else f"By{chosen}")
            self._buses.show(chosen, options=widgets.options_of(titles))
            self._rule.show(scenario["rule"] or Problem.rule)

    def _toggle(self, is_on: bool) -> None:
        solver = self._state.solver
        if is_on and not (solver.result and is_grid(solver.result.graph)):
            self.switch.show(False)
            self._state.notice = _HOW_TO_GIVE
        else:
            solver.change(zero_injection="auto" if is_on else None)

    def _choose(self, key: str) -> None:
        if key != _OWN:
            self._state.solver.change(zero_injection=key[1:])
