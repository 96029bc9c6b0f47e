"""Uploaded costs or weights, and pasted names. It says how they were read, or asks with a button for each answer."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.doubts import RoleTable, columns_with, conditions_for, question_with_answers
from explorer.page.components.layout import box, markup, paragraph, reveal, row
from explorer.session.view_state import ViewState
from solvers.errors import Doubt
from solvers.formats.common.options import DataFile
from solvers.formats.node_values import NodeReading, preview_of_list
from solvers.formats.preview import Preview
from solvers.scenario.options import PINS, with_answer
from solvers.scenario.problems import amounts_in, node_reading, nodes_in, target_flags
from solvers.scenario.scenario import Scenario
from solvers.scenario.two_mode import seen_by_clients
from solvers.support.progress import Progress

Taker = Callable[[tuple[str, ...], list[str]], None]
"""Takes the names that were read, and the warnings about them."""


class _Asking(NamedTuple):
    doubt: Doubt
    preview: Preview | None


class ListReader:
    def __init__(
        self, state: ViewState, take: Taker | None = None, refuse: Callable[[str], None] | None = None
    ) -> None:
        """By default a list goes straight into the scenario, and a refusal to the page's notice."""
        self._state, self._job, self._take = state, Job(state.session, refuse or state.report), take
        self._nodes: Any = None
        self._text = markup()
        # The sidebar may be scrolled anywhere, so a question floats over the page.
        self._question = row(classes="notice question")
        self.panel = box("", self._text, self._question)
        self._say("")
        state.solver.param.watch(self._forget_with_network, "request")

    def read(self, option: str, given: DataFile | str, **answers: Any) -> None:
        """Give an option about nodes its value, from a file or, for costs and weights, an attribute's title."""
        solver, role = self._state.solver, option.replace("_", "-")
        if (graph := solver.graph) is None:
            self._state.report("The network has not been read yet. Give the list again once it has.")
            return
        scenario, reading = solver.request.asked, node_reading(Scenario.of(None, **answers))

        def work(_: Progress) -> Any:
            try:
                if option in ("costs", "weights"):
                    is_needed = graph.sites if option == "costs" else target_flags(scenario, graph, NodeReading())
                    return tuple(amounts_in(graph, given, reading, option.removesuffix("s"), is_needed).tolist())
                named = nodes_in(seen_by_clients(graph) if option == "targets" else graph, given, reading, role)
                return tuple(map(str, graph.names_of(named if option == "members" else sorted(named))))
            except Doubt as doubt:
                return _Asking(
                    doubt, preview_of_list(given, graph, reading, role) if isinstance(given, DataFile) else None
                )

        def done(outcome: Any) -> None:
            if solver.scenario.nodes != scenario.nodes:
                return
            self._nodes, self._state.notice = scenario.nodes, ""
            if isinstance(outcome, _Asking):
                self._ask(outcome, option, given, answers)
                return
            notes = (paragraph(f"{text}.", "help") for text in reading.notes)
            self._say("".join([*notes, *(paragraph(text, "warning") for text in reading.warnings)]))
            if self._take:
                self._take(outcome, reading.warnings)
            elif option in PINS:
                solver.pin_all(outcome, option)
            else:
                solver.change(**{option: outcome})

        self._say("")
        self._job.start(work, done)

    def _ask(self, asking: _Asking, option: str, given: DataFile | str, options: dict[str, Any]) -> None:
        amount, role = [option.removesuffix("s")] * (option in ("costs", "weights")), option.replace("_", "-")

        def answer(keywords: dict[str, Any]) -> None:
            self.read(option, given, **options | with_answer(options, keywords))

        def give_roles(roles: dict[str, str]) -> None:
            chosen = {f"{kind}_column": name for kind in ("name", *amount) for name in columns_with(roles, kind)}
            known = {name: value for name, value in options.items() if not name.endswith("_column")}
            self.read(
                option, given, **known | chosen | {"where": conditions_for(roles, options.get("where", ()), f"{role}:")}
            )

        table = RoleTable(give_roles)
        table.show(asking.preview, ("unused", "name", *amount, "filter"))
        content = box("stack grow", table.panel, question_with_answers(asking.doubt, answer))
        self._question.objects = [content, widgets.button("Dismiss", partial(self._say, ""), "icon close")]
        reveal(self._question, True)

    def _say(self, html: str) -> None:
        self._text.object, self._question.objects = html, []
        reveal(self._question, False)

    def _forget_with_network(self, event: Any) -> None:
        if self._nodes is not None and event.new.network.nodes != self._nodes:
            self._nodes = None
            self._say("")
