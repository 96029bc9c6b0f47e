"""A sweep: a scenario with a list of values in place of one or more of its numbers and choices.

Each combination of those values is a *point*, and each sample of a point is a *task*, which gives one row.
"""

import hashlib
import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.networks.models import MODELS, ModelSpec, settings_in
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.runs.methods import METHODS, method_named, without_other_methods
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import OPTIONS
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Adjustable, Public
from solvers.support import limits
from solvers.support.parameters import Parameter
from solvers.support.wording import shortened

SHAPES = tuple(dict.fromkeys(parameter.name for model in MODELS.values() for parameter in model.shape))
KEYS = ("model", "n", *SHAPES, "method", "options", "sample", "seed")
"""The columns that say which run a row is of."""
SAMPLES = Parameter("samples", "Samples", "", 1, low=1)
_START_UP = 12_000
"""A run on the smallest network takes as long as this many further nodes and links would."""
_SECONDS_WORTH_A_THREAD = 0.002

Key = tuple[str, ...]
Lists = tuple[tuple[str, tuple[Any, ...]], ...]


def knob_named(scenario: Scenario, name: str) -> Parameter:
    """A *knob* is what a sweep can turn: a value of the scenario's model or family, or an option."""
    own = scenario.source.parameters if isinstance(scenario.source, Adjustable) else ()
    if knob := next((each for each in own if each.name == name), OPTIONS.get(name)):
        return knob
    raise InputError(f"this network has no {shortened(name)!r} to vary")


def can_be_listed(option: str) -> bool:
    """Whether it holds one number or one choice."""
    row = OPTIONS[option]
    return option == "method" or (not row.is_repeated and (row.value_type in (int, float) or bool(row.choices)))


def values_in(text: str, knob: Parameter) -> tuple[Any, ...]:
    """Of a list, `2/3/5`, whose entries may be ranges with their end, as in `1:10:0.5`. Each is checked."""
    entries = [entry for part in text.split("/") for entry in _range(part.strip())]
    if not all(entries):
        raise InputError(f"{knob.subject} needs values, such as 2/4/8 or 1:10:0.5, not {shortened(text)!r}")
    for name in entries if knob.name == "method" else ():
        method_named(name)
    return tuple(dict.fromkeys(map(knob.check, entries)))


def _range(text: str) -> list[str]:
    if ":" not in text:
        return [text]
    parts = [re.fullmatch(r"(.*?)([a-zA-Z]*)", part.strip()) for part in text.split(":")]
    units = {part[2] for part in parts if part} - {""}
    try:
        start, end, step = [*(float(part[1]) for part in parts if part), 1.0][: max(len(parts), 3)]
        count = math.floor((end - start) / step + 1e-9) + 1
    except (ValueError, ZeroDivisionError, OverflowError):
        count = 0
    if count < 1 or len(units) > 1:
        raise InputError(f"write a range as start:end:step, with a step that leads to the end, not {shortened(text)!r}")
    limits.RUNS.check(count, f"the range {shortened(text)}")
    return [f"{round(start + index * step, 12):.12g}{''.join(units)}" for index in range(count)]


def as_text(values: Sequence[Any]) -> str:
    """The reverse of `values_in`. Evenly spaced numbers become a range."""
    texts = [str(value).removesuffix(".0") for value in values]
    if len(values) > 3 and not any(isinstance(value, str) for value in values):
        short = f"{texts[0]}:{texts[-1]}:{values[1] - values[0]:.10g}"
        if len({round(after - before, 9) for before, after in itertools.pairwise(values)}) == 1:
            return short if list(map(float, _range(short))) == list(values) else "/".join(texts)
    return "/".join(texts)


def sources_in(text: str) -> list[tuple[Adjustable, Lists]]:
    """For a model or a textbook graph whose values may be lists, its first network and those lists. Else nothing."""
    if ":" not in text or (kind := text.partition(":")[0].strip().lower()) not in (*MODELS, *FAMILIES):
        return []
    knobs = {each.name: each for each in (MODELS[kind].parameters if kind in MODELS else [FAMILIES[kind].size])}
    given = settings_in(text)[1]
    values = {name: values_in(each, knobs[name]) if name in knobs else (each,) for name, each in given.items()}
    first = f"{kind}:" + ",".join(f"{name}={each[0]}" for name, each in values.items())
    source: Adjustable = ModelSpec.parse(first) if kind in MODELS else TextbookSpec.parse(first)
    lists = tuple((name, each) for name, each in values.items() if len(each) > 1 and name != "seed")
    # A model's seed has the name of the option, so it cannot be a knob.
    return [(source.changed({"seed": seed}), lists) for seed in values.get("seed", ())] or [(source, lists)]


