"""The layer over Explore's canvas that takes the gestures of drawing, and points out what each edit changed."""

import json
from typing import Any

import numpy as np
import panel as pn
import param
from panel.custom import JSComponent

from explorer.resources import script, style
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import joined
from solvers.algorithms.replay import NEVER_STEP
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.scenario.drawing import PLACES_PER_UNIT, checked_place
from solvers.support.wording import counted, shortened

_MOST_NAMED = 3
_NAMES_IN_EDIT = {"add": 1, "move": 1, "delete": 1, "rename": 2, "link": 2, "unlink": 2} | dict.fromkeys(
    ("clear", "undo", "redo", "close"), 0
)
"""The methods of `Editor` that the browser may call, and how many names each takes."""


def changed_nodes(before: Result, after: Result) -> list[str]:
    """The names of the nodes that end in another state: occupied, observed or unobserved."""
    old, new = _states(before), _states(after)
    return [name for name, state in new.items() if old.get(name, state) != state]


def changes_in_words(before: Result, after: Result) -> str:
    old, new = _degrees(before.graph), _degrees(after.graph)
    lost = [name for name, degree in new.items() if degree > 1 and old.get(name) == 1]
    gained = [name for name, degree in new.items() if degree == 1 and old.get(name, 1) > 1]
    was, now = before.recording.run, after.recording.run
    sentences = [
        _about(lost, "is no longer a leaf.", "are no longer leaves."),
        _about(gained, "is now a leaf.", "are now leaves."),
        _core(was.core, now.core) if after.is_for_the_board else "",
    ]
    if was.dominating and now.dominating and was.size != now.size:
        sentences.append(f"The set {'grows' if now.size > was.size else 'shrinks'} from {was.size:,} to {now.size:,}.")
    if changed := changed_nodes(before, after):
        sentences.append(f"{counted(len(changed), 'node')} changed (ringed).")
    return " ".join(filter(None, sentences))


def _core(before: int, after: int) -> str:
    if before == after:
        return ""
    if before and after:
        return f"The core {'grows' if after > before else 'shrinks'} from {before:,} to {after:,} nodes."
    return f"A core of {after:,} nodes appears." if after else f"The core of {before:,} nodes is gone."


def _about(names: list[str], of_one: str, of_several: str) -> str:
    if len(names) > _MOST_NAMED:
        return f"{len(names):,} nodes {of_several}"
    listed = joined([shortened(name, 20) for name in names])
    return f"{listed} {of_one if len(names) == 1 else of_several}" if names else ""


def _degrees(graph: Graph) -> dict[str, int]:
    return dict(zip(map(str, graph.names), graph.degrees.tolist(), strict=True))


def _states(solved: Result) -> dict[str, int]:
    timeline = solved.timeline
    states = np.where(timeline.occupied_at != NEVER_STEP, 2, timeline.observed_at != NEVER_STEP)
    return dict(zip(map(str, solved.graph.names), states.tolist(), strict=True))


class EditorLayer(JSComponent):
    """It finds the canvas in the browser by their common `clock`."""

    clock = param.String("")
    sheet = param.String("null", doc="The drawing and its latest change as JSON, or null while the editor is closed.")

    _esm = script("editor")
    _stylesheets = [style("controls", "editor")]

    def __init__(self, state: ViewState, clock: str) -> None:
        super().__init__(clock=clock, sizing_mode="stretch_both", styles={"pointer-events": "none"})
        self._state, self._solver, self._editor = state, state.solver, state.editor
        state.param.watch(self._follow_selection, "selected")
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
            words, changed = [*words, changes_in_words(self._before, result)], changed_nodes(self._before, result)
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

    def _follow_selection(self, event: Any) -> None:
        """Delete acts on the node that is ringed, whether it was clicked or found."""
        if self._editor.is_open and event.new is not None:
            self._send_msg({"found": str(self._solver.result.graph.names[event.new])})

    @pn.io.hold()
    def _handle_msg(self, message: dict[str, Any]) -> None:
        if "chosen" in message:
            node, result = self._state.selected, self._solver.result
            if node is not None and message["chosen"] != [str(result.graph.names[node])]:
                self._state.selected = None
            return
        edit, names = message.get("edit"), [str(name) for name in message.get("names", ())]
        self._edits_heard, self._problem = self._edits_heard + 1, ""
        try:
            if self._editor.is_open and _NAMES_IN_EDIT.get(str(edit)) == len(names):
                place = [checked_place(message.get("place") or ())] if edit in ("add", "move") else []
                getattr(self._editor, str(edit))(*names, *place)
        except InputError as error:
            self._problem = f"That did not work: {error}."
        self._follow()
