"""Percolation theory along the first parameter of a network model."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solvers.networks.degrees import ArcDegrees, DegreeDistribution, Degrees
from solvers.networks.models import ModelSpec
from solvers.problem.definition import Demand
from solvers.theory.percolation import Prediction, predict, threshold

_LARGEST_SPREAD, _MOST_KEPT = 60, 140
"""A hub that keeps more links than the first on average counts with that average. No other keeps over the second."""


class Ensemble(NamedTuple):
    """A model at N = ∞, with what is asked on it. The arcs of a model that has them are followed."""

    spec: ModelSpec
    demand: Demand = 1


@dataclass(frozen=True)
class Curve:
    values: np.ndarray
    core: np.ndarray
    occupied: np.ndarray
    """NaN where the theory does not give it."""

    @property
    def has_occupied(self) -> bool:
        return not np.isnan(self.occupied).any()


def static_thresholds(exponents: np.ndarray) -> np.ndarray:
    """The static model's threshold for each λ. NaN so near 2 that it passes a million."""
    specs = (ModelSpec.of("static", {"c": 1, "lambda": exponent}) for exponent in exponents)
    return np.array([ensemble_threshold(spec) or np.nan for spec in specs])


def ensemble_threshold(spec: ModelSpec, demand: Demand = 1) -> float | None:
    """The mean degree at which this model's core appears at N = ∞, or None where there is no such point."""
    if not spec.model.has_threshold:
        return None
    others = spec.shape_values[1:]
    return threshold(lambda mean_degree: spec.model.degrees(mean_degree, *others), demand)


def percolation_curve(spec: ModelSpec, values: np.ndarray, demand: Demand = 1) -> Curve:
    """n_core and w at N = ∞, for each of `values` as the model's first parameter."""
    return _curve(
        values, (predict(spec.model.degrees(value, *spec.shape_values[1:]), None, demand) for value in values)
    )


def _curve(values: np.ndarray, predictions: Iterable[Prediction]) -> Curve:
    return Curve(values, *np.array([(each.core, each.occupied) for each in predictions], float).reshape(-1, 2).T)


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


def thinning_curve(degrees: Degrees, node_count: int, demand: Demand = 1, points: int = 61) -> Curve:
    """n_core and w against the mean degree, from no links to all of them."""

    def with_share(kept: float) -> Degrees:
        if isinstance(degrees, ArcDegrees):
            return ArcDegrees(thinned(degrees.into, kept), thinned(degrees.out_of, kept))
        return thinned(degrees, kept)

    shares = np.linspace(0, 1, points)
    return _curve(shares * degrees.mean, (predict(with_share(kept), node_count, demand) for kept in shares))
