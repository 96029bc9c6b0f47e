"""The rows of a table, from text or from a sheet, and samples of them."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice, takewhile

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.document import Document
from solvers.formats.common.headers import named_ends
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import (
    BETWEEN_TUPLES,
    COMMENT_SIGNS,
    SAMPLE_ROWS,
    Row,
    find_separator,
    split_rows,
    unquote_singles,
)
from solvers.formats.tabular import phylip
from solvers.support.wording import shortened

_FURTHER_ROWS = 3000
_LONGEST_SAMPLED_LINE = 20_000


@dataclass
class Table:
    all_rows: Callable[[], Iterator[Row]]
    separator: str
    options: ReadOptions
    spread_rows: Callable[[int], Iterator[Row]] | None = None
    """Rows at even distances from a line to the end, where these can be had without reading those between."""
    text: bytes = field(default=b"", repr=False)
    is_phylip: bool = False

    def __post_init__(self) -> None:
        self.is_csv = self.separator in (",", ";", "cells")
        first = list(_sampled(self.all_rows()))
        self.has_comments = self.options.comments
        if self.has_comments is None:
            self.has_comments = _marks_are_comments(first, is_csv=self.is_csv)
        self.remarks = list(takewhile(self._is_comment, first))
        self.sample = [row for row in first if not self._is_comment(row)]
        if not self.sample:
            raise InputError("there are no links in it")

    def rows(self, first_line: int = 0) -> Iterator[Row]:
        return (row for row in self.all_rows() if row.line >= first_line and not self._is_comment(row))

    def repeats(self, name: str) -> bool:
        """Whether the text has this cell a second time, however far down."""
        cells = re.finditer(re.escape(name.encode()) + rb"(?=[\s,;|\"]|$)", self.text)
        whole = (cell for cell in cells if self.text[cell.start() - 1 : cell.start()] in b' \t\n,;|"')
        return len(list(islice(whole, 2))) == 2

    def further_rows(self) -> tuple[list[Row], bool]:
        """Rows beyond the sample, and whether they are all. The top of a sorted table says little about the rest."""
        line = self.sample[-1].line + 1
        rows = list(islice(self.rows(line), _FURTHER_ROWS))
        are_all = len(rows) < _FURTHER_ROWS
        if self.spread_rows and not are_all:
            rows = [row for row in self.spread_rows(line) if not self._is_comment(row)]
        return rows, are_all

    def _is_comment(self, row: Row) -> bool:
        return row.is_marked and (bool(self.has_comments) or (self.options.comments is None and _is_remark(row)))


def _sampled(rows: Iterator[Row]) -> Iterator[Row]:
    """The first rows, however many comments come before them, but not too many cells."""
    unmarked = cells = 0
    for row in islice(rows, 100_000):
        yield row
        unmarked, cells = unmarked + (not row.is_marked), cells + len(row.cells)
        if unmarked >= SAMPLE_ROWS or (cells > 200_000 and unmarked > 5):
            return


def _is_remark(row: Row) -> bool:
    """Whether a row is a comment beyond doubt: its sign stands apart, as no name's does."""
    return row.is_marked and not re.match(r"[#%]\w", row.cells[0])


def _marks_are_comments(rows: list[Row], *, is_csv: bool) -> bool:
    """Whether rows such as `#a b` are comments, or links from a node with a name like a hashtag."""
    doubtful = [row for row in rows if row.is_marked and not _is_remark(row) and not named_ends(row.cells)]
    others = [row for row in rows if not row.is_marked and len(row.cells) > 1]
    if not doubtful:
        return True
    if not others:
        return not all(len(row.cells) > 1 and row.cells[1].startswith(COMMENT_SIGNS) for row in doubtful)
    if any(re.match(r"[#%]\w", cell) for row in others for cell in row.cells[:2]):
        return False
    if doubtful == rows[:1] and rows[0].cells[1 : len(others) + 1] == [row.cells[0] for row in others]:
        return len(others) < 2  # the titles of a matrix, as Mash writes them
    names, widths = {cell for row in others for cell in row.cells}, {len(row.cells) for row in others}
    for row in doubtful:
        # `#3 4` is a link that was switched off, but `#news alice` may well be a link.
        is_link_like = len(row.cells) in widths and row.cells[0][1:] not in names and not row.cells[0][1:].isdigit()
        if is_link_like and (row.cells[1] in names or (is_csv and row.line > others[0].line)):
            question = f"line {row.line}: {shortened(row.cells[0])!r} may be a name or the start of a comment"
            raise ChoiceNeeded(f"{question}; say whether such lines are comments", "comments")
    return True


def text_table(document: Document, *, of_neighbours: bool = False) -> Table:
    """`of_neighbours` is for lists of neighbours, in which `(0, 1)` is a node and not a link."""
    # Excel reads and writes a first line that names the separator.
    directive = re.match(r'"?sep=([^"\n])"?\n', document.head, re.IGNORECASE)
    marked = (Row(number, [text], text.startswith(("#", "%"))) for number, text in document.lines() if text.strip())
    sample = [(row.line, row.cells[0][:_LONGEST_SAMPLED_LINE]) for row in _sampled(marked)]
    separator = document.options.separator or (directive[1] if directive else find_separator(sample))
    if of_neighbours and separator == "brackets":
        separator = BETWEEN_TUPLES
    has_single_quotes = len(sample) > 0 and bool(re.match(r"\s*('[^']+'|“[^”]+”)\s*[,;|\t]", sample[-1][1]))

    is_phylip = separator in (" ", "runs of spaces") and phylip.recognises([text for _, text in sample])
    separator = " " if is_phylip else separator

    def split(lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        found = split_rows(lines, separator)
        return unquote_singles(found) if has_single_quotes else found

    def spread_rows(first_line: int) -> Iterator[Row]:
        for text in _spread_lines(document, first_line):
            with suppress(InputError):  # a line from within a quoted cell
                yield from split([(first_line, text)])

    def all_rows() -> Iterator[Row]:
        rows = split(islice(document.lines(), bool(directive), None))
        return phylip.whole_rows(rows) if is_phylip else rows

    return Table(all_rows, separator, document.options, spread_rows, document.data, is_phylip)


def _spread_lines(document: Document, first_line: int) -> Iterator[str]:
    data, start = document.data, document.offset_of_line(first_line)
    stride = (len(data) - start) // _FURTHER_ROWS
    while (end := data.find(b"\n", start)) >= 0:
        yield data[start:end][:_LONGEST_SAMPLED_LINE].decode(errors="ignore")
        start = data.find(b"\n", max(end, start + stride)) + 1 or len(data)
