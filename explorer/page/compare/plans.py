"""From the settings of Compare's sentence, and the scenario on show, to the sweep that they ask for."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from explorer.charts.sweeps import CURVE_LOOKS, Plot, knob_label
from explorer.session.reach_scale import main_limit, only, range_between, scale_of, valid_values
from explorer.session.request import SEARCH_TIME, as_saved, page_options
from explorer.session.result import Result
from explorer.session.sweep_settings import NULL_MODEL, SHUFFLE, SweepSettings
from explorer.session.theory_lines import theory_around
from solvers.errors import InputError
from solvers.measures import Reach
from solvers.networks.models import ModelSpec
from solvers.runs.methods import METHODS, methods_for, without_other_methods
from solvers.scenario.options import OPTIONS, PINS, VARIANTS, Solving, goes_with, names_in
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Adjustable
from solvers.support import limits
from solvers.support.progress import Progress
from solvers.sweeps.findings import MEASURES, Findings, usual_measure, why_not_measured
from solvers.sweeps.plan import Sweep, as_text, can_be_listed, knob_named, values_in

_SEARCH_SECONDS, _SAMPLES, _COPIES, _MOST_VALUES = 0.5, 4, 20, 500
_FEWEST_FOR_X = 2000
"""In smaller random networks the samples differ by more than any x does."""
_DEGREES = (1, 2, 3, 4, 5, 6, 8, 10, 12)
_USUAL_VALUES = {"n": "100/300/1000/3000/10000", "time_limit": "0.1/0.2/0.5/1/2"}
"""These rise by factors, unlike the stops of most sliders."""


class Question(NamedTuple):
    settings: SweepSettings
    network: str = ""
    """The query of a link, for when the question does not fit what is on show."""


# fmt: off
QUESTIONS = {
    "Which method is best?": Question(SweepSettings()),
    "How sharp is the threshold?": Question(
        SweepSettings("c", "2:3:0.05", "core", "n", "1000/10000/100000", 8), "network=er:n=1000,c=2.4&method=glr"),
    "Which x is best?": Question(
        SweepSettings("x", "2:14:1", "excess", "c", "5/10", 4), "network=er:n=3000,c=10&method=bpd"),
    "How does the time grow?": Question(
        SweepSettings("n", "1000/3000/10000/30000/100000", "seconds", "method", "greedy/hybrid/bpd", 2, "xy"),
        "network=er:n=1000,c=10&method=bpd"),
    NULL_MODEL: Question(SweepSettings(SHUFFLE)),
}
# fmt: on


@dataclass(frozen=True, eq=False)
class Plan:
    result: Result
    settings: SweepSettings
    """With every gap filled."""
    knobs: dict[str, str]
    """The labels of all that could be turned, by name."""
    measures: list[str]
    findings: Findings
    notes: tuple[str, ...]

    @property
    def is_null_model(self) -> bool:
        return self.settings.vary == SHUFFLE

    @property
    def is_timed(self) -> bool:
        return self.settings.measure == "seconds"

    @property
    def plot(self) -> Plot:
        settings = self.settings
        return Plot(None if self.is_null_model else settings.vary, settings.measure or "size", settings.log or "")


def knobs_of(result: Result) -> dict[str, str]:
    """Those that go with the network and the problem on show, and that some method can obey."""
    scenario, graph = result.request.asked, result.graph.unshuffled or result.graph
    names = [each.name for each in scenario.source.parameters[::-1]] if isinstance(scenario.source, Adjustable) else []
    if isinstance(scenario.source, ModelSpec):
        names = [each.name for each in scenario.source.model.shape] + ["n"]
    has_values = graph.source is not None and bool(graph.value_titles)
    names += scenario.reach.limits or (Reach.LIMITS if has_values else ())
    names += [name for name in (*VARIANTS, "rule", *names_in(Solving)) if can_be_listed(name) and name != "workers"]
    return {
        name: knob_label(scenario, name)
        for name in names
        if name not in OPTIONS or (_fits(name, scenario) and _able(scenario, [name]))
    }


def _fits(option: str, scenario: Scenario) -> bool:
    """Among points a radius only makes the links, so it is no variant there."""
    if (needed := OPTIONS[option].needs) and needed not in scenario.options:
        return False
    is_variant = OPTIONS[option].section or (option == "radius" and option not in scenario.options)
    return not is_variant or goes_with(option, scenario.variants)


def _able(scenario: Scenario, knobs: list[str]) -> list[str]:
    """The methods that can do the problem, and that obey these knobs."""
    variants = [*scenario.variants, *(name for name in knobs if name in VARIANTS)]
    variants += ["radius"] * ("radius" in knobs and "radius" not in scenario.options)
    own = [name for name in knobs if any(name == each.name for method in METHODS for each in page_options(method))]
    return [
        name
        for name in methods_for([*variants, *own, *scenario.only("members").options])
        if ((method := METHODS[name]).searches or "time_limit" not in knobs)
        and (method.takes_pins(variants) or not scenario.only(*PINS).options)
    ]


def fitting(question: Question, result: Result) -> SweepSettings | None:
    """The question's settings for what is on show, unless it cannot be asked of that."""
    settings, knobs = question.settings, knobs_of(result)
    if not question.network:
        return settings
    if settings.vary not in knobs or not result.is_for_the_board:
        return None
    if settings.measure == "core":
        threshold = theory_around(result.ensemble, result.demand).threshold if result.follows_theory else None
        over = threshold and as_text(range_between(0.8 * threshold, 1.25 * threshold, 24))
        return replace(settings, over=over) if over else None
    if settings.vary == "x" and result.is_model and result.graph.node_count < _FEWEST_FOR_X:
        return None
    if settings.each == "c" and not (result.follows_theory and "c" in knobs):
        return replace(settings, measure=None, each=None, each_of=None)
    return settings


