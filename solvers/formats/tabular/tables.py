"""Tables of links: edge lists, CSV and TSV, with the conventions of SNAP, KONECT, STRING and Gephi."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from solvers.errors import ChoiceNeeded
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import MISSING, respelt
from solvers.formats.common.document import Document, as_number, fault
from solvers.formats.common.headers import doubts_about_sides, is_title_word, names_a_direction, plain
from solvers.formats.common.numbered import renumbered, scan_pairs
from solvers.formats.common.rows import Row, separator_name
from solvers.formats.tabular import announced, matrices, triangles
from solvers.formats.tabular.header_row import is_like_link
from solvers.formats.tabular.link_rows import TWO_WAY_KINDS, read_link_rows, unify_numbers
from solvers.formats.tabular.node_table import refuse_node_table
from solvers.formats.tabular.nominations import Nominations, likely_nominations, padding_warnings, titled_nominations
from solvers.formats.tabular.other_columns import ValueColumns, note_statuses, note_values, status_columns
from solvers.formats.tabular.points import holds_points
from solvers.formats.tabular.table_shape import Shape, find_shape, with_row_names, without_title
from solvers.formats.tabular.table_source import Table, text_table
from solvers.support.wording import counted, listed, shortened

_KIND_WORDS = [re.compile(word, re.IGNORECASE) for word in (rb"\bdirected", rb"undirected|mutual")]


def read(document: Document) -> Builder:
    return read_table(text_table(document), document)


def read_matrix(document: Document) -> Builder:
    return _read_matrix(text_table(document))


def read_neighbour_lists(document: Document) -> Builder:
    """Each row is a node and then its neighbours, as networkx and Gephi write them."""
    return _read_lists(text_table(document, of_neighbours=True))


def _read_lists(table: Table) -> Builder:
    if survey := survey_in(table):
        return _read_survey(table, *survey)
    top, *rest = table.sample
    if table.options.header is None and rest and is_title_word(top.cells[0]) and not is_like_link(top.cells, rest):
        question = f"line {top.line}: {listed(top.cells, 3)} may be titles or nodes"
        raise ChoiceNeeded(f"{question}; say whether there is a header", "header")
    builder, gaps = Builder(table.options), MISSING if table.options.missing else frozenset()
    builder.is_ordered = True
    for row in islice(table.rows(), bool(table.options.header), None):
        first, colon, second = row.cells[0].partition(": ")
        cells = [first, second, *row.cells[1:]] if colon else [first.removesuffix(":"), *row.cells[1:]]
        if not cells[0]:
            raise fault(row.line, "the row does not start with a node's name")
        node = builder.node(cells[0])
        for cell in cells[1:]:
            if cell and cell not in gaps:
                builder.join(node, builder.node(cell))
    if table.options.missing is None and (markers := sorted(each for each in MISSING if each in builder.known_names)):
        builder.warnings.append(
            f"{listed(markers)} was read as a node. If it marks a gap, turn the option “missing” on."
        )
    return builder


def survey_in(table: Table) -> tuple[Row, Nominations] | None:
    """The header and the columns, if the titles are such as name, friend 1 and friend 2."""
    options, (top, *body) = table.options, without_title(table.sample)
    if not body or options.header is False or options.columns or options.format == "edges":
        return None
    header = with_row_names(top, body)
    found = titled_nominations(header, body, is_told=options.format == "adjlist")
    if options.format == "adjlist" and options.header and all(len(row.cells) <= len(header.cells) for row in body):
        found = found or likely_nominations(header.cells, body)
    return (header, found) if found else None


def _read_survey(table: Table, header: Row, columns: Nominations) -> Builder:
    builder, lists = Builder(table.options), []
    builder.is_ordered = True
    for row in table.rows(header.line + 1):
        own, *named = (row.cells[place] if place < len(row.cells) else "" for place in (columns.own, *columns.named))
        if not own:
            raise fault(row.line, f"the row has no name in the column {shortened(header.cells[columns.own])!r}")
        named = [name for name in named if name and (name not in MISSING or table.options.missing is False)]
        node = builder.node(own)
        for name in named:
            builder.join(node, builder.node(name))
        lists.append([respelt(name) for name in (own, *named)])
    builder.notes.append(columns.note(header.cells))
    builder.warnings += padding_warnings(lists)
    unify_numbers(builder)
    return builder


def read_table(table: Table, document: Document | None) -> Builder:
    """Read a table of links or an adjacency matrix, whichever it is. `document` is its text, if it has any."""
    if table.options.format == "adjlist":  # a sheet
        return _read_lists(table)
    reach = table.options.reach
    has_radius = reach is not None and reach.radius is not None and not table.options.format
    if table.options.format == "points" or (has_radius and holds_points(table.sample, table.options.columns)):
        builder = Builder()
        builder.point_rows = list(table.rows())
        return builder
    if is_matrix(table):
        return _read_matrix(table)
    if document and table.options.format != "edges" and not table.options.columns:
        if all(re.search(r":( |$)", row.cells[0]) for row in without_title(table.sample)):
            return read_neighbour_lists(document)
    if survey := survey_in(table):
        return _read_survey(table, *survey)
    builder = Builder(table.options)
    builder.values.has_semicolons = table.separator == ";"
    shape, declared, counts = _layout(table, document)
    _describe(table, shape, builder)
    kinds = _kind_column(table, shape)
    _note_directions(table, shape, kinds, builder)
    konect = announced.KONECT.match(document.head) if document else None
    pairs = None
    is_mixed = document and kinds is not None and all(word.search(document.data) for word in _KIND_WORDS)
    if document and shape.ends == (0, 1) and len(table.separator) == 1 and table.separator.isascii() and not is_mixed:
        comments = b"#%" if table.has_comments else b""
        pairs = scan_pairs(document, shape.first_line, comments=comments, separator=table.separator)
    if document and pairs is not None and (statuses := status_columns(shape.titles, shape.ends)):
        text = document.data[document.offset_of_line(shape.first_line) :]
        if not note_statuses(text, table.separator, statuses, len(pairs), builder.values):
            pairs = None
    values = ValueColumns(shape.titles, _body(table, shape), shape.ends, builder.values)
    if pairs is not None and builder.values.keeps and not values.add_all(table.rows(shape.first_line), len(pairs)):
        pairs = None
    if pairs is None:
        read_link_rows(table, shape, builder, values, kinds, two_sided=bool(konect and konect["kind"] == "bip"))
    elif konect:
        announced.number_konect(konect, pairs, builder)
    else:
        _number_nodes(pairs, announced.counted_nodes(counts, pairs, builder) if counts else declared, builder)
    if document:
        announced.check_link_count(document.head, builder)
    return builder


def is_matrix(table: Table) -> bool:
    options = table.options
    if options.format in ("matrix", "edges") or options.columns:
        return options.format == "matrix"
    if table.is_phylip:
        return True
    sample = without_title(triangles.without_count(table.sample))
    if options.reach is not None and options.reach.two_mode and matrices.lists_sites(sample):
        return True
    return bool(triangles.find(table.sample)) or matrices.is_matrix(
        sample, lambda: sum(1 for _ in table.rows(sample[0].line))
    )


def shape_of(table: Table, document: Document | None) -> Shape:
    """Where a table of links has its header and its ends."""
    return _layout(table, document)[0]


def _layout(table: Table, document: Document | None) -> tuple[Shape, int, list[Row]]:
    """The shape, the number of nodes if the top row gives it with that of links, and rows that hold one count."""
    options, sample = table.options, without_title(table.sample)
    if document and announced.KONECT.match(document.head) and not options.columns:
        options = replace(options, columns=("1", "2"))
    if counts := announced.lone_counts(table, table.sample):
        return find_shape(table, table.sample[len(counts) :], replace(options, header=False)), 0, counts
    if declared := announced.declared_nodes(table, sample):
        return find_shape(table, sample[1:], replace(options, header=False)), declared, []
    if not options.columns and options.header is not False:
        refuse_node_table(sample)
    return find_shape(table, sample, options), 0, []


def _number_nodes(pairs: np.ndarray, declared: int, builder: Builder) -> None:
    if declared:
        first = 0 if pairs.min() == 0 else 1
        builder.names = range(first, first + declared)
        builder.join_all((pairs - first).astype(np.int32))
    else:
        builder.names, indices = renumbered(pairs)
        builder.join_all(indices)


def _read_matrix(table: Table) -> Builder:
    if triangle := triangles.find(table.sample):
        builder = matrices.read_rows(
            lambda: triangle.filled(table.rows),
            table.options,
            triangle.has_top,
            has_side=triangle.has_side,
            is_half=True,
        )
        builder.directed = builder.is_ordered = False
    else:
        first_line = without_title(triangles.without_count(table.sample))[0].line
        has_header = False if table.is_phylip else table.options.header
        builder = matrices.read_rows(
            lambda: table.rows(first_line), table.options, has_header, has_side=table.is_phylip
        )
    builder.notes.insert(0, "an adjacency matrix")
    return builder


def _body(table: Table, shape: Shape) -> list[Row]:
    """The sampled rows that hold links."""
    return [row for row in table.sample if row.line >= shape.first_line]


def _describe(table: Table, shape: Shape, builder: Builder) -> None:
    header, (first, second) = shape.header, shape.ends
    body = _body(table, shape)
    builder.warnings += shape.warnings
    if header and max(shape.ends) < len(header.cells) and table.options.reach and table.options.reach.two_mode:
        builder.warnings += doubts_about_sides(header.cells[first], header.cells[second])
    if table.separator != "cells":
        builder.notes.append(f"separated by {separator_name(table.separator)}")
    if header and first == second:
        builder.notes.append(f"links from the column {shortened(header.cells[first])!r}")
    elif header and max(first, second) < len(header.cells):
        builder.notes.append(
            f"links from the columns {shortened(header.cells[first])!r} and {shortened(header.cells[second])!r}"
        )
    else:
        builder.notes.append(
            f"links from columns {first + 1} and {second + 1}" + ("" if header else ", with no header")
        )
    if titles := sum(row.line < shape.first_line and not (header and row.line == header.line) for row in table.sample):
        builder.notes.append(f"{counted(titles, 'row')} at the top skipped")
    if table.separator == "arrows":
        return
    note_values(shape.titles, body, shape.ends, builder.values)
    extras = [cell for row in body for index, cell in enumerate(row.cells) if index > max(shape.ends) and cell]
    builder.weighted = any(as_number(cell) is not None or "weight" in cell for cell in extras)
    if any(as_number(cell) is None for cell in extras):
        builder.notes.append("other columns ignored")


def _kind_column(table: Table, shape: Shape) -> int | None:
    """Gephi says of each link whether it is directed."""
    body = [row.cells for row in _body(table, shape)]
    for place in range(min(map(len, body), default=0)):
        if place not in shape.ends and {cells[place].lower() for cells in body} <= {"directed", *TWO_WAY_KINDS}:
            return place
    return None


def _note_directions(table: Table, shape: Shape, kinds: int | None, builder: Builder) -> None:
    body = _body(table, shape)
    remarks = " ".join(cell for row in table.remarks for cell in row.cells).lower()
    extras = {plain(cell) for row in body for cell in row.cells[max(shape.ends) + 1 :]}
    builder.directed = bool(re.search(r"\b(directed|asym)\b", remarks)) or "directed" in extras
    builder.is_ordered = kinds is None and not re.search(r"\b(undirected|sym|bip)\b", remarks)
    builder.sounds_directed = table.separator == "arrows" or bool(
        shape.header and names_a_direction(shape.header.cells)
    )
