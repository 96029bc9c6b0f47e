"""Reading the counts of nodes and links that some edge lists start with."""

import re
from itertools import islice

import numpy as np

from solvers.errors import ChoiceNeeded
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import is_count, node_count_in
from solvers.formats.common.numbered import from_one, renumbered
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.tabular.table_source import Table

KONECT = re.compile(r"%\s*(?P<kind>sym|asym|bip)\s+\w+[^\n]*\n(?:%\s*(?P<links>\d+)\s+(\d+)\s+(\d+)\s*\n)?")
_SNAP = re.compile(r"^#\s*Nodes:\s*\d+\s+Edges:\s*(?P<links>\d+)", re.MULTILINE)


def check_link_count(head: str, builder: Builder) -> None:
    """SNAP and KONECT state the number of links in a comment, so a file that was cut short shows."""
    match = KONECT.match(head) or _SNAP.search(head[:5000])
    if match and is_count(match["links"] or "") and builder.link_count < int(match["links"]):
        builder.warnings.append(
            f"{int(match['links']):,} links are announced, but the file ends after {builder.link_count:,}."
        )


def declared_nodes(table: Table, sample: list[Row]) -> int:
    """The number of nodes, if the first row gives the numbers of nodes and links as programming contests do.

    Each link may then be listed once, or from both of its ends.
    """
    cells, options = sample[0].cells, table.options
    if options.header is False or len(cells) != 2 or not all(map(is_count, cells)):
        return 0
    nodes, links = map(int, cells)
    listed = len(sample) - 1
    if 2 * links < listed or (len(sample) < SAMPLE_ROWS and listed not in (links, 2 * links)) or links < 2:
        return 0
    lowest, highest, count, imbalance = nodes, 0, 0, 0
    for row in islice(table.rows(sample[0].line + 1), 2 * links + 1):
        if len(row.cells) < 2 or not (is_count(row.cells[0]) and is_count(row.cells[1])):
            return 0
        ends = int(row.cells[0]), int(row.cells[1])
        lowest, highest, count = min(lowest, *ends), max(highest, *ends), count + 1
        imbalance += hash(ends) - hash(ends[::-1])
        if highest > nodes - (lowest == 0) or (
            count == links + 1 and table.text.count(b"\n") > 2 * links + SAMPLE_ROWS
        ):
            return 0
    if count != links and (count != 2 * links or imbalance):
        return 0
    if options.header is None:
        question = f"line {sample[0].line}: '{nodes} {links}' may be a link, or the numbers of nodes and links"
        raise ChoiceNeeded(f"{question}; say whether there is a header", "header")
    return node_count_in(cells[0], sample[0].line)


def lone_counts(table: Table, sample: list[Row]) -> list[Row]:
    """The rows at the top that hold one number each, above pairs of numbers: that of nodes, then that of links."""
    top = [row for row in sample[:2] if len(row.cells) == 1 and is_count(row.cells[0])]
    below = sample[len(top) :]
    are_links = all(len(row.cells) > 1 and is_count(row.cells[0]) and is_count(row.cells[1]) for row in below)
    return top if below and are_links and table.options.header is not False else []


def counted_nodes(counts: list[Row], pairs: np.ndarray, builder: Builder) -> int:
    """The number of nodes that `lone_counts` give, or 0 if they do not fit the links."""
    row, (nodes, *links) = counts[0], (int(each.cells[0]) for each in counts)
    if links and links[0] != len(pairs):
        builder.warnings.append(f"{links[0]:,} links are announced, but there are {len(pairs):,}.")
    linked = len(renumbered(pairs)[0])
    fits = int(pairs.max()) <= nodes - (pairs.min() == 0)
    counts_links = not links and nodes == len(pairs)
    # A year is a number too, and would leave most nodes without links.
    if fits and (links or nodes == linked or (nodes <= 2 * linked and not counts_links)):
        return node_count_in(row.cells[0], row.line)
    if fits or not counts_links:
        builder.warnings.append(f"The {nodes} in line {row.line} was skipped, though it may count the nodes or links.")
    return 0


def number_konect(header: re.Match[str], pairs: np.ndarray, builder: Builder) -> None:
    """KONECT may state the numbers of nodes, and numbers the two sides of a bipartite network separately."""
    sizes = [node_count_in(size, 2) for size in header.groups()[2:] if size]
    if header["kind"] == "bip":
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
