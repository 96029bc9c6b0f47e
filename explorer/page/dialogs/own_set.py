"""The dialog in which a user gives a set to check, or an order to race."""

from functools import partial

from explorer.page.components import widgets
from explorer.page.components.layout import markup, paragraph, row
from explorer.page.components.list_reader import ListReader
from explorer.page.components.upload import Upload
from explorer.session.view_state import ViewState
from solvers.formats.common.options import DataFile
from solvers.runs.methods import METHODS

_HELP = (
    "A set is checked against the problem on show, with all its nodes. An order is played only until all are observed, "
    "beside the method that you had chosen. A file may be a list, a table or a PACE solution."
)


class OwnSet:
    def __init__(self, state: ViewState) -> None:
        self._state, self._method, self._problem = state, "check", markup()
        self._lists = ListReader(
            state, self._take, lambda text: self._problem.param.update(object=paragraph(text, "problem"))
        )
        self._pasted = widgets.text_area("Nodes, with commas or lines between them", 2**24)
        buttons = row(
            widgets.button("Check this set", partial(self._read_pasted, "check"), "primary"),
            widgets.button("Race this order", partial(self._read_pasted, "order")),
            Upload(lambda *file: self._read("check", DataFile(*file)), state.report, "Check a file"),
            classes="buttons",
        )
        parts = self._pasted, markup(paragraph(_HELP, "help")), self._problem, self._lists.panel, buttons
        self.dialog = widgets.dialog("Your own nodes", *parts)

    def open(self) -> None:
        self.dialog.show()

    def _read_pasted(self, method: str) -> None:
        self._read(method, DataFile("the pasted list", self._pasted.value_input.encode()))

    def _read(self, method: str, file: DataFile) -> None:
        self._method, self._problem.object = method, ""
        self._lists.read("members", file)

    def _take(self, names: tuple[str, ...], warnings: list[str]) -> None:
        state, before = self._state, self._state.solver.request.method
        replaces = state.solver.scenario["members"] not in (None, names)
        self.dialog.hide()
        state.solver.change(members=names, method=self._method, time_limit=None)
        if self._method == "order" and "members" not in METHODS[before].supports:
            state.rival = before if METHODS[before].complete else "hybrid"
        state.param.update(tab="race" if self._method == "order" else "explore", wants_roles=False)
        if replaces:
            state.solver.announcement = "These nodes replace those that you gave before. Back returns to them."
        if warnings:
            state.report(" ".join(warnings))
