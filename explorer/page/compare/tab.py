"""The Compare tab: every method on this network, and against the theory's minimum over mean degrees."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from explorer.background.cache import server_cache
from explorer.charts.set_sizes import SHAPES, Column, excess_chart, size_chart
from explorer.drawing.palette import METHOD_COLOURS
from explorer.exports.offers import NOTHING_YET, File, Offer, chart_files
from explorer.page.compare.table import MethodTable
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, legend, markup, paragraph, row
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.theory_lines import rough_estimate
from explorer.session.view_state import ViewState
from solvers.networks.models import MODELS, ModelSpec
from solvers.runs.methods import METHODS
from solvers.runs.run import record
from solvers.support.progress import Progress, overall
from solvers.theory.ensembles import percolation_curve

_DEGREES = (1, 2, 3, 4, 5, 6, 8, 10, 12)
_MODELS = {name: each.title for name, each in MODELS.items() if each.shape[0].name == "c" and not each.has_arcs}
_SECONDS_IN_CHART = 0.7
"""For the methods that search until they are stopped."""


class CompareTab(Tab):
    key, title = "compare", "Compare"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._columns: list[Column] = []
        self._replica: list[tuple[float, float, float]] = []
        self._ensemble: ModelSpec | None = None
        self._solving, self._sweep, self._theory = self.new_job(), self.new_job(), self.new_job()
        self._table, self._summary = MethodTable(state, self._solving), markup(classes="grow")
        self._sizes, self._excess = ChartPane(state, explains_dots=False), ChartPane(state, explains_dots=False)
        self._sizes.heading = self._excess.heading = self._heading
        self._model = Field(widgets.select("Model", _MODELS, "beside"), lambda _: self._start_sweep())
        sizes = {size: f"{size:,}" for size in (1_000, 10_000, 100_000)}
        self._size = Field(widgets.select("Nodes", sizes, "beside", value=10_000), lambda _: self._start_sweep())

    def build(self) -> Any:
        controls = row(self._summary, self._model.panel, self._size.panel, widgets.button("Run again", self._run_again))
        activity = Activity(self.solver.job, self._solving, self._sweep, self._theory).panel
        keys = legend((f"dots {shape}", METHOD_COLOURS[name], METHODS[name].title) for name, shape in SHAPES.items())
        charts = row(self._sizes.panel, self._excess.panel, classes="pair charted")
        sweep = box("card grow charted", controls, markup(keys), charts)
        cards = Alternatives({"This network": self._table.panel, "Against mean degree": sweep}, "compact")
        return box("centre", cards.switch, self._table.panel, sweep, activity)

    def offer(self, level: int) -> Offer:
        if self._shown is None:
            return NOTHING_YET
        title, table = self._shown.request.network.title, self._table.as_csv()
        methods = File("Table of the methods (CSV)", f"methods {title[:50]}.csv", lambda file, _: file.write(table))
        charts = chart_files([self._sizes.chart, self._excess.chart], "compare", self._heading())
        about = f"Every method on {title}, and the charts against mean degree."
        done, planned = min(len(self._columns), len(self._replica)), len(_degrees(self._chosen_ensemble()))
        gaps = f"The charts have only {done} of {planned} mean degrees so far." if done < planned else ""
        return Offer(about, [methods, *charts], f"{self._table.warning} {gaps}".strip())

    def _heading(self) -> str:
        model = self._ensemble.model if self._ensemble else None
        return f"{model and model.title}, {self._size.value:,} nodes{self._fixed()}. The plain problem, with no pins."

    def _fixed(self) -> str:
        ensemble = self._ensemble
        if ensemble is None:
            return ""
        return "".join(f" with {each.label[-1]} = {ensemble.values[each.name]:g}" for each in ensemble.model.shape[1:])

    def show(self, result: Result, previous: Result | None) -> None:
        is_new_seed = previous is None or previous.request.seed != result.request.seed
        if is_new_seed or (previous and previous.request.network != result.request.network):
            self._table.start(result)
        if result.ensemble.kind in _MODELS:
            self._model.show(result.ensemble.kind)
        if is_new_seed or self._chosen_ensemble() != self._ensemble:
            self._start_sweep()

    def _run_again(self) -> None:
        if self.solver.result:
            self._table.start(self.solver.result, is_fresh=True)
            self._start_sweep()

    def _chosen_ensemble(self) -> ModelSpec:
        kind, current = self._model.value, self.solver.result.ensemble.values if self.solver.result else {}
        others = {each.name: current.get(each.name, each.default) for each in MODELS[kind].shape[1:]}
        return ModelSpec.of(kind, {"c": 1, **others})

    def _start_sweep(self) -> None:
        self._ensemble, self._columns, self._replica = self._chosen_ensemble(), [], []
        seed = (self.solver.result or self.solver).request.seed
        self._sweep.stream(partial(_sweep, self._ensemble, self._size.value, seed), partial(self._take, self._columns))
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
        theory, across = np.array(self._replica).reshape(-1, 3).T, (planned[0], planned[-1])
        self._sizes.show(size_chart(self._columns, theory, _bound_line(str(self._ensemble)), across, whose))
        self._excess.show(excess_chart(self._columns, theory, across, whose))
        text = (
            f"{len(self._columns)} of {len(planned)} networks{self._fixed()}, {_SECONDS_IN_CHART} s a search. "
            "Set size w is the share of nodes occupied. "
            f"{model.caveat or 'One network can fall a little below the theory, which is for infinite ones.'}"
        )
        self._summary.object = paragraph(text, "help")


def _degrees(ensemble: ModelSpec) -> list[int]:
    return [degree for degree in _DEGREES if degree <= ensemble.model.shape[0].high]


def _sweep(ensemble: ModelSpec, size: int, seed: int, progress: Progress, send: Callable[[Column], None]) -> None:
    def solve(spec: ModelSpec, report: Progress) -> dict[str, float]:
        graph = spec.generate(report)
        limits = {name: _SECONDS_IN_CHART if METHODS[name].searches else None for name in SHAPES}
        return {
            name: record(graph, name, seed, None, report, time_limit=limit).run.size / graph.node_count
            for name, limit in limits.items()
        }

    degrees = _degrees(ensemble)
    for done, degree in enumerate(degrees):
        spec = ensemble.changed({"n": size, "c": degree, "seed": degree})
        solving = overall(progress, "Solving", done / len(degrees))
        send((degree, server_cache.run(("compare", str(spec), seed), partial(solve, spec), solving)))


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