def plan_for(result: Result, given: SweepSettings, progress: Progress) -> Plan:
    knobs, notes = knobs_of(result), []
    if unfit := [name for name in (given.vary, given.each) if name and name not in (*knobs, SHUFFLE)]:
        notes.append(f"{unfit[0][:40]!r} cannot be varied with this network and problem.")
        given = SweepSettings() if given.vary in unfit else replace(given, each=None, each_of=None)
    if given.vary is None:
        given = _opening(result, knobs, given)
    turned = [name for name in dict.fromkeys((given.vary, given.each)) if name in knobs and given.vary != SHUFFLE]
    if given.vary != SHUFFLE and knob_named(result.request.scenario, str(given.vary)).value_type is str:
        raise InputError(f"“{given.vary}” is no number, so it can only have a curve for each of its values")
    scenario = _common(result, given, turned)
    measures = [name for name in MEASURES if not why_not_measured(name, scenario, turned)]
    if given.measure and given.measure not in measures:
        notes.append(f"{why_not_measured(given.measure, scenario, turned).capitalize()}.")
    measure = given.measure if given.measure in measures else None
    able = _able(scenario, [name for name in turned if name != "method"])
    if not able:
        raise InputError(f"no method obeys both {' and '.join(f'“{name}”' for name in turned)}")
    whole = [name for name in able if METHODS[name].complete]
    # Leaf removal is the quickest way to a core, but its sets cannot be compared with whole ones.
    usable = whole if measure in ("excess", "gap") or given.vary == SHUFFLE else able
    method = next(name for name in ("glr" * (measure == "core"), scenario.method, "best", *able) if name in usable)
    texts = dict(zip(turned, (given.over, given.each_of), strict=False))
    for place, name in enumerate(turned):
        # The sets of random and hubs are so large that they would flatten all other curves.
        usual = (
            [each for each in whole if METHODS[each].origin or not METHODS[each].is_judged] if name == "method" else []
        )
        usual = usual[: len(CURVE_LOOKS)]
        texts[name] = texts[name] or as_text(usual or _usual_values(result, name, progress, is_few=place > 0))
    lists = {name: _values_in(str(text), scenario, name) for name, text in texts.items()}
    for values, most in zip(lists.values(), (_MOST_VALUES, len(CURVE_LOOKS)), strict=False):
        if len(values) > most:
            raise InputError(f"the chart has room for {most} values there, and that is {len(values):,}")
    samples = given.samples or _usual_samples(result, given)
    scenario = without_other_methods(scenario.changed(method=method))
    sweep = Sweep(scenario, tuple(lists.items()), samples, limits_searches_only=True)
    sweeps = _with_copies(sweep) if given.vary == SHUFFLE else (sweep,)
    with limits.applying((limits.PAGE_RUNS,)):
        findings = Findings.planned(*sweeps)
    over, each_of = [*texts.values(), None, None][:2]
    each = turned[1] if len(turned) > 1 else None
    filled = replace(
        given, over=over, measure=measure or usual_measure(sweep), each=each, each_of=each_of, samples=samples
    )
    return Plan(result, filled, knobs, measures, findings, tuple(notes))


