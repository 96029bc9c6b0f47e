"""What a sweep has found so far, and what can be measured of it."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.errors import InputError
from solvers.networks.models import ModelSpec
from solvers.scenario.options import FOR_THEORIES, OPTIONS, Asking, names_in
from solvers.scenario.scenario import Scenario
from solvers.sweeps.plan import Key, Point, Sweep, Task, tasks_of
from solvers.sweeps.rows import Row, as_csv, columns_for
from solvers.theory.ensembles import Ensemble

Minima = Mapping[Ensemble, tuple[float, float]]
"""For some ensembles, the theory's smallest share of nodes with its standard error."""


class Facts(NamedTuple):
    """A row as numbers, with what its point adds to them."""

    row: Row
    nodes: float
    minimum: float

    def __call__(self, *columns: str) -> float:
        """The first of these cells that is filled."""
        return float(next((self.row[name] for name in columns if self.row.get(name)), math.nan))

    def excess_over(self, least: float) -> float:
        """In percent. A set that leaves nodes unobserved has none."""
        is_whole = self.row["dominating"] == "True"
        return 100 * (self("cost", "size") / least - 1) if is_whole and least else math.nan


class Measure(NamedTuple):
    title: str
    label: str
    """Of an axis."""
    of: Callable[[Facts], float]
    needs: str = ""
    """The option without which it says nothing."""


# fmt: off
MEASURES = {
    "size": Measure("size", "Set size", lambda run: run("size")),
    "share": Measure("share of nodes", "Set size, w", lambda run: run("size") / run.nodes),
    "excess": Measure("excess over the theory", "Excess, %", lambda run: run.excess_over(run.minimum * run.nodes)),
    "gap": Measure("excess over the bound", "Excess over the bound, %",
                   lambda run: run.excess_over(run("lower_bound"))),
    "core": Measure("core", "Core, share of nodes", lambda run: run("core") / run.nodes),
    "steps": Measure("steps", "Steps", lambda run: run("steps")),
    "seconds": Measure("seconds", "Seconds", lambda run: run("seconds")),
    "cost": Measure("cost", "Cost", lambda run: run("cost", "size"), "costs"),
    "observed": Measure("observed targets", "Targets observed", lambda run: run("observed"), "budget"),
    "weight": Measure("observed weight", "Weight observed", lambda run: run("observed_weight"), "weights"),
}
# fmt: on
PEELED = {"core": MEASURES["core"].of, "occupied": MEASURES["share"].of}
"""The shares of the nodes that leaf removal leaves and occupies."""
PREDICTED: dict[str, Callable[[Facts], float]] = {
    "core": lambda run: run("predicted_core"),
    "occupied": lambda run: run("predicted_occupied"),
}
"""The same in the theory for each scale-free network's own degrees."""


def usual_measure(sweep: Sweep) -> str:
    """What its problem asks for. Networks of different sizes are compared by shares."""
    asked = {*sweep.scenario.options, *dict(sweep.lists)}
    if "budget" in asked:
        return "weight" if "weights" in asked else "observed"
    is_of_models = isinstance(sweep.scenario.source, ModelSpec) and sweep.axis not in (None, *OPTIONS)
    return "cost" if "costs" in asked else "share" if is_of_models or "n" in asked else "size"


def why_not_measured(measure: str, scenario: Scenario, knobs: Collection[str]) -> str:
    """Empty if the measure says something of a sweep that turns these knobs."""
    asked, title = {*scenario.only(*names_in(Asking)).options, *scenario.variants, *knobs}, MEASURES[measure].title
    problem = asked & {*names_in(Asking), *scenario.variants} - {*FOR_THEORIES}
    if (needed := MEASURES[measure].needs) and needed not in asked:
        return f"the {title} can be measured only with “{needed}”"
    if measure == "excess" and (problem or not isinstance(scenario.source, ModelSpec)):
        return f"the {title} can be measured only on a random model, with no variant but “demand” or “directed”"
    if measure == "gap" and "budget" in asked:
        return f"the {title} cannot be measured with a “budget”"
    return ""


