"""The problem as the page's controls and links hold it: by names, and before its network is there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from solvers.errors import InputError
from solvers.formats.common.titles import title_in
from solvers.formats.node_values import NodeReading
from solvers.graph import Graph
from solvers.problem.definition import RULE, SETTINGS, Problem, check_combination, goes_with, settings_for
from solvers.scenario.problems import problem_for
from solvers.support.wording import counted

Amounts = str | tuple[float, ...] | None
"""Costs or weights: an attribute's title, or a number for each node in turn."""
Buses = str | tuple[str, ...] | None
"""One of the words auto and all, or an attribute's title, or else names."""


@dataclass(frozen=True)
class Question:
    directed: bool = False
    distance: int = 1
    total: bool = False
    fold: int = 1
    costs: Amounts = None
    targets: tuple[str, ...] | None = None
    budget: float | None = None
    connected: bool = False
    weights: Amounts = None
    zero_injection: Buses = None
    rule: str = "kirchhoff"

    @property
    def variants(self) -> list[str]:
        return [name for name, value in vars(self).items() if value != getattr(Question, name) and name != "rule"]

    def problem_on(self, graph: Graph, occupied: tuple[str, ...] = (), forbidden: tuple[str, ...] = ()) -> Problem:
        given: dict[str, Any] = vars(self) | {"rule": None if self.zero_injection is None else self.rule}
        for kind, amounts in (("cost", self.costs), ("weight", self.weights)):
            # A link's text must never be taken for a path.
            if isinstance(amounts, str) and not title_in(list(graph.attributes), amounts):
                raise InputError(f"{kind}s: the nodes of this network have no attribute {amounts[:80]!r}")
            if isinstance(amounts, tuple) and len(amounts) != graph.node_count:
                raise InputError(f"there are {counted(len(amounts), kind)} for {counted(graph.node_count, 'node')}")
        # A tuple of amounts is in the order of the nodes.
        reading = NodeReading(decimal=graph.reach.decimal, by_number=False)
        return problem_for(graph, occupied, forbidden, reading=reading, **given)

    def fitting(self, variants: list[str]) -> "Question":
        """Without what does not go with the network's own `variants`, or has lost its meaning."""
        unfit = {name: getattr(Question, name) for name in self.variants if not goes_with(name, variants)}
        if self.budget is None:
            unfit["weights"] = None
        elif self.costs is None or self.budget % 1 == 0:
            unfit["budget"] = int(self.budget)
        return replace(self, **unfit)

    def link_fields(self) -> dict[str, Any]:
        """All that is not about single nodes."""
        fields = {each.name: getattr(self, each.name) for each in SETTINGS if each.name in self.variants}
        if self.zero_injection is not None and self.rule != RULE.default:
            fields["rule"] = self.rule
        if self.zero_injection in ("auto", "all"):
            fields["zero_injection"] = self.zero_injection
        return fields


def read_question(
    read: Callable[..., Any], fields: dict[str, list[str]], problems: list[str], variants: list[str]
) -> Question:
    """`read` takes a field out of `fields`, converts it, and notes a fault in `problems`.

    `variants` are the network's own.
    """
    costs, weights = (read(f"{kind}_list", _numbers, read(f"{kind}s", str, None)) for kind in ("cost", "weight"))
    given = {each.name: read(each.name, each.check, getattr(Question, each.name)) for each in settings_for(costs)}
    given["zero_injection"] = tuple(fields.pop("bus", ())) or read("zero_injection", str, None)
    given["rule"] = read("rule", RULE.check, RULE.default)
    question = Question(**given, costs=costs, weights=weights, targets=tuple(fields.pop("target", ())) or None)
    for name in sorted({"costs", "weights", "targets", "pins", "buses"}.intersection(fields.pop("lacks", ()))):
        problems.append(f"The link's {name} were too many for it to carry. Give them again, under Problem.")
    for name in ("zero_injection", "connected", "budget", "weights", "distance", "directed", "total"):
        others = [each for each in question.variants + variants if each != name]
        if name in question.variants and not (goes_with(name, others) and (name != "weights" or "budget" in others)):
            try:
                check_combination([*(each for each in others if each != "weights"), name])
            except InputError as error:
                problems.append(f"The link's “{name}” was ignored: {error}.")
                question = replace(question, **{name: getattr(Question, name)})
    return question.fitting(variants)


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise InputError("it must be numbers with commas between them") from None
