"""Percolation theory along the first parameter of a network model."""

from dataclasses import dataclass

import numpy as np

from solvers.networks.models import ModelSpec
from solvers.progress import Progress, silent
from solvers.theory.percolation import predict, threshold


@dataclass(frozen=True)
class Curve:
    values: np.ndarray
    core: np.ndarray
    occupied: np.ndarray


def ensemble_threshold(spec: ModelSpec) -> float | None:
    """The mean degree at which this model's core appears at N = ∞, or None where there is no such point."""
    if not spec.model.has_threshold:
        return None
    others = spec.shape_values[1:]
    return threshold(lambda mean_degree: spec.model.degrees(mean_degree, *others))


def percolation_curve(spec: ModelSpec, values: np.ndarray, progress: Progress = silent) -> Curve:
    """n_core and w at N = ∞, for each of `values` as the model's first parameter."""
    core, occupied, others = np.empty(len(values)), np.empty(len(values)), spec.shape_values[1:]
    for index, value in enumerate(values):
        progress("Theory", index / len(values))
        prediction = predict(spec.model.degrees(value, *others))
        core[index], occupied[index] = prediction.core, prediction.occupied
    return Curve(values, core, occupied)
