"""The theory that the charts draw. It is the same for every tab, so it is computed once."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from explorer.background.cache import server_cache
from solvers.graph import Graph
from solvers.networks.degrees import degrees_of
from solvers.networks.models import EXPONENT, MODELS, ModelSpec
from solvers.support.progress import Progress
from solvers.theory.ensembles import Curve, ensemble_threshold, percolation_curve, thinning_curve
from solvers.theory.replica import ROUGH, Estimate, final_estimate


@dataclass(frozen=True, eq=False)
class CoreTheory:
    ensemble: ModelSpec
    curve: Curve
    threshold: float | None
    ordinary_threshold: float | None
    along_arcs: bool = False
    """Then only the threshold is known, and of the curve only its values count."""


def theory_for(graph: Graph) -> Curve:
    """The theory for random networks with this one's degrees, from none of its links to all."""
    return thinning_curve(degrees_of(graph), graph.node_count)


def theory_around(spec: ModelSpec) -> CoreTheory:
    """Percolation theory over a range that holds both the threshold and this network."""
    value, *others = spec.shape_values
    if spec.model.shape[0] is EXPONENT:
        start, end = min(2.02, value), max(5.0, np.ceil(value))
    else:
        start, end = 0, max(6.0, np.ceil(2 * min(_thresholds(spec.kind, tuple(others))[0] or 0, 25)))
        while end < value:
            end *= 2
        end = min(end, spec.model.shape[0].high)
    return _theory(spec.kind, tuple(others), float(start), float(end))


def rough_estimate(spec: ModelSpec, progress: Progress) -> Estimate:
    """The model's replica-symmetric minimum, to the precision that a chart can show."""
    key = ("minimum", spec.kind, *spec.shape_values)
    return server_cache.run(key, lambda report: final_estimate(spec.degree_distribution(), report, ROUGH), progress)


def _ensemble(kind: str, others: tuple[float, ...]) -> ModelSpec:
    axis, *rest = MODELS[kind].shape
    values = {parameter.name: value for parameter, value in zip(rest, others, strict=True)}
    return ModelSpec.of(kind, {axis.name: axis.default} | values)


@lru_cache(256)
def _thresholds(kind: str, others: tuple[float, ...]) -> tuple[float | None, float | None]:
    ensemble = _ensemble(kind, others)
    return ensemble_threshold(ensemble), ensemble_threshold(ensemble, ordinary=True)


@lru_cache(256)
def _theory(kind: str, others: tuple[float, ...], start: float, end: float) -> CoreTheory:
    ensemble, values = _ensemble(kind, others), np.linspace(start, end, 200)
    if isinstance(ensemble.model.shape[0].default, int):
        values = np.unique(values.round())
    return CoreTheory(ensemble, percolation_curve(ensemble, values), *_thresholds(kind, others))
