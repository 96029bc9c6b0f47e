"""The hierarchy's one rule for who owns a node that lies in several domains.

It looks only at the links, so that no layout changes the answer. Shared neighbours stand in for nearness, which keeps
a map's regions in one piece.
"""

import numpy as np

from solvers.graph import Graph
from solvers.support.jit import kernel


def choose_owners(graph: Graph, members: np.ndarray, *, is_input: bool) -> np.ndarray:
    """For each node, the place in `members` of its owner. A member owns itself.

    Any other node goes to the member next to it with which it shares the most neighbours, counting both of them. In
    the input, a tie goes to the best connected, so that hubs show. Higher levels are so dense that one member would
    then take nearly all, so there only what they share beyond chance counts. Last, the earliest member wins.
    """
    owners, scores = np.empty(graph.node_count, np.int32), np.full(graph.node_count, -np.inf)
    owners[members], scores[members] = np.arange(len(members)), np.inf
    beside, linked = np.full(graph.node_count, -1, np.int32), int(np.count_nonzero(graph.degrees))
    in_order = np.sort(members).astype(np.int32)
    _claim_neighbours(graph.indptr, graph.indices, in_order, is_input, linked, beside, scores, owners)
    return owners


@kernel
def _claim_neighbours(
    indptr: np.ndarray,
    indices: np.ndarray,
    members: np.ndarray,
    is_input: bool,
    linked: int,
    beside: np.ndarray,
    scores: np.ndarray,
    owners: np.ndarray,
) -> None:
    for member in members:
        neighbours = indices[indptr[member] : indptr[member + 1]]
        for node in neighbours:
            beside[node] = member
        for node in neighbours:
            if scores[node] == np.inf:
                continue
            shared, others = 2, indices[indptr[node] : indptr[node + 1]]
            for other in others:
                if beside[other] == member:
                    shared += 1
            # Scores are multiplied by `linked`, so that they are whole and ties are exact.
            score = shared * linked + (len(neighbours) if is_input else -(len(neighbours) + 1) * (len(others) + 1))
            if score > scores[node]:
                owners[node], scores[node] = owners[member], score
