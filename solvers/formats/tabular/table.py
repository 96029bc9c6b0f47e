"""The rows of a table, from text or from a sheet, and samples of them."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import Document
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
from solvers.formats.common.titles import named_ends
from solvers.support.wording import shortened

FURTHER_ROWS = 3000
_LONGEST_SAMPLED_LINE = 20_000
_MANY_ROWS = 50_000
"""From here on, pandas makes up for the time that it takes to import."""
_COMMENTS = (b"\n#", b"\n%", b" # ")
_KONECT = re.compile(r"%\s*(?P<kind>sym|asym|bip)\s+\w+[^\n]*\n(?:%\s*(?P<links>\d+)\s+(\d+)\s+(\d+)\s*\n)?")
_DISTANCE = re.compile(r"-?\d+\.\d+(?:[eE][-+]?\d+)?|NA")


@dataclass
class Table:
    all_rows: Callable[[], Iterator[Row]]
    separator: str
    """Of text, a character or the name of a pattern. Otherwise "cells" for a sheet, and "frame" for pandas."""
    options: ReadOptions
    document: Document | None = None
    spread_rows: Callable[[int], Iterator[Row]] | None = None
    """Rows at even distances from a line to the end, where these can be had without reading those between."""
    typed_rows: Callable[[], Iterator[Row]] | None = None
    """The rows of a pandas table with its own values, so that names keep their types."""
    is_phylip: bool = False

    def __post_init__(self) -> None:
        self.konect = _KONECT.match(self.document.head) if self.document else None
        self.is_bipartite = self.options.format == "bipartite" or bool(self.konect and self.konect["kind"] == "bip")
        first = list(_sampled(self.all_rows()))
        self.has_comments = self.options.comments
        if self.has_comments is None:
            self.has_comments = _marks_are_comments(first, is_csv=self.separator in (",", ";", "cells"))
        self.remarks = list(takewhile(self._is_comment, first))
        self.sample = [row for row in first if not self._is_comment(row)]
        if not self.sample:
            raise InputError("there are no links in it")

    def rows(self, first_line: int = 0) -> Iterator[Row]:
        return (row for row in self.all_rows() if row.line >= first_line and not self._is_comment(row))

    def link_rows(self, first_line: int) -> Iterator[Row]:
        if self.typed_rows:
            return (row for row in self.typed_rows() if row.line >= first_line)
        return self.rows(first_line)

    def line_count(self) -> int:
        """The number of the last line that holds anything."""
        return self.document.data.rstrip().count(b"\n") + 1 if self.document else max(row.line for row in self.rows())

    def frames(self, first_line: int, places: list[int]) -> Iterator[Any]:
        """These columns of a long text, in pieces that pandas reads. They end early unless each line is a plain row."""
        if not self.document or len(self.separator) > 1 or self.line_count() - first_line < _MANY_ROWS:
            return
        import pandas as pd

        data, text = self.document.data, io.BytesIO(self.document.data)
        if any(data.find(sign, text.seek(self.document.offset_of_line(first_line))) >= 0 for sign in _COMMENTS):
            return
        with suppress(ValueError):  # a quotation mark is misplaced, and the rows say where
            for frame in pd.read_csv(
                text, sep=r"\s+" if self.separator == " " else self.separator, header=None, usecols=places,
                dtype=object, na_filter=False, skipinitialspace=True, chunksize=2**18,
            ):  # fmt: skip
                self.document.progress("Reading the file", text.tell() / len(data))
                yield frame

    def columns(self, first_line: int, places: list[int]) -> tuple[np.ndarray, list[list[Any]]]:
        """The lines of the rows, and these of their columns."""
        frames = list(self.frames(first_line, places))
        if frames and (count := sum(map(len, frames))) == self.line_count() - first_line + 1:
            cells = [[cell for frame in frames for cell in frame[place].tolist()] for place in places]
            return first_line + np.arange(count, dtype=np.int32), cells
        lines, columns = [], [list[Any]() for _ in places]
        for row in self.rows(first_line):
            lines.append(row.line)
            for place, column in zip(places, columns, strict=True):
                column.append(row.cell(place, None))
        return np.array(lines, np.int32), columns

    def repeats(self, name: str) -> bool:
        """Whether the text has this cell a second time, however far down."""
        text = self.document.data if self.document else b""
        cells = re.finditer(re.escape(name.encode()) + rb"(?=[\s,;|\"]|$)", text)
        whole = (cell for cell in cells if text[cell.start() - 1 : cell.start()] in b' \t\n,;|"')
        return len(list(islice(whole, 2))) == 2

    def further_rows(self) -> tuple[list[Row], bool]:
        """Rows beyond the sample, and whether they are all. The top of a sorted table says little about the rest."""
        line = self.sample[-1].line + 1
        rows = list(islice(self.rows(line), FURTHER_ROWS))
        are_all = len(rows) < FURTHER_ROWS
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
            raise Doubt(
                f"line {row.line}: is {shortened(row.cells[0])!r} a name, or the start of a comment?",
                answer("Such lines are comments.", comments=True),
                answer("It is a name.", comments=False),
            )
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

    is_phylip = separator in (" ", "runs of spaces") and _is_phylip([text for _, text in sample])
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
        return _phylip_rows(rows) if is_phylip else rows

    return Table(all_rows, separator, document.options, document, spread_rows, is_phylip=is_phylip)


def _spread_lines(document: Document, first_line: int) -> Iterator[str]:
    data, start = document.data, document.offset_of_line(first_line)
    stride = (len(data) - start) // FURTHER_ROWS
    while (end := data.find(b"\n", start)) >= 0:
        yield data[start:end][:_LONGEST_SAMPLED_LINE].decode(errors="ignore")
        start = data.find(b"\n", max(end, start + stride)) + 1 or len(data)


def _is_phylip(lines: list[str]) -> bool:
    """Whether a count stands above a square of distances, or above a lower triangle."""
    if len(lines) < 4 or not is_count(lines[0].strip()) or lines[1][:1].isspace():
        return False
    rows = _phylip_rows(Row(number, text.split(), text=text) for number, text in enumerate(lines))
    size, (_, *body) = int(lines[0]), (row.cells[1:] for row in rows)
    widths = [len(cells) for cells in body[:3]]
    return (size > 2 and widths[:1] == [size]) or widths in ([0, 1, 2], [1, 2, 3])


def _phylip_rows(lines: Iterator[Row]) -> Iterator[Row]:
    """The count, and then each name with all its distances. Names may hold spaces, and rows go on in further lines."""
    row = next(lines)
    for line in lines:
        # In the strict form a name has ten places, and the first distance may touch it.
        name, rest = line.text[:10], line.text[10:].split()
        touches = name[-1:].strip() and re.match(r"\d\.\d{3}", line.text[10:])
        if touches and not _DISTANCE.fullmatch(name.split()[-1] + rest[0]):
            line = line._replace(cells=[*name.split(), *rest])
        words = len(line.cells)
        while words and _DISTANCE.fullmatch(line.cells[words - 1]):
            words -= 1
        if not words and line.text[:1].isspace():
            row.cells.extend(line.cells)
        else:
            yield row
            words = max(words, 1)
            row = line._replace(cells=[" ".join(line.cells[:words]), *line.cells[words:]])
    yield row
