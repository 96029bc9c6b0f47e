"""Excel workbooks (xlsx)."""

import datetime
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.builder import Builder
from solvers.formats.document import Document
from solvers.formats.headers import named_ends, plain
from solvers.formats.rows import Row
from solvers.formats.tables import Table, read_table
from solvers.support.progress import Cancelled
from solvers.support.wording import listed


def recognises(document: Document) -> bool:
    return document.is_workbook


def read(document: Document) -> Builder:
    import openpyxl  # with defusedxml installed, it refuses XML entities

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it drops
            book = openpyxl.load_workbook(document.stream, read_only=True, data_only=True)
        sheet = _choose_sheet(document, book.worksheets)
        builder = read_table(Table(lambda: _rows(document, sheet), "cells", document.options), None)
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error type of its own for damage
        raise InputError(f"the workbook is damaged ({type(error).__name__})") from error
    builder.notes.insert(0, f"sheet {sheet.title!r}")
    return builder


def _choose_sheet(document: Document, sheets: list[Any]) -> Any:
    tops = {sheet.title: list(islice(_rows(document, sheet), 20)) for sheet in sheets}
    filled = [sheet for sheet in sheets if any(sum(map(bool, row.cells)) > 1 for row in tops[sheet.title])]
    if not filled:
        raise InputError("no sheet of the workbook has two columns in use")
    for candidates in (
        [sheet for sheet in sheets if sheet.title.casefold() == (document.options.member or "").casefold()],
        filled,
        [sheet for sheet in filled if plain(sheet.title) in ("edges", "links", "edgelist")],
        [sheet for sheet in filled if any(named_ends(row.cells) for row in tops[sheet.title])],
    ):
        if len(candidates) == 1:
            return candidates[0]
        if document.options.member and len(filled) > 1:
            break
    raise ChoiceNeeded(
        f"the workbook has the sheets {listed([sheet.title for sheet in filled])}; say which to read", "member"
    )


def _rows(document: Document, sheet: Any) -> Iterator[Row]:
    """Rows from the first column in use, padded because a sheet does not store empty cells."""
    sheet.reset_dimensions()  # the stored ones are often wrong
    top = [[_text(cell) for cell in cells] for cells in islice(sheet.iter_rows(), 50)]
    used = [index for cells in top for index, cell in enumerate(cells) if cell]
    start, width = min(used, default=0), max(used, default=0) + 1
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number % 2048 == 0:
            document.progress("Reading the workbook", 0.0)
        texts = [_text(cell) for cell in cells[:width]]
        if any(texts[start:]):
            yield Row(number, (texts + [""] * width)[start:width], texts[start].startswith("# "))


def _text(cell: Any) -> str:
    """A cell as the sheet shows it."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value).strip()
