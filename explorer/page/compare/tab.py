"""The Compare tab: every method on this network, and against the theory's minimum over mean degrees."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.drawing.palette import METHOD_COLOURS
from explorer.page.compare.table import MethodTable
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons
from explorer.page.components.chart import Chart, Limits, Series
from explorer.page.components.fields import BESIDE, Choice
from explorer.page.components.layout import Box, box, legend, markup, paragraph
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.state import State
from explorer.session.theory_lines import rough_estimate
from solvers.networks.models import MODELS, ModelSpec
from solvers.runs.methods import METHODS
from solvers.runs.run import record
from solvers.support.progress import Progress, overall
from solvers.theory.ensembles import percolation_curve

_DEGREES = (1, 2, 3, 4, 5, 6, 8, 10, 12)
_SHAPES = ("triangle", "square", "circle", "diamond", "inverted_triangle")
_MODELS = {name: each.title for name, each in MODELS.items() if each.shape[0].name == "c" and not each.has_arcs}
_SWEPT = [name for name, method in METHODS.items() if method.complete]
_SECONDS_IN_CHART = 0.7
"""For the methods that search until they are stopped."""
_NUDGE = 0.18
"""In mean degree, between the markers of methods that may tie."""

Column = tuple[float, dict[str, float]]
"""A mean degree, and each method's value there."""


