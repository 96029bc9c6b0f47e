"""Graphs from plain Python: lists of pairs or of weighted triples, and dicts of neighbours."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Number
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.cells import MISSING
from solvers.formats.common.document import as_number
from solvers.formats.common.link_values import LinkValues
from solvers.formats.common.plausibility import checked
from solvers.graph import Graph
from solvers.support.wording import counted, listed, shortened

_AS_ARRAY = "give an adjacency matrix as a NumPy array"
_LINK_KINDS = (tuple, list, Sequence, np.ndarray, frozenset, set)


def linked(names: Sequence[Hashable], pairs: Any, values: LinkValues, doubts: Sequence[str] = ()) -> Graph:
    """The graph of these pairs of indices, which are kept as its arcs, with the doubts that a file would raise."""
    arcs = np.delete(np.asarray(pairs, np.int32).reshape(-1, 2), values.unused, axis=0)
    spelt = dict.fromkeys(() if isinstance(names, range) else (str(name) for name in names if isinstance(name, str)))
    if spelt and (twins := [name for name in names if isinstance(name, Integral) and str(name) in spelt]):
        doubts = (*doubts, f"The number {twins[0]} and the text '{twins[0]}' were kept as two nodes.")
    graph = replace(Graph.from_links(len(names), arcs, names=names), arcs=arcs, warnings=tuple(doubts))
    graph = replace(graph, given_links=values.given_links(arcs, np.broadcast_to(False, len(arcs))))
    return checked(graph, arcs, values, spelt)


def from_links(links: Iterable[Any], values: LinkValues | None = None) -> Graph:
    """Pairs, or pairs that all have a weight or attributes after them."""
    links = list(links)
    width = len(links[0]) if links and isinstance(links[0], Sequence | np.ndarray) else 2
    for place, link in enumerate(links):
        if not _is_link(link, width):
            text = f"item {place} of the links is {shortened(repr(link))}"
            kind = "like those before it" if place else "a pair of names, with or without a weight"
            raise InputError(f"{text}, which is not {kind}; {_AS_ARRAY}")
    if _is_nested_matrix(links):
        raise InputError(f"these rows may be a matrix or weighted links: give links as tuples, or {_AS_ARRAY}")
    values = values or LinkValues()
    values.table_titles = values.table_titles or ("1", "2", "weight")
    return _collected(links, {}, values)


def _is_link(link: Any, width: int) -> bool:
    if not isinstance(link, _LINK_KINDS) or isinstance(link, (str, bytes)):
        return False
    if len(link) != width or width == 2:
        return len(link) == width
    if isinstance(link, frozenset | set) or width not in (3, 4):
        return False
    # A multigraph's links have a key before their attributes.
    last = link[-1]
    is_weight = last is None or isinstance(last, Number) or as_number(last) is not None
    return isinstance(last, Mapping) or (width == 3 and is_weight)


def _is_nested_matrix(links: list[Any]) -> bool:
    if len(links) != 3 or not all(len(row) == 3 and all(isinstance(cell, Number) for cell in row) for row in links):
        return False
    block = np.array(links)
    is_like_matrix = (block == block.T).all() or not block.diagonal().any()
    return bool(np.isin(block, (0, 1)).all() or (is_like_matrix and not isinstance(links[0], tuple)))


def _collected(links: Iterable[Any], number: dict[Hashable, int], values: LinkValues) -> Graph:
    """An end that is None or NaN is missing, and the other is then a node without that link."""
    pairs: list[list[int]] = []
    halves = infinite = 0
    for place, link in enumerate(links):
        first, second, *rest = link
        try:
            ends = [number.setdefault(end, len(number)) for end in (first, second) if end is not None and end == end]
        except (TypeError, ValueError):
            text = f"item {place} of the links is {shortened(repr(link))}"
            raise InputError(f"{text}, which is not a pair of names") from None
        if len(ends) < 2:
            halves += 1
        elif rest and isinstance(rest[-1], float | np.floating) and math.isinf(rest[-1]):
            infinite += 1
        else:
            if rest:
                fields = rest[-1] if isinstance(rest[-1], Mapping) else {"weight": rest[-1]}
                values.describe(len(pairs), fields, is_loop=ends[0] == ends[1])
            pairs.append(ends)
    doubts = [
        f"{counted(count, 'link')} with {flaw} left out."
        for count, flaw in ((halves, "a missing end"), (infinite, "an infinite value"))
        if count
    ]
    if markers := sorted(marker for marker in ("", *MISSING) if marker in number):
        doubts.append(f"{listed(markers)} was read as a node. If it marks a gap, put None in its place.")
    return linked(tuple(number), pairs, values, doubts)


def from_neighbours(lists: Mapping[Any, Any], values: LinkValues | None = None) -> Graph:
    """Each node's neighbours, alone or with weights or attributes. Or each pair's weight."""
    if lists and all(isinstance(key, tuple) and isinstance(value, Number) for key, value in lists.items()):
        return from_links(((*pair, weight) for pair, weight in lists.items()), values)
    return _collected(_listed_links(lists), {name: node for node, name in enumerate(lists)}, values or LinkValues())


def _listed_links(lists: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    for name, others in lists.items():
        if isinstance(others, Mapping):
            yield from ((name, other, value) for other, value in others.items())
        elif isinstance(others, Iterable) and not isinstance(others, str | bytes):
            for other in others.tolist() if isinstance(others, np.ndarray) else others:
                # Unless nodes are tuples themselves, (b, 2.5) is the neighbour b with a weight.
                is_weighted = isinstance(other, tuple | list) and len(other) == 2 and isinstance(other[1], Number)
                is_weighted = is_weighted and (isinstance(other[0], tuple) or not isinstance(name, tuple))
                is_node = is_weighted and isinstance(other, tuple) and isinstance(other[0], Hashable) and other in lists
                yield (name, *other) if is_weighted and not is_node else (name, other)
        elif others is not None:
            text = f"a dict must give each node a list of its neighbours, but {shortened(repr(name))} has"
            raise InputError(f"{text} {shortened(repr(others))}")
