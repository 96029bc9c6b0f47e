"""The card that stands in the place of a view while a link lacks something, or what is asked has no answer."""

from functools import partial
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.layout import box, markup, paragraph, row
from explorer.page.components.list_reader import ListReader
from explorer.page.components.upload import Upload
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import joined, with_labels
from solvers.formats.common.options import DataFile
from solvers.scenario.options import ABOUT_NODES, PRIVATE

_NO_NETWORK = (
    "It was made for somebody's own network, which neither the link nor this browser holds, so nothing is solved. "
    "Upload or paste that network, and the link's settings apply to it. You can also choose another in the menu."
)
_OTHERS = "Without them it would be another problem, so nothing is solved until you give them or go on without them."
_SCENARIO_FILE = "Its sender can also press Share and save a scenario file, which holds everything."
_ABANDONED = "Solving yours was cancelled, or failed. Give it again, or choose one in the menu."
_TABLES = ("nodes", "sites")


class PlaceholderCard:
    def __init__(self, state: ViewState) -> None:
        self._state, self._lists = state, ListReader(state)
        self._shown: tuple[object, ...] = ()
        self._content = box("stack", styles={"max-width": "34em"})
        centred = {"align-items": "center", "justify-content": "center"}
        self.panel = box("card grow", self._content, self._lists.panel, styles=centred)

    def follow(self) -> None:
        solver = self._state.solver
        has_source, lacks = solver.scenario.source is not None, solver.request.lacks
        if (shown := (has_source, lacks, solver.failure, solver.was_abandoned, solver.graph is None)) == self._shown:
            return
        self._shown, rows = shown, [self._row_for(word) for word in lacks if has_source]
        if not solver.request.is_waiting:
            title, why = "No solution", [with_labels(solver.failure)]
        elif solver.was_abandoned:
            title, why = "No network is open", [_ABANDONED]
        else:
            title = f"This link lacks its {joined([*['network'] * (not has_source), *lacks])}"
            why = [_OTHERS if has_source else _NO_NETWORK, _SCENARIO_FILE]
        if not has_source:
            paste = widgets.button("Paste it", partial(self._state.open_dialog, "import"))
            rows = [row(Upload(solver.open_file, self._state.report, "Upload it"), paste, classes="buttons")]
        text = f'<div role="alert"><h2 class="large">{title}</h2>{"".join(map(paragraph, why))}</div>'
        self._content.objects = [markup(text), *rows]

    def _row_for(self, lacking: str) -> Any:
        """A list can be read only against the whole network, with its nodes and sites."""
        state, solver, option = self._state, self._state.solver, PRIVATE[lacking]
        if option in _TABLES:
            ways = [Upload(partial(self._add_table, option), state.report, f"Upload the {lacking}")]
        elif option not in ABOUT_NODES:
            ways = [widgets.button(f"Give the {lacking}", partial(state.open_dialog, "import"))]
        elif solver.graph is None or any(PRIVATE[each] in _TABLES for each in solver.request.lacks):
            ways = []
        else:
            ways = [Upload(partial(self._add_list, option), state.report, f"Upload the {lacking}")]
        waive = widgets.button(f"Go on without the {lacking}", partial(solver.waive, lacking))
        return row(*ways, waive, classes="buttons")

    def _add_table(self, option: str, name: str, content: bytes) -> None:
        self._state.solver.change(**{option: DataFile(name, content)})

    def _add_list(self, option: str, name: str, content: bytes) -> None:
        self._lists.read(option, DataFile(name, content))
