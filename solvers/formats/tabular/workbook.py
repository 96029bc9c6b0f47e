"""Excel workbooks (xlsx)."""

import datetime
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import named_ends, plain
from solvers.formats.common.unpacking import SeveralParts, damage_reported
from solvers.formats.tabular.node_table import table_beside
from solvers.formats.tabular.roles import is_node_table
from solvers.formats.tabular.table import Table
from solvers.formats.tabular.tables import read_table
from solvers.support.wording import counted

_TOP_ROWS = 50


def recognises(document: Document) -> bool:
    return document.is_workbook


def read(document: Document) -> Builder:
    with damage_reported("workbook"):
        sheets = sheets_of(document)
        sheet = sheet_of_links(document, sheets)
        try:
            builder = read_table(sheet.table())
        except InputError:
            sheet.check_formulas()  # they may be the cause
            raise
        sheet.check_formulas()
        builder.notes.insert(0, f"sheet {sheet.title!r}")
        others = {each.title: each for each in sheets if each is not sheet and each.top}
        if not (document.options.nodes or builder.points):
            if title := table_beside({title: each.top for title, each in others.items()}, document.options):
                builder.node_table = title, others[title].checked_rows()
    return builder


class Sheet:
    def __init__(self, document: Document, cells: Any) -> None:
        self.title: str = cells.title
        self._document, self._cells = document, cells
        self._has_blank_cells = False
        cells.reset_dimensions()  # the stored ones are often wrong
        self.top = list(islice(self.rows(), _TOP_ROWS))

    def table(self) -> Table:
        return Table(self.rows, "cells", self._document.options)

    def rows(self) -> Iterator[Row]:
        """Rows from the first column in use, padded because a sheet does not store empty cells."""
        top = [[_text(cell) for cell in cells] for cells in islice(self._cells.iter_rows(), _TOP_ROWS)]
        used = [index for cells in top for index, cell in enumerate(cells) if cell]
        start, width = min(used, default=0), max(used, default=0) + 1
        for number, cells in enumerate(self._cells.iter_rows(), 1):
            if number % 2048 == 0:
                self._document.progress("Reading the workbook", 0.0)
            self._has_blank_cells = self._has_blank_cells or any(map(_is_stored_blank, cells))
            texts = [_text(cell) for cell in cells[:width]]
            if any(texts[start:]):
                yield Row(number, (texts + [""] * width)[start:width], texts[start].startswith("# "))

    def checked_rows(self) -> list[Row]:
        rows = list(self.rows())
        self.check_formulas()
        return rows

    def check_formulas(self) -> None:
        """A program that writes formulas does not work them out, so they read as empty."""
        if not self._has_blank_cells:
            return
        formulas = _open(self._document, values=False)[self.title]
        formulas.reset_dimensions()
        places = []
        for shown, written in zip(self._cells.iter_rows(), formulas.iter_rows(), strict=True):
            self._document.progress("Reading the workbook", 0.0)
            for value, formula in zip(shown, written, strict=True):
                if formula.data_type == "f" and _is_stored_blank(value):
                    places.append(formula.coordinate)
        if places:
            question = (
                f"The sheet {self.title!r} has {counted(len(places), 'formula')} with no value, from {places[0]} on. "
                "A spreadsheet program adds the values when it saves the workbook. Can they be done without?"
            )
            self._document.options.reach.ask("formulas", question, "Yes, read those cells as empty.")


def sheets_of(document: Document) -> list[Sheet]:
    return [Sheet(document, cells) for cells in _open(document, values=True).worksheets]


def sheet_of_links(document: Document, sheets: list[Sheet]) -> Sheet:
    filled = [sheet for sheet in sheets if any(sum(map(bool, row.cells)) > 1 for row in sheet.top)]
    if not filled:
        for sheet in sheets:
            sheet.check_formulas()
        raise InputError("no sheet of the workbook has two columns in use")
    for candidates in (
        [sheet for sheet in sheets if sheet.title.casefold() == (document.options.member or "").casefold()],
        filled,
        [sheet for sheet in filled if plain(sheet.title) in ("edges", "links", "edgelist")],
        [sheet for sheet in filled if any(named_ends(row.cells) for row in sheet.top[:20])],
        [sheet for sheet in filled if not is_node_table(sheet.top, sheet.title)],
    ):
        if len(candidates) == 1:
            return candidates[0]
        if document.options.member and len(filled) > 1:
            break
    raise SeveralParts("workbook", "sheets", [sheet.title for sheet in filled])


def _open(document: Document, *, values: bool) -> Any:
    import openpyxl  # with defusedxml installed, it refuses XML entities

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions that it drops
        return openpyxl.load_workbook(document.stream, read_only=True, data_only=values)


def _is_stored_blank(cell: Any) -> bool:
    """A formula without a value is one, and so is an empty cell with a style. A formula that gave "" is not."""
    return cell.value is None and cell.data_type != "str" and hasattr(cell, "coordinate")


def _text(cell: Any) -> str:
    """A cell as the sheet shows it."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float) and "%" in (cell.number_format or ""):
        return f"{100 * value:.15g}%"
    if isinstance(value, int | float) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value).strip()
