"""The links between the domains of one dominating set.

Domains are taken in batches of 512, each as one bit of a cache line. Where they overlap, as on the dense upper
levels of a hierarchy, one pass over a node's links then serves the whole batch.
"""

from typing import NamedTuple

import numpy as np

from solvers.graph import Graph
from solvers.support import limits
from solvers.support.intrinsics import LINE_WORDS, lowest_bit, unite_lines
from solvers.support.jit import kernel
from solvers.support.progress import Progress, silent
from solvers.support.rows import transposed

_WORD = 64
_BATCH = _WORD * LINE_WORDS
_UNLISTED = -1


class _Rows(NamedTuple):
    """A matrix of zeros and ones in CSR form."""

    starts: np.ndarray
    columns: np.ndarray


class _BitSets(NamedTuple):
    """For each node that a batch reaches, a bit set of the batch's domains. Other nodes take no room."""

    listed: np.ndarray
    words: np.ndarray
    """`LINE_WORDS` for each listed node."""

    @classmethod
    def with_room(cls, node_count: int) -> "_BitSets":
        words = np.empty((node_count + 1) * LINE_WORDS, np.uint64)
        to_next_line = -words.ctypes.data // words.itemsize % LINE_WORDS
        return cls(np.empty(node_count, np.int32), words[to_next_line:])


def coarse_links(
    graph: Graph, members: np.ndarray, progress: Progress = silent
) -> tuple[np.ndarray, np.ndarray] | None:
    """Return D(A + 1)Dᵀ in CSR form without its diagonal, for adjacency A and domains D, or None if too large."""
    domains, holders = _domains_and_holders(graph, members)
    room = 2 * limits.LINKS.value
    # One hub outside the set links all the members around it.
    around_hub = int(np.diff(holders.starts).max(initial=0))
    if around_hub * (around_hub - 1) > room:
        return None
    links, places = _Rows(graph.indptr, graph.indices), np.full(graph.node_count, _UNLISTED, np.int32)
    here, there = _BitSets.with_room(graph.node_count), _BitSets.with_room(graph.node_count)
    indptr, batches = np.zeros(len(members) + 1, np.int32), [np.empty(0, np.int32)]
    for first in range(0, len(members), _BATCH):
        progress("Coarse-graining", first / len(members))
        size = min(_BATCH, len(members) - first)
        _start_batch(first, size, here)
        count = _spread(domains, here, size, places, there)
        # A shared node is a neighbour of the centre, so neighbours of the domain cover both kinds of link.
        count = _spread(links, there, count, places, here)
        count = _spread(holders, here, count, places, there)
        order, degrees = np.argsort(there.listed[:count]), np.zeros(size, np.int64)
        _fill_rows(first, there, order, degrees, np.empty(0, np.int32))
        ends = np.cumsum(degrees)
        if indptr[first] + ends[-1] > room:
            return None
        indptr[first + 1 : first + size + 1] = indptr[first] + ends
        batches.append(np.empty(ends[-1], np.int32))
        _fill_rows(first, there, order, ends - degrees, batches[-1])
    return indptr, np.concatenate(batches)


def _domains_and_holders(graph: Graph, members: np.ndarray) -> tuple[_Rows, _Rows]:
    """D and Dᵀ: the nodes in each domain, and the domains that hold each node."""
    is_member = np.zeros(graph.node_count, bool)
    is_member[members] = True
    room = len(members) + int(graph.degrees[members].sum())
    domains = _Rows(np.zeros(len(members) + 1, np.int32), np.empty(room, np.int32))
    _list_domains(graph.indptr, graph.indices, members.astype(np.int32), is_member, domains)
    holders = transposed((domains.starts, domains.columns[: domains.starts[-1]]), graph.node_count)
    return domains, _Rows(*holders)


@kernel
def _list_domains(
    indptr: np.ndarray, indices: np.ndarray, members: np.ndarray, is_member: np.ndarray, domains: _Rows
) -> None:
    filled = 0
    for domain, centre in enumerate(members):
        domains.columns[filled] = centre
        filled += 1
        for neighbour in indices[indptr[centre] : indptr[centre + 1]]:
            if not is_member[neighbour]:
                domains.columns[filled] = neighbour
                filled += 1
        domains.starts[domain + 1] = filled


@kernel
def _start_batch(first: int, size: int, sets: _BitSets) -> None:
    """Give each domain a set that holds only itself."""
    for place in range(size):
        sets.listed[place] = first + place
        _clear(sets, place)
        sets.words[place * LINE_WORDS + place // _WORD] = np.uint64(1) << np.uint64(place % _WORD)


@kernel
def _clear(sets: _BitSets, place: int) -> None:
    for word in range(LINE_WORDS):
        sets.words[place * LINE_WORDS + word] = 0


@kernel
def _spread(rows: _Rows, source: _BitSets, count: int, places: np.ndarray, target: _BitSets) -> int:
    """Give each column the union of its rows' sets, for `count` listed rows. Return how many columns got one."""
    reached = 0
    for place, row in enumerate(source.listed[:count]):
        for column in rows.columns[rows.starts[row] : rows.starts[row + 1]]:
            if places[column] == _UNLISTED:
                places[column], target.listed[reached] = reached, column
                _clear(target, reached)
                reached += 1
            unite_lines(target.words, places[column] * LINE_WORDS, source.words, place * LINE_WORDS)
    for column in target.listed[:reached]:
        places[column] = _UNLISTED
    return reached


@kernel
def _fill_rows(first: int, linked: _BitSets, order: np.ndarray, cursor: np.ndarray, indices: np.ndarray) -> None:
    """Append each listed domain to the rows of the domains in its set. If `indices` is empty, only count."""
    for place in order:
        other = linked.listed[place]
        for word in range(LINE_WORDS):
            bits = linked.words[place * LINE_WORDS + word]
            while bits:
                row = word * _WORD + lowest_bit(bits)
                bits &= bits - np.uint64(1)
                if first + row != other:
                    if len(indices):
                        indices[cursor[row]] = other
                    cursor[row] += 1
