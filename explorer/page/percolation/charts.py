"""The Percolation tab's charts, and the words beside them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product
from typing import Any

import numpy as np

from explorer.charts.chart import Chart, HeatMap, Limits, Series
from explorer.charts.sweeps import CURVE_LOOKS, measured_series
from explorer.exports.images import with_sizes
from explorer.page.components.layout import caption
from explorer.page.percolation.grow import curve_for, value_of
from explorer.session.result import Result
from explorer.session.sweep_settings import SweepSettings
from explorer.session.theory_lines import CoreTheory, theory_around, thresholds_by_demand
from explorer.story.problem_sentence import board_clause, joined
from solvers.errors import InputError
from solvers.networks.degrees import ARCS_CAVEAT
from solvers.networks.models import NODE_COUNT, ModelSpec
from solvers.problem.definition import ALL
from solvers.scenario.scenario import Scenario
from solvers.support import limits
from solvers.sweeps.findings import PEELED, PREDICTED, Findings
from solvers.sweeps.plan import Sweep, as_text, values_in
from solvers.theory.ensembles import Curve, percolation_curve, static_thresholds

SIZES = dict(zip((100, 1_000, 10_000, 100_000, 1_000_000), CURVE_LOOKS, strict=False))
"""The colour and the marker for each number of nodes."""
_QUANTITIES = {"core": "Core", "occupied": "Occupied"}
_ONLY_MEASURED = " The theory gives no occupied share here, so that is only measured."
_CHARTED_DEMANDS = range(1, 9)
_POINTS, _USUAL_SIZE, _USUAL_SAMPLES, _LINE_POINTS = 24, 10_000, 4, 200


def size_label(size: int) -> str:
    return f"N = 10{'⁰¹²³⁴⁵⁶'[len(str(size)) - 1]}"


@dataclass(frozen=True, eq=False)
class Percolation:
    """All that the chart shows: one network, its theory, and the points that have been simulated so far."""

    result: Result
    theory: CoreTheory | None
    """That of the network's model, if it has one."""
    curve: Curve | None
    span: Limits
    findings: Findings | None = None
    """Only a model is swept."""
    is_narrowed: bool = False

    @classmethod
    def of(cls, result: Result, settings: SweepSettings) -> "Percolation":
        curve = curve_for(result)
        if not result.is_model:
            return cls(result, None, curve, (0, 1.03 * value_of(result) or 1))
        theory, axis = theory_around(result.ensemble, result.demand), result.ensemble.model.shape[0]
        span = theory.curve.values[0], theory.curve.values[-1]
        stops = np.unique(np.linspace(*span, _POINTS + 1)[1:].round(0 if axis.value_type is int else 2)).tolist()
        with limits.applying((limits.PAGE_RUNS,)):
            values = values_in(settings.over or as_text(stops), axis)
            findings = Findings.planned(_sweep_of(theory, values, settings))
        if is_narrowed := settings.over is not None and len(values) > 1:
            span = min(values), max(values)
            between = np.linspace(*span, _LINE_POINTS)
            curve = curve and percolation_curve(
                theory.ensemble, between if axis.value_type is float else np.sort(values), theory.demand
            )
        return cls(result, theory, curve, span, findings, is_narrowed)

    @property
    def sizes(self) -> tuple[int, ...]:
        return dict(self.findings.sweeps[0].lists)["n"] if self.findings else ()

    @property
    def heading(self) -> str:
        network = with_sizes(self.result.request.network.title, self.result.graph)
        return f"{network}. Leaf removal{board_clause(self.result.for_theory)}, with no pins. {self.ordinary}".strip()

    @property
    def caption(self) -> str:
        return _model_caption(self.theory) if self.theory else _own_caption(self.result)

    @property
    def comparison(self) -> str:
        (core, occupied), prediction = self.result.shares, self.result.prediction
        text = f"This network: core {core:.3f}, occupied {occupied:.3f}."
        if not self.result.has_theory:
            return text
        if prediction.occupied is None:
            return f"{text} The theory for its own degrees says a core of {prediction.core:.3f}."
        return f"{text} The theory for its own degrees says {prediction.core:.3f} and {prediction.occupied:.3f}."

    @property
    def ordinary(self) -> str:
        """It is said here, to keep the legend short."""
        value = self.theory and self.theory.ordinary_threshold
        return f"Pale dashes: Ordinary leaf removal, {value:.4g}." if value and self._shows(value) else ""

    def _shows(self, value: float) -> bool:
        return not self.is_narrowed or self.span[0] <= value <= self.span[1]

    @cached_property
    def chart(self) -> Chart:
        result, theory, series = self.result, self.theory, []
        if curve := self.curve:
            for name, title in list(_QUANTITIES.items())[: 1 + curve.has_occupied]:
                label = f"{title}, theory" if theory else f"{title}, theory for its degrees"
                caption = title if theory else ""
                series.append(Series(label, "line", name, curve.values, getattr(curve, name), caption=caption))
        if theory and self.findings:
            rules = (
                ("Threshold", "ink", theory.threshold),
                ("Ordinary leaf removal", "unobserved", theory.ordinary_threshold),
            )
            for place, (title, colour, value) in enumerate(rules):
                shown = [value] if value and self._shows(value) else []
                series.append(Series(f"{title}, {value or 0:.4g}", "rule", colour, shown, in_legend=not place))
            series += self._measured_series(theory, self.findings)
        here = [value_of(result)] * self._shows(value_of(result))
        for name, share in zip(_QUANTITIES, result.shares, strict=True):
            ring = Series(
                f"This network, {name}", "ring", "ink", here, [share] * len(here), size=20, caption="This network"
            )
            series.append(replace(ring, in_legend=name == "core"))
        x_label, up = result.ensemble.model.shape[0].label, None if self.is_narrowed else (0, 1)
        return Chart("Core and occupied nodes", x_label, "Share of nodes", series, self.span, up)

    def _measured_series(self, theory: CoreTheory, findings: Findings) -> Iterator[Series]:
        """The means at each size. A scale-free model adds the theory for the degrees of its largest networks.

        Where the theory has both lines, they tell the core from the occupied, and each size is in the legend once.
        """
        axis = theory.ensemble.model.shape[0].name
        for size, (name, title) in product(self.sizes, _QUANTITIES.items()):
            (colour, shape), is_core = SIZES[size], name == "core"
            look = Series(
                f"{title}, N = {size:,}", "dots", colour, [], shape=shape, caption=size_label(size), in_legend=is_core
            )
            if not theory.curve.has_occupied:
                look = replace(look, colour=name, caption=f"{title}, {look.caption}", in_legend=True)
            points = [point for point in findings.points if point.values["n"] == size]
            yield measured_series(findings, points, axis, PEELED[name], look)
            if (
                "lambda" in theory.ensemble.values
                and size == max(self.sizes)
                and (is_core or theory.curve.has_occupied)
            ):
                line = Series(
                    f"{title}, theory for these degrees",
                    "dashes",
                    name,
                    [],
                    in_legend=is_core,
                    caption="For these degrees",
                )
                yield replace(measured_series(findings, points, axis, PREDICTED[name], line), error=None)


