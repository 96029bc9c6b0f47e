"""The chart of a sweep: one measure against one knob, with a curve for each value of the others, and the theory."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np

from explorer.charts.chart import Chart, Series
from explorer.story.differences import setting_in_words
from solvers.measures import Reach
from solvers.networks.models import ModelSpec
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.problem.definition import ALL
from solvers.runs.methods import METHODS
from solvers.scenario.options import Reading, names_in
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Adjustable
from solvers.support.wording import amount, counted
from solvers.sweeps.findings import MEASURES, Facts, Findings, ensemble_for
from solvers.sweeps.plan import Point, Task, knob_named
from solvers.theory.ensembles import Curve, Ensemble, percolation_curve

CURVE_LOOKS = (
    ("green", "triangle"), ("possible", "square"), ("link", "circle"), ("certain", "diamond"),
    ("observed", "inverted_triangle"), ("lost", "circle"),
)  # fmt: skip
"""A colour and a marker for each curve that is no method's."""
LOGS = ("x", "y", "xy")
_MOST_TICKS = 10
_SHARES = ("size", "share")
_LINE_POINTS, _NUDGE = 100, 0.012
"""The last is a share of the width, and lies between the markers of methods that may tie."""


class Plot(NamedTuple):
    """Which chart to draw of a sweep."""

    vary: str | None
    """The knob along the x axis. Without one, the chart is a histogram of the samples."""
    measure: str
    log: str = ""
    """The axes that are logarithmic."""


def knob_label(scenario: Scenario, name: str) -> str:
    if name in Reach.LIMITS:
        has_unit = name == "radius" and scenario.reach.has_unit
        return "Radius" + ", m" * has_unit if name == "radius" else f"Threshold, {name.replace('_', ' ')}"
    return knob_named(scenario, name).label


def curves_of(findings: Findings, vary: str | None) -> dict[str, list[Point]]:
    """The points of each curve, by its label."""
    curves: dict[str, list[Point]] = {}
    for number, sweep in enumerate(findings.sweeps, 1):
        scenario, source = sweep.scenario, sweep.scenario.source
        title = source.model.title if isinstance(source, ModelSpec) else scenario.without("shuffle").title
        if isinstance(source, TextbookSpec) and source.main_parameter.name in dict(sweep.lists):
            title = FAMILIES[source.kind].title
        own = [f"{number}: {title}"] * (len(findings.sweeps) > 1)
        for point in sweep.points:
            words = own + [setting_in_words(scenario, *each) for each in point.values.items() if each[0] != vary]
            curves.setdefault(", ".join(words) or METHODS[scenario.method].title, []).append(point)
    return curves


def measured_series(
    findings: Findings, points: Sequence[Point], vary: str, measure: Callable[[Facts], float], look: Series
) -> Series:
    """The points that have a value so far, with their standard errors, in the label and the look of another series."""
    means, errors = findings.means(points, measure)
    done = np.flatnonzero(~np.isnan(means))
    subjects = [points[place] for place in done.tolist()]
    xs = [point.place_along(vary) for point in subjects]
    return replace(look, x=xs, y=means[done], error=errors[done], subjects=subjects)


def _method_of(point: Point) -> str:
    return str(point.values.get("method", point.sweep.scenario.method))


def _looks(curves: dict[str, list[Point]]) -> Iterator[Series]:
    """Curves that differ in their method have its colour and its marker."""
    methods = [METHODS[_method_of(points[0])] for points in curves.values()]
    is_by_method = len(set(methods)) == len(methods)
    looks = [(each.colour, each.marker) for each in methods] if is_by_method else cycle(CURVE_LOOKS)
    for label, (colour, shape) in zip(curves, looks, strict=False):
        yield Series(label, "dots", colour, [], shape=shape)


def markers_of(findings: Findings, plot: Plot) -> list[Series]:
    """A series for each curve."""
    curves, measure = curves_of(findings, plot.vary), MEASURES[plot.measure].of
    looks = zip(curves.values(), _looks(curves), strict=True)
    return [measured_series(findings, points, str(plot.vary), measure, look) for points, look in looks]


