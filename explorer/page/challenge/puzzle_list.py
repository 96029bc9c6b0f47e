"""The list of Challenge's puzzles."""

from collections.abc import Callable
from typing import Any

import param

from explorer.page.components.base import Component
from explorer.resources import script, style
from explorer.session.puzzles import PUZZLES


class Ladder(Component):
    """Its last entry, whose name is empty, is the page's own network."""

    rungs = param.List([])
    own = param.String("", doc="A line about the page's own network.")
    current = param.String("")
    solved = param.List([], doc="In this visit. The browser adds those that it remembers.")

    _esm = script("ladder")
    _stylesheets = [style("controls", "ladder")]

    def __init__(self, pick: Callable[[str], None]) -> None:
        rungs = [{"name": name, **puzzle._asdict()} for name, puzzle in PUZZLES.items()]
        super().__init__(rungs=rungs, sizing_mode="stretch_width")
        self._pick = pick

    def _handle_msg(self, name: Any) -> None:
        if name in ("", *PUZZLES):
            self._pick(name)
