"""Uploaded costs and pasted names in the page. It says how they were read, or asks with a button for each answer."""

from functools import partial
from typing import Any

import numpy as np

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.session.view_state import ViewState
from solvers.errors import ChoiceNeeded
from solvers.formats.common.options import NodeFile
from solvers.formats.node_values import NodeReading
from solvers.support.progress import Progress
from solvers.support.wording import shortened
from solvers.variants.problem_input import nodes_in, problem_for


class ListReader:
    def __init__(self, state: ViewState) -> None:
        self._state, self._job = state, Job(state.session, state.report)
        self._nodes: Any = None
        self._text, self._answers = markup(), row(classes="buttons")
        self.panel = box("stack tight", self._text, self._answers, visible=False)
        state.solver.param.watch(self._forget_with_network, "request")

    def read(self, role: str, name: str, content: bytes, **options: Any) -> None:
        """`role` is "costs", "targets", "occupied" or "forbidden", and `options` are those of a `NodeReading`."""
        solver, file, reading = self._state.solver, NodeFile(name, content), NodeReading(**options)
        if (result := solver.result) is None:
            return

        def work(_: Progress) -> Any:
            graph = result.graph
            try:
                if role == "costs":
                    return tuple(np.asarray(problem_for(graph, costs=file, reading=reading).costs).tolist())
                return tuple(map(str, graph.names_of(sorted(nodes_in(graph, file, reading, role)))))
            except ChoiceNeeded as question:
                return question

        def done(outcome: Any) -> None:
            if solver.request.network.nodes != result.request.network.nodes:
                return
            self._nodes, self._state.notice = result.request.network.nodes, ""
            if isinstance(outcome, ChoiceNeeded):
                self._ask(outcome, partial(self.read, role, name, content, **options))
                return
            notes = (paragraph(f"{text}.", "help") for text in reading.notes)
            self._say("".join([*notes, *(paragraph(text, "warning") for text in reading.warnings)]))
            if role in ("costs", "targets"):
                solver.ask(**{role: outcome})
            else:
                solver.pin_all(outcome, role)

        self._say("")
        self._job.start(work, done)

    def _ask(self, question: ChoiceNeeded, again: Any) -> None:
        kind = "Decimal" if question.option == "decimal" else "Column"
        answers: dict[str, Any] = {f"{kind} {shortened(each, 20)}": each for each in question.choices}
        # The message ends in how a program would answer.
        text = str(question).rpartition(";")[0]
        buttons = [
            widgets.button(label, partial(again, **{question.option: value}), "primary")
            for label, value in (answers or {"Skip the unknown names": True}).items()
        ]
        self._say(paragraph(f"{text[:1].upper()}{text[1:]}.", "warning"), buttons)

    def _say(self, html: str, buttons: Any = ()) -> None:
        self._text.object = f'<div role="{"alert" if buttons else "note"}">{html}</div>'
        self._answers.objects, self.panel.visible = list(buttons), bool(html)

    def _forget_with_network(self, event: Any) -> None:
        if self.panel.visible and event.new.network.nodes != self._nodes:
            self._say("")
