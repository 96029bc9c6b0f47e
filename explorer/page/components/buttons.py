"""A row of buttons in one light component."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

import param

from explorer.page.components.base import Component
from explorer.resources import script, style


class Buttons(Component):
    """Each label calls its action. A component for each button would make a new tab noticeably slower to open."""

    labels = param.List([])
    pressed = param.List([])
    disabled = param.List([])
    primary = param.String("")
    kind = param.String("plain", doc='"plain" or "quiet".')

    _esm = script("dom", "buttons")
    _stylesheets = [style("controls", "buttons")]

    def __init__(self, actions: Mapping[str, Callable[[], Any]], **params: Any) -> None:
        super().__init__(labels=list(actions), **params)
        self._actions = actions

    def offer(self, actions: Mapping[str, Callable[[], Any]], pressed: Collection[str] = ()) -> None:
        self._actions = actions
        self.param.update(labels=list(actions), pressed=list(pressed))

    def _handle_msg(self, label: Any) -> None:
        if label in self._actions and label not in self.disabled:
            self._actions[label]()


class SearchBox(Component):
    prompt = param.String("")

    _esm = script("dom", "search")
    _stylesheets = [style("controls", "buttons")]

    def __init__(self, search: Callable[[str], None], prompt: str = "Find a node") -> None:
        super().__init__(prompt=prompt)
        self._search = search

    def _handle_msg(self, text: Any) -> None:
        self._search(str(text))
