"""Models that fix the degrees first and wire them at random: regular and pure scale-free."""

import numpy as np

from solvers.errors import InputError
from solvers.networks.link_set import add_link, empty_link_set, remove_link
from solvers.networks.random_links import check_mean_degree
from solvers.support import limits
from solvers.support.jit import kernel
from solvers.support.progress import Progress
from solvers.support.randomness import below, fill_uniform, shuffle

_ATTEMPTS = 100


def check_regular(node_count: int, degree: int) -> None:
    check_mean_degree(node_count, degree)
    if node_count * degree % 2:
        raise InputError(
            f"a regular network needs an even n·c, since every link has two ends, but {node_count:,} × {degree} is odd"
        )


def check_pure(node_count: int, exponent: float) -> None:
    if node_count < 2:
        raise InputError("a pure scale-free network needs n ≥ 2, since every node has a neighbour")


def random_regular(node_count: int, degree: int, random: np.ndarray, progress: Progress) -> np.ndarray:
    """Every node has exactly `degree` neighbours."""
    if 2 * degree > node_count:
        # Nearly every pairing collides in a dense network, so draw the links that are missing instead.
        missing = random_regular(node_count, node_count - 1 - degree, random, progress)
        linked = np.ones((node_count, node_count), bool)
        linked[missing[:, 0], missing[:, 1]] = linked[missing[:, 1], missing[:, 0]] = False
        return np.argwhere(np.triu(linked, 1))
    for _ in range(_ATTEMPTS):
        if (pairs := _wire(np.full(node_count, degree), random, progress)) is not None:
            return pairs
    raise InputError(f"found no regular network with n = {node_count:,} and c = {degree}; try another seed")


def pure_scale_free(node_count: int, exponent: float, random: np.ndarray, progress: Progress) -> np.ndarray:
    """Degrees follow P(d) ∝ d^(−λ), from 1 up to N^(1/(λ−1))."""
    largest = min(max(round(node_count ** (1 / (exponent - 1))), 2), node_count - 1)
    cumulative = np.cumsum(np.arange(1.0, largest + 1) ** -exponent)
    shares = np.empty(node_count)
    for _ in range(_ATTEMPTS):
        fill_uniform(random, shares)
        degrees = np.searchsorted(cumulative, shares * cumulative[-1]) + 1
        degrees[np.argmin(degrees)] += degrees.sum() % 2
        limits.LINKS.check(int(degrees.sum()) // 2, f"n = {node_count:,} with lambda = {exponent:g}")
        if (pairs := _wire(degrees, random, progress)) is not None:
            return pairs
    raise InputError(f"found no network with n = {node_count:,} and lambda = {exponent:g}; try another seed")


def _wire(degrees: np.ndarray, random: np.ndarray, progress: Progress) -> np.ndarray | None:
    """Pair link ends at random and rewire the loops and repeats. None if these degrees resist."""
    progress("Generating the network", 0.0)
    ends = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    shuffle(random, ends)
    pairs, table = ends.reshape(-1, 2), empty_link_set(len(ends) // 2)
    placed = _keep_simple_links(pairs, table)
    progress("Generating the network", 0.5)
    return pairs if _rewire(pairs, placed, table, random) else None


@kernel
def _keep_simple_links(pairs: np.ndarray, table: np.ndarray) -> int:
    """Move the usable pairs to the front, and return their number."""
    placed = 0
    for link in range(len(pairs)):
        if add_link(table, pairs[link, 0], pairs[link, 1]):
            for end in range(2):
                pairs[link, end], pairs[placed, end] = pairs[placed, end], pairs[link, end]
            placed += 1
    return placed


@kernel
def _rewire(pairs: np.ndarray, placed: int, table: np.ndarray, random: np.ndarray) -> bool:
    """Let each unusable pair trade an end with random links until it is usable. Degrees never change."""
    for _ in range(10_000 + 30 * len(pairs)):
        if placed == len(pairs) or placed == 0:
            break
        if add_link(table, pairs[placed, 0], pairs[placed, 1]):
            placed += 1
            continue
        link, given, taken = below(random, placed), below(random, 2), below(random, 2)
        if add_link(table, pairs[placed, given], pairs[link, 1 - taken]):
            remove_link(table, pairs[link, 0], pairs[link, 1])
            pairs[placed, given], pairs[link, taken] = pairs[link, taken], pairs[placed, given]
    return placed == len(pairs)
