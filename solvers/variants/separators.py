"""Connectedness as set cover.

A connected dominating set has a member in every *separator*, a set of nodes without which a component falls apart.
A dominating set that is in pieces misses one. So separators are added as elements until a minimum cover is connected.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvers.graph import Graph
from solvers.search.cover import Cover, whole_cover
from solvers.support.rows import rows_of, transposed


class Separators:
    def __init__(self, graph: Graph, costs: np.ndarray | None) -> None:
        self._links, self._costs, self._count = adjacency(graph), costs, graph.node_count
        self._component = parts_of(self._links, np.ones(self._count, bool))
        nodes = np.arange(self._count, dtype=np.int32)
        self._pairs = [
            np.column_stack([np.append(np.repeat(nodes, graph.degrees), nodes), np.append(graph.indices, nodes)])
        ]
        self._known: set[bytes] = set()

    @property
    def cover(self) -> Cover:
        by_element = rows_of(np.vstack(self._pairs), self._count + len(self._known))
        return whole_cover(transposed(by_element, self._count), by_element, self._costs)

    def is_in_pieces(self, chosen: np.ndarray) -> np.ndarray:
        """A flag for each node, by its component."""
        firsts = np.flatnonzero(chosen)[np.unique(parts_of(self._links, chosen)[chosen], return_index=True)[1]]
        return (np.bincount(self._component[firsts], minlength=self._count) > 1)[self._component]

    def add_missed_by(self, chosen: np.ndarray) -> Iterator[None]:
        """Piece by piece, so that the caller can stop: the rim of each region that lies beyond the piece's own rim."""
        pieces = parts_of(self._links, chosen)
        for piece in np.unique(pieces[chosen & self.is_in_pieces(chosen)]):
            inside = pieces == piece
            rim = np.flatnonzero((self._links @ inside) & ~inside)
            beyond = ~inside & (self._component == self._component[rim[0]])
            beyond[rim] = False
            rims, others = self._links[rim].nonzero()
            regions = parts_of(self._links, beyond)[others]
            for region in np.unique(regions[regions >= 0]):
                self._add(np.unique(rim[rims[regions == region]]))
            yield

    def _add(self, nodes: np.ndarray) -> None:
        if (key := nodes.tobytes()) not in self._known:
            self._pairs.append(np.column_stack([np.full(len(nodes), self._count + len(self._known)), nodes]))
            self._known.add(key)


def adjacency(graph: Graph) -> Any:
    from scipy import sparse

    return sparse.csr_array((np.ones(len(graph.indices), bool), graph.indices, graph.indptr), (graph.node_count,) * 2)


def parts_of(links: Any, is_kept: np.ndarray) -> np.ndarray:
    """For each node that is kept, the number of its component among those. −1 for the rest."""
    from scipy.sparse.csgraph import connected_components

    parts, kept = np.full(len(is_kept), -1), np.flatnonzero(is_kept)
    parts[kept] = connected_components(links[kept][:, kept], directed=False)[1]
    return parts
