"""What only the browser can do: its address bar, its storage, saving files, and noticing a lost connection."""

from functools import partial
from io import BytesIO
from itertools import count
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from explorer.background.session import is_in_notebook
from explorer.resources import script, style
from explorer.session.address import write_address
from explorer.session.view_state import ViewState

_MILLISECONDS_BETWEEN_BEATS = 4000
_PIECE_BYTES = 2**18
"""A file goes out piece by piece, so that on a slow line the beats and the page's answers get through in between."""
_STORED = ("finished_lessons", "solved_puzzles", "is_welcomed")


class Browser(JSComponent):
    """Panel's own `location` and reconnecting fall short: the first mangles values, and the second needs the old
    session, which is gone half a minute later."""

    query = param.String("", doc="The address of what is on show.")
    resume_query = param.String("", doc="The address that opens a new session in this one's state.")
    stored = param.Dict({}, doc="What this visit adds to the browser's storage.")
    is_upload = param.Boolean(False)
    is_embedded = param.Boolean(False)
    is_served = param.Boolean(True, doc="False in a notebook.")
    dark = param.Boolean(False)

    _esm = script("browser")
    _stylesheets = [style("controls", "browser")]

    def __init__(self, state: ViewState) -> None:
        super().__init__(is_embedded=state.session.is_embedded, dark=state.dark, css_classes=["unseen"])
        self._state, self.is_served = state, not is_in_notebook()
        self._files: dict[int, BytesIO] = {}
        self._turns = count()
        state.param.watch(self._follow, [*ViewState.IN_ADDRESS, "resume", "dark"])
        state.solver.param.watch(self._follow, ["request", "result"])
        state.param.watch(self._save, "download")
        if not self.is_embedded:
            pn.state.curdoc.add_periodic_callback(lambda: self._send_msg({"beat": True}), _MILLISECONDS_BETWEEN_BEATS)

    def _follow(self, *_: Any) -> None:
        state = self._state
        changes = {"dark": state.dark, "stored": {name: getattr(state.resume, name) for name in _STORED}}
        # Until a link has been taken up, the address that was opened says more than the state does.
        if state.solver.result:
            address = state.address
            changes |= {"query": write_address(address), "resume_query": write_address(state.address_to_resume)}
            changes["is_upload"] = address.request.network.source is None
        self.param.update(**changes)

    def _save(self, event: Any) -> None:
        if event.new:
            (name, content), turn = event.new, next(self._turns)
            self._files[turn] = BytesIO(content)
            self._send_piece(turn, name=name, size=len(content))

    def _send_piece(self, turn: int, **about: Any) -> None:
        if file := self._files.get(turn):
            piece = file.read(_PIECE_BYTES if self.is_served else None)  # a notebook has no beats, and slow round trips
            if file.tell() == len(file.getvalue()):
                del self._files[turn]
            self._send_msg({"turn": turn, "piece": piece, **about})

    def _handle_msg(self, message: dict[str, Any]) -> None:
        """The browser's first message says that it is ready, and what it has stored. The others ask for pieces."""
        if "turn" in message:
            self._send_piece(message["turn"])
            return
        state = self._state
        if self.is_embedded:
            state.session.open()
        state.session.post(partial(self._take_stored, message))

    def _take_stored(self, stored: dict[str, Any]) -> None:
        state = self._state
        lists = {name: tuple({*getattr(state.resume, name), *map(str, stored[name][:100])}) for name in _STORED[:2]}
        is_welcomed = bool(state.resume.is_welcomed or stored["is_welcomed"] or self.is_embedded)
        state.remember(**lists, is_welcomed=is_welcomed)
