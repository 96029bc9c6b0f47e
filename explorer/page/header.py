"""The tabs and actions of the header, and the address bar that follows the state."""

from typing import Any
from urllib.parse import quote

import param

from explorer.page.components.base import Component
from explorer.page.components.fields import WIDE
from explorer.resources import ASSETS, script, style
from explorer.session.address import write_address
from explorer.session.state import State

TITLE = "Dominating Set Explorer"
LOGO = f"data:image/svg+xml,{quote((ASSETS / 'logo.svg').read_text('utf-8'))}"


class Header(Component):
    title = param.String(TITLE)
    logo = param.String(LOGO)
    tabs = param.Dict({}, doc="Titles by key.")
    tab = param.String("")
    presenting = param.Boolean(False)
    dark = param.Boolean(False)
    is_embedded = param.Boolean(False)
    query = param.String("")
    is_upload = param.Boolean(False)

    _esm = script("header")
    _stylesheets = [style("controls", "header")]

    def __init__(self, state: State, tabs: dict[str, str]) -> None:
        super().__init__(tabs=tabs, tab=state.tab, dark=state.dark, is_embedded=state.session.is_embedded, **WIDE)
        self._state = state
        state.param.watch(self._follow, [*State.IN_ADDRESS, "presenting", "dark"])

    def _follow(self, *_: Any) -> None:
        state = self._state
        self.param.update(tab=state.tab, presenting=state.presenting, dark=state.dark)
        # Until a link has been taken up, the address that was opened says more than the state does.
        if state.result:
            address = state.address
            self.param.update(query=write_address(address), is_upload=address.request.network.source is None)

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if message.get("tab") in self.tabs:
            self._state.tab = message["tab"]
        elif "presenting" in message:
            self._state.presenting = bool(message["presenting"])
        elif "dark" in message:
            self._state.dark = bool(message["dark"])
        elif "ready" in message:
            self._state.session.open()
        elif "export" in message:
            self._state.open_dialog("export")
