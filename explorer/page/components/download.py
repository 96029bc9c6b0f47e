"""Handing the browser a file that a background job has made."""

from typing import Any

from explorer.page.components.base import Component
from explorer.resources import script
from explorer.session.state import State


class Download(Component):
    _esm = script("dom", "download")

    def __init__(self, state: State) -> None:
        super().__init__(styles={"position": "absolute"})
        state.param.watch(self._send, "offered")

    def _send(self, event: Any) -> None:
        if event.new:
            self._send_msg({"name": event.new[0], "content": event.new[1]})
