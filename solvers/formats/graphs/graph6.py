"""nauty's graph6 and sparse6: one graph on each line, with six bits in each character."""

import re

import numpy as np

from solvers.errors import ChoiceNeeded
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault, is_count
from solvers.support import limits
from solvers.support.wording import counted

_HEADER = re.compile(r"\s*>>(?:graph|sparse)6<<")
_GRAPH = re.compile(r"(?P<sparse>:?)(?P<size>~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])(?P<links>[?-~]*)")
_ZERO = ord("?")


def recognises(document: Document) -> bool:
    """Without a header a graph is just a word, so every word must have the length that its first letter demands."""
    if _HEADER.match(document.head):
        return True
    if not re.fullmatch(r"[:?-~\n]+", document.head):
        return False
    graphs = [_GRAPH.fullmatch(word) for word in document.data.decode().split(maxsplit=50)[:50]]
    return all(graph and (graph["sparse"] or len(graph["links"]) == _length(_count(graph))) for graph in graphs)


def read(document: Document) -> Builder:
    lines = ((line, bare) for line, text in document.lines() if (bare := _HEADER.sub("", text, 1).strip()))
    member = document.options.member or ""  # unless it is a number, it has named a file in an archive
    wanted, line, word, total = int(member) if is_count(member) else 1, 1, "", 0
    for total, found in enumerate(lines, 1):
        if total == wanted:
            line, word = found
    if total and not word:
        raise ChoiceNeeded(f"there is no graph {wanted}; it holds {counted(total, 'graph')}, counted from 1", "member")
    graph = _GRAPH.fullmatch(word)
    if not graph:
        raise fault(line, "expected a graph in graph6 or sparse6, which use only the characters from ? to ~")
    count, values = _count(graph), np.frombuffer(graph["links"].encode(), np.uint8) - _ZERO
    limits.NODES.check(count, f"line {line}: the count of {count:,}")
    if not graph["sparse"] and len(values) != _length(count):
        raise fault(line, f"{count:,} nodes need {_length(count):,} characters of links, but there are {len(values):,}")
    pairs = _sparse_links(values, count) if graph["sparse"] else _dense_links(values, count)
    limits.LINKS.check(len(pairs), "the network")
    builder = Builder(document.options)
    builder.names = range(count)
    builder.join_all(pairs.astype(np.int32))
    if is_count(member):
        builder.notes.append(f"graph {wanted:,} of {total:,}")
    elif total > 1:
        builder.warnings.append(f"The file holds {total:,} graphs, and only the first was read.")
        builder.notes.append("to read another graph, give its number as the option “member”")
    return builder


def _count(graph: re.Match[str]) -> int:
    size = graph["size"]
    digits = size[{1: 0, 4: 1, 8: 2}[len(size)] :]  # after the tildes that announce a longer number
    return sum((ord(digit) - _ZERO) << 6 * place for place, digit in enumerate(reversed(digits)))


def _length(count: int) -> int:
    return (count * (count - 1) // 2 + 5) // 6


def _bits(values: np.ndarray) -> np.ndarray:
    return np.unpackbits(values[:, None], axis=1)[:, 2:]


def _dense_links(values: np.ndarray, count: int) -> np.ndarray:
    """The bits are the matrix's upper triangle, column by column."""
    limits.LINKS.check(int(np.bitwise_count(values).sum()), "the network")
    filled = np.flatnonzero(values)
    characters, offsets = np.nonzero(_bits(values[filled]))
    places = 6 * filled[characters] + offsets
    places = places[places < count * (count - 1) // 2]
    column_starts = np.cumsum(np.arange(count))
    columns = np.searchsorted(column_starts, places, side="right")
    return np.column_stack([places - column_starts[columns - 1], columns])


def _sparse_links(values: np.ndarray, count: int) -> np.ndarray:
    """Each record is a bit that steps to the next node, and a number: a neighbour of it, or a later node to jump to."""
    width = 1 + max((count - 1).bit_length(), 1)
    length = 6 * len(values) // width
    limits.LINKS.check(length - count - 3, "the network")  # the others may be jumps and padding
    records = _bits(values).ravel()[: length * width].reshape(length, width)
    numbers = np.zeros(length, np.int64)
    for bits in records.T[1:]:
        numbers = 2 * numbers + bits
    steps = np.cumsum(records[:, 0], dtype=np.int64)
    jumped = np.maximum.accumulate(np.concatenate([[0], numbers - steps]))[:-1]
    nodes = steps + jumped
    is_link = (numbers <= nodes) & (nodes < count)
    return np.column_stack([numbers[is_link], nodes[is_link]])
