"""The theory that the charts draw. It is the same for every tab, so it is computed once."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from explorer.background.cache import server_cache
from solvers.graph import Graph
from solvers.networks.degrees import degrees_of
from solvers.networks.models import EXPONENT, MODELS, ModelSpec
from solvers.problem.definition import ALL, Demand, Problem
from solvers.support.progress import Progress
from solvers.theory.ensembles import Curve, Ensemble, ensemble_threshold, percolation_curve, thinning_curve
from solvers.theory.replica import ROUGH, Estimate, final_estimate


@dataclass(frozen=True, eq=False)
class CoreTheory:
    ensemble: ModelSpec
    curve: Curve
    threshold: float | None
    ordinary_threshold: float | None
    demand: Demand


def theory_for(graph: Graph, problem: Problem) -> Curve:
    """The theory for random networks with this one's degrees, from none of its links to all."""
    return thinning_curve(degrees_of(graph, follows_arcs=problem.follows_arcs(graph)), graph.node_count, problem.demand)


def theory_around(spec: ModelSpec, demand: Demand = 1) -> CoreTheory:
    """Percolation theory over a range that holds both the threshold and this network."""
    value, *others = spec.shape_values
    if spec.model.shape[0] is EXPONENT:
        start, end = min(2.02, value), max(5.0, np.ceil(value))
    else:
        start, end = 0, max(6.0, np.ceil(2 * min(_threshold(spec.kind, tuple(others), demand) or 0, 25)))
        while end < value:
            end *= 2
        end = min(end, spec.model.shape[0].high)
    return _theory(spec.kind, tuple(others), float(start), float(end), demand)


def thresholds_by_demand(spec: ModelSpec, demands: Iterable[Demand]) -> list[float | None]:
    return [_threshold(spec.kind, tuple(spec.shape_values[1:]), demand) for demand in demands]


def rough_estimate(ensemble: Ensemble, progress: Progress) -> Estimate:
    """The model's replica-symmetric minimum, to the precision that a chart can show."""
    spec, demand = ensemble
    key = ("minimum", spec.kind, *spec.shape_values, demand)
    return server_cache.run(
        key, lambda report: final_estimate(spec.degree_distribution(), report, ROUGH, demand), progress
    )


def _ensemble(kind: str, others: tuple[float, ...]) -> ModelSpec:
    axis, *rest = MODELS[kind].shape
    values = {parameter.name: value for parameter, value in zip(rest, others, strict=True)}
    return ModelSpec.of(kind, {axis.name: axis.default} | values)


@lru_cache(256)
def _threshold(kind: str, others: tuple[float, ...], demand: Demand) -> float | None:
    return ensemble_threshold(_ensemble(kind, others), demand)


@lru_cache(256)
def _theory(kind: str, others: tuple[float, ...], start: float, end: float, demand: Demand) -> CoreTheory:
    ensemble, values = _ensemble(kind, others), np.linspace(start, end, 200)
    if isinstance(ensemble.model.shape[0].default, int):
        values = np.unique(values.round())
    ordinary = None if ensemble.model.has_arcs or demand == ALL else _threshold(kind, others, ALL)
    return CoreTheory(
        ensemble, percolation_curve(ensemble, values, demand), _threshold(kind, others, demand), ordinary, demand
    )
