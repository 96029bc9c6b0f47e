"""Percolation theory for one network's own degrees, as its links are removed at random."""

import numpy as np

from solvers.networks.degrees import DegreeDistribution
from solvers.theory.ensembles import Curve
from solvers.theory.percolation import predict

_LARGEST_SPREAD, _MOST_KEPT = 60, 140
"""A hub that keeps more links than the first on average counts with that average. No other keeps over the second."""


def thinned(distribution: DegreeDistribution, kept: float) -> DegreeDistribution:
    """Each link stays with probability `kept`, so a whole degree d becomes binomial."""
    from scipy.special import gammaln, xlog1py, xlogy

    is_hub, counts = distribution.degrees * kept > _LARGEST_SPREAD, np.arange(_MOST_KEPT + 1.0)
    before = distribution.degrees[~is_hub, None]
    lost = np.maximum(before - counts, 0)
    ways = gammaln(before + 1) - gammaln(counts + 1) - gammaln(lost + 1)
    chances = np.exp(np.where(counts <= before, ways + xlogy(counts, kept) + xlog1py(lost, -kept), -np.inf))
    degrees = np.concatenate([counts, distribution.degrees[is_hub] * kept])
    shares = np.concatenate([distribution.node_shares[~is_hub] @ chances, distribution.node_shares[is_hub]])
    order = np.argsort(degrees, kind="stable")
    order = order[shares[order] > 0]
    degrees, shares, mean = degrees[order], shares[order], float(degrees @ shares)
    return DegreeDistribution(degrees, shares, shares * degrees / (mean or 1), mean, False)


def thinning_curve(distribution: DegreeDistribution, node_count: int, points: int = 61) -> Curve:
    """n_core and w against the mean degree, from no links to all of them."""
    shares = np.linspace(0, 1, points)
    predictions = [predict(thinned(distribution, kept), node_count) for kept in shares]
    core, occupied = np.array([(each.core, each.occupied) for each in predictions]).T
    return Curve(shares * distribution.mean, core, occupied)
