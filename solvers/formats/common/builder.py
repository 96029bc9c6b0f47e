"""Collecting nodes and links from a file, within the limits, and noting what was changed."""

import re
from array import array
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common import checks
from solvers.formats.common.cells import as_number, is_plain_whole, respelt
from solvers.formats.common.filters import left_out
from solvers.formats.common.link_values import VALUES_IGNORED, VALUES_OFFER, LinkValues
from solvers.formats.common.numbers import is_amount, read_numbers
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.places import completed_coordinates, fit_the_globe, places_in
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import GEOGRAPHIC_AXES
from solvers.graph import DIRECTIONS_IGNORED, DIRECTIONS_OFFER, Attribute, Graph, Names
from solvers.support import limits
from solvers.support.wording import counted, shortened

_NOT_ATTRIBUTES = {"id", "label", "name", "x", "y", "pos"}
_CODE = re.compile(r"0\d|[A-Z]{3}\S")
_MOST_ATTRIBUTES = 200
"""Each takes room for every node, and a file could give each node a title of its own."""


class Builder:
    """Collects a graph. A reader either adds nodes by name, or sets `names` and gives links as indices."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.names: Names | None = None
        self.labels: dict[int, str] = {}
        self.directed = False
        """Whether the source says that it is."""
        self.is_ordered = self.sounds_directed = False
        """Where it does not say: whether the order of a link's ends may be a direction, and whether it likely is."""
        self.lists_both_ways = False
        """For formats that give each link once from either end, which is then no repeat."""
        self.labels_are_names = False
        """For formats whose ids are mere serial numbers: distinct labels then become the names."""
        self.is_geographic = False
        """Whether the source says that its nodes' x and y are longitude and latitude."""
        self.end_titles: Sequence[str] = ()
        self.lone_ends: list[tuple[int, int]] = []
        """Of the rows that lack an end, which is −1."""
        self.values = LinkValues(options)
        self.notes: list[str] = []
        self.node_table: tuple[str, list[Row]] | None = None
        """The name and rows of a table of nodes that came with the links."""
        self.points: Graph | None = None
        """The network, if the source turns out to hold points and no links."""
        self._number: dict[Hashable, int] = {}
        self._declared = bytearray()
        self._ends, self._is_two_way = array("i"), bytearray()
        self._attributes: dict[str, dict[int, Any]] = {}
        self._pairs: np.ndarray | None = None
        self._placed, self._places = array("i"), array("d")
        self._most_nodes, self._most_ends = limits.NODES.value, 2 * limits.LINKS.value

    @property
    def link_count(self) -> int:
        return len(self._ends) // 2 if self._pairs is None else len(self._pairs)

    def node(self, name: Hashable) -> int:
        number = self._number.get(name)
        if number is None:
            number = self._number[name] = len(self._number)
            if number >= self._most_nodes:
                raise limits.NODES.refusal("the network")
        return number

    def declare(self, name: Hashable, place: str) -> int:
        """Add a node from a list of nodes, in which an id may stand only once."""
        number = self.node(name)
        self._declared.extend(bytes(max(number + 1 - len(self._declared), 0)))
        if self._declared[number]:
            raise InputError(f"{place}: the node id {shortened(str(name))!r} is used twice")
        self._declared[number] = 1
        return number

    def link(self, first: Hashable, second: Hashable, is_two_way: bool = False) -> None:
        self.join(self.node(first), self.node(second), is_two_way)

    def join(self, first: int, second: int, is_two_way: bool = False) -> None:
        """`is_two_way` is for a link without direction, in a file that may also have arcs."""
        if len(self._ends) >= self._most_ends:
            raise limits.LINKS.refusal("the network")
        self._ends.append(first)
        self._ends.append(second)
        self._is_two_way.append(is_two_way)

    def describe_link(self, fields: Mapping[Any, object]) -> None:
        """The attributes of the link that was added last."""
        self.values.describe(self.link_count - 1, fields)

    def join_all(self, pairs: np.ndarray, number: dict[Hashable, int] | None = None) -> None:
        """Take all links at once, in place of any so far, as indices of shape (M, 2). `number` indexes the names."""
        self._pairs, self._is_two_way, self._number = pairs, bytearray(), number or self._number

    def is_symmetric(self) -> bool:
        """Whether every link so far was given from both of its ends."""
        first, second = np.array(self._ends, np.int64).reshape(-1, 2).T
        return np.array_equal(np.unique(first << 32 | second), np.unique(second << 32 | first))

    def label(self, node: int, text: object) -> None:
        if isinstance(text, str) and text.strip():
            self.labels[node] = str(text)

    def describe(self, node: int, fields: Mapping[Any, object]) -> None:
        """Keep the attributes that are plain values, and are not the node's name or place."""
        for key, value in fields.items():
            title = str(key)
            has_room = title in self._attributes or len(self._attributes) < _MOST_ATTRIBUTES
            if title.lower() in _NOT_ATTRIBUTES or not has_room:
                continue
            if isinstance(value, str | bool | np.bool_):
                if text := str(value).strip():
                    self._attributes.setdefault(title, {})[node] = text
            elif isinstance(value, Real):
                number = int(value) if isinstance(value, Integral) else float(value)
                self._attributes.setdefault(title, {})[node] = number

    def place(self, node: int, x: object, y: object, *, downwards: bool = False) -> None:
        """Record coordinates if both are numbers. `downwards` is for programs whose y grows down the screen."""
        across, up = as_number(x), as_number(y)
        if across is not None and up is not None and abs(across) + abs(up) < 1e30:
            self._placed.append(node)
            self._places.extend((across, -up if downwards else up))

    def graph(self, notes: Sequence[str] = ()) -> Graph:
        """The network, with notes on what was changed. Raises a `Doubt` unless it passes the checks."""
        if self.points:
            return replace(self.points, notes=(*notes, *self.notes, *self.points.notes))
        names = tuple(self._number) if self.names is None else self.names
        limits.NODES.check(len(names), "the network")
        pairs = np.frombuffer(self._ends, np.intc).reshape(-1, 2) if self._pairs is None else self._pairs
        is_two_way, changes = self._two_way_flags(len(pairs)), list[str]()
        is_kept = ~left_out(self.values.columns, len(pairs), self.options, "link", changes)
        nodes, idle = np.arange(len(names)), np.array(self.lone_ends, int).reshape(-1, 2)
        if self.names is None and (meant := self._meant_nodes(pairs, changes)) is not None:
            nodes = np.flatnonzero(meant == nodes)
            is_kept &= (meant[pairs] >= 0).all(axis=1)
            numbers = np.append(np.where(meant < 0, -1, np.searchsorted(nodes, meant)), -1).astype(np.int32)
            names, pairs, idle = [names[node] for node in nodes.tolist()], numbers[pairs], numbers[idle]
        if not is_kept.all():
            pairs, is_two_way, idle = pairs[is_kept], is_two_way[is_kept], np.vstack([idle, pairs[~is_kept]])
            self.values.keep_only(is_kept)
        if self.names is None and not self._declared and (floats := checks.floats_among_whole_numbers(names)):
            changes.append(f"numbers such as {floats[0]} read as {respelt(floats[0])}")
            names = [respelt(str(name)) for name in names]
        graph = self._described(Graph.from_links(len(names), pairs, names=names), nodes, changes)
        if not self._declared:
            checks.check_names(graph, pairs, self._number, self.options)
        arcs = None
        if not is_two_way.all():
            arcs = np.vstack([pairs, pairs[is_two_way, ::-1]]) if is_two_way.any() else pairs
        return replace(
            graph,
            notes=(*notes, *self.notes, *self._census(graph, pairs, has_arcs=arcs is not None), *changes),
            doubts=tuple(checks.doubts_about_links(graph, pairs, self.values, self.end_titles, self.options)),
            arcs=None if arcs is None else np.ascontiguousarray(arcs, np.int32),
            value_titles=self.values.titles,
            given_links=self.values.given_links(pairs, is_two_way, idle),
        )

    def _two_way_flags(self, count: int) -> np.ndarray:
        if not (self.directed or self.is_ordered) or self.lists_both_ways:
            return np.broadcast_to(True, count)
        return np.frombuffer(self._is_two_way, bool) if self._is_two_way else np.broadcast_to(False, count)

    def _meant_nodes(self, pairs: np.ndarray, changes: list[str]) -> np.ndarray | None:
        """For each name the node that it means, or −1 if it marks a gap. None if each means its own."""
        number, is_table = self._number, not self._declared
        gaps = checks.missing_nodes(number, self.options) if is_table else []
        if gaps:
            changes.append("links with a missing end left out")
            number = {name: node for name, node in number.items() if node not in gaps}
        twins = checks.twins(number, pairs if is_table else None, self.options)
        if not (twins or gaps):
            return None
        if twins:
            changes.append(f"{counted(len(twins), 'further spelling')} of a name merged")
        meant = np.arange(len(self._number))
        meant[list(twins)], meant[gaps] = list(twins.values()), -1
        return meant

    def _census(self, graph: Graph, pairs: np.ndarray, *, has_arcs: bool) -> list[str]:
        loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
        undeclared = len(self._number) - self._declared.count(1) if self._declared else 0
        repeats = len(pairs) - loops - graph.link_count * (2 if self.lists_both_ways else 1)
        counts = (
            (undeclared, "undeclared node", "added"),
            (loops, "loop", "dropped"),
            (repeats, "repeated link", "merged"),
            (int(np.count_nonzero(graph.degrees == 0)), "isolated node", "kept"),
        )
        notes = [f"{counted(count, noun)} {verb}" for count, noun, verb in counts if count > 0]
        if self.directed:
            notes.append(DIRECTIONS_IGNORED)
        if has_arcs and (self.directed or self.sounds_directed):
            notes.append(DIRECTIONS_OFFER)
        if self.values.titles:
            notes += [VALUES_IGNORED, VALUES_OFFER]
        return notes

    def _described(self, graph: Graph, nodes: np.ndarray, changes: list[str]) -> Graph:
        """With the labels, attributes and places of these of the collected nodes."""
        labels = None
        if self.labels:
            named = zip(nodes.tolist(), graph.names, strict=True)
            labels = tuple(self.labels.get(node) or str(name) for node, name in named)
            if self.labels_are_names and len(set(labels)) == len(labels):
                graph, labels = replace(graph, names=labels), None
        columns = {title: [cells.get(node, "") for node in nodes.tolist()] for title, cells in self._attributes.items()}
        places = places_in(columns, GEOGRAPHIC_AXES)
        if self._placed:
            places = np.full((max(len(self._number), len(nodes)), 2), np.nan)
            places[np.frombuffer(self._placed, np.intc)] = np.frombuffer(self._places).reshape(-1, 2)
            places = places[nodes]
        coordinates = completed_coordinates(places, changes)
        return replace(
            graph,
            labels=labels,
            coordinates=coordinates,
            is_geographic=(self.is_geographic or not self._placed) and fit_the_globe(coordinates),
            attributes={title: typed(cells) for title, cells in columns.items()},
        )


def typed(cells: list[Any], *, has_semicolons: bool = False) -> tuple[Attribute, ...]:
    """Numbers if the whole column is numbers. `007` stays text, and so does `1,200` if it may be either of two."""
    filled = [cell for cell in cells if cell != ""]
    if all(isinstance(cell, str) for cell in filled):
        if all(map(is_plain_whole, filled)):
            return tuple(int(cell) if cell else None for cell in cells)
        if is_amount(filled[0]) and not any(map(_CODE.match, filled)):
            with suppress(InputError):
                numbers = read_numbers(cells, has_semicolons=has_semicolons)
                if numbers.count(None) == len(cells) - len(filled):
                    return tuple(numbers)
    return tuple(None if cell == "" else cell for cell in cells)
