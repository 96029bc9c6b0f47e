"""The first rows of a table, in which a click chooses a column."""

from collections.abc import Callable
from functools import partial
from html import escape

from explorer.page.components.fields import Switches
from explorer.page.components.layout import box, markup, paragraph
from solvers.formats.preview import Preview

_HINTS = (
    "Click the two columns that hold the ends of the links.",
    "Click the column that holds the other end.",
    "The marked columns hold the ends of the links. Click others to change them.",
)


class ColumnPicker:
    """A button lies over each column of the rows. At most two are chosen, and a click replaces the older choice."""

    def __init__(self, picked: Callable[[list[int]], None]) -> None:
        self._picked, self._chosen, self._labels = picked, list[int](), list[str]()
        self._rows, self._hint, self._buttons = markup(), markup(), Switches("columns")
        self._sheet = box("sheet", self._rows, self._buttons.panel)
        self.panel = box("tight", self._sheet, self._hint, visible=False)

    def show(self, preview: Preview | None) -> None:
        self.panel.visible = preview is not None
        if preview:
            self._labels = [f"Column {column + 1}" for column in range(max(map(len, preview.rows), default=0))]
            self._sheet.styles = {"--columns": str(len(self._labels))}
            tags = ["th" if preview.has_header else "td", *["td"] * len(preview.rows)]
            cells = (
                "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
                for tag, row in zip(tags, preview.rows, strict=False)
            )
            lines = "".join(f"<tr>{each}</tr>" for each in cells)
            columns = f'<col span="{len(self._labels)}">'
            self._rows.object = f'<table class="preview" aria-label="The first rows">{columns}{lines}</table>'
            self._mark(self._chosen if set(self._chosen) == set(preview.ends) else list(preview.ends))

    def _mark(self, chosen: list[int]) -> None:
        self._chosen, self._hint.object = chosen, paragraph(_HINTS[len(chosen)], "help")
        actions = {label: partial(self._click, column) for column, label in enumerate(self._labels)}
        self._buttons.offer(actions, [f"Column {column + 1}" for column in chosen])

    def _click(self, column: int) -> None:
        others = [other for other in self._chosen if other != column]
        self._mark(others if column in self._chosen else [*others[-1:], column])
        self._picked(self._chosen)
