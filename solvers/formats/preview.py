"""The first rows of a table of links, with the columns that would be read as its ends."""

from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from solvers.errors import InputError
from solvers.formats.common.document import Document
from solvers.formats.common.options import ReadOptions
from solvers.formats.companions import open_links
from solvers.formats.kinds import FORMATS, format_of
from solvers.formats.tabular import tables, workbook
from solvers.formats.tabular.table_shape import numbered_columns, with_row_names, without_title
from solvers.formats.tabular.table_source import Table, text_table
from solvers.support.progress import Progress, silent
from solvers.support.wording import shortened

_ROWS, _COLUMNS, _CHARACTERS = 6, 40, 24


@dataclass(frozen=True)
class Preview:
    rows: list[list[str]]
    has_header: bool
    ends: tuple[int, ...]
    """The columns of the ends, counted from 0. Empty if the user has yet to choose."""


def preview(file: IO[bytes], name: str, options: ReadOptions, progress: Progress = silent) -> Preview | None:
    """None for a file that has no columns to choose from."""
    with suppress(InputError):  # reading it says what is wrong
        document = open_links(file, name, options, progress).document
        if document.is_workbook:
            with workbook.damage_reported():
                return _preview(workbook.sheet_of_links(document, workbook.sheets_of(document)).table(), None)
        if format_of(document) is FORMATS["edges"]:
            return _preview(text_table(document), document)
    return None


def _preview(table: Table, document: Document | None) -> Preview | None:
    try:
        if tables.is_matrix(table) or tables.survey_in(table):
            return None
        shape = tables.shape_of(table, document)
    except InputError:
        top, *body = without_title(table.sample)
        rows, has_header = [with_row_names(top, body) if body else top, *body], bool(table.options.header)
        ends: tuple[int, ...] = numbered_columns(table.options.columns) or ()
    else:
        rows = [row for row in table.sample if row.line >= shape.first_line]
        rows, has_header, ends = [shape.header, *rows] if shape.header else rows, bool(shape.header), shape.ends
    cells = [[shortened(cell, _CHARACTERS) for cell in row.cells[:_COLUMNS]] for row in rows[:_ROWS]]
    return Preview(cells, has_header, tuple(dict.fromkeys(ends)))
