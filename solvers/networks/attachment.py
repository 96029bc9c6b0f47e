"""The Barabási–Albert model: a network grows, and new nodes prefer neighbours that have many already."""

import math

import numpy as np

from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import below

_NODES_PER_CHUNK = 16_384


def barabasi_albert(node_count: int, mean_degree: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    """Start from a star, and link each new node to c/2 older ones, drawn in proportion to their degrees.

    Where c/2 is not whole, new nodes bring the whole numbers on either side of it in turn.
    """
    leaves = math.ceil(mean_degree / 2)
    if leaves == 0:
        return np.empty((0, 2), np.int32)
    # The links of node i are pairs[starts[i]:starts[i + 1]].
    grown = (np.arange(node_count - leaves) * (mean_degree / 2)).astype(np.int64)
    starts = np.concatenate([[0], np.arange(leaves), leaves + grown])
    pairs = np.zeros((starts[-1], 2), np.int32)
    pairs[:, 0] = np.repeat(np.arange(node_count, dtype=np.int32), np.diff(starts))
    chosen_by = np.zeros(node_count, np.int32)
    for start in range(leaves + 1, node_count, _NODES_PER_CHUNK):
        progress("Generating the network", start / node_count)
        _attach(starts, start, min(start + _NODES_PER_CHUNK, node_count), chosen_by, random, pairs.reshape(-1))
    return pairs


@kernel
def _attach(
    starts: np.ndarray, start: int, stop: int, chosen_by: np.ndarray, random: np.ndarray, ends: np.ndarray
) -> None:
    """A random end of an earlier link is a node drawn in proportion to its degree."""
    for node in range(start, stop):
        link = starts[node]
        while link < starts[node + 1]:
            older = ends[below(random, 2 * starts[node])]
            if chosen_by[older] != node:
                chosen_by[older] = node
                ends[2 * link + 1] = older
                link += 1
