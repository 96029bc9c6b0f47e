"""Links as they are written on a blackboard: `1-2, 2-3, 4`.

`a-b` is a link, `a>b` or `a->b` an arc, `a-b-c` a path, and a name alone a node. Commas, semicolons or line breaks
stand between them. A name that holds one of these signs is put in double quotes, as in `"IL-2"-TNF`.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import is_moment, is_plain_whole
from solvers.formats.common.document import Document
from solvers.graph import Graph, with_arcs
from solvers.support import limits
from solvers.support.wording import shortened

_BARE = r'[^-–—>→,;\n"]+'
_TOKEN = re.compile(
    rf'[^\S\n]*"(?P<quoted>(?:[^"]|"")+)"[^\S\n]*|(?P<arc>->|[>→])|(?P<link>--|[-–—])|(?P<gap>[,;\n])|(?P<bare>{_BARE})|.'
)
_WORD = r'(?:[^-–—>→,;\s"]+|"[^"]+")'
_PATH = rf"{_WORD}(?: ?(?:->|--|[-–—>→]) ?{_WORD})+"
_SPACED = re.compile(rf"{_PATH}(?: +(?:{_PATH}|\d+))+")
"""`1-2 2-3 4`, with blanks where the commas belong."""
_SIGN = re.compile(r"[^-\s] ?[-–—>→]")
_LONGEST_LOOK = 4000


@dataclass(frozen=True)
class NamedLinks:
    """A small network by the names of its nodes. A link without a direction is an arc each way."""

    names: tuple[str, ...] = ()
    arcs: frozenset[tuple[str, str]] = frozenset()

    @classmethod
    def parse(cls, text: str) -> "NamedLinks":
        """The nodes come in the order in which the text first names them."""
        names, arcs = dict[str, None](), set[tuple[str, str]]()
        for path, is_one_way in _paths(text):
            names |= dict.fromkeys(path)
            for (tail, head), is_arc in zip(pairwise(path), is_one_way, strict=True):
                if tail != head:
                    arcs |= {(tail, head)} if is_arc else {(tail, head), (head, tail)}
        limits.NODES.check(len(names), "the network")
        limits.LINKS.check(len(arcs) // 2, "the network")
        return cls(tuple(names), frozenset(arcs))

    def pairs(self) -> list[tuple[int, int]]:
        """The arcs by the indices of their ends."""
        index = {name: node for node, name in enumerate(self.names)}
        return sorted((index[tail], index[head]) for tail, head in self.arcs)

    def graph(self) -> Graph:
        pairs = np.array(self.pairs(), np.int32).reshape(-1, 2)
        names = list(map(int, self.names)) if all(map(is_plain_whole, self.names)) else self.names
        graph = Graph.from_links(len(names), pairs, names=names)
        return graph if len(pairs) == 2 * graph.link_count else with_arcs(graph, pairs)

    def __str__(self) -> str:
        """The text that `parse` turns back into this, with the nodes in the same order."""
        names, pairs = list(map(_quoted, self.names)), set(self.pairs())
        earlier: list[list[int]] = [[] for _ in names]
        for first, second in sorted({(min(pair), max(pair)) for pair in pairs}):
            earlier[second].append(first)
        items: list[str] = []
        for node, name in enumerate(names):
            for other in earlier[node]:
                is_forward, is_backward = (other, node) in pairs, (node, other) in pairs
                if is_forward and items[-1] == names[other]:
                    items.pop()  # this link names it in its turn
                sign = "-" if is_forward and is_backward else ">"
                items.append(f"{names[other]}{sign}{name}" if is_forward else f"{name}>{names[other]}")
            if not earlier[node]:
                items.append(name)
        return ",".join(items)


def recognises(document: Document) -> bool:
    """In a table, a dash is part of a name. So this form has either one line, or one item on each line."""
    options, text = document.options, document.head.strip()[:_LONGEST_LOOK]
    if options.columns or options.separator or options.header is not None or "\t" in text:
        return False
    is_one_line = "\n" not in text
    items = [item.strip() for item in re.split("[,;]" if is_one_line else "\n", text) if item.strip()]
    if len(text) == _LONGEST_LOOK:
        items.pop()  # it may be cut short
    links = [item for item in items if _SIGN.search(item) and not is_moment(item)]
    if not links or text.startswith(("{", "[", "<", "#", "%")):
        return False
    if not is_one_line:
        return 2 * len(links) > len(items) and all(re.fullmatch(f"{_PATH}|{_WORD}", item) for item in items)
    if len(items) == 1:
        return bool(re.fullmatch(_PATH, text) or _SPACED.fullmatch(text))
    # `IL-2,IL-4` is a table of one row, but `1-2,3` and `Ada-Bob, Bob-Cy` are not.
    has_short_names = not re.search(r"[^\W\d]\w|\w[^\W\d]|\.", text)
    return has_short_names or len(links) > 2 or (len(links) == 2 and ", " in text)


def read(document: Document) -> Builder:
    builder = Builder(document.options)
    for path, is_one_way in _paths(document.data.decode()):
        nodes = [builder.node(name) for name in path]
        for (tail, head), is_arc in zip(pairwise(nodes), is_one_way, strict=True):
            builder.join(tail, head, not is_arc)
            builder.directed |= is_arc
    return builder


def _paths(text: str) -> list[tuple[list[str], list[bool]]]:
    """Each item's names, and for each sign between them whether it is an arc."""
    if _SPACED.fullmatch(text.strip()):
        text = ",".join(re.findall(rf"{_PATH}|\d+", text))
    paths, path, signs, start = [], list[str](), list[bool](), 0
    for token in _TOKEN.finditer(text + ","):
        kind, expects_name = token.lastgroup, len(path) == len(signs)
        if kind == "bare" and token[0].isspace():
            continue
        if kind == "gap" and not (path and expects_name):
            if path:
                paths.append((path, signs))
            path, signs, start = [], [], token.end()
        elif kind in ("bare", "quoted") and expects_name:
            path.append(token[0].strip() if kind == "bare" else token[kind].replace('""', '"'))
        elif kind in ("link", "arc") and not expects_name:
            signs.append(kind == "arc")
        else:
            item = shortened(re.split("[,;\n]", text[start:], maxsplit=1)[0].strip())
            raise InputError(f'{item!r} is no link; write a-b, and put a name with a dash in quotes, as in "IL-2"-b')
    return paths


def _quoted(name: str) -> str:
    is_plain = re.fullmatch(_BARE, name) and not re.search(r"\s", name)
    return name if is_plain else '"' + name.replace('"', '""') + '"'
