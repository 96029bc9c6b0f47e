"""The problem as the page's controls and links hold it: by names, and before its network is there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from solvers.errors import ChoiceNeeded, InputError
from solvers.graph import Graph
from solvers.problem.definition import SETTINGS, Problem, check_combination
from solvers.support.wording import counted
from solvers.variants.problem_input import problem_for


@dataclass(frozen=True)
class Question:
    directed: bool = False
    distance: int = 1
    total: bool = False
    fold: int = 1
    costs: str | tuple[float, ...] | None = None
    """An attribute's title, or the cost of each node in turn."""
    targets: tuple[str, ...] | None = None
    budget: int | None = None
    connected: bool = False

    @property
    def variants(self) -> list[str]:
        return [name for name, value in vars(self).items() if value != getattr(Question, name)]

    def problem_on(self, graph: Graph, occupied: tuple[str, ...] = (), forbidden: tuple[str, ...] = ()) -> Problem:
        given = dict(vars(self))
        # A link's text must never be taken for a path.
        if isinstance(self.costs, str) and self.costs not in graph.attributes:
            raise InputError(f"costs: the nodes of this network have no attribute {self.costs[:80]!r}")
        if isinstance(self.costs, tuple):
            if len(self.costs) != graph.node_count:
                raise InputError(
                    f"there are {counted(len(self.costs), 'cost')} for {counted(graph.node_count, 'node')}"
                )
        try:
            return problem_for(graph, occupied, forbidden, **given)
        except ChoiceNeeded as question:  # a link has no way to answer
            raise InputError(doubt_in(question)) from None

    def link_fields(self) -> dict[str, Any]:
        """All that is not about single nodes."""
        return {each.name: getattr(self, each.name) for each in SETTINGS if each.name in self.variants}


def doubt_in(question: ChoiceNeeded) -> str:
    """Its message without the last clause, which names the option that a program would answer with."""
    return str(question).rpartition(";")[0]


def read_question(read: Callable[..., Any], fields: dict[str, list[str]], problems: list[str]) -> Question:
    """`read` takes a field out of `fields`, converts it, and notes a fault in `problems`."""
    given = {each.name: read(each.name, each.check, getattr(Question, each.name)) for each in SETTINGS}
    costs = read("cost_list", _numbers, read("costs", str, None))
    question = Question(**given, costs=costs, targets=tuple(fields.pop("target", ())) or None)
    for name in sorted({"costs", "targets", "pins"}.intersection(fields.pop("lacks", ()))):
        problems.append(f"The link's {name} were too many for it to carry. Give them again, under Problem.")
    for name in ("connected", "budget"):
        try:
            check_combination(question.variants)
        except InputError as error:
            if name in question.variants:
                problems.append(f"The link's “{name}” was ignored: {error}.")
                question = replace(question, **{name: getattr(Question, name)})
    return question


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.split(",")))
    except ValueError:
        raise InputError("it must be numbers with commas between them") from None
