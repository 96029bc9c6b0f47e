"""Choosing the nodes' costs, or their weights: all equal, by an attribute, or from an uploaded table."""

from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import box
from explorer.page.components.list_reader import ListReader
from explorer.page.components.upload import Upload
from explorer.session.view_state import ViewState
from solvers.formats.common.options import DataFile
from solvers.scenario.options import OPTIONS

_EQUAL, _TABLE = "All equal", "Your table"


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
