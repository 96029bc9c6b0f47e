"""The Compare tab: every method on this network, and set size against mean degree."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from explorer.background.cache import Flight, server_cache
from explorer.drawing.palette import METHOD_COLOURS
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons
from explorer.page.components.chart import Chart, ChartKey, Series
from explorer.page.components.fields import choice
from explorer.page.components.layout import Box, box, markup, paragraph
from explorer.page.views.tab import Tab
from explorer.session.result import Result, solved
from explorer.session.state import State
from explorer.session.theory_lines import rough_estimate
from solvers.methods import METHODS
from solvers.networks.models import MODELS, ModelSpec
from solvers.run import Run, record, verdict
from solvers.support.progress import Progress, overall
from solvers.support.wording import duration
from solvers.theory.ensembles import percolation_curve

_DEGREES = (1, 2, 3, 4, 5, 6, 8, 10, 12)
_SHAPES = ("triangle", "square", "circle", "diamond", "inverted_triangle")
_SWEPT = [name for name, method in METHODS.items() if method.complete]
_SECONDS_IN_TABLE, _SECONDS_IN_CHART = 3.0, 0.7
"""For the methods that search until they are stopped."""

Column = tuple[float, dict[str, float]]
"""A mean degree, and each method's share of the nodes there."""


class CompareTab(Tab):
    key, title = "compare", "Compare"
    controls = ("network",)

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._runs: dict[str, Run] = {}
        self._columns: list[Column] = []
        self._replica: list[tuple[float, float, float]] = []
        self._ensemble: ModelSpec | None = None
        self._solving, self._sweep, self._theory = self.new_job(), self.new_job(), self.new_job()
        self._header = ChartKey(title="All methods on this network", sizing_mode="stretch_width", margin=0)
        self._header.param.watch(lambda _: state.offer("methods.csv", self._table_as_csv()), "requested")
        self._table, self._summary = markup(), markup(classes="grow")
        self._chart = Chart(state, "Set size against mean degree", "Mean degree, c", "Set size, w")
        models = {name: model.title for name, model in MODELS.items() if model.shape[0].name == "c"}
        self._model = choice("Model", models, lambda _: self._start_sweep(), width=190)
        sizes = {size: f"{size:,}" for size in (1_000, 10_000, 100_000)}
        self._size = choice("Nodes", sizes, lambda _: self._start_sweep(), width=110)
        self._size.show(10_000)

    def __panel__(self) -> Box:
        table = box("card", self._header, self._table)
        controls = box(
            "row", self._summary, self._model.widget, self._size.widget, Buttons({"Run again": self._run_again})
        )
        activity = Activity(self.state.job, self._solving, self._sweep, self._theory)
        return box("centre", table, box("card grow", controls, self._chart.panel), activity)

    def show(self, result: Result, previous: Result | None) -> None:
        if previous is None or previous.recording is not result.recording:
            self._start_table(result)
        if result.ensemble.kind in self._model.widget.values:
            self._model.show(result.ensemble.kind)
        if self._chosen_ensemble() != self._ensemble:
            self._start_sweep()

    def _run_again(self) -> None:
        if self.state.result:
            self._start_table(self.state.result)
            self._start_sweep()

    def _start_table(self, result: Result) -> None:
        self._runs = {}
        self._take_run(None if result.recording.pins else result.recording.run)
        self._solving.stream(partial(_solve_all, result), self._take_run)

    def _take_run(self, run: Run | None) -> None:
        if run:
            self._runs[run.method] = run
        smallest = min((each.size for each in self._runs.values() if each.dominating), default=None)
        rows = []
        for name, method in METHODS.items():
            cells, is_best = ["…"] * 3 + [""], False
            if each := self._runs.get(name):
                cells = [
                    f"{each.size:,}",
                    f"{each.lower_bound:,}",
                    duration(each.seconds),
                    verdict(each).partition(", ")[2],
                ]
                is_best = each.dominating and each.size == smallest
            rows.append(f'<tr class="{"best" * is_best}"><td>{"</td><td>".join([method.title, *cells])}</td></tr>')
        header = "<tr><th>Method</th><th>Size</th><th>Lower bound</th><th>Time</th><th>What it is</th></tr>"
        self._table.object = f"<table>{header}{''.join(rows)}</table>"

    def _table_as_csv(self) -> bytes:
        names = ("method", "size", "lower_bound", "dominating", "optimal", "seconds")
        rows = [names, *([str(getattr(run, name)) for name in names] for run in self._runs.values())]
        return "".join(",".join(row) + "\r\n" for row in rows).encode()

    def _chosen_ensemble(self) -> ModelSpec:
        kind, current = self._model.widget.value, self.state.result.ensemble.values if self.state.result else {}
        others = {each.name: current.get(each.name, each.default) for each in MODELS[kind].shape[1:]}
        return ModelSpec.of(kind, {"c": 1, **others})

    def _start_sweep(self) -> None:
        self._ensemble, self._columns, self._replica = self._chosen_ensemble(), [], []
        self._sweep.stream(partial(_sweep, self._ensemble, self._size.widget.value), partial(self._take, self._columns))
        self._theory.stream(partial(_predict, self._ensemble), partial(self._take, self._replica))
        self._draw()

    def _take(self, collection: list, item: tuple) -> None:
        collection.append(item)
        self._draw()

    def _draw(self) -> None:
        if self._ensemble is None:
            return
        degrees = [degree for degree, _ in self._columns]
        replica = np.array(self._replica).reshape(-1, 3).T
        values, bound = _bound_line(str(self._ensemble))
        # Outside the theory the lines are for other networks with these degrees, and bound nothing here.
        whose = " if rewired at random" if self._ensemble.model.beyond_theory else ""
        series = [
            Series(f"Replica-symmetric minimum{whose}", "line", "ink", *replica),
            Series(f"GLR's lower bound{whose}", "dashes", "core", values, bound),
            *(
                Series(
                    METHODS[name].title,
                    "dots",
                    METHOD_COLOURS[name],
                    degrees,
                    [shares[name] for _, shares in self._columns],
                    shape=shape,
                )
                for name, shape in zip(_SWEPT, _SHAPES, strict=False)
            ),
        ]
        planned, model = _degrees(self._ensemble), self._ensemble.model
        self._chart.draw(series, (planned[0], planned[-1]), (0, max(0.66, bound[0] + 0.03)))
        fixed = "".join(f" with {each.label[-1]} = {self._ensemble.values[each.name]:g}" for each in model.shape[1:])
        text = f"{len(degrees)} of {len(planned)} networks{fixed}, {_SECONDS_IN_CHART} s a search. {model.caveat}"
        self._summary.object = paragraph(text.strip(), "help")


