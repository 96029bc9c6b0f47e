"""Pajek networks (.net), and the networks of a project (.paj)."""

import html
import re

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import as_number, is_count
from solvers.formats.common.document import Document, count_in, fault, node_number
from solvers.formats.common.matrix import all_cells
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import words
from solvers.support.wording import shortened

_VERTICES = re.compile(r"^[ \t]*\*vertices\b", re.IGNORECASE | re.MULTILINE)
# Pajek and igraph write other characters by their numbers, and a line break as \n. Named entities are plain text.
_ESCAPE = re.compile(r"&#(?:\d{1,7}|[xX][0-9a-fA-F]{1,6});|\\n")
_NOT_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def recognises(document: Document) -> bool:
    return bool(_VERTICES.search(document.head))


def read(document: Document) -> Builder:
    reader, section, networks = _Reader(document.options), "", 0
    for line, text in document.lines():
        fields = words(text)
        if not fields or text.lstrip()[0] in "%#":
            continue
        is_wanted = networks == document.wanted_graph
        if not text.lstrip().startswith("*"):
            if is_wanted:
                reader.take(section, fields, line)
            continue
        if is_wanted and section == "*matrix":
            reader.end_matrix(line)
        keyword = fields[0].lower().partition(":")[0]
        if keyword in _NOT_NETWORKS:
            section = keyword
            reader.begin_values(" ".join(fields[1:]) or keyword[1:])
        elif keyword == "*vertices" and section not in _NOT_NETWORKS:
            section, networks = keyword, networks + 1
            if networks == document.wanted_graph:
                reader.begin(fields, line)
        elif keyword in _LINK_SECTIONS and networks:
            section = keyword
        elif keyword in ("*network", "*description"):
            section = ""
        elif keyword != "*vertices":
            raise fault(line, f"{shortened(fields[0])!r} is not a section that can stand here")
    if not networks:
        raise InputError("there is no *Vertices line")
    document.check_wanted_graph(networks, reader.builder.notes)
    if networks == document.wanted_graph and section == "*matrix":
        reader.end_matrix(line)
    return reader.builder


def _unescaped(escape: re.Match[str]) -> str:
    return "\n" if escape[0] == "\\n" else html.unescape(escape[0])


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.builder = Builder(options)
        self.builder.labels_are_names = True
        self._count = self._first_mode = 0
        self._entries: list[float] = []
        self._by_label: dict[str, int] = {}
        self._title, self._values = "", 0

    def begin_values(self, title: str) -> None:
        """A vector or a partition has one line for each node."""
        self._title, self._values = title, 0

    def begin(self, fields: list[str], line: int) -> None:
        self._count = count_in(fields[1] if len(fields) > 1 else "", line, "nodes")
        if len(fields) > 2 and is_count(fields[2]) and int(fields[2]) < self._count:
            self._first_mode = int(fields[2])
            for node in range(self._count):
                self.builder.describe(node, {"bipartite": int(node >= self._first_mode)})
        self.builder.names = range(1, self._count + 1)

    def take(self, section: str, fields: list[str], line: int) -> None:
        builder = self.builder
        builder.directed |= section.startswith("*arcs")
        if section == "*vertices":
            node = node_number(fields[0], self._count, line)
            if len(fields) > 1:
                builder.label(node, _ESCAPE.sub(_unescaped, fields[1]))
                self._by_label[fields[1]] = node
            if len(fields) > 3:
                builder.place(node, fields[2], fields[3], downwards=True)
        elif section in ("*arcs", "*edges"):
            fields = fields[1:] if fields[0].endswith(":") else fields  # the number of a relation
            if len(fields) < 2:
                raise fault(line, "a link needs two node numbers")
            builder.join(self._node(fields[0], line), self._node(fields[1], line), section == "*edges")
            if len(fields) > 2:
                builder.describe_link({"weight": fields[2]})
        elif section.endswith("list"):
            node, *neighbours = (self._node(field.removeprefix("-"), line) for field in fields)
            for neighbour in neighbours:
                builder.join(node, neighbour, section == "*edgeslist")
        elif section == "*matrix":
            self._take_entries(fields, line)
        elif section in ("*vector", "*partition") and self._values < self._count:
            builder.describe(self._values, {self._title: fields[0]})
            self._values += 1

    def end_matrix(self, line: int) -> None:
        (rows, columns), builder = self._matrix_shape, self.builder
        if len(self._entries) != rows * columns:
            raise fault(line, f"the matrix ends after {len(self._entries):,} of its {rows * columns:,} entries")
        values, sides = np.array(self._entries), (np.arange(rows), np.arange(self._first_mode, self._count))
        pairs = np.stack(np.meshgrid(*sides, indexing="ij"), -1).reshape(-1, 2)
        builder.is_ordered = builder.values.is_matrix = True
        for pair, value in zip(pairs[values != 0].tolist(), values[values != 0].tolist(), strict=True):
            builder.join(*pair)
            builder.describe_link({"value": value})
        if builder.values.keeps:
            builder.values.matrix = all_cells(pairs.astype(np.int32), values, sides)
        self._entries = []

    @property
    def _matrix_shape(self) -> tuple[int, int]:
        return self._first_mode or self._count, self._count - self._first_mode

    def _take_entries(self, fields: list[str], line: int) -> None:
        rows, columns = self._matrix_shape
        for field in fields:
            if (value := as_number(field)) is None or len(self._entries) >= rows * columns:
                raise fault(line, f"{shortened(field)!r} is not an entry of a {rows:,} × {columns:,} matrix")
            self._entries.append(value)

    def _node(self, field: str, line: int) -> int:
        if not is_count(field) and field in self._by_label:
            return self._by_label[field]
        return node_number(field, self._count, line)
