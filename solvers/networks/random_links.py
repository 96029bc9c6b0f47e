"""Models that add random links one at a time: Erdős–Rényi, its directed form, and the static scale-free model."""

import numpy as np

from solvers.errors import InputError
from solvers.networks.link_set import add_link, empty_link_set
from solvers.support import limits
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import uniform

_DRAWS_PER_CHUNK = 1_000_000


def erdos_renyi(node_count: int, mean_degree: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    """cN/2 distinct links (rounded), each between two uniformly random nodes."""
    count = round(node_count * mean_degree / 2)
    return _draw_links(node_count, count, np.empty(0), np.empty(0, np.int32), random, progress)


def random_arcs(node_count: int, mean_degree: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    """cN/2 distinct arcs (rounded), each from one uniformly random node to another. c counts arcs in and out."""
    count = round(node_count * mean_degree / 2)
    return _draw_links(node_count, count, np.empty(0), np.empty(0, np.int32), random, progress, are_arcs=True)


def static_scale_free(
    node_count: int, mean_degree: float, exponent: float, random: np.ndarray, progress: Progress
) -> np.ndarray:
    """cN/2 distinct links whose ends are drawn with weight i^(−ξ) for node i, where λ = 1 + 1/ξ."""
    count = round(node_count * mean_degree / 2)
    cumulative = np.cumsum(np.arange(1.0, node_count + 1) ** (-1 / (exponent - 1)))
    cumulative /= cumulative[-1:]
    guide = np.searchsorted(cumulative, np.arange(node_count) / node_count).astype(np.int32)
    return _draw_links(node_count, count, cumulative, guide, random, progress)


def check_mean_degree(node_count: int, mean_degree: float, *_: float) -> None:
    if mean_degree > max(node_count - 1, 0):
        raise InputError(
            f"c = {mean_degree:g} is too large for n = {node_count:,}: "
            f"a node can have at most {max(node_count - 1, 0):,} neighbours"
        )
    limits.LINKS.check(round(node_count * mean_degree / 2), f"n = {node_count:,} with c = {mean_degree:g}")


def check_arcs(node_count: int, mean_degree: float) -> None:
    if mean_degree > (most := 2 * max(node_count - 1, 0)):
        raise InputError(
            f"c = {mean_degree:g} is too large for n = {node_count:,}: a node can have at most {most:,} arcs"
        )
    limits.LINKS.check(round(node_count * mean_degree / 2), f"n = {node_count:,} with c = {mean_degree:g}")


def _draw_links(
    node_count: int,
    link_count: int,
    cumulative: np.ndarray,
    guide: np.ndarray,
    random: np.ndarray,
    progress: Progress,
    are_arcs: bool = False,
) -> np.ndarray:
    pairs, table = np.empty((link_count, 2), np.int32), empty_link_set(link_count)
    placed, draws = 0, 0
    while placed < link_count:
        progress("Generating the network", placed / link_count)
        if draws > 30 * link_count + 20 * _DRAWS_PER_CHUNK:
            raise InputError("the network is too dense for this model, whose draws keep repeating; lower c")
        placed = _add_random_links(node_count, cumulative, guide, random, table, pairs, placed, are_arcs)
        draws += _DRAWS_PER_CHUNK
    return pairs


@kernel
def _add_random_links(
    node_count: int,
    cumulative: np.ndarray,
    guide: np.ndarray,
    random: np.ndarray,
    table: np.ndarray,
    pairs: np.ndarray,
    placed: int,
    are_arcs: bool,
) -> int:
    for _ in range(_DRAWS_PER_CHUNK):
        first = _draw_node(node_count, cumulative, guide, random)
        second = _draw_node(node_count, cumulative, guide, random)
        # Numbering the heads after all tails tells an arc from its reverse.
        if first != second and add_link(table, first, second + node_count * are_arcs):
            pairs[placed, 0], pairs[placed, 1] = first, second
            placed += 1
            if placed == len(pairs):
                break
    return placed


@kernel
def _draw_node(node_count: int, cumulative: np.ndarray, guide: np.ndarray, random: np.ndarray) -> int:
    """Invert the cumulative weights, starting from a guide table. No weights means equal weights."""
    share = uniform(random)
    node = int(share * node_count)
    if len(cumulative):
        node = guide[node]
        while cumulative[node] < share:
            node += 1
    return node