def _degrees(ensemble: ModelSpec) -> list[int]:
    return [degree for degree in _DEGREES if degree <= ensemble.model.shape[0].high]


def _solve_all(result: Result, progress: Progress, send: Callable[[Run], None]) -> None:
    plain = replace(result.request, options={}, time_limit=_SECONDS_IN_TABLE, occupied=(), forbidden=())
    for name in METHODS:
        if name != plain.method or result.recording.pins:
            send(solved(replace(plain, method=name), result.graph, progress)[0].run)


def _sweep(ensemble: ModelSpec, size: int, progress: Progress, send: Callable[[Column], None]) -> None:
    def solve(spec: ModelSpec, flight: Flight) -> dict[str, float]:
        graph, limits = (
            spec.generate(flight.progress),
            {name: _SECONDS_IN_CHART if METHODS[name].searches else None for name in _SWEPT},
        )
        return {
            name: record(graph, name, 1, None, flight.progress, time_limit=limit).run.size / graph.node_count
            for name, limit in limits.items()
        }

    degrees = _degrees(ensemble)
    for done, degree in enumerate(degrees):
        spec = ensemble.changed({"n": size, "c": degree, "seed": degree})
        send(
            (
                degree,
                server_cache.get(
                    ("compare", str(spec)), partial(solve, spec), overall(progress, "Solving", done / len(degrees))
                ),
            )
        )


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
