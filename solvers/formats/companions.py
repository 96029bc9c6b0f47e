"""Finding the file of links in an archive, and a table of nodes there or in a second file."""

import io
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

from solvers.errors import InputError, prefixed
from solvers.formats.common.document import Document
from solvers.formats.common.options import DataFile, ReadOptions, about_table
from solvers.formats.common.rows import Row, find_separator, split_rows, starts_like_comment
from solvers.formats.common.unpacking import SeveralParts, damage_reported, seekable, unpack
from solvers.formats.kinds import ENDINGS
from solvers.formats.tabular import workbook
from solvers.formats.tabular.node_table import table_beside
from solvers.formats.tabular.roles import is_node_table
from solvers.formats.tabular.table import text_table
from solvers.support.progress import Progress

_TABLE_ENDING = re.compile(r"\.(csv|tsv|txt|tab|nodes)(\.(gz|bz2|xz))?$", re.IGNORECASE)
_MOST_TABLES = 8
"""Looking into a packed file may mean unpacking all before it."""
_TOP_LINES = 50


class Links(NamedTuple):
    document: Document
    packing: str
    """How the file was packed, for the graph's notes."""
    node_table: tuple[str, list[Row]] | None


def open_links(file: IO[bytes], name: str, options: ReadOptions, progress: Progress) -> Links:
    file, member = seekable(file), options.member
    try:
        unpacked = unpack(file, name, member, ENDINGS, progress)
    except SeveralParts as several:
        tops = _tops(file, several.names, progress)
        others = [each for each in several.names if not is_node_table(tops.get(each, []), each)]
        if len(others) != 1:
            raise
        member = others[0]
        unpacked = unpack(file, name, member, ENDINGS, progress)
    node_table = None
    if not options.nodes and (tops := _tops(file, unpacked.beside, progress)):
        if found := table_beside(tops, options):
            with about_table("nodes"):
                node_table = found, _node_rows(file, found, found, options.for_table("nodes"), progress)
        unpacked = unpack(file, name, member, ENDINGS, progress)  # the looks have moved the archive's position
    document = Document(unpacked, options, progress)
    packing = f" ({unpacked.name}, unpacked from {' and '.join(unpacked.layers)})" if unpacked.layers else ""
    return Links(document, packing, node_table)


def read_node_file(nodes: DataFile, options: ReadOptions, progress: Progress, *, is_list: bool = False) -> list[Row]:
    """A list of names, unlike a table, is read line by line if it cannot be split into cells."""
    try:
        with Path(nodes.name).open("rb") if nodes.content is None else io.BytesIO(nodes.content) as file:
            return _node_rows(file, Path(nodes.name).name, None, options, progress, is_list)
    except OSError as error:
        raise InputError(f"cannot read {nodes.name!r}: {error.strerror}") from None


def _node_rows(
    file: IO[bytes], name: str, member: str | None, options: ReadOptions, progress: Progress, is_list: bool = False
) -> list[Row]:
    with prefixed(name):
        document = Document(unpack(file, name, member, ENDINGS, progress), replace(options, comments=False), progress)
        rows = _sheet_of_nodes(document) if document.is_workbook else _text_of_nodes(document, is_list)
        if not (rows or is_list):
            raise InputError("there are no nodes in it")
    return rows


def _text_of_nodes(document: Document, is_list: bool) -> list[Row]:
    if not document.data.strip():
        return []
    try:
        rows = list(text_table(document).rows())
    except InputError:
        if not is_list:
            raise
        rows = []
    if is_list and not (rows and all(row.text for row in rows)):  # R's and Python's lists are no tables
        lines = ((number, text) for number, text in document.lines() if text.strip())
        return [Row(number, [text.strip()], starts_like_comment(text), text) for number, text in lines]
    return rows


def _sheet_of_nodes(document: Document) -> list[Row]:
    with damage_reported("workbook"):
        sheets = [sheet for sheet in workbook.sheets_of(document) if sheet.top]
        likely = [sheet for sheet in sheets if is_node_table(sheet.top, sheet.title)] or sheets
        return likely[0].checked_rows() if likely else []


def _tops(file: IO[bytes], names: list[str], progress: Progress) -> dict[str, list[Row]]:
    """The first rows of those of an archive's files that are tables."""
    tables, tops = [name for name in names if _TABLE_ENDING.search(name)], {}
    for name in tables if len(tables) <= _MOST_TABLES else []:
        with suppress(InputError):  # then it is no table of nodes, and need not be read
            head = Document(unpack(file, name, name, ENDINGS, progress), ReadOptions(), progress).head
            lines = [line for line in enumerate(head.split("\n"), 1) if not starts_like_comment(line[1])][:_TOP_LINES]
            tops[name] = list(split_rows(lines, find_separator(lines)))
    return tops
