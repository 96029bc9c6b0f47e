"""Degree distributions, in one form whose generating functions a kernel can evaluate."""

import math
from typing import NamedTuple

import numpy as np

from solvers.graph import Graph, distinct_arcs
from solvers.support.jit import kernel

ARCS_CAVEAT = "The theory is for random arcs with independent degrees in and out, which this network need not have."
_EXACT_DEGREES = 64
_NEGLIGIBLE = 1e-16
_LARGEST_SPREAD_MEAN = 400
# Gauss–Legendre panels in the logarithm of the degree. They narrow towards 0 for steep tails.
_PANEL_EDGES = np.array([0, 0.02, 0.1, 0.4, 1, 2, 3, 4.2, 5.5, 7, 8.5, 10, 12, 14, 17, 20, 24, 30])
_UNIT_POINTS, _UNIT_WEIGHTS = np.polynomial.legendre.leggauss(6)


class DegreeDistribution(NamedTuple):
    """A mixture of fixed degrees, or of Poisson distributions with these means.

    Heavy tails are held as quadrature points, so a degree need not be a whole number.
    """

    degrees: np.ndarray
    """In rising order."""
    node_shares: np.ndarray
    """The paper's P: the share of nodes at each point."""
    link_shares: np.ndarray
    """The paper's Q: the share of link ends at each point."""
    mean: float
    is_poisson: bool


class ArcDegrees(NamedTuple):
    """Of random arcs, where a node's degrees in and out are independent."""

    into: DegreeDistribution
    out_of: DegreeDistribution

    @property
    def mean(self) -> float:
        return self.into.mean + self.out_of.mean


Degrees = DegreeDistribution | ArcDegrees


def random_arcs(mean_degree: float) -> ArcDegrees:
    return ArcDegrees(poisson(mean_degree / 2), poisson(mean_degree / 2))


def poisson(mean_degree: float) -> DegreeDistribution:
    """The Erdős–Rényi ensemble."""
    return _mixture(np.array([mean_degree]), np.ones(1), is_poisson=True)


def regular(degree: int) -> DegreeDistribution:
    return _mixture(np.array([degree]), np.ones(1), is_poisson=False)


def static(mean_degree: float, exponent: float) -> DegreeDistribution:
    """The static model: Poisson degrees whose means have a Pareto tail with exponent λ."""
    means, shares = _pareto(mean_degree * (exponent - 2) / (exponent - 1), exponent)
    return _mixture(means, shares, is_poisson=True)


def power_law(exponent: float) -> DegreeDistribution:
    """The pure scale-free ensemble, P(d) ∝ d^(−λ) for d ≥ 1."""
    head = np.arange(1.0, _EXACT_DEGREES + 1)
    # The midpoint rule turns the sum over the tail into an integral.
    start = _EXACT_DEGREES + 0.5
    tail, shares = _pareto(start, exponent)
    tail_weight = start ** (1 - exponent) / (exponent - 1)
    weights = np.concatenate([head**-exponent, tail_weight * shares])
    return _mixture(np.concatenate([head, tail]), weights, is_poisson=False)


def diluted_lattice(mean_degree: float) -> DegreeDistribution:
    """Each of a node's four links is kept with probability c/4."""
    kept = mean_degree / 4
    return _sum_of(0, [np.array([1 - kept, kept])] * 4)


def small_world(mean_degree: float, rewiring: float) -> DegreeDistribution:
    """A node keeps its own c/2 links, loses each of the others with probability p, and gains Poisson shortcuts."""
    from scipy import stats

    reach, further = int(mean_degree / 2), mean_degree / 2 % 1
    gained = rewiring * mean_degree / 2
    kept = stats.binom.pmf(np.arange(reach + 1), reach, 1 - rewiring)
    shortcuts = stats.poisson.pmf(np.arange(int(gained + 10 * math.sqrt(gained)) + 10), gained)
    further_links = [np.array([1 - chance, chance]) for chance in (further, further * (1 - rewiring))]
    return _sum_of(reach, [kept, shortcuts, *further_links])