class CompareTab(Tab):
    key, title = "compare", "Compare"
    controls = ("network",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._columns: list[Column] = []
        self._replica: list[tuple[float, float, float]] = []
        self._ensemble: ModelSpec | None = None
        self._solving, self._sweep, self._theory = self.new_job(), self.new_job(), self.new_job()
        self._table, self._summary = MethodTable(state, self._solving), markup(classes="grow")
        self._sizes = Chart(state, "Set size against mean degree", "Mean degree, c", "Set size, w")
        self._excess = Chart(state, "Excess over the theory's minimum", "Mean degree, c", "Excess, %")
        self._model = Choice("Model", _MODELS, lambda _: self._start_sweep(), width=240, **BESIDE)
        sizes = {size: f"{size:,}" for size in (1_000, 10_000, 100_000)}
        self._size = Choice("Nodes", sizes, lambda _: self._start_sweep(), width=150, **BESIDE)
        self._size.show(10_000)

    def build(self) -> Box:
        controls = box(
            "row", self._summary, self._model.widget, self._size.widget, Buttons({"Run again": self._run_again})
        )
        activity = Activity(self.state.job, self._solving, self._sweep, self._theory)
        titles = {METHOD_COLOURS[name]: METHODS[name].title for name in _SWEPT}
        shapes = {colour: f"dots {shape}" for colour, shape in zip(titles, _SHAPES, strict=False)}
        charts = box("pair", self._sizes.panel, self._excess.panel)
        sweep = box("card grow", controls, markup(legend(titles, shapes)), charts)
        return box("centre", self._table.panel, sweep, activity)

    def show(self, result: Result, previous: Result | None) -> None:
        if previous is None or previous.request.network != result.request.network:
            self._table.start(result)
        if result.ensemble.kind in _MODELS:
            self._model.show(result.ensemble.kind)
        if self._chosen_ensemble() != self._ensemble:
            self._start_sweep()

    def _run_again(self) -> None:
        if self.state.result:
            self._table.start(self.state.result)
            self._start_sweep()

    def _chosen_ensemble(self) -> ModelSpec:
        kind, current = self._model.value, self.state.result.ensemble.values if self.state.result else {}
        others = {each.name: current.get(each.name, each.default) for each in MODELS[kind].shape[1:]}
        return ModelSpec.of(kind, {"c": 1, **others})

    def _start_sweep(self) -> None:
        self._ensemble, self._columns, self._replica = self._chosen_ensemble(), [], []
        self._sweep.stream(partial(_sweep, self._ensemble, self._size.value), partial(self._take, self._columns))
        self._theory.stream(partial(_predict, self._ensemble), partial(self._take, self._replica))
        self._draw()

    def _take(self, collection: list, item: tuple) -> None:
        collection.append(item)
        self._draw()

    def _draw(self) -> None:
        if self._ensemble is None:
            return
        planned, model = _degrees(self._ensemble), self._ensemble.model
        # Outside the theory the lines are for other networks with these degrees, and bound nothing here.
        whose = " if rewired at random" if model.beyond_theory else ""
        self._draw_sizes(self._ensemble, whose, (planned[0], planned[-1]))
        self._draw_excess(whose, (planned[0] - _NUDGE, planned[-1] + _NUDGE))
        fixed = "".join(f" with {each.label[-1]} = {self._ensemble.values[each.name]:g}" for each in model.shape[1:])
        text = (
            f"{len(self._columns)} of {len(planned)} networks{fixed}, {_SECONDS_IN_CHART} s a search. "
            "Set size w is the share of nodes occupied. "
            f"{model.caveat or 'One network can fall a little below the theory, which is for infinite ones.'}"
        )
        self._summary.object = paragraph(text, "help")

    def _draw_sizes(self, ensemble: ModelSpec, whose: str, across: Limits) -> None:
        degrees, minima, errors = np.array(self._replica).reshape(-1, 3).T
        values, bound = _bound_line(str(ensemble))
        label, caption = f"Replica-symmetric minimum{whose}", f"Theory's minimum{whose}"
        series = [
            Series(label, "line", "ink", degrees, minima, errors, caption=caption),
            Series(f"GLR's lower bound{whose}", "dashes", "core", values, bound),
            *_markers(self._columns),
        ]
        self._sizes.draw(series, across, (0, max(0.66, bound[0] + 0.03)))

    def _draw_excess(self, whose: str, across: Limits) -> None:
        degrees, minima, errors = np.array(self._replica).reshape(-1, 3).T
        excesses = [
            (degree, {name: 100 * (share / minimum - 1) for name, share in shares.items()})
            for (degree, shares), minimum in zip(self._columns, minima, strict=False)
        ]
        label = f"Theory's minimum{whose}"
        caption = f"{label} ± 2 standard errors" if errors.any() else label
        theory = Series(label, "line", "ink", degrees, 0, 100 * errors / minima, caption=caption)
        self._excess.draw([theory, *_markers(excesses, _NUDGE)], across)


def _markers(columns: list[Column], nudge: float = 0) -> list[Series]:
    return [
        Series(
            METHODS[name].title,
            "dots",
            METHOD_COLOURS[name],
            [degree for degree, _ in columns],
            [values[name] for _, values in columns],
            shape=shape,
            in_legend=False,
            nudge=nudge * (place - (len(_SWEPT) - 1) / 2),
        )
        for place, (name, shape) in enumerate(zip(_SWEPT, _SHAPES, strict=False))
    ]


def _degrees(ensemble: ModelSpec) -> list[int]:
    return [degree for degree in _DEGREES if degree <= ensemble.model.shape[0].high]


def _sweep(ensemble: ModelSpec, size: int, progress: Progress, send: Callable[[Column], None]) -> None:
    def solve(spec: ModelSpec, computation: Computation) -> dict[str, float]:
        graph = spec.generate(computation.progress)
        limits = {name: _SECONDS_IN_CHART if METHODS[name].searches else None for name in _SWEPT}
        return {
            name: record(graph, name, 1, None, computation.progress, time_limit=limit).run.size / graph.node_count
            for name, limit in limits.items()
        }

    degrees = _degrees(ensemble)
    for done, degree in enumerate(degrees):
        spec = ensemble.changed({"n": size, "c": degree, "seed": degree})
        solving = overall(progress, "Solving", done / len(degrees))
        send((degree, server_cache.get(("compare", str(spec)), partial(solve, spec), solving)))


def _predict(ensemble: ModelSpec, progress: Progress, send: Callable[[tuple[float, float, float]], None]) -> None:
    degrees = _degrees(ensemble)
    for done, degree in enumerate(degrees):
        estimate = rough_estimate(
            ensemble.changed({"c": degree}), overall(progress, "Population dynamics", done / len(degrees))
        )
        send((degree, estimate.minimum, estimate.error))


@lru_cache(64)
def _bound_line(source: str) -> tuple[np.ndarray, np.ndarray]:
    ensemble = ModelSpec.parse(source)
    is_whole = isinstance(ensemble.model.shape[0].default, int)
    values = np.arange(_DEGREES[0], _degrees(ensemble)[-1] + 0.01, 1 if is_whole else 0.2).round(1)
    return values, percolation_curve(ensemble, values).occupied
