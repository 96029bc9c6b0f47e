"""Telling what a table holds, which is links, points, a matrix or lists of neighbours, and reading it as that."""

import re
from itertools import islice

from solvers.errors import answer
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import as_number, is_measurement
from solvers.formats.common.checks import are_clients_first
from solvers.formats.common.document import Document, fault
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import axes_in, is_name_title
from solvers.formats.tabular import announced, matrices
from solvers.formats.tabular.header import Sample, find_sample, header_or_not, known_header, without_heading
from solvers.formats.tabular.links import read_links
from solvers.formats.tabular.points import read_points, sample_of_points
from solvers.formats.tabular.roles import TableOfPoints, find_ends, holds_points, survey_in
from solvers.formats.tabular.table import Table, text_table


def read(document: Document) -> Builder:
    return read_table(text_table(document))


def read_neighbour_lists(document: Document) -> Builder:
    """Each row is a node and then its neighbours, as networkx and Gephi write them."""
    return _read_lists(text_table(document, of_neighbours=True))


def content_of(table: Table) -> str:
    """The format that the options name, or else "points", "matrix", "adjlist" or "edges" by what the table holds."""
    options, rows = table.options, without_heading(table.sample)
    if options.format in ("points", "matrix", "adjlist"):
        return options.format
    if (header := known_header(table, rows)) and holds_points(table, Sample.below(header, rows)):
        return "points"
    if options.format in ("edges", "bipartite") or options.columns:
        return "edges"
    is_pairs = all(len(row.cells) == 2 and None not in map(as_number, row.cells) for row in rows[1:])
    are_measured = is_pairs and any(is_measurement(cell) for row in rows[1:] for cell in row.cells)
    if are_measured and options.reach.radius is not None:
        return "points"  # as links, they would have no lengths
    if table.document and all(re.search(r":( |$)", row.cells[0]) for row in rows):
        return "adjlist"
    return "matrix" if matrices.is_matrix(table) else "edges"


def read_table(table: Table) -> Builder:
    content = content_of(table)
    if content == "points":
        if table.options.reach.radius is None and not table.options.format:
            sample = sample_of_points(table)
            raise TableOfPoints.at(sample, axes_in(sample.titles))
        return read_points(table)
    if content != "edges":
        return matrices.read(table) if content == "matrix" else _read_lists(table)
    sample, counts = sample_of_links(table)
    return read_links(table, sample, ends_of(table, sample), counts)


def sample_of_links(table: Table) -> tuple[Sample, list[Row]]:
    """Also the rows above it that announce its size."""
    if table.konect:
        return Sample.below(None, table.sample), []
    if counts := announced.count_rows(table):
        return Sample.below(None, table.sample[len(counts) :]), counts
    return find_sample(table, table.sample), []


def ends_of(table: Table, sample: Sample) -> tuple[int, ...]:
    """With two sides, the sites come first."""
    options, titles = table.options, sample.titles
    ends = (0, 1) if table.konect and not options.columns else find_ends(table, sample)
    has_sides = options.reach.two_mode and len(ends) == 2 and max(ends) < len(titles)
    return ends[::-1] if has_sides and are_clients_first([titles[end] for end in ends], options) else ends


def _read_lists(table: Table) -> Builder:
    options, (top, *rest) = table.options, without_heading(table.sample)
    if rest and options.header is not False:
        sample = Sample.below(top, rest)
        if ends := survey_in(sample, is_told=bool(options.header)):
            return read_links(table, sample, ends)
        may_be_title = is_name_title(top.cells[0]) and all(top.cells[0] not in row.cells for row in rest)
        if options.header is None and may_be_title:
            raise header_or_not(top)
    # Where a gap comes before a node that has had its row, another graph may begin.
    graphs, heads, line = [list[list[str]]()], set[str](), 0
    for row in islice(table.rows(), bool(options.header), None):
        first, colon, second = row.cells[0].partition(": ")
        cells = [first, second, *row.cells[1:]] if colon else [first.removesuffix(":"), *row.cells[1:]]
        if not cells[0]:
            raise fault(row.line, "the row does not start with a node's name")
        if cells[0] in heads and row.line > line + 1 and table.document and "graphs" not in options.reach.accept:
            graphs, heads = [*graphs, []], set()
        graphs[-1].append(cells)
        heads.add(cells[0])
        line = row.line
    builder = Builder(options)
    builder.is_ordered = True
    chosen = graphs[0]
    if len(graphs) > 1 and table.document:
        together = answer("All of them: they are one graph.", accept="graphs")
        table.document.check_wanted_graph(len(graphs), builder.notes, together)
        chosen = graphs[table.document.wanted_graph - 1]
    for own, *named in chosen:
        node = builder.node(own)
        for name in filter(None, named):
            builder.join(node, builder.node(name))
    return builder