def ensemble_for(scenario: Scenario | InputError) -> Ensemble | None:
    """Its model at N = ∞, if the theory has anything to say of what is asked there."""
    if not isinstance(scenario, Scenario) or not isinstance(model := scenario.source, ModelSpec):
        return None
    shape = {each.name: model.values[each.name] for each in model.model.shape}
    if scenario.only(*names_in(Asking)).without(*FOR_THEORIES).options:
        return None
    return Ensemble(ModelSpec(model.kind, shape).as_solved(is_directed=scenario["directed"]), scenario["demand"])


def mean_with_error(samples: Sequence[float]) -> tuple[float, float]:
    """The mean and its standard error, which one sample does not have."""
    count = len(samples)
    error = float(np.std(samples, ddof=1)) / count**0.5 if count > 1 else math.nan
    return math.fsum(samples) / count if count else math.nan, error


@dataclass(frozen=True, eq=False)
class Findings:
    sweeps: tuple[Sweep, ...]
    tasks: list[Task]
    outcomes: Mapping[Key, Row | InputError] = field(default_factory=dict)
    """It may hold those of other sweeps too."""
    minima: Minima = field(default_factory=dict)

    @classmethod
    def planned(cls, *sweeps: Sweep) -> "Findings":
        return cls(sweeps, tasks_of(sweeps))

    def with_outcomes(self, more: Iterable[tuple[Key, Row | InputError]], *, only_own: bool = False) -> "Findings":
        if only_own:
            wanted = {task.key for task in self.tasks}
            more = (each for each in more if each[0] in wanted)
        return replace(self, outcomes={**self.outcomes, **dict(more)})

    @property
    def points(self) -> list[Point]:
        return [point for sweep in self.sweeps for point in sweep.points]

    @cached_property
    def missing(self) -> list[Task]:
        return [task for task in self.tasks if task.key not in self.outcomes]

    @cached_property
    def rows(self) -> list[Row]:
        return [row for task in self.tasks if isinstance(row := self.outcomes.get(task.key), dict)]

    @cached_property
    def failures(self) -> list[tuple[Point, InputError]]:
        """The points that lack a sample, each with its first reason."""
        failures = []
        for point in self.points:
            found = [point.scenario, *(self.outcomes.get(task.key) for task in point.tasks)]
            failures += [(point, each) for each in found if isinstance(each, InputError)][:1]
        return failures

    def samples(self, point: Point, measure: Callable[[Facts], float]) -> Iterator[tuple[Task, float]]:
        """Those tasks of a point that have a value, with that value."""
        nodes, ensemble = point.node_count, ensemble_for(point.scenario)
        minimum = self.minima[ensemble][0] if ensemble and ensemble in self.minima else math.nan
        for task in point.tasks:
            if isinstance(row := self.outcomes.get(task.key), dict):
                value = measure(Facts(row, float(row.get("nodes") or nodes) or math.nan, minimum))
                if not math.isnan(value):
                    yield task, value

    def means(self, points: Iterable[Point], measure: Callable[[Facts], float]) -> np.ndarray:
        """A row of the points' means, and one of their standard errors. NaN where there is none yet."""
        found = [mean_with_error([value for _, value in self.samples(point, measure)]) for point in points]
        return np.reshape(found, (-1, 2)).T

    def typical_task(self, point: Point, measure: Callable[[Facts], float]) -> Task:
        """The sample that is nearest to the point's mean."""
        mean = self.means([point], measure)[0, 0]
        return min(self.samples(point, measure), key=lambda each: abs(each[1] - mean))[0]

    def as_csv(self) -> bytes:
        columns, knobs = columns_for(self.sweeps), knob_cells(self.sweeps)
        rows = (knobs[key] | row for task in self.tasks if isinstance(row := self.outcomes.get(key := task.key), dict))
        return as_csv([columns, *([row.get(name, "") for name in columns] for row in rows)])


def knob_cells(sweeps: Iterable[Sweep]) -> dict[Key, Row]:
    """For each task, the values of the knobs that are turned. Another method's option has none."""
    cells: dict[Key, Row] = {}
    for point in (point for sweep in sweeps for point in sweep.points if isinstance(point.scenario, Scenario)):
        own = {name: str(value).removesuffix(".0") for name, value in point.values.items() if point.obeys(name)}
        cells |= {task.key: own for task in point.tasks}
    return cells
