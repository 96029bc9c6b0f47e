"""Matrix Market files, including Network Repository's, which have one % and may lack or comment out the size line."""

import re
from collections.abc import Iterator
from itertools import chain

from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import missing_entry_warnings
from solvers.formats.common.document import (
    Document,
    as_number,
    fault,
    is_count,
    link_count_in,
    node_count_in,
    node_number,
)
from solvers.formats.common.numbered import from_one, scan_pairs
from solvers.support import limits
from solvers.support.wording import counted, shortened

_BANNER = re.compile(r"\s*(%+)\s*MatrixMarket([^\n]*)", re.IGNORECASE)
_COMMENTED_SIZE = re.compile(r"^%+[ \t]*(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t]*$", re.MULTILINE)

Rows = Iterator[tuple[int, list[str]]]


def recognises(document: Document) -> bool:
    if _BANNER.match(document.head):
        return True
    return document.ending == ".mtx" and _counts_the_rest(document)


def read(document: Document) -> Builder:
    banner = _BANNER.match(document.head)
    words = banner[2].lower().split() if banner else []
    rows = _rows(document)
    line, fields = next(rows, (1, []))
    builder = Builder(document.options)
    builder.values.is_matrix = True
    builder.directed = "general" in words
    is_standard = bool(banner and len(banner[1]) > 1)
    if "array" in words:
        if len(fields) != 2:
            raise fault(line, "expected the numbers of rows and columns")
        _read_array(rows, node_count_in(fields[0], line), node_count_in(fields[1], line), words, line, builder)
        return builder
    if len(fields) == 3 and (
        is_standard
        or ("pattern" in words and len(next(_rows(document, line), (0, []))[1]) != 3)
        or _counts_the_rest(document)
    ):
        size, first_line = fields, line + 1
    elif not fields:
        raise fault(line, "there is neither a size line nor an entry")
    else:
        rows, first_line = chain([(line, fields)], rows), line
        size = _size_without_its_line(document)
    height, width, declared = node_count_in(size[0], line), node_count_in(size[1], line), link_count_in(size[2], line)
    offset = _name_nodes(height, width, builder)
    is_quick = "pattern" in words and not builder.values.keeps
    pairs = from_one(scan_pairs(document, first_line, comments=b"%"), height, width) if is_quick else None
    if pairs is None:
        found = _read_entries(rows, height, width, offset, builder)
        builder.values.end_matrix(range(height), range(offset, offset + width), is_half="general" not in words)
    else:
        pairs[:, 1] += offset
        builder.join_all(pairs)
        found = len(pairs)
    if found != declared:
        raise fault(line, f"{declared:,} entries are announced, but there are {found:,}")
    return builder


def _rows(document: Document, after: int = 0) -> Rows:
    for line, text in document.lines():
        if line > after and (fields := text.replace(",", " ").split()) and fields[0][0] != "%":
            yield line, fields


def _counts_the_rest(document: Document) -> bool:
    rows = _rows(document)
    fields = next(rows, (0, []))[1]
    return len(fields) == 3 and all(map(is_count, fields)) and int(fields[2]) == sum(1 for _ in rows)


def _size_without_its_line(document: Document) -> list[str]:
    largest = count = 0
    for line, fields in _rows(document):
        largest = max(largest, *(node_number(field, limits.NODES.value, line) + 1 for field in fields[:2]))
        count += 1
    for height, width, entries in _COMMENTED_SIZE.findall(document.head):
        if is_count(height + width) and max(int(height), int(width)) >= largest:
            return [height, width, entries]
    return [str(largest), str(largest), str(count)]


def _name_nodes(height: int, width: int, builder: Builder) -> int:
    """Return where the columns' nodes start: a matrix that is not square links its rows to its columns."""
    if height == width:
        builder.names = range(1, height + 1)
        return 0
    limits.NODES.check(height + width, "the matrix")
    builder.names = [
        f"{side}{number + 1}" for side, count in (("row", height), ("col", width)) for number in range(count)
    ]
    builder.notes.append("not square, so read as links between rows and columns")
    builder.directed = False
    return height


def _is_unknown(values: list[str]) -> bool:
    return any(value.lower().lstrip("+-") in ("nan", "na", "inf", "infinity") for value in values)


def _numbers(values: list[str], line: int) -> list[float]:
    numbers = [number for value in values if (number := as_number(value.lower().replace("d", "e"))) is not None]
    if len(numbers) < len(values):
        raise fault(line, f"expected a number, but found {shortened(' '.join(values))!r}")
    return numbers or [1]


def _is_link(values: list[str], line: int) -> bool:
    return any(_numbers(values, line))


def _read_entries(rows: Rows, height: int, width: int, offset: int, builder: Builder) -> int:
    zeros = unknown = 0
    for line, fields in rows:
        if len(fields) < 2:
            raise fault(line, "an entry needs a row and a column")
        row, column = node_number(fields[0], height, line), node_number(fields[1], width, line)
        builder.weighted |= len(fields) > 2
        if _is_unknown(fields[2:]):
            unknown += 1
            continue
        if builder.values.keeps:
            builder.values.keep_cell(row, offset + column, _numbers(fields[2:], line)[0])
        if _is_link(fields[2:], line):
            builder.join(row, offset + column)
            if len(fields) > 2 and row != offset + column:
                builder.values.weigh(fields[2])
        else:
            zeros += 1
    if zeros:
        builder.notes.append(f"{counted(zeros, 'stored zero')} not taken as links")
    builder.warnings += missing_entry_warnings(unknown)
    return builder.link_count + zeros + unknown


def _read_array(rows: Rows, height: int, width: int, words: list[str], size_line: int, builder: Builder) -> None:
    """Dense values run down the columns; a symmetric matrix has only its lower triangle."""
    offset, is_general = _name_nodes(height, width, builder), "general" in words or height != width
    below, unknown = "skew-symmetric" in words, 0
    places = ((row, column) for column in range(width) for row in range(0 if is_general else column + below, height))
    for line, fields in rows:
        for values in [fields] if "complex" in words else [[field] for field in fields]:
            if (place := next(places, None)) is None:
                raise fault(line, "there are more values than the matrix has places")
            if _is_unknown(values):
                unknown += 1
                continue
            if builder.values.keeps:
                builder.values.keep_cell(place[0], offset + place[1], _numbers(values, line)[0])
            if _is_link(values, line):
                builder.join(place[0], offset + place[1])
                builder.weighted |= as_number(values[0]) != 1
                builder.describe_link({"value": values[0]})
    if next(places, None):
        raise fault(size_line, "the file ends before the matrix is full")
    builder.values.end_matrix(range(height), range(offset, offset + width), is_half=not is_general)
    builder.warnings += missing_entry_warnings(unknown)