@dataclass(frozen=True)
class Sweep:
    scenario: Scenario
    lists: Lists = ()
    """The name of each knob that is turned, with its checked values."""
    samples: int = 1
    keeps_network: bool = False
    """Whether all samples of a model are of its own network. Otherwise each is a new one, and so is each point."""
    limits_searches_only: bool = False
    """Whether the time limit is only for the methods that search. BPD would make its rounds coarser to meet it."""

    @property
    def run_count(self) -> int:
        return math.prod(len(values) for _, values in self.lists) * self.samples

    @cached_property
    def points(self) -> list["Point"]:
        limits.RUNS.check(self.run_count, f"a sweep of {self.run_count:,} runs")
        if isinstance(model := self.scenario.source, ModelSpec):
            if not (self.scenario["directed"] or self.scenario["shuffle"] or self.keeps_network):
                model.refuse_arcs("a sweep without “directed”")
            if "n" not in model.values:
                model.check_size()
        names, lists = [name for name, _ in self.lists], [values for _, values in self.lists]
        return [Point(self, dict(zip(names, chosen, strict=True))) for chosen in itertools.product(*lists)]

    @property
    def numeric_knobs(self) -> list[str]:
        return [name for name, _ in self.lists if knob_named(self.scenario, name).value_type is not str]

    @property
    def axis(self) -> str | None:
        """The one of those that has the most values."""
        return max(self.numeric_knobs, key=lambda name: len(dict(self.lists)[name]), default=None)


@dataclass(frozen=True, eq=False)
class Point:
    sweep: Sweep
    values: Mapping[str, Any]

    @cached_property
    def scenario(self) -> Scenario | InputError:
        """Or why these values do not go together."""
        scenario, source = self.sweep.scenario, self.sweep.scenario.source
        shape = {name: value for name, value in self.values.items() if name not in OPTIONS}
        try:
            if shape and isinstance(source, Adjustable):
                scenario = replace(scenario, source=source.changed(shape))
            scenario = scenario.changed(**{name: value for name, value in self.values.items() if name in OPTIONS})
        except InputError as error:
            return error.with_traceback(None)
        is_unlimited = self.sweep.limits_searches_only and not method_named(scenario.method).searches
        return without_other_methods(scenario.without(*["time_limit"] * is_unlimited))

    @cached_property
    def tasks(self) -> list["Task"]:
        """A task's seed follows from its network and its sample alone, so all methods and options get the same."""
        if isinstance(scenario := self.scenario, InputError):
            return []
        source, seed, tasks = scenario.source, scenario["seed"], []
        is_kept = self.sweep.keeps_network or (scenario["shuffle"] and "seed" in getattr(source, "values", ()))
        is_drawn, cells = isinstance(source, ModelSpec) and not is_kept, _cells_of(scenario, is_kept=is_kept)
        drawn = str(source) if is_drawn else ""
        for sample in range(1, self.sweep.samples + 1):
            # Six bytes stay exact in a spreadsheet.
            own = int.from_bytes(hashlib.sha256(f"{drawn} {sample} {seed}".encode()).digest()[:6])
            own = own if is_drawn or sample > 1 else seed
            tasks.append(Task(scenario, is_drawn, own, (*cells, str(sample), str(own))))
        return tasks

    @property
    def node_count(self) -> int:
        """If it is of a model. Otherwise only its rows know."""
        source = None if isinstance(self.scenario, InputError) else self.scenario.source
        return source.counts[0] if isinstance(source, ModelSpec) else 0

    def place_along(self, knob: str) -> float:
        """A radius may be a text, in metres. A word for more than any number stands one past the list's largest."""
        value, top = self.values[knob], knob_named(self.sweep.scenario, knob).top
        if top and value == top:
            return 1 + max((each for each in dict(self.sweep.lists)[knob] if each != top), default=0)
        return float(value.removesuffix("m") if isinstance(value, str) else value)

    def obeys(self, knob: str) -> bool:
        """False for an option that only other methods have."""
        method = method_named(self.values.get("method", self.sweep.scenario.method))
        return knob in method.supports or not any(knob == own.name for each in METHODS.values() for own in each.options)

    def __str__(self) -> str:
        return ", ".join(f"{name} = {str(value).removesuffix('.0')}" for name, value in self.values.items())


