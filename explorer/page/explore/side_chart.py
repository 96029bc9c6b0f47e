"""Explore's second chart: the core against the theory, a search closing in, or what a budget buys."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.background.jobs import Job
from explorer.charts.chart import Chart
from explorer.charts.percolation import core_chart
from explorer.charts.runs import budget_chart, search_chart
from explorer.page.components.chart import ChartPane
from explorer.session.request import ModelNetwork, Request
from explorer.session.result import Result
from explorer.session.theory_lines import rough_estimate, theory_around, theory_for
from explorer.session.view_state import ViewState
from solvers.networks.models import MODELS
from solvers.runs.methods import METHODS
from solvers.runs.run import Trace
from solvers.support.progress import Progress
from solvers.theory.replica import Estimate
from solvers.variants.solving import greedy_curve


class SideChart:
    def __init__(self, state: ViewState, job: Job, heading: Callable[[], str], retitled: Callable[[str], None]) -> None:
        """`retitled` is told the title whenever another kind of chart is shown."""
        self._state, self._retitled = state, retitled
        self._solver, self._job, self._pane, self._trace = state.solver, job, ChartPane(state), Trace()
        self._estimated: tuple[Any, float | None] = (None, None)
        self._curve: tuple[Any, np.ndarray] = (None, np.empty(0))
        self._pane.heading = heading
        self.panel, self.has_content = self._pane.panel, True
        state.solver.param.watch(self.follow_search, "trace")

    def follow_search(self, *_: Any) -> None:
        if self._state.resume.lesson and self._state.cue:  # the lesson's run has yet to be played
            return
        if self._solver.trace and self._solver.request.question.budget is None:
            self._draw_trace(self._solver.trace, self._solver.request)

    def show(self, result: Result) -> None:
        trace, has_budget = result.recording.trace, result.recording.problem.budget is not None
        if result.is_preview and not has_budget:  # the chart follows the search itself
            return
        if not has_budget and METHODS[result.request.method].searches and any(size > bound for _, size, bound in trace):
            self._draw_trace(trace, result.request)
            return
        self.has_content = has_budget or (result.is_plain and result.has_theory)
        if self._estimated[0] is not None or not self.has_content:
            self._estimated = (None, None)
            self._job.stop()
        if self.has_content:
            work = partial(self._budget_chart if has_budget else _core_chart, result)
            self._job.start_when_free(work, self._draw)

    def _draw(self, chart: Chart) -> None:
        if self._pane.chart is None or self._pane.chart.title != chart.title:
            self._retitled(chart.title)
        self._pane.show(chart)

    def _budget_chart(self, result: Result, progress: Progress) -> Chart:
        request, problem, run = result.request, result.recording.problem, result.recording.run
        known, key = self._curve, (request.network, replace(request.question, budget=0), request.pins)
        if known[0] != key:  # the curve is the same for every budget
            self._curve = known = key, greedy_curve(result.graph, problem, progress)
        targets = int(problem.target_flags(result.graph).sum()) or 1
        return budget_chart(known[1] / targets, run.size, run.observed / targets)

    def _draw_trace(self, trace: Trace, request: Request) -> None:
        network, asked = request.network, request.question
        self._trace, self.has_content = trace, True
        if self._estimated[0] != (network, asked):
            self._estimated = ((network, asked), None)
            self._job.stop()
            if isinstance(network, ModelNetwork) and not (MODELS[network.kind].beyond_theory or asked.variants):
                self._job.start(partial(rough_estimate, network.spec), partial(self._take_estimate, request, network))
        self._draw(search_chart(trace, self._estimated[1], has_costs=asked.costs is not None))

    def _take_estimate(self, request: Request, network: ModelNetwork, estimate: Estimate) -> None:
        self._estimated = ((network, request.question), estimate.minimum * network.spec.values["n"])
        self._draw_trace(self._trace, request)


def _core_chart(result: Result, progress: Progress) -> Chart:
    label, core = "theory" if result.follows_theory else "theory for its degrees", result.shares[0]
    if not result.is_model:
        curve = theory_for(result.graph)
        return core_chart(curve, label, "Mean degree, as its links are added", None, (curve.values[-1], core))
    ensemble, theory = result.ensemble, theory_around(result.ensemble)
    here = ensemble.shape_values[0], core
    return core_chart(theory.curve, label, ensemble.model.shape[0].label, theory.threshold, here)