def _opening(result: Result, knobs: dict[str, str], given: SweepSettings) -> SweepSettings:
    """All methods against the mean degree, or else against the slider that matters most here."""
    scenario = result.request.asked
    first = "budget" if scenario["budget"] is not None else main_limit(scenario.reach)
    vary = first or next(name for name in knobs if name not in (*Reach.LIMITS, "fold", "demand", "rule"))
    if vary == "method":
        return replace(given, vary=SHUFFLE)
    degrees = [each for each in _DEGREES if vary == "c" and each <= knob_named(scenario, "c").high]
    over = given.over or as_text(degrees) or None
    return replace(given, vary=vary, over=over, each=given.each or "method")


def _usual_samples(result: Result, given: SweepSettings) -> int:
    """On one network only the method's chance differs from sample to sample."""
    return _COPIES if given.vary == SHUFFLE else _SAMPLES if result.is_model else 1


def _common(result: Result, given: SweepSettings, turned: list[str]) -> Scenario:
    """What all points share. Methods that are compared have their usual settings, as in the table."""
    request = result.request
    scenario = as_saved(request.asked.without(*request.asked.method_options if "method" in turned else ()))
    seed = request.scenario["seed"] if given.sample_seed is None else given.sample_seed
    scenario = scenario.changed(seed=seed, time_limit=request.scenario["time_limit"] or _SEARCH_SECONDS)
    if isinstance(model := scenario.source, ModelSpec) and given.vary != SHUFFLE:
        kind = model.as_solved(is_directed=scenario["directed"]).kind
        scenario = replace(
            scenario, source=ModelSpec.of(kind, {name: each for name, each in model.values.items() if name != "seed"})
        )
    return scenario


def _with_copies(sweep: Sweep) -> tuple[Sweep, Sweep]:
    own = replace(sweep, scenario=sweep.scenario.without(SHUFFLE), samples=1, keeps_network=True)
    return own, replace(sweep, scenario=sweep.scenario.changed(shuffle=True))


def _values_in(text: str, scenario: Scenario, name: str) -> tuple[Any, ...]:
    with limits.applying((limits.PAGE_RUNS,)):
        values = values_in(text, SEARCH_TIME if name == "time_limit" else knob_named(scenario, name))
    has_unit = name == "radius" and scenario.reach.has_unit
    return tuple(f"{each}m" if has_unit and not isinstance(each, str) else each for each in values)


def _usual_values(result: Result, name: str, progress: Progress, *, is_few: bool) -> tuple[Any, ...]:
    """About a dozen from the range of its slider, or three of those."""
    scenario, knob = result.request.asked, knob_named(result.request.asked, name)
    if knob.choices:
        return knob.choices
    if name in _USUAL_VALUES and (name != "n" or result.is_model):
        values = values_in(_USUAL_VALUES[name], knob)
    elif name in Reach.LIMITS:
        scale = scale_of(
            result.graph, scenario.reach if name in scenario.options else only(scenario.reach, name), name, progress
        )
        stops = [stop for stop in scale.stops if scale.nearest_possible(stop) == stop or scenario["budget"] is not None]
        values = valid_values(scenario, name, min(stops or [scale.usual]), max(stops or [scale.usual]))
    elif name == "budget":
        values = valid_values(scenario, name, 0, max(2 * (scenario["budget"] or 0), result.recording.run.cost, 1))
    else:
        values = valid_values(scenario, name, knob.stops[0], knob.stops[-1]) + (knob.top,) * bool(knob.top)
    return tuple(dict.fromkeys(values[place] for place in (0, len(values) // 2, -1))) if is_few else values
