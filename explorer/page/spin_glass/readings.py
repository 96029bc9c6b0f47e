"""The Spin glass tab's background work: BP at one x, BP over rising x, population dynamics, counting and BPD."""

import math
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.page.spin_glass.sampler import as_bytes, stride_for
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import key_of, solved
from solvers.analysis.counting import Counts, TooTangled, count_sets
from solvers.runs.run import record
from solvers.support.progress import Progress
from solvers.theory import bethe
from solvers.theory.bethe import Thermodynamics
from solvers.theory.replica import Estimate, estimates

SWEEPS_IN_A_DRAG = 150
"""Enough for BP to converge except close to a glass, and few enough to keep up with a slider."""

_SWEEPS_TO_PREDICT = 300
_SCANNED = [float(x) for x in (0.5, 1, *range(2, 13), 14, 16, 18, 20)]
_SECONDS_BETWEEN_FRAMES = 0.6
_BINS = 25
_MOST_SECONDS_TO_COUNT = 10
_ROUGH_ERROR = 1e-3


@dataclass(frozen=True)
class Scan:
    """BP on one network at rising x."""

    node_count: int
    states: tuple[Thermodynamics, ...] = ()
    """Its fixed points."""
    fails_from: float | None = None
    is_complete: bool = False

    @property
    def is_exhausted(self) -> bool:
        """Whether BP counts less than half a set, and so no longer describes real ones."""
        return bool(self.states) and self.states[-1].s * self.node_count < math.log(0.5)

    @property
    def reaches_minimum(self) -> bool:
        """Whether BP converged at every x, and its sets had stopped shrinking by the last."""
        if not self.is_complete or self.fails_from or self.is_exhausted:
            return False
        before, last = self.states[-2:]
        return before.w - last.w < 1e-3 * last.w


@dataclass(frozen=True)
class ExactCount:
    """All the sets of one network, counted, or the reason why they were not."""

    counts: Counts | None = None
    states: tuple[Thermodynamics, ...] = ()
    """What follows from the counts at rising x. BP gives the same on a tree."""
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Prediction:
    x: float
    probabilities: np.ndarray
    """BP's for each drawn node, from 0 to 255."""
    converged: bool


@dataclass(frozen=True)
class Reading:
    """Beliefs without their array of one value per node."""

    state: bethe.Thermodynamics
    changes: np.ndarray
    converged: bool
    histogram: np.ndarray
    is_final: bool = True
    is_capped: bool = False
    """Whether BP had only the sweeps of a drag."""

    @classmethod
    def of(cls, beliefs: bethe.Beliefs) -> "Reading":
        return cls(
            beliefs.state, beliefs.changes, beliefs.converged, np.histogram(beliefs.probabilities, _BINS, (0, 1))[0]
        )


@dataclass(frozen=True, eq=False)
class Findings:
    """All that has been worked out so far for one network. The tab's words and charts are made of this."""

    result: Result
    scan: Scan
    exact: ExactCount | None = None
    estimate: Estimate | None = None
    reading: Reading | None = None

    @property
    def counts(self) -> Counts | None:
        return self.exact.counts if self.exact else None


def _key(result: Result, *parts: Hashable) -> Hashable | None:
    return key_of(result.request, result.theory_key, *parts)


def read_beliefs(result: Result, x: float, progress: Progress, send: Callable[[Reading], None]) -> None:
    def compute(computation: Computation) -> Reading:
        watch = _now_and_then(
            lambda so_far: setattr(computation, "interim", replace(Reading.of(so_far()), is_final=False))
        )
        return Reading.of(
            bethe.propagate(result.graph, x, computation.progress, problem=result.for_theory, watch=watch)
        )

    send(server_cache.get(_key(result, "beliefs", x), compute, progress, interim=send))


def glance_at_beliefs(result: Result, x: float, progress: Progress) -> Reading:
    def compute(report: Progress) -> Reading:
        beliefs = bethe.propagate(result.graph, x, report, problem=result.for_theory, most_iterations=SWEEPS_IN_A_DRAG)
        return replace(Reading.of(beliefs), is_capped=True)

    return server_cache.run(_key(result, "capped beliefs", x), compute, progress)


def predict_nodes(result: Result, x: float, progress: Progress) -> Prediction:
    def compute(report: Progress) -> Prediction:
        beliefs = bethe.propagate(
            result.graph, x, report, problem=result.for_theory, most_iterations=_SWEEPS_TO_PREDICT
        )
        return Prediction(x, as_bytes(beliefs.probabilities[:: stride_for(result.graph)]), beliefs.converged)

    return server_cache.run(_key(result, "probabilities", x), compute, progress)


def size_by_bpd(result: Result, progress: Progress) -> int:
    """With the usual options, and no pins."""
    if (problem := result.for_theory).variants:
        work = partial(record, result.graph, "bpd", 1, None, problem=problem, tightens_bound=False)
        return server_cache.run(_key(result, "size by BPD"), lambda report: work(report).run.size, progress)
    return solved(Request.plain(result.request.network, method="bpd"), result.graph, progress)[0].run.size


def count_exactly(result: Result, progress: Progress) -> ExactCount:
    def compute(report: Progress) -> ExactCount:
        if result.for_theory.variants:
            return ExactCount(refusal="Only the sets of the plain problem can be counted exactly.")
        try:
            counts = count_sets(result.graph, report, most_seconds=_MOST_SECONDS_TO_COUNT)
        except TooTangled as error:
            return ExactCount(refusal=f"This {error.verdict}.")
        return ExactCount(
            counts, tuple(counts.at(x) for x in np.arange(_SCANNED[0], _SCANNED[-1] + 0.1, 0.25).tolist())
        )

    return server_cache.run(_key(result, "counts"), compute, progress)


def estimate_ensemble(result: Result, progress: Progress, send: Callable[[Estimate], None]) -> None:
    ensemble = result.ensemble
    if result.follows_theory:
        key = ("replica", ensemble.kind, *ensemble.shape_values, result.demand)
        _follow(key, partial(estimates, result.degree_distribution, demand=result.demand), progress, send)
    else:  # the theory is only a comparison, so more digits would mean nothing
        rough = partial(estimates, result.degree_distribution, goal=_ROUGH_ERROR, demand=result.demand)
        _follow(_key(result, "replica"), rough, progress, send)


def scan_network(result: Result, progress: Progress, send: Callable[[Scan], None]) -> None:
    def stages(report: Progress) -> Iterator[Scan]:
        scan = Scan(result.graph.node_count)
        for beliefs in bethe.scan(result.graph, _SCANNED, report, result.for_theory):
            if beliefs.converged:
                scan = replace(scan, states=(*scan.states, beliefs.state))
            else:
                scan = replace(scan, fails_from=beliefs.state.x)
            yield scan
            if scan.is_exhausted:
                break
        yield replace(scan, is_complete=True)

    _follow(_key(result, "scan"), stages, progress, send)


def _follow(
    key: Any, stages: Callable[[Progress], Iterator[Any]], progress: Progress, send: Callable[[Any], None]
) -> None:
    """Send the latest of a shared computation's ever better results now and then, and its last one."""

    def compute(computation: Computation) -> Any:
        for latest in stages(computation.progress):
            computation.interim = latest
        return computation.interim

    send(server_cache.get(key, compute, progress, interim=_now_and_then(send)))


def _now_and_then(send: Callable[[Any], None]) -> Callable[[Any], None]:
    due = 0.0

    def perhaps(news: Any) -> None:
        nonlocal due
        if time.monotonic() > due:
            send(news)
            due = time.monotonic() + _SECONDS_BETWEEN_FRAMES

    return perhaps
