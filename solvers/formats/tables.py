"""Tables of links: edge lists, CSV and TSV, with the conventions of SNAP, KONECT, STRING and Gephi."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile

import numpy as np

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats import matrices
from solvers.formats.builder import Builder
from solvers.formats.document import Document, as_number, fault, is_count, node_count_in
from solvers.formats.headers import is_total, named_ends, plain
from solvers.formats.numbered import from_one, renumbered, scan_pairs
from solvers.formats.options import ReadOptions
from solvers.formats.rows import SAMPLE_ROWS, Row, find_separator, separator_name, split_rows, unquote_singles
from solvers.formats.table_shape import Shape, find_shape, is_remark, marks_are_comments, without_title
from solvers.support.wording import counted, shortened

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+\w+[^\n]*\n(?:%\s*\d+\s+(\d+)\s+(\d+)\s*\n)?")


@dataclass
class Table:
    """Rows from text or from a sheet."""

    all_rows: Callable[[], Iterator[Row]]
    separator: str
    options: ReadOptions

    def __post_init__(self) -> None:
        self.is_csv = self.separator in (",", ";", "cells")
        first = list(_sampled(self.all_rows()))
        self.has_comments = self.options.comments
        if self.has_comments is None:
            self.has_comments = marks_are_comments(first, is_csv=self.is_csv)
        self.remarks = list(takewhile(self._is_comment, first))
        self.sample = [row for row in first if not self._is_comment(row)]
        if not self.sample:
            raise InputError("there are no links in it")

    def rows(self, first_line: int = 0) -> Iterator[Row]:
        return (row for row in self.all_rows() if row.line >= first_line and not self._is_comment(row))

    def _is_comment(self, row: Row) -> bool:
        return row.is_marked and (bool(self.has_comments) or (self.options.comments is None and is_remark(row)))


def _sampled(rows: Iterator[Row]) -> Iterator[Row]:
    """The first rows, however many comments come before them, but not too many cells."""
    unmarked = cells = 0
    for row in islice(rows, 100_000):
        yield row
        unmarked, cells = unmarked + (not row.is_marked), cells + len(row.cells)
        if unmarked >= SAMPLE_ROWS or (cells > 200_000 and unmarked > 5):
            return


def text_table(document: Document) -> Table:
    # Excel reads and writes a first line that names the separator.
    directive = re.match(r'"?sep=([^"\n])"?\n', document.head, re.IGNORECASE)
    marked = (Row(number, [text], text.startswith(("#", "%"))) for number, text in document.lines() if text.strip())
    sample = [(row.line, row.cells[0][:20_000]) for row in _sampled(marked)]
    separator = document.options.separator or (directive[1] if directive else find_separator(sample))
    has_single_quotes = len(sample) > 0 and bool(re.match(r"\s*('[^']+'|“[^”]+”)\s*[,;|\t]", sample[-1][1]))

    def rows() -> Iterator[Row]:
        found = split_rows(islice(document.lines(), bool(directive), None), separator)
        return unquote_singles(found) if has_single_quotes else found

    return Table(rows, separator, document.options)


def read(document: Document) -> Builder:
    return read_table(text_table(document), document)


def read_matrix(document: Document) -> Builder:
    return _read_matrix(text_table(document))


def read_neighbour_lists(document: Document) -> Builder:
    """Each row is a node and then its neighbours, as networkx and Gephi write them."""
    builder = Builder()
    for row in text_table(document).rows():
        first, colon, second = row.cells[0].partition(": ")
        cells = [first, second, *row.cells[1:]] if colon else [first.removesuffix(":"), *row.cells[1:]]
        if not cells[0]:
            raise fault(row.line, "the row does not start with a node's name")
        node = builder.node(cells[0])
        for cell in filter(None, cells[1:]):
            builder.join(node, builder.node(cell))
    return builder


def read_table(table: Table, document: Document | None) -> Builder:
    """Read a table of links or an adjacency matrix, whichever it is. `document` is its text, if it has any."""
    options = table.options
    sample = without_title(table.sample)
    if options.format == "matrix":
        return _read_matrix(table)
    if options.format != "edges" and not options.columns and not named_ends(sample[0].cells):
        if matrices.is_matrix(sample, lambda: sum(1 for _ in table.rows(sample[0].line))):
            return _read_matrix(table)
        if document and all(re.search(r":( |$)", row.cells[0]) for row in sample):
            return read_neighbour_lists(document)
    builder = Builder()
    declared = _declared_counts(table, sample)
    shape = find_shape(
        sample[bool(declared) :],
        table.remarks,
        options if not declared else ReadOptions(header=False),
        is_csv=table.is_csv,
    )
    _describe(table, shape, builder)
    konect = _KONECT.match(document.head) if document else None
    pairs = None
    if document and shape.ends == (0, 1) and len(table.separator) == 1 and table.separator.isascii():
        comments = b"#%" if table.has_comments else b""
        pairs = scan_pairs(document, shape.first_line, comments=comments, separator=table.separator)
    if pairs is None:
        _read_rows(table, shape, builder, two_sided=bool(konect and konect[1] == "bip"))
    elif konect:
        _number_konect(konect, pairs, builder)
    elif declared:
        first = 0 if pairs.min() == 0 else 1
        builder.names = range(first, first + declared)
        builder.join_all((pairs - first).astype(np.int32))
    else:
        builder.names, pairs = renumbered(pairs)
        builder.join_all(pairs)
    return builder


def _read_matrix(table: Table) -> Builder:
    sample = without_title(table.sample)
    builder = matrices.read_rows(lambda: table.rows(sample[0].line), table.options.header)
    builder.notes.insert(0, "an adjacency matrix")
    return builder


def _declared_counts(table: Table, sample: list[Row]) -> int:
    """The number of nodes, if the first row gives the numbers of nodes and links as programming contests do."""
    cells, options = sample[0].cells, table.options
    if options.header is False or options.columns or len(cells) != 2 or not all(map(is_count, cells)):
        return 0
    nodes, links = map(int, cells)
    if links < len(sample) - 1 or (len(sample) < SAMPLE_ROWS and links != len(sample) - 1) or links < 2:
        return 0
    lowest, highest, count = nodes, 0, 0
    for row in islice(table.rows(sample[0].line + 1), links + 1):
        if len(row.cells) < 2 or not (is_count(row.cells[0]) and is_count(row.cells[1])):
            return 0
        ends = int(row.cells[0]), int(row.cells[1])
        lowest, highest, count = min(lowest, *ends), max(highest, *ends), count + 1
        if highest > nodes - (lowest == 0):
            return 0
    if count != links:
        return 0
    if options.header is None:
        question = f"line {sample[0].line}: '{nodes} {links}' may be a link, or the numbers of nodes and links"
        raise ChoiceNeeded(f"{question}; say whether there is a header", "header")
    return node_count_in(cells[0], sample[0].line)


def _describe(table: Table, shape: Shape, builder: Builder) -> None:
    header, (first, second) = shape.header, shape.ends
    body = [row for row in table.sample if row.line >= shape.first_line]
    if table.separator != "cells":
        builder.notes.append(f"separated by {separator_name(table.separator)}")
    if header and max(first, second) < len(header.cells):
        builder.notes.append(
            f"links from the columns {shortened(header.cells[first])!r} and {shortened(header.cells[second])!r}"
        )
    else:
        builder.notes.append(
            f"links from columns {first + 1} and {second + 1}" + ("" if header else ", with no header")
        )
    if titles := sum(row.line < shape.first_line and row != header for row in table.sample):
        builder.notes.append(f"{counted(titles, 'row')} at the top skipped")
    if table.separator == "arrows":
        return
    extras = [cell for row in body for index, cell in enumerate(row.cells) if index > max(shape.ends) and cell]
    builder.weighted = any(as_number(cell) is not None or "weight" in cell for cell in extras)
    if any(as_number(cell) is None for cell in extras):
        builder.notes.append("other columns ignored")
    remarks = " ".join(cell for row in table.remarks for cell in row.cells).lower()
    builder.directed = bool(re.search(r"\b(directed|asym)\b", remarks)) or "directed" in set(map(plain, extras))


def _read_rows(table: Table, shape: Shape, builder: Builder, *, two_sided: bool) -> None:
    (first, second), lone = shape.ends, 0
    needed, titles = max(shape.ends), shape.header.cells if shape.header else None
    for line, cells, _ in table.rows(shape.first_line):
        if len(cells) <= needed:
            raise fault(line, f"a link needs two names, but found only {shortened(' '.join(cells))!r}")
        if cells == titles:  # tables joined end to end
            continue
        one, other = cells[first], cells[second]
        if table.separator == "arrows" and all(cells):
            for pair in pairwise(cells):
                builder.link(*pair)
        elif one and other:
            builder.link(*((f"L{one}", f"R{other}") if two_sided else (one, other)))
        elif is_total(one or other):
            builder.notes.append(f"the totals in line {line} skipped")
        elif one or other:
            builder.node(one or other)
            lone += 1
        else:
            raise fault(line, f"columns {first + 1} and {second + 1} should hold the ends of a link, but are empty")
    if lone and not builder.link_count:
        raise fault(shape.first_line, f"no row has names in both of the columns {first + 1} and {second + 1}")
    if lone:
        builder.notes.append(f"{counted(lone, 'row')} with an empty end read as a node without that link")


def _number_konect(header: re.Match[str], pairs: np.ndarray, builder: Builder) -> None:
    """KONECT may state the numbers of nodes, and numbers the two sides of a bipartite network separately."""
    sizes = [node_count_in(size, 2) for size in header.groups()[1:] if size]
    if header[1] == "bip":
        sides = [renumbered(pairs[:, [side]]) for side in (0, 1)]
        if sizes and (indices := from_one(pairs, *sizes)) is not None:
            sides = [(np.arange(1, size + 1), indices[:, [side]]) for side, size in enumerate(sizes)]
        builder.names = [f"{letter}{name}" for letter, side in zip("LR", sides, strict=True) for name in side[0]]
        builder.join_all(np.hstack([sides[0][1], sides[1][1] + len(sides[0][0])]))
        builder.notes.append("bipartite, so the two sides' numbers were prefixed with L and R")
    elif sizes and (indices := from_one(pairs, max(sizes), max(sizes))) is not None:
        builder.names = range(1, max(sizes) + 1)
        builder.join_all(indices)
    else:
        builder.names, indices = renumbered(pairs)
        builder.join_all(indices)
