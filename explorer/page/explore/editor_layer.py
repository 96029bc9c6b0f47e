"""The layer over Explore's canvas that takes the gestures of drawing, and points out what each edit changed."""

import json
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from explorer.page.explore.changes import Solved, changed_nodes, changes_in_words
from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.errors import InputError
from solvers.scenario.drawing import PLACES_PER_UNIT, checked_place

_NAMES_IN_EDIT = {"add": 1, "move": 1, "delete": 1, "rename": 2, "link": 2, "unlink": 2} | dict.fromkeys(
    ("clear", "undo", "redo", "close"), 0
)
"""The methods of `Editor` that the browser may call, and how many names each takes."""


class EditorLayer(JSComponent):
    """It finds the canvas in the browser by their common `clock`."""

    clock = param.String("")
    sheet = param.String("null", doc="The drawing and its latest change as JSON, or null while the editor is closed.")

    _esm = script("editor")
    _stylesheets = [style("controls", "editor")]

    def __init__(self, state: ViewState, clock: str) -> None:
        super().__init__(clock=clock, sizing_mode="stretch_both", styles={"pointer-events": "none"})
        self._solver, self._editor = state.solver, state.editor
        self._edits_heard, self._problem = 0, ""
        self._before: Result | None = None
        """The last result before the latest edit."""
        self._drawing = self._editor.drawing
        state.editor.param.watch(self._follow, "is_open")
        state.solver.param.watch(self._follow, ["request", "result"])
        self._follow()

    def _follow(self, *_: Any) -> None:
        editor, result, drawing = self._editor, self._solver.result, self._editor.drawing
        if not editor.is_open or drawing is None:
            self.sheet, self._before, self._problem = "null", None, ""
            return
        if drawing != self._drawing:
            self._drawing, self._before = drawing, result if editor.last_edit else None
        is_solved = result is not None and result.request.scenario.source == drawing
        words, changed = [editor.last_edit], []
        if is_solved and self._before and drawing.nodes and self._before.request.method == result.request.method:
            before, after = (Solved(each.graph, each.recording.run, each.timeline) for each in (self._before, result))
            words, changed = [*words, changes_in_words(before, after)], changed_nodes(before, after)
        self.sheet = json.dumps(
            {
                "names": drawing.nodes,
                "places": drawing.places,
                "placesPerUnit": PLACES_PER_UNIT,
                "arcs": drawing.links.pairs(),
                "editsHeard": self._edits_heard,
                "takesFocus": editor.is_called_for,
                "isSolved": is_solved,
                "words": self._problem or " ".join(filter(None, words)),
                "isProblem": bool(self._problem),
                "changed": changed,
            }
        )

    @pn.io.hold()
    def _handle_msg(self, message: dict[str, Any]) -> None:
        edit, names = message.get("edit"), [str(name) for name in message.get("names", ())]
        self._edits_heard, self._problem = self._edits_heard + 1, ""
        try:
            if self._editor.is_open and _NAMES_IN_EDIT.get(str(edit)) == len(names):
                place = [checked_place(message.get("place") or ())] if edit in ("add", "move") else []
                getattr(self._editor, str(edit))(*names, *place)
        except InputError as error:
            self._problem = f"That did not work: {error}."
        self._follow()