class Task(NamedTuple):
    common: Scenario
    """That of its point."""
    is_drawn: bool
    """Whether its seed also draws the network."""
    seed: int
    key: Key

    @property
    def scenario(self) -> Scenario:
        scenario = self.common.changed(seed=self.seed)
        if self.is_drawn and isinstance(model := scenario.source, ModelSpec):
            return replace(scenario, source=model.changed({"seed": self.seed}))
        return scenario


def _cells_of(scenario: Scenario, *, is_kept: bool) -> Key:
    """The columns of `KEYS` that all samples share. A user's data goes in by its digest."""
    source, values = scenario.source, dict[str, Any]()
    if isinstance(source, Adjustable) and not is_kept:
        model, values = source.kind, {name: value for name, value in source.values.items() if name != "seed"}
    elif isinstance(source, Public):
        model = str(source)
    else:
        content = source.digest if isinstance(source, DataFile) else source.links if isinstance(source, Drawing) else ""
        model = f"{scenario.without('shuffle').title} #{_digest(str(content))}"
    options = {name: value for name, value in values.items() if name not in KEYS}
    options |= scenario.without("method", "seed").options
    cells = {name: str(value).removesuffix(".0") for name, value in values.items()} | {
        # A spreadsheet would run a name that begins like a formula.
        "model": re.sub(r"^(?=[=+\-@])", "'", " ".join(model.split())),
        "method": scenario.method,
        "options": " ".join(f"{name}={_as_word(options[name])}" for name in sorted(options)),
    }
    return tuple(cells.get(name, "") for name in KEYS[:-2])


def _as_word(value: Any) -> str:
    if isinstance(value, DataFile):
        return f"#{_digest(value.digest)}"
    if isinstance(value, tuple):  # a node's name may be a number, or the same as a text
        return "#" + _digest(repr(value).replace("'", ""))
    return " ".join(str(value).split())


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def tasks_of(sweeps: Sequence[Sweep]) -> list[Task]:
    """Coarse first: the ends of each axis, its middle, the quarters and so on, and then all again for each sample."""
    total = sum(sweep.run_count for sweep in sweeps)
    limits.RUNS.check(total, f"a sweep of {total:,} runs")
    ranked = []
    for sweep in sweeps:
        values = dict(sweep.lists).get(axis := sweep.axis or "", (None,))
        depths = dict(zip(values, _depths(len(values)), strict=True))
        for point in sweep.points:
            ranked += [(sample, depths[point.values.get(axis)], task) for sample, task in enumerate(point.tasks)]
    ranked.sort(key=lambda each: each[:2])
    return list({task.key: task for _, _, task in ranked}.values())


def _depths(count: int) -> list[int]:
    """For each of so many places in a row, how often the row must be halved to reach it."""
    depths, spans = [0] * count, [(0, count - 1, 1)]
    while spans:
        first, last, depth = spans.pop()
        if last - first > 1:
            depths[middle := (first + last) // 2] = depth
            spans += [(first, middle, depth + 1), (middle, last, depth + 1)]
    return depths


def usual_seconds(tasks: Iterable[Task], size: int) -> float:
    """On one core, with each search taking its whole time. `size` is nodes plus links, unless the source says them."""
    seconds = 0.0
    for task in tasks:
        scenario, method = task.common, method_named(task.common.method)
        own = sum(scenario.source.counts) if isinstance(scenario.source, Adjustable) else size
        if isinstance(scenario.source, Adjustable) and scenario.source.counts[0] > limits.NODES.value:
            continue  # it is refused at once
        seconds += method.pace * (own + _START_UP)
        seconds += (scenario["time_limit"] or method.time_limit) if method.searches else 0
    return seconds


def gain_from_threads(tasks: Sequence[Task], seconds: float) -> bool:
    """`seconds` are their `usual_seconds`. Tiny runs are mostly Python, in which threads only hold each other up."""
    return seconds > _SECONDS_WORTH_A_THREAD * len(tasks)
