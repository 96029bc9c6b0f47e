"""What has to change in a scenario when something else does, and how the user is told."""

from numbers import Real
from statistics import fmean
from typing import Any

from explorer.session.request import Request
from explorer.story.problem_sentence import joined
from solvers.formats.common.titles import title_in
from solvers.graph import Graph
from solvers.runs.methods import METHODS
from solvers.scenario.options import ABOUT_NODES, OPTIONS, VARIANTS, goes_with
from solvers.scenario.scenario import Scenario
from solvers.support.wording import amount, counted

QUICK_SEARCH: dict[str, Any] = {"method": "best", "time_limit": 2.0}
"""Solves a network that the user brings, unless they chose a method, and any problem that their method cannot do."""


def fitted(scenario: Scenario, lacks: tuple[str, ...] = ()) -> Scenario:
    """Without the variants that its network rules out, and with a method that can do the others."""
    scenario = scenario.without(*(name for name in VARIANTS if not goes_with(name, scenario.network_variants)))
    is_able = scenario.method in Request(scenario).methods or (
        "members" in lacks and METHODS[scenario.method].is_judged
    )
    return scenario if is_able else scenario.changed(**QUICK_SEARCH)


def with_choices(scenario: Scenario, choices: Scenario) -> Scenario:
    """Without those choices that do not go with the variants which were switched on since they were made."""
    bare = scenario.without(*ABOUT_NODES)
    unfit = (name for name in VARIANTS if not (name in ABOUT_NODES and goes_with(name, bare.variants)))
    return bare.changed(**choices.without(*unfit).options)


def with_budget_converted(before: Scenario, after: Scenario, graph: Graph | None) -> Scenario:
    """A budget counts members, or with costs money. It goes from one to the other by the mean cost.

    `graph` is that of `before`. Where the costs are not known yet, the budget is switched off.
    """
    if after["budget"] is None or not _changes_unit(before, after):
        return after
    is_money = after["costs"] is not None
    mean = _mean_cost(
        after["costs"] if is_money else before["costs"], None if is_money and after.nodes != before.nodes else graph
    )
    if not mean:
        return after.without("budget")
    return after.changed(budget=float(f"{after['budget'] * mean:.4g}") if is_money else round(after["budget"] / mean))


def _changes_unit(before: Scenario, after: Scenario) -> bool:
    return before["budget"] is not None and (before["costs"] is None) != (after["costs"] is None)


def _mean_cost(costs: str | tuple[Any, ...], graph: Graph | None) -> float | None:
    values: Any = costs
    if isinstance(costs, str):
        values = graph.attributes.get(title_in(list(graph.attributes), costs) or "", ()) if graph else ()
    if graph and graph.sites is not None and len(values) == graph.node_count:
        values = [value for value, is_site in zip(values, graph.sites, strict=True) if is_site]
    numbers = [float(each) for value in values if isinstance(each := value[1] if type(value) is tuple else value, Real)]
    return fmean(numbers) if numbers else None


def with_named_amounts(scenario: Scenario, graph: Graph) -> Scenario:
    """A file that is read in another way may give its nodes in another order, so rows of amounts get their names."""
    for name in ("costs", "weights"):
        if isinstance(row := scenario[name], tuple) and len(row) == graph.node_count and isinstance(row[0], Real):
            nodes = (node for node in range(len(row)) if graph.sites is None or graph.sites[node] == (name == "costs"))
            scenario = scenario.changed(**{name: tuple((str(graph.names[node]), row[node]) for node in nodes)})
    return scenario


def side_effects(before: Scenario, after: Scenario) -> str:
    """In words."""
    sentences = []
    if after.method != before.method:
        sentences.append(f"The method is now {METHODS[after.method].title}.")
    if dropped := [name for name in VARIANTS if name in before.options and not goes_with(name, after.network_variants)]:
        words = joined([OPTIONS[name].label.lower() for name in dropped])
        sentences.append(f"This does not go with {words}, which is now off.")
    if after.nodes != before.nodes and before.source is not None:
        if after["directed"] != before["directed"]:
            sentences.append(f"Directed is {'on' if after['directed'] else 'off'} for this network.")
        if left := _choices_called(before):
            sentences.append(f"Your {left} stay with the network that you left, and come back with it.")
        if restored := _choices_called(after):
            sentences.append(f"Your {restored} for this network are back.")
    if _changes_unit(before, after):
        budget = after["budget"]
        now = (
            "off"
            if budget is None
            else counted(budget, "member")
            if after["costs"] is None
            else f"{amount(budget)} in money"
        )
        sentences.append(f"The budget is now {now}.")
    return " ".join(sentences)


def _choices_called(scenario: Scenario) -> str:
    """Such as "targets and costs"."""
    return joined([OPTIONS[name].private_as for name in ABOUT_NODES if name in scenario.options])
