"""The Watts–Strogatz model: a ring of near neighbours, some of whose links are rewired into shortcuts."""

import numpy as np

from solvers.networks.link_set import add_link, empty_link_set, remove_link
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import below, shuffle, uniform

_LINKS_PER_CHUNK = 65_536


def watts_strogatz(
    node_count: int, mean_degree: float, rewiring: float, random: np.ndarray, progress: Progress
) -> np.ndarray:
    """Link each node to the next c/2 on a ring, then move each link's far end to a random node with probability p."""
    progress("Generating the network", 0.0)
    pairs = _ring(node_count, round(node_count * mean_degree / 2), random)
    table, degrees = empty_link_set(len(pairs)), np.bincount(pairs.ravel(), minlength=node_count)
    _enter(pairs, table)
    for start in range(0, len(pairs), _LINKS_PER_CHUNK):
        progress("Generating the network", start / len(pairs))
        _rewire(pairs[start : start + _LINKS_PER_CHUNK], rewiring, table, degrees, random)
    return pairs


def _ring(node_count: int, link_count: int, random: np.ndarray) -> np.ndarray:
    """The shortest links of a ring. Where c/2 is not whole, random nodes reach one further than the rest."""
    if link_count == 0:
        return np.empty((0, 2), np.int32)
    reach, left_over = divmod(link_count, node_count)
    nodes = np.arange(node_count, dtype=np.int32)
    # Opposite nodes would both name the link between them.
    further = nodes[: node_count // 2 if 2 * (reach + 1) == node_count else node_count].copy()
    shuffle(random, further)
    near_ends = np.concatenate([np.tile(nodes, reach), further[:left_over]])
    distances = np.arange(link_count, dtype=np.int32) // node_count + 1
    return np.column_stack([near_ends, (near_ends + distances) % node_count])


@kernel
def _enter(pairs: np.ndarray, table: np.ndarray) -> None:
    for link in range(len(pairs)):
        add_link(table, pairs[link, 0], pairs[link, 1])


@kernel
def _rewire(pairs: np.ndarray, rewiring: float, table: np.ndarray, degrees: np.ndarray, random: np.ndarray) -> None:
    node_count = len(degrees)
    for link in range(len(pairs)):
        near, far = pairs[link, 0], pairs[link, 1]
        if uniform(random) < rewiring and degrees[near] < node_count - 1:
            other = below(random, node_count)
            while not add_link(table, near, other):
                other = below(random, node_count)
            remove_link(table, near, far)
            pairs[link, 1] = other
            degrees[far] -= 1
            degrees[other] += 1
