"""A sweep's tasks, models × parameters × methods × samples, and the row that each gives."""

import hashlib
import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from solvers.errors import InputError
from solvers.networks.models import MODELS, ModelSpec
from solvers.runs.methods import method_named
from solvers.runs.run import checked_options, record
from solvers.support.progress import Progress, silent

SHAPES = tuple(dict.fromkeys(parameter.name for model in MODELS.values() for parameter in model.shape))
KEYS = ("model", "n", *SHAPES, "method", "options", "sample", "seed")
COLUMNS = (*KEYS, "links", "size", "dominating", "core", "lower_bound", "optimal", "seconds")
_MOST_TASKS = 5_000_000

Row = dict[str, str]


@dataclass(frozen=True)
class Task:
    network: ModelSpec
    """With its size and its seed."""
    method: str
    sample: int
    options: Mapping[str, Any] = field(default_factory=dict)
    time_limit: float | None = None

    @property
    def key(self) -> tuple[str, ...]:
        options = {**self.options, **({} if self.time_limit is None else {"time_limit": self.time_limit})}
        values = {
            **{name: str(value).removesuffix(".0") for name, value in self.network.values.items()},
            "model": self.network.kind,
            "method": self.method,
            "options": " ".join(f"{name}={value}" for name, value in sorted(options.items())),
            "sample": str(self.sample),
        }
        return tuple(values.get(name, "") for name in KEYS)


def expand(text: str) -> list[ModelSpec]:
    """The models in a text whose values may be lists, `c=2/3/5`, or ranges with their end, `c=1:10:0.5`."""
    kind, _, settings = text.partition(":")
    choices = []
    for setting in filter(str.strip, settings.split(",")):
        name, equals, values = setting.partition("=")
        choices.append([f"{name}{equals}{value}" for part in values.split("/") for value in _range(part)])
    if math.prod(map(len, choices)) > _MOST_TASKS:
        raise InputError(f"{text!r} names more than {_MOST_TASKS:,} models")
    return [ModelSpec.parse(f"{kind}:{','.join(chosen)}") for chosen in itertools.product(*choices)]


def _range(text: str) -> list[str]:
    if ":" not in text:
        return [text]
    try:
        start, end, step = map(float, [*text.split(":"), "1"][:3] if text.count(":") <= 2 else [])
        count = math.floor((end - start) / step + 1e-9) + 1
    except (ValueError, ZeroDivisionError, OverflowError):
        count = 0
    if not 0 < count <= _MOST_TASKS:
        raise InputError(f"write a range as start:end:step, with a step that leads to the end, not {text!r}")
    return [f"{start + index * step:.12g}" for index in range(count)]


def plan(
    specs: Iterable[ModelSpec],
    methods: Iterable[str],
    samples: int,
    seed: int = 1,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
) -> list[Task]:
    """A task's seed follows from its parameters alone. All methods get the same networks, and their own options."""
    options, specs, settings = options or {}, list(specs), {}
    for method in methods:
        own = {option.name for option in method_named(method).options}
        settings[method] = checked_options(method, {name: value for name, value in options.items() if name in own})
    if unused := set(options).difference(*settings.values()):
        raise InputError(f"none of the chosen methods has the setting {sorted(unused)[0]!r}")
    if len(specs) * len(settings) * samples > _MOST_TASKS:
        raise InputError(f"that is more than {_MOST_TASKS:,} tasks; split the sweep")
    for spec in specs:
        spec.refuse_arcs("a sweep")
        spec.check_size()
    tasks = []
    for sample, spec in itertools.product(range(1, samples + 1), specs):
        # Six bytes stay exact in a spreadsheet.
        own_seed = int.from_bytes(hashlib.sha256(f"{spec} {sample} {seed}".encode()).digest()[:6])
        network = spec.changed({"seed": own_seed})
        tasks += [Task(network, method, sample, own, time_limit) for method, own in settings.items()]
    return list({task.key: task for task in tasks}.values())


def run_task(task: Task, progress: Progress = silent) -> Row:
    graph, seed = task.network.generate(progress), task.network.values["seed"]
    run = record(graph, task.method, seed, task.options, progress, time_limit=task.time_limit).run
    measured = (
        graph.link_count,
        run.size,
        run.dominating,
        run.core,
        run.lower_bound,
        run.optimal,
        f"{run.seconds:.4g}",
    )
    return dict(zip(COLUMNS, (*task.key, *map(str, measured)), strict=True))
