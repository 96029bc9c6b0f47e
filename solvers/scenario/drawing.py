"""A network that is drawn in the page, or written out in a link. Each edit gives a new one."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.graphs.dashed import NamedLinks
from solvers.graph import Graph, distinct_arcs
from solvers.support.progress import Progress
from solvers.support.wording import counted, shortened

MOST_NODES_DRAWN = 500
PLACES_PER_UNIT = 1000
"""Places are whole numbers, which keeps a link short. This many make one unit of a layout."""
_FURTHEST, _LONGEST_NAME = 500 * PLACES_PER_UNIT, 80

Place = tuple[int, int]


@dataclass(frozen=True)
class Drawing:
    links: NamedLinks = field(default_factory=NamedLinks)
    places: tuple[Place, ...] | None = ()
    """One for each node. None leaves them to a layout, as in a link that gives only the links."""

    title = "Your drawing"

    @classmethod
    def of(cls, graph: Graph, names: list[str], positions: np.ndarray, *, keeps_arcs: bool) -> "Drawing":
        pairs = distinct_arcs(graph if keeps_arcs else replace(graph, arcs=None)).tolist()
        links = NamedLinks(tuple(names), frozenset((names[tail], names[head]) for tail, head in pairs))
        return cls(links, tuple(checked_place(place) for place in (positions * PLACES_PER_UNIT).tolist()))

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return f"links:{self.links}"

    @property
    def nodes(self) -> tuple[str, ...]:
        return self.links.names

    def generate(self, progress: Progress) -> Graph:
        places = None if self.places is None else np.array(self.places, float).reshape(-1, 2) / PLACES_PER_UNIT
        return replace(self.links.graph(), coordinates=places)

    def places_text(self) -> str | None:
        return ",".join(str(value) for place in self.places or () for value in place) or None

    def placed_by(self, text: str) -> "Drawing":
        """The reverse of `places_text`."""
        values = text.split(",")
        if len(values) != 2 * len(self.nodes):
            raise InputError(f"it must be x,y for each of the {counted(len(self.nodes), 'node')}")
        return replace(self, places=tuple(map(checked_place, zip(values[::2], values[1::2], strict=True))))

    def with_node(self, name: str, place: Place) -> "Drawing":
        if len(self.nodes) >= MOST_NODES_DRAWN:
            raise InputError(f"a drawing has at most {MOST_NODES_DRAWN} nodes")
        links = replace(self.links, names=(*self.nodes, self._checked_name(name)))
        return Drawing(links, (*(self.places or ()), place))

    def moved(self, name: str, place: Place) -> "Drawing":
        node, places = self._index(name), self.places or ()
        return replace(self, places=(*places[:node], place, *places[node + 1 :]))

    def renamed(self, name: str, new_name: str) -> "Drawing":
        names = {each: each for each in self.nodes} | {self.nodes[self._index(name)]: self._checked_name(new_name)}
        arcs = frozenset((names[tail], names[head]) for tail, head in self.links.arcs)
        return replace(self, links=NamedLinks(tuple(names.values()), arcs))

    def without_node(self, name: str) -> "Drawing":
        node, places = self._index(name), self.places or ()
        arcs = frozenset(arc for arc in self.links.arcs if name not in arc)
        links = NamedLinks(self.nodes[:node] + self.nodes[node + 1 :], arcs)
        return Drawing(links, places[:node] + places[node + 1 :])

    def with_link(self, tail: str, head: str, *, is_one_way: bool) -> "Drawing":
        arcs = {(tail, head)} if is_one_way else {(tail, head), (head, tail)}
        if self._index(tail) == self._index(head):
            raise InputError("a node cannot be linked to itself")
        if arcs <= self.links.arcs:
            raise InputError(f"{shortened(tail)} is already linked to {shortened(head)}")
        return replace(self, links=replace(self.links, arcs=self.links.arcs | arcs))

    def without_link(self, one: str, other: str) -> "Drawing":
        return replace(self, links=replace(self.links, arcs=self.links.arcs - {(one, other), (other, one)}))

    def _index(self, name: str) -> int:
        if name not in self.nodes:
            raise InputError(f"no node is called {shortened(name)!r}")
        return self.nodes.index(name)

    def _checked_name(self, name: str) -> str:
        if not (name and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise InputError(f"a name has from 1 to {_LONGEST_NAME} printable characters")
        if name in self.nodes:
            raise InputError(f"another node is already called {shortened(name)!r}")
        return name


def checked_place(place: Iterable[Any]) -> Place:
    try:
        x, y = (round(float(value)) for value in place)
    except (TypeError, ValueError, OverflowError):
        raise InputError("a place must be two numbers") from None
    if max(abs(x), abs(y)) > _FURTHEST:
        raise InputError("that place is too far from the middle of the sheet")
    return x, y
