"""Explore's second chart: the core against the theory or, for a search, its size and bound closing in."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.background.jobs import Job
from explorer.page.components.chart import Chart, Series
from explorer.session.own_theory import theory_for
from explorer.session.request import ModelNetwork, Request
from explorer.session.result import Result, Trace
from explorer.session.state import State
from explorer.session.theory_lines import CoreTheory, rough_estimate, theory_around
from solvers.networks.models import MODELS
from solvers.runs.methods import METHODS
from solvers.support.progress import Progress
from solvers.theory.ensembles import Curve
from solvers.theory.replica import Estimate
from solvers.variants.solving import greedy_curve


class SideChart(Chart):
    def __init__(self, state: State, job: Job) -> None:
        super().__init__(state, "Core size", "", "Share of nodes")
        self._job, self._trace = job, Trace()
        self._estimated: tuple[Any, float | None] = (None, None)
        self._curve: tuple[Any, np.ndarray] = (None, np.empty(0))
        self.has_content = True
        state.param.watch(self.follow_search, "trace")

    def follow_search(self, *_: Any) -> None:
        if self._state.trace and self._state.request.question.budget is None:
            self._draw_trace(self._state.trace, self._state.request)

    def show(self, result: Result) -> None:
        trace = result.recording.trace
        if result.recording.problem.budget is not None:
            self.has_content, self._estimated = True, (None, None)
            self._job.when_free(
                partial(self._job.start, partial(self._curve_for, result), partial(self._draw_budget, result))
            )
            return
        if METHODS[result.request.method].searches and any(size > bound for _, size, bound in trace):
            self._draw_trace(trace, result.request)
            return
        if not result.is_plain:
            self.has_content = False
            self._job.stop()
            return
        self.has_content = result.has_theory
        if self._estimated[0] is not None or not result.has_theory:
            self._estimated = (None, None)
            self._job.stop()
        if result.is_model:
            begin = partial(self._job.start, lambda _: theory_around(result.ensemble), partial(self._draw_core, result))
            self._job.when_free(begin)
        elif result.has_theory:
            self._job.start(lambda _: theory_for(result.graph), partial(self._draw_own_core, result))

    def _draw_core(self, result: Result, theory: CoreTheory) -> None:
        curve, ensemble = theory.curve, result.ensemble
        line = "theory" if result.follows_theory else "theory for its degrees"
        series = [
            Series(line, "line", "core", curve.values, curve.core),
            Series("threshold", "rule", "link", theory.threshold or []),
            Series("this one", "dots", "ink", ensemble.shape_values[0], result.shares[0], size=11),
        ]
        self.retitle("Core size", ensemble.model.shape[0].label, "Share of nodes")
        self.draw(series, (curve.values[0], curve.values[-1]), (0, 1))

    def _draw_own_core(self, result: Result, curve: Curve) -> None:
        series = [
            Series("theory for its degrees", "line", "core", curve.values, curve.core),
            Series("this one", "dots", "ink", curve.values[-1], result.shares[0], size=11),
        ]
        self.retitle("Core size", "Mean degree, as its links are added", "Share of nodes")
        self.draw(series, (0, curve.values[-1]), (0, 1))

    def _curve_for(self, result: Result, progress: Progress) -> tuple[Any, np.ndarray]:
        """It is the same for every budget."""
        request, known = result.request, self._curve
        key = request.network, replace(request.question, budget=0), request.pins
        return known if known[0] == key else (key, greedy_curve(result.graph, result.recording.problem, progress))

    def _draw_budget(self, result: Result, curve: tuple[Any, np.ndarray]) -> None:
        self._curve, observed, run = curve, curve[1], result.recording.run
        targets = int(result.recording.problem.target_flags(result.graph).sum()) or 1
        members = np.unique(np.linspace(0, len(observed) - 1, 200).round().astype(int))
        series = [
            Series("greedy", "line", "occupied", members, observed[members] / targets),
            Series("this set", "dots", "ink", run.size, run.observed / targets, size=11),
        ]
        self.retitle("What a budget buys", "Members", "Share observed")
        self.draw(series, (0, max(members[-1], 1)), (0, 1))

    def _draw_trace(self, trace: Trace, request: Request) -> None:
        network, asked = request.network, request.question
        self._trace, self.has_content = trace, True
        if self._estimated[0] != (network, asked):
            self._estimated = ((network, asked), None)
            self._job.stop()
            if isinstance(network, ModelNetwork) and not (MODELS[network.kind].beyond_theory or asked.variants):
                self._job.start(partial(rough_estimate, network.spec), partial(self._take_estimate, request, network))
        times, sizes, bounds = np.array(trace[:: len(trace) // 150 + 1] + trace[-1:], float).T
        unit, times = ("Seconds", times) if times[-1] >= 0.1 else ("Milliseconds", 1000 * times)
        series = [
            Series("size" if asked.costs is None else "cost", "dots", "occupied", times, sizes, size=6),
            Series("lower bound", "dots", "green", times, bounds, shape="triangle", size=7),
        ]
        if (estimate := self._estimated[1]) is not None:
            series.append(Series(f"theory, {estimate:,.0f}", "dashes", "ink", [0, times[-1]], estimate))
        self.retitle("Closing in", unit, "Set size" if asked.costs is None else "Cost")
        heights = [sizes.max(), bounds.min(), *([] if estimate is None else [estimate])]
        self.draw(series, (0, times[-1]), (min(heights) - 1, max(heights) + 1))

    def _take_estimate(self, request: Request, network: ModelNetwork, estimate: Estimate) -> None:
        self._estimated = ((network, request.question), estimate.minimum * network.spec.values["n"])
        self._draw_trace(self._trace, request)
