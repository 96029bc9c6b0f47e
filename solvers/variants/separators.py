"""Connectedness as set cover.

A connected dominating set has a member in every *separator*, a set of nodes without which a component falls apart.
A dominating set that is in pieces misses one.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvers.graph import Graph


class Separators:
    def __init__(self, graph: Graph) -> None:
        self._links, self._count = adjacency(graph), graph.node_count
        self._component = parts_of(self._links, np.ones(self._count, bool))

    def is_in_pieces(self, chosen: np.ndarray) -> np.ndarray:
        """A flag for each node, by its component."""
        firsts = np.flatnonzero(chosen)[np.unique(parts_of(self._links, chosen)[chosen], return_index=True)[1]]
        return (np.bincount(self._component[firsts], minlength=self._count) > 1)[self._component]

    def missed_by(self, chosen: np.ndarray) -> Iterator[np.ndarray]:
        """For each piece, the rim of each region that lies beyond the piece's own rim."""
        pieces = parts_of(self._links, chosen)
        for piece in np.unique(pieces[chosen & self.is_in_pieces(chosen)]):
            inside = pieces == piece
            rim = np.flatnonzero((self._links @ inside) & ~inside)
            beyond = ~inside & (self._component == self._component[rim[0]])
            beyond[rim] = False
            rims, others = self._links[rim].nonzero()
            regions = parts_of(self._links, beyond)[others]
            for region in np.unique(regions[regions >= 0]):
                yield np.unique(rim[rims[regions == region]])


def adjacency(graph: Graph) -> Any:
    from scipy import sparse

    return sparse.csr_array((np.ones(len(graph.indices), bool), graph.indices, graph.indptr), (graph.node_count,) * 2)


def parts_of(links: Any, is_kept: np.ndarray) -> np.ndarray:
    """For each node that is kept, the number of its component among those. −1 for the rest."""
    from scipy.sparse.csgraph import connected_components

    parts, kept = np.full(len(is_kept), -1), np.flatnonzero(is_kept)
    parts[kept] = connected_components(links[kept][:, kept], directed=False)[1]
    return parts