def preferential(mean_degree: float) -> DegreeDistribution:
    """Barabási–Albert: nodes born with m links have P(d) = 2m(m + 1) / (d(d + 1)(d + 2)) for d ≥ m."""
    fewer, share_with_more = int(mean_degree / 2), mean_degree / 2 % 1
    head = fewer + np.arange(float(_EXACT_DEGREES))
    weights, tail_weight, tail_ends = np.zeros(len(head)), 0.0, 0.0
    start = head[-1] + 1
    for born, share in ((fewer, 1 - share_with_more), (fewer + 1, share_with_more)):
        scale = share * born * (born + 1)
        weights += 2 * scale * (head >= born) / np.maximum(head * (head + 1) * (head + 2), 1)
        weights[0] += share * (born == 0)
        tail_weight += scale / (start * (start + 1))
        tail_ends += 2 * scale / (start + 1)
    # A tail ∝ d^(−3) has twice its start as its mean.
    tail, shares = _pareto(tail_ends / tail_weight / 2 if tail_weight else start, 3)
    return _mixture(np.concatenate([head, tail]), np.concatenate([weights, tail_weight * shares]), is_poisson=False)


def degrees_of(graph: Graph, *, follows_arcs: bool = False) -> Degrees:
    def tallied(degrees: np.ndarray) -> DegreeDistribution:
        counts = np.bincount(degrees) if len(degrees) else np.ones(1)
        return _mixture(np.flatnonzero(counts), counts[counts > 0], is_poisson=False)

    if not follows_arcs:
        return tallied(graph.degrees)
    return ArcDegrees(
        *(tallied(np.bincount(ends, minlength=graph.node_count)) for ends in distinct_arcs(graph).T[::-1])
    )


def with_whole_degrees(distribution: DegreeDistribution) -> DegreeDistribution:
    """As a mixture of fixed, whole degrees. A very large Poisson mean stands for its whole distribution."""
    degrees, shares = distribution.degrees, distribution.node_shares
    if distribution.is_poisson:
        is_small, counts = degrees < _LARGEST_SPREAD_MEAN, np.arange(2.0 * _LARGEST_SPREAD_MEAN)
        means, log_factorials = np.maximum(degrees[is_small, None], 1e-300), np.cumsum(np.log(np.maximum(counts, 1)))
        spread = shares[is_small] @ np.exp(counts * np.log(means) - means - log_factorials)
        degrees = np.append(counts[spread > _NEGLIGIBLE], degrees[~is_small])
        shares = np.append(spread[spread > _NEGLIGIBLE], shares[~is_small])
    order = np.argsort(degrees, kind="stable")
    return _mixture(degrees[order].round(), shares[order], is_poisson=False)


def _sum_of(least: int, parts: list[np.ndarray]) -> DegreeDistribution:
    """A degree of `least` plus independent parts, each given by its chances of being 0, 1, 2 …"""
    weights = np.ones(1)
    for chances in parts:
        likely = np.flatnonzero(chances > _NEGLIGIBLE)
        least, weights = least + int(likely[0]), np.convolve(weights, chances[likely[0] : likely[-1] + 1])
    return _mixture(least + np.arange(len(weights)), weights, is_poisson=False)


def _pareto(start: float, exponent: float) -> tuple[np.ndarray, np.ndarray]:
    """Points and weights for a density ∝ d^(−λ) above `start`, keeping its total and its mean."""
    edges = _PANEL_EDGES / max(1, (exponent - 2) / 10)
    halves = np.diff(edges)[:, None] / 2
    logarithms = (edges[:-1, None] + halves * (1 + _UNIT_POINTS)).ravel()
    weights = (halves * _UNIT_WEIGHTS).ravel() * (exponent - 1) * np.exp((1 - exponent) * logarithms)
    # One last point stands for all beyond the panels, which near λ = 2 is much of the mean.
    last = np.exp(edges[-1]) * (exponent - 1) / (exponent - 2)
    return start * np.append(np.exp(logarithms), last), np.append(weights, np.exp((1 - exponent) * edges[-1]))


def _mixture(degrees: np.ndarray, weights: np.ndarray, *, is_poisson: bool) -> DegreeDistribution:
    degrees = degrees.astype(float)
    shares = weights / weights.sum()
    mean = float(shares @ degrees)
    return DegreeDistribution(degrees, shares, shares * degrees / (mean or 1), mean, is_poisson)


@kernel
def generating_functions(distribution: DegreeDistribution, z: float) -> tuple[float, float]:
    """Σ P(d) z^d and Σ Q(d) z^(d−1)."""
    z = min(max(z, 1e-300), 1.0)
    rate = 1 - z if distribution.is_poisson else -np.log(z)
    nodes = links = 0.0
    for point, degree in enumerate(distribution.degrees):
        power = degree if distribution.is_poisson else max(degree - 1, 0.0)
        if power * rate > 40:
            break
        term = np.exp(-power * rate)
        nodes += distribution.node_shares[point] * (term if power == degree else term * z)
        links += distribution.link_shares[point] * term
    return nodes, links


@kernel
def over_links(distribution: DegreeDistribution, z: float) -> float:
    return generating_functions(distribution, z)[1]
