"""The two quick sweeps beside Explore's picture: the members needed along a reach, and what a budget buys."""

import numpy as np

from explorer.session.reach_scale import main_limit, range_between, scale_of
from explorer.session.request import as_saved
from explorer.session.result import Result
from explorer.session.sweeping import run_missing
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress
from solvers.sweeps.findings import MEASURES, Findings, usual_measure
from solvers.sweeps.plan import Sweep

_POINTS, _BUDGETS, _BUDGETS_IF_LARGE, _LARGE = 16, 40, 10, 100_000
_MOST_PAIRS, _MOST_NODES_SEARCHED, _SECONDS_PER_SEARCH = 3_000_000, 500, 0.05


def _swept(result: Result, scenario: Scenario, knob: str, values: list[float], progress: Progress) -> Findings:
    unit = "m" if knob == "radius" and scenario.reach.has_unit else ""
    lists = ((knob, tuple(f"{value}{unit}" if unit else value for value in values)),)
    return run_missing(Findings.planned(Sweep(as_saved(scenario), lists, keeps_network=True)), result, progress)


def members_needed(result: Result, progress: Progress) -> np.ndarray:
    """Rows of a stop of the slider, the cost of a set that is quickly found there, and a lower bound.

    Stops with no solution, or with very many pairs, are left out.
    """
    scenario, problem = result.request.asked.problem, result.recording.problem
    name = str(main_limit(scenario.reach))
    scale = scale_of(result.graph, scenario.reach, name, progress)
    stops = np.array(scale.stops)[scale.passing() <= _MOST_PAIRS][:: -1 if name == "at_least" else 1]
    if scenario["targets"] is None:  # so that the curve begins where every client first has a site
        stops = stops[[scale.nearest_possible(stop) == stop for stop in stops]]
    stops = stops[np.unique(np.linspace(0, len(stops) - 1, min(len(stops), _POINTS)).round().astype(int))]
    if result.graph.node_count <= _MOST_NODES_SEARCHED or problem.pins:
        scenario = scenario.changed(method="best", time_limit=_SECONDS_PER_SEARCH)
    else:
        scenario = scenario.changed(method="greedy" if problem.variants else "hybrid")
    findings = _swept(result, scenario, name, stops.tolist(), progress)
    found = (findings.means(findings.points, each)[0] for each in (MEASURES["cost"].of, lambda run: run("lower_bound")))
    curve = np.column_stack([stops, *found])
    curve = curve[~np.isnan(curve[:, 1])]
    # A set also works with more in reach, and a bound also holds with less. But a new link can
    # join two backbones' components, or spoil an inference, and each shuffled copy has other links.
    if not (scenario["connected"] or scenario["shuffle"]) and scenario["zero_injection"] is None:
        curve[:, 1], curve[::-1, 2] = np.minimum.accumulate(curve[:, 1]), np.maximum.accumulate(curve[::-1, 2])
    return curve


def what_a_budget_buys(result: Result, progress: Progress) -> np.ndarray:
    """A row of budgets, and one of the targets or the weight that greedy observes with each, up to all it can."""
    scenario, graph, costs = (
        result.request.asked.problem.changed(method="greedy"),
        result.graph,
        result.recording.problem.costs,
    )
    everything = _swept(
        result, scenario, "budget", [graph.node_count if costs is None else 2 * float(costs.sum())], progress
    )
    most = float(np.nan_to_num(everything.means(everything.points, MEASURES["cost"].of)[0, 0]))
    count = _BUDGETS if graph.node_count + graph.link_count < _LARGE else _BUDGETS_IF_LARGE
    budgets = np.union1d(range_between(0, most, count, least_step=costs is None), most)
    findings = _swept(result, scenario, "budget", budgets.tolist(), progress)
    observed = findings.means(findings.points, MEASURES[usual_measure(findings.sweeps[0])].of)[0]
    return np.array([budgets, observed])[:, ~np.isnan(observed)]