def sweep_chart(findings: Findings, plot: Plot) -> Chart:
    if plot.vary is None:
        return _histogram(findings, plot.measure)
    vary, markers = plot.vary, markers_of(findings, plot)
    xs = [point.place_along(vary) for point in findings.points]
    xs = [x for x in xs if x > 0 or "x" not in plot.log] or xs
    if "method" in dict(findings.sweeps[0].lists) and plot.measure in ("excess", "gap") and "x" not in plot.log:
        places = np.arange(len(markers)) - (len(markers) - 1) / 2
        markers = [replace(each, nudge=_NUDGE * np.ptp(xs) * at) for each, at in zip(markers, places, strict=True)]
        xs = [min(xs) + markers[0].nudge, max(xs) + markers[-1].nudge]
    x_label, y_label = knob_label(findings.sweeps[0].scenario, vary), MEASURES[plot.measure].label
    named = {point.place_along(vary): str(point.values[vary]) for point in findings.points}
    ticks = sorted(named.items(), reverse=True)[:: len(named) // _MOST_TICKS + 1] if ALL in named.values() else []
    return Chart(
        f"{y_label.partition(',')[0]} against {x_label.partition(',')[0].lower()}", x_label, y_label,
        [*_theory(findings, vary, plot.measure), *markers], (min(xs), max(xs)) if np.ptp(xs) else None,
        x_scale="log" if "x" in plot.log else "linear", y_scale="log" if "y" in plot.log else "linear",
        x_ticks=tuple(ticks[::-1]),
    )  # fmt: skip


def left_off_the_log_axes(chart: Chart) -> int:
    is_log = np.array([chart.x_scale, chart.y_scale]) == "log"
    points = (np.column_stack([each.x, each.y]) for each in chart.series if each.mark == "dots")
    return sum(int((each[:, is_log] <= 0).any(axis=1).sum()) for each in points)


def wanted_minima(findings: Findings, measure: str) -> list[Ensemble]:
    """The ensembles whose minimum in theory the chart needs.

    They come along the axis, so that the line grows from one end. Coarse first, it would begin as a false chord.
    """
    if measure not in (*_SHARES, "excess"):
        return []
    points = (point for point in findings.points if point.tasks and METHODS[_method_of(point)].complete)
    ensembles = (ensemble_for(point.scenario) for point in points)
    return [each for each in dict.fromkeys(ensembles) if each]


def _theory(findings: Findings, vary: str, measure: str) -> Iterator[Series]:
    """Curves that share a line get it once. Where there are several lines, only the first is in the legend."""
    lines: dict[Any, Series] = {}
    curves = curves_of(findings, vary)
    for points, look in zip(curves.values(), _looks(curves), strict=True):
        known = sorted(
            (
                (point.place_along(vary), ensemble, point)
                for point in points
                if (ensemble := ensemble_for(point.scenario))
            ),
            key=lambda each: each[0],
        )
        if not known:
            continue
        xs, ensembles = np.array([each[0] for each in known]), tuple(each[1] for each in known)
        counts = np.array([each[2].node_count if measure == "size" else 1 for each in known])
        is_whole = METHODS[_method_of(points[0])].complete
        for line in _lines(findings, xs, ensembles, counts, measure, is_whole=is_whole):
            if vary != "demand" and "demand" in points[0].values:
                suffix = f", demand {points[0].values['demand']}"
                line = replace(
                    line, label=line.label + suffix, caption=(line.caption or line.label) + suffix, colour=look.colour
                )
            lines.setdefault((line.label, ensembles, *counts), line)
    labels = [line.label for line in lines.values()]
    return (replace(line, in_legend=labels.index(line.label) == place) for place, line in enumerate(lines.values()))


def _lines(
    findings: Findings,
    xs: np.ndarray,
    ensembles: tuple[Ensemble, ...],
    counts: np.ndarray,
    measure: str,
    *,
    is_whole: bool,
) -> Iterator[Series]:
    # Outside the theory the lines are for other networks with these degrees, and bound nothing here.
    whose = " if rewired at random" if ensembles[0].spec.model.beyond_theory else ""
    if measure == "core" or (measure in _SHARES and (not is_whole or len(set(ensembles)) > 1)):
        peeled = _percolation(tuple(xs), ensembles)
        occupied = peeled.occupied * np.interp(peeled.values, xs, counts)
        if measure == "core" or (peeled.has_occupied and not is_whole):
            yield Series(f"Theory{whose}", "line", "ink", peeled.values, peeled.core if measure == "core" else occupied)
        elif peeled.has_occupied:
            yield Series(f"GLR's lower bound{whose}", "dashes", "core", peeled.values, occupied)
    if is_whole and measure in (*_SHARES, "excess"):
        is_known = np.array([each in findings.minima for each in ensembles])
        minima, errors = np.reshape([findings.minima[each] for each in ensembles if each in findings.minima], (-1, 2)).T
        heights = (0 * minima, 100 * errors / minima) if measure == "excess" else counts[is_known] * (minima, errors)
        label, caption = f"Replica-symmetric minimum{whose}", f"Theory's minimum{whose}"
        yield Series(label, "band", "ink", xs[is_known], heights[0], heights[1], caption=caption)


@lru_cache(64)
def _percolation(xs: tuple[float, ...], ensembles: tuple[Ensemble, ...]) -> Curve:
    """Along the model's first parameter it is worked out between the points too."""
    (first, demand), axis = ensembles[0], ensembles[0].spec.model.shape[0]
    if len(xs) > 1 and list(xs) == [each.spec.shape_values[0] for each in ensembles]:
        between = np.linspace(xs[0], xs[-1], _LINE_POINTS)
        return percolation_curve(first, np.union1d(xs, between.round() if axis.value_type is int else between), demand)
    own = {
        each: percolation_curve(each.spec, np.array(each.spec.shape_values[:1]), each.demand) for each in set(ensembles)
    }
    core, occupied = np.array([(own[each].core[0], own[each].occupied[0]) for each in ensembles]).T
    return Curve(np.array(xs), core, occupied)


def _histogram(findings: Findings, measure: str) -> Chart:
    """Beside shuffled copies, the network itself is a line."""
    has_copies = any(sweep.scenario["shuffle"] for sweep in findings.sweeps)
    own = tuple(sweep for sweep in findings.sweeps if has_copies and not sweep.scenario["shuffle"])
    sampled = curves_of(replace(findings, sweeps=tuple(each for each in findings.sweeps if each not in own)), None)
    found = [_values(findings, points, measure) for points in sampled.values()]
    every = np.hstack([[], *found])
    low, high = (every.min(), every.max()) if len(every) else (0, 0)
    is_whole, bars_across = not (every % 1).any(), 2 + len(every) ** 0.5 // 0.7
    width = (high - low) // bars_across + 1 if is_whole else (high - low or 1) / bars_across
    edges = low - is_whole / 2 + width * np.arange(-1, (high - low) // width + 3)
    series = []
    for values, look in zip(found, _looks(sampled), strict=True):
        label = "Shuffled copies" if has_copies and len(found) == 1 else look.label
        bars = np.array([edges[:-1] + width / 2, np.histogram(values, edges)[0]])[:, : len(edges) * bool(values)]
        series.append(Series(label, "bars", "unobserved" if len(found) == 1 else look.colour, *bars))
    for points, look in zip(curves_of(replace(findings, sweeps=own), None).values(), _looks(sampled), strict=False):
        value = _values(findings, points, measure)[:1]
        series.append(
            Series(
                f"This network, {_rounded(sum(value))}", "rule", look.colour if len(found) > 1 else "occupied", value
            )
        )
    top = 1 + max(4, *(np.nanmax(each.columns[1], initial=0) for each in series))
    title = f"{MEASURES[measure].label.partition(',')[0]} of {'shuffled copies' if has_copies else 'the samples'}"
    return Chart(title, MEASURES[measure].label, "Copies" if has_copies else "Samples", series, y_limits=(0, top))


def _rounded(value: float) -> str:
    return amount(value) if value % 1 == 0 else amount(round(value, 2) if value >= 20 else float(f"{value:.3g}"))


def _values(findings: Findings, points: Sequence[Point], measure: str) -> list[float]:
    return [value for point in points for _, value in findings.samples(point, MEASURES[measure].of)]


def against_the_copies(findings: Findings, measure: str) -> list[str]:
    """For each point, how the network of the first sweep compares with the shuffled copies of the second, in words."""
    pairs = zip(*(sweep.points for sweep in findings.sweeps), strict=True)
    return [f"{own}: " * bool(own.values) + _against(findings, own, copies, measure) for own, copies in pairs]


def _against(findings: Findings, own: Point, copies: Point, measure: str) -> str:
    """Empty until both have a value."""
    values, others = _values(findings, [own], measure), np.array(_values(findings, [copies], measure))
    if not (values and len(others)):
        return ""
    value, mean = values[0], float(others.mean())
    about = f"{mean:,.0f}" if mean >= 20 else f"{mean:.3g}"
    if measure == "size":
        opening = f"{counted(int(value), 'member')}, where shuffled copies need about {about}."
    else:
        opening = f"{MEASURES[measure].label}: {_rounded(value)}, where shuffled copies have about {about}."
    if len(others) < 5 or measure == "seconds":  # one timing is too noisy to conclude anything
        return opening
    if others.min() <= value <= others.max():
        return f"{opening} That is within the range of the {len(others):,} copies, so its degrees alone may explain it."
    side = "below" if value < mean else "above"
    return f"{opening} That is {side} all {len(others):,} copies, so there is more to this network than its degrees."


def heading_of(findings: Findings) -> str:
    """What a saved chart is of: all that its points have in common."""
    sweep, sentences = findings.sweeps[-1], []
    for each in findings.sweeps:
        scenario, turned = each.scenario, dict(each.lists)
        if isinstance(source := scenario.source, Adjustable):
            fixed = [
                setting_in_words(scenario, name, value)
                for name, value in source.values.items()
                if name not in (*turned, "seed")
            ]
            sentences.append(", ".join([source.title.partition(", ")[0], *fixed]))
        else:
            sentences.append(scenario.without("shuffle").title)
    others = sweep.scenario.changed(method=None, seed=None).without(*dict(sweep.lists), *names_in(Reading), "by_number")
    asked = [setting_in_words(others, *each) for each in others.options.items()]
    method = [] if "method" in dict(sweep.lists) else [METHODS[sweep.scenario.method].title]
    about = ", ".join([*method, *asked, f"{counted(sweep.samples, 'sample')} for each point"])
    return f"{'; '.join(dict.fromkeys(sentences))}. {about[0].upper()}{about[1:]}."


def cost_in_words(tasks: Sequence[Task], seconds: float) -> str:
    """A search may end early, so its time is an upper limit."""
    hedge = "up to" if any(METHODS[task.common.method].searches for task in tasks) else "about"
    size, unit = next(((size, unit) for size, unit in ((3600, "h"), (60, "min")) if seconds > 2 * size), (1, "s"))
    time = "under a second" if seconds < 1 else f"{hedge} {float(f'{seconds / size:.2g}'):,.0f} {unit}"
    return f"{counted(len(tasks), 'run')}, {time}"
