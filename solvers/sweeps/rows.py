"""Running a sweep's task, and the row that it gives."""

import csv
import io
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.degrees import degrees_of
from solvers.networks.models import ModelSpec
from solvers.runs.methods import METHODS
from solvers.runs.run import Recording, record_scenario, verdict
from solvers.scenario.options import OPTIONS
from solvers.scenario.problems import problem_for
from solvers.scenario.scenario import Scenario
from solvers.support.progress import Progress, silent
from solvers.sweeps.plan import KEYS, Key, Sweep, Task
from solvers.theory.percolation import predict

FIRST_COLUMNS = (*KEYS, "links", "size", "dominating", "core", "lower_bound", "optimal", "seconds")
"""Those of the first releases, whose files must still be resumed."""
EXTRAS = ("steps", "predicted_core", "predicted_occupied")
"""What rows of those releases' own kinds have gained since."""
COLUMNS = (*FIRST_COLUMNS, "nodes", "cost", "observed", "observed_weight", "upper_bound", *EXTRAS)

Row = dict[str, str]
"""It may lack the cells that are empty."""


def columns_for(sweeps: Iterable[Sweep]) -> tuple[str, ...]:
    """A knob that is turned gets a column of its own."""
    return tuple(dict.fromkeys([*COLUMNS, *(name for sweep in sweeps for name, _ in sweep.lists)]))


def key_of(row: Row) -> Key:
    """Earlier releases also wrote the options that were given at their defaults."""
    usual = _usual_options()
    options = " ".join(word for word in row.get("options", "").split(" ") if word not in usual)
    return tuple(options if name == "options" else row.get(name, "") for name in KEYS)


@cache
def _usual_options() -> set[str]:
    return {f"{name}={option.default}" for name, option in OPTIONS.items()}


def as_csv(lines: Iterable[Iterable[str]]) -> bytes:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(lines)
    return text.getvalue().encode()


class Runner:
    """It keeps the last network, which the next task often shares, or can link anew without reading it."""

    def __init__(
        self,
        known: tuple[Scenario, Graph] | None = None,
        load: Callable[[Scenario, Progress], Graph] = Scenario.graph,
        check: Callable[[Scenario, Graph], None] = lambda scenario, graph: None,
    ) -> None:
        """`load` and `check` may refuse a network, and a run on it."""
        self._last, self._load, self._check = known, load, check

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process has a runner of its own, with its own last network."""
        return _own_runner, ()

    def __call__(self, task: Task, progress: Progress = silent) -> Row | InputError:
        """A task that is refused does not end the sweep, so its error is handed back."""
        scenario, last = task.scenario, self._last
        try:
            graph = (last and scenario.graph_after(*last, progress)) or self._load(scenario, progress)
            self._last = scenario, graph
            self._check(scenario, graph)
            # A tighter bound would take most of leaf removal's time, and a partial set is not judged by it.
            is_whole, problem = METHODS[scenario.method].complete, problem_for(scenario, graph)
            recording = record_scenario(scenario, graph, problem, progress, tightens_bound=is_whole)
            if recording.method.is_judged and not recording.run.valid:  # its size would flatter it
                raise InputError(f"{scenario.method} gave {verdict(recording.run)}")
        except InputError as error:
            return error.with_traceback(None)
        return dict(zip(KEYS, task.key, strict=True)) | _measured(scenario, recording)


@cache
def _own_runner() -> Runner:
    return Runner()


def _measured(scenario: Scenario, recording: Recording) -> Row:
    run, graph, source = recording.run, recording.graph, scenario.source
    cells: dict[str, Any] = {
        name: getattr(run, name) for name in ("size", "dominating", "core", "lower_bound", "optimal")
    }
    cells |= {"links": graph.link_count, "seconds": f"{run.seconds:.4g}", "steps": len(recording.replay.events) - 1}
    cells |= {
        "nodes": None if isinstance(source, ModelSpec) else graph.node_count,
        "cost": None if scenario["costs"] is None else run.cost,
        "observed": None if run.upper_bound is None else run.observed,
        "observed_weight": run.observed_weight,
        "upper_bound": run.upper_bound,
    }
    # A scale-free network comes near its infinite limit only slowly, so it is set against its own degrees too.
    if run.method == "glr" and isinstance(source, ModelSpec) and "lambda" in source.values:
        prediction = predict(degrees_of(graph), graph.node_count, scenario["demand"])
        cells |= {"predicted_core": prediction.core, "predicted_occupied": prediction.occupied}
    return {name: str(value) for name, value in cells.items() if value is not None}