def _sweep_of(theory: CoreTheory, values: tuple[float, ...], settings: SweepSettings) -> Sweep:
    ensemble = theory.ensemble
    sizes = (_USUAL_SIZE,) if settings.each_of is None else values_in(settings.each_of, NODE_COUNT)
    if not SIZES.keys() >= set(sizes):
        raise InputError(f"Percolation sweeps networks of {joined([f'{size:,}' for size in SIZES])} nodes")
    model, follows_arcs = ensemble.changed({"n": _USUAL_SIZE}), ensemble.model.has_arcs
    scenario = Scenario.of(model, method="glr", directed=follows_arcs, demand=theory.demand, seed=settings.sample_seed)
    lists = ("n", tuple(sorted(sizes))), (ensemble.model.shape[0].name, values)
    return Sweep(scenario, lists, settings.samples or _USUAL_SAMPLES)


def phase_chart(ensemble: ModelSpec) -> Chart:
    """The static model's core over λ and c, with a ring on `ensemble` if it is of that model."""
    core, thresholds = _phase_diagram()
    here: list[Any] = [ensemble.values[name] if ensemble.kind == "static" else [] for name in ("lambda", "c")]
    series = [
        Series("Threshold", "line", "ink", core.x, thresholds),
        Series("This network", "ring", "ink", here[0], here[1], size=14),
    ]
    labels = "Phase diagram of the static model", "Exponent, λ", "Mean degree, c"
    return Chart(*labels, series, (2, 6), (0, 16), heat=core)


