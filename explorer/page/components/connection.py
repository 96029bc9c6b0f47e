"""Watching the connection, and keeping in the browser what it needs to come back after losing it."""

from typing import Any

import panel as pn
import param

from explorer.page.components.base import Component
from explorer.resources import script, style
from explorer.session.address import write_address
from explorer.session.state import State

_MILLISECONDS_BETWEEN_BEATS = 4000


class Connection(Component):
    """Bokeh's own reconnecting needs the old session, which is gone half a minute later, or after a restart."""

    query = param.String("", doc="The address that opens a new session in this one's state.")
    dark = param.Boolean(False)

    _esm = script("connection")
    _stylesheets = [style("controls", "notice")]

    def __init__(self, state: State) -> None:
        super().__init__(styles={"z-index": "21"})
        self._state = state
        state.param.watch(self._follow, [*State.IN_ADDRESS, "request", "kept", "presenting", "dark"])
        pn.state.curdoc.add_periodic_callback(lambda: self._send_msg("beat"), _MILLISECONDS_BETWEEN_BEATS)

    def _follow(self, *_: Any) -> None:
        if self._state.result:
            self.param.update(query=write_address(self._state.address_to_resume), dark=self._state.dark)
