"""nauty's graph6 and sparse6: one graph on each line, with six bits in each character. networkx decodes them."""

import re

import numpy as np

from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault
from solvers.support import limits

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
    import networkx as nx

    builder = Builder(document.options)
    lines = [(line, bare) for line, text in document.lines() if (bare := _HEADER.sub("", text, 1).strip())]
    document.check_wanted_graph(len(lines), builder.notes)
    line, word = lines[document.wanted_graph - 1] if lines else (1, "")
    if not (graph := _GRAPH.fullmatch(word)):
        raise fault(line, "expected a graph in graph6 or sparse6, which use only the characters from ? to ~")
    count, values = _count(graph), np.frombuffer(graph["links"].encode(), np.uint8) - _ZERO
    limits.NODES.check(count, f"line {line}: the count of {count:,}")
    if graph["sparse"]:  # each record is a link, but for one jump to each node and the padding
        limits.LINKS.check(6 * len(values) // (1 + max((count - 1).bit_length(), 1)) - count - 3, "the network")
    elif len(values) != _length(count):
        raise fault(line, f"{count:,} nodes need {_length(count):,} characters of links, but there are {len(values):,}")
    else:
        limits.LINKS.check(int(np.bitwise_count(values).sum()), "the network")
    decode = nx.from_sparse6_bytes if graph["sparse"] else nx.from_graph6_bytes
    links = list(decode(word.encode()).edges())
    limits.LINKS.check(len(links), "the network")
    builder.names = range(count)
    builder.join_all(np.array(links, np.int32).reshape(-1, 2))
    return builder


def _count(graph: re.Match[str]) -> int:
    size = graph["size"]
    digits = size[{1: 0, 4: 1, 8: 2}[len(size)] :]  # after the tildes that announce a longer number
    return sum((ord(digit) - _ZERO) << 6 * place for place, digit in enumerate(reversed(digits)))


def _length(count: int) -> int:
    return (count * (count - 1) // 2 + 5) // 6
