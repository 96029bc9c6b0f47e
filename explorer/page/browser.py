"""What only the browser can do: its address bar, its storage, saving files, and noticing a lost connection."""

from functools import partial
from io import BytesIO
from itertools import count
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from explorer.background.session import is_in_notebook
from explorer.page.address_bar import AddressBar
from explorer.page.components.upload import Receiver
from explorer.resources import script, style
from explorer.session.resume import ACHIEVEMENTS
from explorer.session.view_state import ViewState

_MILLISECONDS_BETWEEN_BEATS = 4000
_PIECE_BYTES = 2**18
"""A file goes out piece by piece, so that on a slow line the beats and the page's answers get through in between."""


class Browser(JSComponent):
    """Panel's own `location` and reconnecting fall short: the first mangles values, and the second needs the old
    session, which is gone half a minute later."""

    address = param.Dict({}, doc="The address of what is on show, as `AddressBar` writes it.")
    stored = param.Dict({}, doc="What this visit adds to the browser's storage.")
    is_embedded = param.Boolean(False)
    is_served = param.Boolean(True, doc="False in a notebook.")
    dark = param.Boolean(False)

    _esm = script("browser")
    _stylesheets = [style("controls", "browser")]

    def __init__(self, state: ViewState) -> None:
        super().__init__(is_embedded=state.session.is_embedded, dark=state.dark, css_classes=["unseen"])
        self._state, self.is_served = state, not is_in_notebook()
        self._files: dict[int, BytesIO] = {}
        self._downloads = count()
        state.param.watch(self._follow, ["resume", "dark"])
        state.param.watch(self._save, "download")
        state.solver.param.watch(lambda event: self._send_msg({"say": event.new}), "announcement", onlychanged=False)
        if not self.is_embedded:
            self._address_bar = AddressBar(state, partial(setattr, self, "address"), self._keep, self._fetch)
            state.solver.desk.keep = lambda part, text: self._send_msg({"desk": part, "text": text})
            # A network and its second table come back as one file.
            self._receiver = Receiver(self._address_bar.take, state.report, self._send_msg, files_in_one=3)
            pn.state.curdoc.add_periodic_callback(lambda: self._send_msg({"beat": True}), _MILLISECONDS_BETWEEN_BEATS)

    def _follow(self, *_: Any) -> None:
        state = self._state
        self.param.update(
            dark=state.dark, stored={name: getattr(state.resume, name) for name in (*ACHIEVEMENTS, "is_welcomed")}
        )

    def _save(self, event: Any) -> None:
        if event.new:
            self._send_file(*event.new, isUpload=False)

    def _keep(self, key: str, content: bytes) -> None:
        self._send_file(key, content, isUpload=True)

    def _fetch(self, key: str) -> None:
        self._send_msg({"fetch": key})

    def _send_file(self, name: str, content: bytes, **about: Any) -> None:
        download = next(self._downloads)
        self._files[download] = BytesIO(content)
        self._send_piece(download, name=name, size=len(content), **about)

    def _send_piece(self, download: int, **about: Any) -> None:
        if file := self._files.get(download):
            piece = file.read(_PIECE_BYTES if self.is_served else None)  # a notebook has no beats, and slow round trips
            if file.tell() == len(file.getvalue()):
                del self._files[download]
            self._send_msg({"download": download, "piece": piece, **about})

    def _handle_msg(self, message: dict[str, Any]) -> None:
        """The browser's first message says that it is ready, and what it has stored."""
        session = self._state.session
        if "download" in message:
            self._send_piece(message["download"])
        elif "stored" in message:
            if self.is_embedded:
                session.open()
            session.post(partial(self._take_stored, message["stored"]))
        elif self.is_embedded:
            return
        elif "visit" in message:
            arrival = str(message["query"]), str(message["rest"]), int(message["visit"])
            session.post(partial(self._address_bar.arrive, *arrival))
        elif "desk" in message:
            session.post(partial(self._state.restore_desk, message["desk"]))
        elif "saveScenario" in message:
            session.post(self._state.save_scenario)
        elif "lost" in message:
            session.post(partial(self._address_bar.take, str(message["lost"]), None))
        else:
            session.post(partial(self._receiver.take, message))

    def _take_stored(self, stored: dict[str, Any]) -> None:
        state = self._state
        lists = {name: tuple({*getattr(state.resume, name), *map(str, stored[name][:100])}) for name in ACHIEVEMENTS}
        is_welcomed = bool(state.resume.is_welcomed or stored["is_welcomed"] or self.is_embedded)
        state.remember(**lists, is_welcomed=is_welcomed)
