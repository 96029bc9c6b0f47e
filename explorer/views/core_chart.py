"""Core percolation's theory lines with the current network's dot, as both Explore and Percolation show them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from explorer.components.chart import Chart, Series
from explorer.jobs import Job
from explorer.request import ModelNetwork
from explorer.result import Result
from explorer.state import State
from solvers.graph import mean_degree
from solvers.networks.models import EXPONENT, MODELS, ModelSpec
from solvers.theory.ensembles import Curve, ensemble_threshold, percolation_curve

_COMPACT = {
    "core": Series("line", "core", "theory"),
    "threshold": Series("dashes", "link", "threshold"),
    "here": Series("dots", "ink", "this network", size=11),
}
_FULL = {
    "core": Series("line", "core", "Core, n_core: theory"),
    "occupied": Series("line", "occupied", "Occupied, w: theory"),
    "threshold": Series("dashes", "link"),
    "measured core": Series("dots", "core", "simulated", size=10),
    "measured occupied": Series("dots", "occupied", "simulated", size=10),
    "halo": Series("ring", "ink", "This network", size=22),
    "here": Series("dots", "ink", size=8),
}


@dataclass(frozen=True)
class Theory:
    ensemble: ModelSpec
    curve: Curve
    threshold: float | None


class CoreChart(Chart):
    def __init__(
        self, state: State, job: Job, *, compact: bool, on_tap: Callable[[float, float], None] | None = None
    ) -> None:
        super().__init__(state, _COMPACT if compact else _FULL, "Core, n_core" if compact else "Share of nodes", on_tap)
        self._job, self._compact = job, compact

    def show(self, result: Result, then: Callable[[Theory], None] | None = None) -> None:
        """Draw the theory of the network's model. A network without one is set against Erdős–Rényi."""
        network, graph = result.request.network, result.graph
        is_model = isinstance(network, ModelNetwork)
        spec = network.spec if isinstance(network, ModelNetwork) else ModelSpec.of("er", {"c": mean_degree(graph)})
        shares = np.array([result.recording.run.core, result.recording.occupied_by_glr]) / max(graph.node_count, 1)
        shares = shares[:1] if self._compact else shares
        here = (np.full(len(shares), spec.shape_values[0]), shares)

        def draw(theory: Theory) -> None:
            curve, threshold = theory.curve, theory.threshold
            self.x_label, self.x_limits = spec.model.shape[0].label, (curve.values[0], curve.values[-1])
            lines = {"core": (curve.values, curve.core), "occupied": (curve.values, curve.occupied)}
            marked = ([], []) if threshold is None else ([threshold] * 2, [-1, 2])
            labels = {"threshold": f"threshold, c = {threshold or 0:.3g}"}
            if self._compact:
                labels = {"core": "theory" if is_model else "Erdős–Rényi"}
            self.update(lines | {"threshold": marked, "here": here, "halo": here}, labels)
            if then:
                then(theory)

        self._job.start(lambda progress: theory_around(spec), draw)


def theory_around(spec: ModelSpec) -> Theory:
    """The theory over a range that holds both the threshold and this network."""
    value, *others = spec.shape_values
    axis = spec.model.shape[0]
    threshold = _threshold(spec.kind, tuple(others))
    if axis is EXPONENT:
        start, end = min(2.02, value), max(5.0, np.ceil(value))
    else:
        start, end = 0, max(6.0, np.ceil(2 * min(threshold or 0, 25)))
        while end < value:
            end *= 2
    return _theory(spec.kind, tuple(others), float(start), float(end))


def _ensemble(kind: str, others: tuple[float, ...]) -> ModelSpec:
    axis, *rest = MODELS[kind].shape
    return ModelSpec.of(kind, {axis.name: axis.default} | {each.name: v for each, v in zip(rest, others, strict=True)})


@lru_cache(256)
def _threshold(kind: str, others: tuple[float, ...]) -> float | None:
    return ensemble_threshold(_ensemble(kind, others))


@lru_cache(256)
def _theory(kind: str, others: tuple[float, ...], start: float, end: float) -> Theory:
    ensemble, values = _ensemble(kind, others), np.linspace(start, end, 200)
    if isinstance(ensemble.model.shape[0].default, int):
        values = np.unique(values.round())
    return Theory(ensemble, percolation_curve(ensemble, values), _threshold(kind, others))
