"""Showing how a table is read, and asking where that is in doubt."""

from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, row
from explorer.story.problem_sentence import with_labels
from solvers.errors import InputError
from solvers.formats.preview import Preview


def question_with_answers(doubt: InputError, answered: Callable[[dict[str, Any]], None]) -> Any:
    """The question above a button for each answer, which hands its keywords to `answered`."""
    text = with_labels(str(doubt))
    buttons = (widgets.button(each["says"], partial(answered, each["keywords"]), "answer") for each in doubt.answers)
    return box("stack tight", markup(f'<p role="alert"><b>{escape(text)}</b></p>', "whole"), *buttons)


class RoleTable:
    """The first rows of a table, with a menu above each column that shows its role and can change it."""

    def __init__(self, changed: Callable[[dict[str, str]], None]) -> None:
        """`changed` gets each column's role, by what options call the column."""
        self._changed, self._roles = changed, dict[str, str]()
        self._menus, self._rows = row(classes="roles"), markup()
        self.panel = box("sheet", self._menus, self._rows, visible=False)

    def show(self, preview: Preview | None, offered: Sequence[str] = ()) -> None:
        self.panel.visible = preview is not None
        if preview is None:
            return
        self.panel.styles = {"--columns": str(len(preview.names))}
        lines = "".join(_line(cells, preview.has_header and not place) for place, cells in enumerate(preview.rows))
        columns = f'<col span="{len(preview.names)}">'
        self._rows.object = f'<table class="preview" aria-label="The first rows">{columns}{lines}</table>'
        roles = dict(zip(preview.names, preview.roles, strict=False))
        if list(roles.items()) != list(self._roles.items()):  # or the menu that was just used would lose the focus
            self._roles, titles = roles, {role: role for role in offered}
            fields = []
            for place, (name, role) in enumerate(roles.items(), 1):
                menu = widgets.select(f"Role of column {place}", titles, "role", value=role)
                fields.append(Field(menu, partial(self._change, name)))
            self._menus.objects = [field.panel for field in fields]

    def _change(self, name: str, role: str) -> None:
        self._roles = self._roles | {name: role}
        self._changed(self._roles)


def _line(cells: list[str], is_header: bool) -> str:
    tag = "th" if is_header else "td"
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def columns_with(roles: dict[str, str], *wanted: str) -> list[str]:
    """In the order of the wanted roles, and then in that of the table."""
    return [name for role in wanted for name in roles if roles[name] == role]


def conditions_for(roles: dict[str, str], where: Sequence[str], prefix: str = "") -> tuple[str, ...]:
    """The entries of `where` on the columns that are filters. One with no entry yet gets its bare name, which asks."""
    entries = []
    for name in columns_with(roles, "filter"):
        own = [each for each in where if each.partition("=")[0].removesuffix("!") == prefix + name]
        entries += own or [prefix + name]
    return tuple(entries)
