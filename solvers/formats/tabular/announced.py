"""The counts of nodes and links that some edge lists start with."""

import re

import numpy as np

from solvers.errors import Doubt, answer
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_count
from solvers.formats.common.document import check_link_count, count_in
from solvers.formats.common.numbered import from_one, renumbered
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.tabular.table import Table

_SNAP = re.compile(r"^#\s*Nodes:\s*\d+\s+Edges:\s*(?P<links>\d+)", re.MULTILINE)


def check_comment(table: Table, builder: Builder) -> None:
    """SNAP and KONECT state the number of links in a comment, so a file that was cut short shows."""
    match = table.konect or (table.document and _SNAP.search(table.document.head[:5000]))
    if match and is_count(match["links"] or ""):
        check_link_count(int(match["links"]), builder.link_count, builder.options)


def count_rows(table: Table) -> list[Row]:
    """The rows at the top that give the number of nodes, and perhaps then that of links, above pairs of numbers."""
    sample = table.sample
    top = [row for row in sample[:2] if len(row.cells) == 1 and is_count(row.cells[0])] or sample[:1]
    below = sample[len(top) :]
    are_links = all(len(row.cells) > 1 and is_count(row.cells[0]) and is_count(row.cells[1]) for row in below)
    if not (below and are_links and all(map(is_count, top[0].cells))) or len(top[0].cells) > 2:
        return []
    if len(top[0].cells) == 1:
        return top
    # As programming contests have it. Each link may then be listed once, or from both of its ends.
    nodes, links = map(int, top[0].cells)
    if table.options.header is False or links < 2 or len(below) > 2 * links:
        return []
    ends = [int(cell) for row in below for cell in row.cells[:2]]
    if max(ends) > nodes - (min(ends) == 0):
        return []
    listed = len(below) if len(sample) < SAMPLE_ROWS else table.line_count() - top[0].line
    is_both_ways = len(sample) >= SAMPLE_ROWS or sorted(ends[::2]) == sorted(ends[1::2])
    if not (listed == links or (listed == 2 * links and is_both_ways)):
        return []
    if table.options.header is None:
        raise _counts_or_not(top[0], "It is a link.")
    return top


def _counts_or_not(row: Row, otherwise: str) -> Doubt:
    return Doubt(
        f"line {row.line}: does {' '.join(row.cells)!r} give the numbers of nodes and links?"
        if len(row.cells) > 1
        else f"line {row.line}: is {row.cells[0]} the number of nodes, some of which have no links?",
        answer("Yes, it is a header that counts them.", header=True),
        answer(f"No. {otherwise}", header=False),
    )


def number_nodes(pairs: np.ndarray, counts: list[Row], builder: Builder) -> None:
    """Name the nodes by their numbers. If the `count_rows` say that there are more, those are added."""
    numbers, told = [int(cell) for row in counts for cell in row.cells], builder.options.header
    builder.names, indices = renumbered(pairs)
    builder.join_all(indices)
    if len(counts) > 1:
        check_link_count(numbers[1], len(pairs), builder.options)
    first = int(pairs.min() > 0) if numbers else 0
    if numbers and pairs.max() < first + numbers[0] and numbers[0] > len(builder.names):
        if told is None and len(numbers) == 1:
            raise _counts_or_not(counts[0], "Pass over it.")
        if told is not False:
            builder.names = range(first, first + count_in(counts[0].cells[0], counts[0].line, "nodes"))
            builder.join_all((pairs - first).astype(np.int32))


def number_konect(table: Table, pairs: np.ndarray, builder: Builder) -> None:
    """KONECT may state the numbers of nodes, and numbers the two sides of a bipartite network separately."""
    sizes = [count_in(size, 2, "nodes") for size in table.konect.groups()[2:] if size] if table.konect else []
    if table.is_bipartite:
        sides = [renumbered(pairs[:, [side]]) for side in (0, 1)]
        if sizes and (indices := from_one(pairs, *sizes)) is not None:
            sides = [(np.arange(1, size + 1), indices[:, [side]]) for side, size in enumerate(sizes)]
        builder.names = [f"{letter}{name}" for letter, side in zip("LR", sides, strict=True) for name in side[0]]
        builder.join_all(np.hstack([sides[0][1], sides[1][1] + len(sides[0][0])]))
    elif sizes and (indices := from_one(pairs, max(sizes), max(sizes))) is not None:
        builder.names = range(1, max(sizes) + 1)
        builder.join_all(indices)
    else:
        number_nodes(pairs, [], builder)
