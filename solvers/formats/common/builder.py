"""Collecting nodes and links from a file, within the limits, and noting what was changed."""

import re
from array import array
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.cells import is_plain_whole
from solvers.formats.common.document import as_number
from solvers.formats.common.link_values import VALUES_IGNORED, LinkValues
from solvers.formats.common.numbers import is_amount, read_numbers
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.places import GEOGRAPHIC_AXES, completed_coordinates, fit_the_globe, places_in
from solvers.formats.common.plausibility import checked
from solvers.formats.common.rows import Row
from solvers.graph import DIRECTIONS_IGNORED, DIRECTIONS_OFFER, Attribute, Graph, Names
from solvers.support import limits
from solvers.support.wording import counted, shortened

_NOT_ATTRIBUTES = {"id", "label", "name", "x", "y", "pos"}
_CODE = re.compile(r"0\d|[A-Z]{3}\S")
_MOST_ATTRIBUTES = 200
"""Each takes room for every node, and a file could give each node a title of its own."""


class Builder:
    """Collects a graph. A reader either adds nodes by name, or sets `names` and gives links as indices."""

    def __init__(self, options: ReadOptions | None = None) -> None:
        """With a reach among its `options`, it keeps every link's values."""
        self.names: Names | None = None
        self.labels: dict[int, str] = {}
        self.directed = self.weighted = False
        """What the file says that it is."""
        self.is_ordered = self.sounds_directed = False
        """Where it does not say: whether the order of a link's ends may be a direction, and whether it likely is."""
        self.lists_both_ways = False
        """For formats that give each link once from either end, which is then no repeat."""
        self.labels_are_names = False
        """For formats whose ids are mere serial numbers: distinct labels then become the names."""
        self.is_geographic = False
        """Whether the file says that its nodes' x and y are longitude and latitude."""
        self.values = LinkValues(options is not None and options.reach is not None)
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.node_table: tuple[str, list[Row]] | None = None
        """The name and rows of a table of nodes that came with the links."""
        self.point_rows: list[Row] | None = None
        """The rows, if the table turns out to hold points and no links."""
        self._number: dict[str, int] = {}
        self._declared = bytearray()
        self._ends, self._is_two_way = array("i"), bytearray()
        self._attributes: dict[str, list[str]] = {}
        self._pairs: np.ndarray | None = None
        self._placed, self._places = array("i"), array("d")
        self._most_nodes, self._most_ends = limits.NODES.value, 2 * limits.LINKS.value

    @property
    def link_count(self) -> int:
        return len(self._ends) // 2 if self._pairs is None else len(self._pairs)

    @property
    def known_names(self) -> Collection[str]:
        """Of the nodes that were named one by one."""
        return self._number.keys()

    def node(self, name: str) -> int:
        number = self._number.get(name)
        if number is None:
            number = self._number[name] = len(self._number)
            if number >= self._most_nodes:
                raise limits.NODES.refusal("the network")
        return number

    def declare(self, name: str, place: str) -> int:
        """Add a node from a list of nodes, in which an id may stand only once."""
        number = self.node(name)
        self._declared.extend(bytes(max(number + 1 - len(self._declared), 0)))
        if self._declared[number]:
            raise InputError(f"{place}: the node id {shortened(name)!r} is used twice")
        self._declared[number] = 1
        return number

    def link(self, first: str, second: str, is_two_way: bool = False) -> None:
        self.join(self.node(first), self.node(second), is_two_way)

    def join(self, first: int, second: int, is_two_way: bool = False) -> None:
        """`is_two_way` is for a link without direction, in a file that may also have arcs."""
        if len(self._ends) >= self._most_ends:
            raise limits.LINKS.refusal("the network")
        self._ends.append(first)
        self._ends.append(second)
        self._is_two_way.append(is_two_way)

    def describe_link(self, fields: Mapping[str, object]) -> None:
        """The attributes of the link that was added last."""
        self.values.describe(self.link_count - 1, fields, is_loop=self._ends[-1] == self._ends[-2])

    def join_all(self, pairs: np.ndarray) -> None:
        """Take all links at once, as indices of shape (M, 2)."""
        self._pairs = pairs

    def rename(self, new_name: Callable[[str], str]) -> None:
        """Nodes that get the same name become one. For tables, whose nodes have nothing but names and links."""
        old, self._number = self._number, {}
        numbers = np.array([self.node(new_name(name)) for name in old], np.intc)
        self._ends = array("i", numbers[np.frombuffer(self._ends, np.intc)].tobytes())

    def is_symmetric(self) -> bool:
        """Whether every link so far was given from both of its ends."""
        first, second = np.array(self._ends, np.int64).reshape(-1, 2).T
        return np.array_equal(np.unique(first << 32 | second), np.unique(second << 32 | first))

    def label(self, node: int, text: object) -> None:
        if isinstance(text, str) and text.strip():
            self.labels[node] = str(text)

    def describe(self, node: int, fields: Mapping[str, object]) -> None:
        """Keep the attributes that are plain values, and are not the node's name or place."""
        for title, value in fields.items():
            if isinstance(value, str | bool) and title.lower() not in _NOT_ATTRIBUTES and (text := str(value).strip()):
                if title not in self._attributes and len(self._attributes) >= _MOST_ATTRIBUTES:
                    continue
                column = self._attributes.setdefault(title, [])
                column += [""] * (node + 1 - len(column))
                column[node] = text

    def place(self, node: int, x: object, y: object, *, downwards: bool = False) -> None:
        """Record coordinates if both are numbers. `downwards` is for programs whose y grows down the screen."""
        across, up = as_number(x), as_number(y)
        if across is not None and up is not None and abs(across) + abs(up) < 1e30:
            self._placed.append(node)
            self._places.extend((across, -up if downwards else up))

    def graph(self, notes: list[str]) -> Graph:
        names = tuple(self._number) if self.names is None else self.names
        limits.NODES.check(len(names), "the network")
        pairs = np.frombuffer(self._ends, np.intc).reshape(-1, 2) if self._pairs is None else self._pairs
        is_two_way = np.frombuffer(self._is_two_way, bool)
        if unused := self.values.unused:
            pairs = np.delete(pairs, unused, axis=0)
            is_two_way = np.delete(is_two_way, unused) if len(is_two_way) else is_two_way
        labels = None
        if self.labels:
            labels = tuple(self.labels.get(node) or str(name) for node, name in enumerate(names))
            if self.labels_are_names and len(set(labels)) == len(labels):
                names, labels = labels, None
        graph = Graph.from_links(len(names), pairs, names=names)
        loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
        undeclared = len(self._number) - self._declared.count(1) if self._declared else 0
        changes = [
            f"{counted(count, noun)} {verb}"
            for count, noun, verb in (
                (undeclared, "undeclared node", "added"),
                (loops, "loop", "dropped"),
                (max(len(pairs) - loops - graph.link_count * (1 + self.lists_both_ways), 0), "repeated link", "merged"),
                (int(np.count_nonzero(graph.degrees == 0)), "isolated node", "kept"),
            )
            if count
        ]
        arcs = self._arcs(pairs, is_two_way)
        if self.directed:
            changes.append(DIRECTIONS_IGNORED)
        if arcs is not None and (self.directed or self.sounds_directed):
            changes.append(DIRECTIONS_OFFER)
        if self.weighted:
            changes.append(VALUES_IGNORED)
        columns = {title: cells + [""] * (len(names) - len(cells)) for title, cells in self._attributes.items()}
        coordinates = completed_coordinates(self._given_places(len(names), columns), changes)
        graph = replace(
            graph,
            notes=(*notes, *self.notes, *changes),
            warnings=tuple(self.warnings),
            labels=labels,
            coordinates=coordinates,
            is_geographic=(self.is_geographic or not self._placed) and fit_the_globe(coordinates),
            attributes={title: typed(cells) for title, cells in columns.items()},
            arcs=arcs,
            given_links=self.values.given_links(pairs, self._two_way_flags(len(pairs), is_two_way)),
        )
        return checked(graph, pairs, self.values, self._number)

    def _given_places(self, count: int, columns: dict[str, list[str]]) -> np.ndarray | None:
        if not self._placed:
            return places_in(columns, GEOGRAPHIC_AXES)
        places = np.full((count, 2), np.nan)
        places[np.frombuffer(self._placed, np.intc)] = np.frombuffer(self._places).reshape(-1, 2)
        return places

    def _may_have_arcs(self) -> bool:
        return (self.directed or self.is_ordered) and not self.lists_both_ways

    def _two_way_flags(self, count: int, given: np.ndarray) -> np.ndarray:
        if not self._may_have_arcs():
            return np.broadcast_to(True, count)
        return given if len(given) else np.broadcast_to(False, count)

    def _arcs(self, pairs: np.ndarray, is_two_way: np.ndarray) -> np.ndarray | None:
        if not self._may_have_arcs() or np.count_nonzero(is_two_way) == len(pairs):
            return None
        arcs = np.vstack([pairs, pairs[is_two_way, ::-1]]) if is_two_way.any() else pairs
        return np.ascontiguousarray(arcs, np.int32)


def typed(cells: list[str], *, has_semicolons: bool = False) -> tuple[Attribute, ...]:
    """Numbers if the whole column is numbers. `007` stays text, and so does `1,200` if it may be either of two."""
    filled = [cell for cell in cells if cell]
    if all(map(is_plain_whole, filled)):
        return tuple(int(cell) if cell else None for cell in cells)
    if is_amount(filled[0]) and not any(map(_CODE.match, filled)):
        with suppress(InputError):
            numbers = read_numbers(cells, has_semicolons=has_semicolons)
            if numbers.count(None) == len(cells) - len(filled):
                return tuple(numbers)
    return tuple(cell or None for cell in cells)
