"""The first rows of a table, in which a click chooses a column."""

from collections.abc import Callable
from typing import Any

import param

from explorer.page.components.base import Component
from explorer.resources import script, style
from solvers.formats.preview import Preview


class ColumnPicker(Component):
    rows = param.List([])
    has_header = param.Boolean(False)
    chosen = param.List([], doc="At most two columns, counted from 0. A click replaces the one chosen longer ago.")

    _esm = script("column_picker")
    _stylesheets = [style("controls", "column_picker")]

    def __init__(self, picked: Callable[[list[int]], None]) -> None:
        super().__init__(sizing_mode="stretch_width", visible=False)
        self._picked = picked

    def show(self, preview: Preview | None) -> None:
        if preview:
            # The order of the clicks decides which column the next one replaces.
            chosen = self.chosen if set(self.chosen) == set(preview.ends) else list(preview.ends)
            self.param.update(rows=preview.rows, has_header=preview.has_header, chosen=chosen)
        self.visible = preview is not None

    def _handle_msg(self, column: Any) -> None:
        if column not in range(max(map(len, self.rows), default=0)):
            return
        if column in self.chosen:
            self.chosen = [other for other in self.chosen if other != column]
        else:
            self.chosen = [*self.chosen[-1:], int(column)]
        self._picked(self.chosen)