def demand_chart(result: Result) -> Chart:
    """The threshold of the network's model against the demand. Any other network is set against Erdős–Rényi."""
    model = result.ensemble.as_solved(is_directed=False)
    model = model if model.model.has_threshold else ModelSpec.of("er", {"c": 1})
    *thresholds, limit, own = np.array(thresholds_by_demand(model, (*_CHARTED_DEMANDS, ALL, result.demand)), float)
    last, demands = _CHARTED_DEMANDS[-1], [*_CHARTED_DEMANDS, ALL]
    here = last + 1 if result.demand == ALL else int(result.demand)
    series = [
        Series("Threshold, theory", "line", "core", _CHARTED_DEMANDS, thresholds),
        Series(
            "Threshold",
            "dots",
            "core",
            [*_CHARTED_DEMANDS, last + 1],
            [*thresholds, limit],
            in_legend=False,
            subjects=demands,
        ),
        Series(f"Vertex cover, {limit:.4g}", "dashes", "unobserved", (1, last + 1) if limit > 0 else [], limit),
        Series(
            "This demand",
            "ring",
            "ink",
            [here] * (model == result.ensemble and result.is_model and result.demand in demands),
            own,
            size=20,
        ),
    ]
    title, ticks = f"Where the core appears: {model.model.title}", tuple(enumerate(map(str, demands), 1))
    return Chart(title, "Demand", "Threshold, c", series, (1, last + 1), x_ticks=ticks)


@cache
def _phase_diagram() -> tuple[HeatMap, np.ndarray]:
    """The static model's core over λ and c, and its threshold at each λ."""
    exponents, degrees = np.linspace(2.025, 5.975, 80), np.linspace(0.1, 15.9, 80)
    columns = [
        percolation_curve(ModelSpec.of("static", {"c": 1, "lambda": exponent}), degrees).core for exponent in exponents
    ]
    return HeatMap("Core, 0 to 1", exponents, degrees, np.column_stack(columns)), static_thresholds(exponents)


def _model_caption(theory: CoreTheory) -> str:
    ensemble = theory.ensemble
    fixed = "".join(f", {each.label[-1]} = {ensemble.values[each.name]:g}" for each in ensemble.model.shape[1:])
    fixed += "" if theory.demand == 1 else f", demand {theory.demand}"
    if ensemble.model.beyond_theory:
        birth = f"In theory a core appears at c = {theory.threshold:.4g}. " if theory.threshold else ""
        story = birth + ensemble.model.caveat
    elif theory.threshold is not None:
        story = f"Below c = {theory.threshold:.5g} leaf removal solves the whole network. Above it, a core is left."
        story += " A finite network with hubs gets its core earlier." * (ensemble.values.get("lambda", 9) <= 3)
    elif theory.curve.core.any():
        story = "From degree 2 on there are no leaves, so the whole network is core."
    else:
        story = "Leaf removal leaves no core anywhere in this range, so it finds a minimum."
    return caption(
        f"Core percolation: {ensemble.model.title}{fixed}", story + _ONLY_MEASURED * (not theory.curve.has_occupied)
    )


def _own_caption(result: Result) -> str:
    story = "The theory is for random networks with its degrees: no degree correlations and no short loops."
    story = (ARCS_CAVEAT if result.follows_arcs else story) + _ONLY_MEASURED * (result.prediction.occupied is None)
    if not result.has_theory:
        story = "The theory is for large networks, and says nothing of one with so few nodes or links."
    return caption(f"Core percolation: {result.request.network.title}{board_clause(result.for_theory)}", story)
