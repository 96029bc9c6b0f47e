"""Explore's second chart: the core and its theory, a search closing in, what a budget buys, or a reach."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from explorer.background.jobs import Job
from explorer.charts.chart import Chart
from explorer.page.components.chart import ChartPane
from explorer.page.explore.curves import members_needed, what_a_budget_buys
from explorer.page.explore.run_charts import budget_chart, core_chart, reach_chart, search_chart
from explorer.session.reach_scale import main_limit
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.theory_lines import rough_estimate, theory_around, theory_for
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import limit_label
from solvers.networks.models import ModelSpec
from solvers.runs.methods import METHODS
from solvers.runs.run import Trace, achieved
from solvers.scenario.options import PINS
from solvers.support.progress import Progress
from solvers.sweeps.findings import ensemble_for
from solvers.theory.replica import Estimate


class SideChart:
    def __init__(self, state: ViewState, job: Job, heading: Callable[[], str], retitled: Callable[[str], None]) -> None:
        """`retitled` is told the title whenever another kind of chart is shown."""
        self._state, self._retitled = state, retitled
        self._solver, self._job, self._pane, self._trace = state.solver, job, ChartPane(state), Trace()
        self._estimated: tuple[Any, float | None] = (None, None)
        self._curve: tuple[Any, Any] = (None, None)
        """What it is for, and the last curve of a budget or a reach. Each is the same wherever its slider stands."""
        self._pane.heading = heading
        self.panel, self.has_content = self._pane.panel, True
        state.solver.param.watch(self.follow_search, "trace")

    def follow_search(self, *_: Any) -> None:
        if self._state.resume.lesson and self._state.cue:  # the lesson's run has yet to be played
            return
        if self._solver.trace and not has_curve(self._solver.request):
            self._draw_trace(self._solver.trace, self._solver.request)

    def show(self, result: Result) -> None:
        trace, is_curve = result.recording.trace, has_curve(result.request)
        if result.is_preview and not is_curve:  # the chart follows the search itself
            return
        if not is_curve and METHODS[result.request.method].searches and any(size > bound for _, size, bound in trace):
            self._draw_trace(trace, result.request)
            return
        self.has_content = is_curve or (result.is_about_cores and result.has_theory)
        if self._estimated[0] is not None or not self.has_content:
            self._estimated = (None, None)
            self._job.stop()
        if self.has_content:
            of_curve = self._reach_chart if result.request.asked["budget"] is None else self._budget_chart
            self._job.start_when_free(partial(of_curve if is_curve else _core_chart, result), self._draw)

    def _draw(self, chart: Chart) -> None:
        if self._pane.chart is None or self._pane.chart.title != chart.title:
            self._retitled(chart.title)
        self._pane.show(chart)

    def _curve_for(self, key: Any, work: Callable[[], Any]) -> Any:
        if (known := self._curve)[0] != key:
            self._curve = known = key, work()
        return known[1]

    def _budget_chart(self, result: Result, progress: Progress) -> Chart:
        request, problem, run = result.request, result.recording.problem, result.recording.run
        key = request.asked.problem.changed(budget=0)
        spent, observed = self._curve_for(key, partial(what_a_budget_buys, result, progress))
        whole = (problem.target_flags(result.graph) if problem.weights is None else problem.weights).sum() or 1
        across = "Members" if problem.costs is None else "Money"
        up = "Share observed" if problem.weights is None else f"Share of the {problem.weight_title or 'weight'}"
        return budget_chart(spent, observed / whole, (run.cost, achieved(run) / whole), (across, up))

    def _reach_chart(self, result: Result, progress: Progress) -> Chart:
        request, graph, run = result.request, result.graph.unshuffled or result.graph, result.recording.run
        name, asked = str(main_limit(graph.reach)), request.asked.problem
        points = self._curve_for((name, asked.without(name)), partial(members_needed, result, progress))
        labels = limit_label(graph, name), "Members" if asked["costs"] is None else "Cost"
        return reach_chart(points, (graph.reach.limits[name], run.cost if run.dominating else np.nan), labels)

    def _draw_trace(self, trace: Trace, request: Request) -> None:
        model, asked = request.scenario.source, request.asked.problem
        self._trace, self.has_content = trace, True
        if self._estimated[0] != asked:
            self._estimated = (asked, None)
            self._job.stop()
            ensemble = ensemble_for(asked.without(*PINS))
            if isinstance(model, ModelSpec) and ensemble and not model.model.beyond_theory:
                self._job.start(partial(rough_estimate, ensemble), partial(self._take_estimate, request, model))
        self._draw(search_chart(trace, self._estimated[1], has_costs=asked["costs"] is not None))

    def _take_estimate(self, request: Request, model: ModelSpec, estimate: Estimate) -> None:
        self._estimated = (request.asked.problem, estimate.minimum * model.values["n"])
        self._draw_trace(self._trace, request)


def has_curve(request: Request) -> bool:
    """Whether the chart is that of a budget or of a reach."""
    return request.asked["budget"] is not None or bool(request.scenario.reach.limits)


def _core_chart(result: Result, progress: Progress) -> Chart:
    label, core = "theory" if result.follows_theory else "theory for its degrees", result.shares[0]
    if not result.is_model:
        curve = theory_for(result.graph, result.for_theory)
        return core_chart(curve, label, "Mean degree, as its links are added", None, (curve.values[-1], core))
    ensemble, theory = result.ensemble, theory_around(result.ensemble, result.demand)
    here = ensemble.shape_values[0], core
    return core_chart(theory.curve, label, ensemble.model.shape[0].label, theory.threshold, here)
