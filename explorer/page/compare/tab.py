"""The Compare tab: every method on this network, and against the theory's minimum over mean degrees."""

import csv
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np

from explorer.background.cache import server_cache
from explorer.charts.chart import Chart
from explorer.charts.set_sizes import WHOLE_METHODS, Column, excess_chart, size_chart
from explorer.exports.images import with_sizes
from explorer.exports.offers import NOTHING_YET, File, Offer, chart_files
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.alternatives import Alternatives
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, legend, markup, paragraph, row
from explorer.page.tab import Tab
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from explorer.session.theory_lines import rough_estimate
from explorer.session.view_state import ViewState
from solvers.networks.models import MODELS, ModelSpec
from solvers.runs.methods import METHODS
from solvers.runs.run import Run, record
from solvers.support.progress import Progress, overall
from solvers.support.wording import counted, duration
from solvers.theory.ensembles import percolation_curve

_HEADER = "<tr><th>Method</th><th>Size</th><th>Best lower bound</th><th>Time</th><th>What it is</th></tr>"

_DEGREES = (1, 2, 3, 4, 5, 6, 8, 10, 12)
_MODELS = {name: each.title for name, each in MODELS.items() if each.shape[0].name == "c" and not each.has_arcs}
_SECONDS_IN_TABLE, _SECONDS_IN_CHART = 3.0, 0.7
"""For the methods that search until they are stopped."""
_TITLE = "All methods on this network"

_Minimum = tuple[float, float, float]
"""A mean degree, the theory's minimum there, and its standard error."""


@dataclass(frozen=True, eq=False)
class _Table:
    """The runs that have finished so far on the network of `result`, by the names of their methods."""

    result: Result
    runs: Mapping[str, Run]

    @property
    def seed(self) -> int:
        return self.result.request.scenario["seed"]

    @property
    def warning(self) -> str:
        """Empty once every method has finished."""
        missing = ", ".join(method.title for name, method in METHODS.items() if name not in self.runs)
        return missing and f"Not finished, and so without numbers in the table: {missing}."

    def _with_best_bound(self) -> dict[str, Run]:
        bound = max((run.lower_bound for run in self.runs.values()), default=0)
        return {name: replace(run, lower_bound=bound) for name, run in self.runs.items()}

    def as_html(self) -> str:
        runs = self._with_best_bound()
        smallest = min((run.size for run in runs.values() if run.dominating), default=None)
        whole, partial_rows = [], []
        for name, method in METHODS.items():
            run = runs.get(name)
            if run is None:
                whole.append(_row([method.title, "…", "…", "…", ""]))
            elif run.dominating:
                hedge = "" if smallest == run.lower_bound else "at most "
                worth = "proved minimum" if run.optimal else f"{hedge}{run.size - run.lower_bound:,} above the minimum"
                cells = [method.title, f"{run.size:,}", f"{run.lower_bound:,}", duration(run.seconds), worth]
                whole.append(_row(cells, "best" if run.size == smallest else ""))
            else:
                worth = f"no whole set: stops after {run.size:,}, with a core of {counted(run.core, 'node')} unobserved"
                partial_rows.append(_row([method.title, "–", "–", duration(run.seconds), worth], "help"))
        return f"<table>{_HEADER}{''.join(whole + partial_rows)}</table>"

    def as_csv(self) -> bytes:
        network = with_sizes(self.result.request.network.title, self.result.graph)
        text, problem = io.StringIO(), f"The plain problem, with no pins, on {network}."
        writer = csv.writer(text)
        titles = ["method", "size", "lower_bound", "dominating", "optimal", "seconds", "partial_size"]
        writer.writerow([*titles, "own_lower_bound", "seed", "finished", "problem"])
        runs = self._with_best_bound()
        for name in METHODS:
            if (run := runs.get(name)) is None:
                writer.writerow([name, *[""] * len(titles), self.seed, False, problem])
                continue
            size, partial_size = (run.size, "") if run.dominating else ("", run.size)
            cells = [name, size, run.lower_bound, run.dominating, run.optimal, run.seconds, partial_size]
            writer.writerow([*cells, self.runs[name].lower_bound, self.seed, True, problem])
        return text.getvalue().encode()


def _row(cells: list[str], classes: str = "") -> str:
    return f'<tr class="{classes}"><td>{"</td><td>".join(cells)}</td></tr>'


def _solve_all(result: Result, is_fresh: bool, progress: Progress, send: Callable[[Run], None]) -> None:
    """All share the seed. Their other settings are the usual ones, since those on the page are for one method."""
    for name in METHODS:
        request = Request.plain(
            result.request.network, method=name, seed=result.request.scenario["seed"], time_limit=_SECONDS_IN_TABLE
        )
        send(solved(request, result.graph, progress, is_fresh=is_fresh)[0].run)


@dataclass(frozen=True, eq=False)
class _Sweep:
    """What has been found so far over the mean degrees of one model."""

    ensemble: ModelSpec
    size: int
    columns: tuple[Column, ...] = ()
    minima: tuple[_Minimum, ...] = ()

    @property
    def heading(self) -> str:
        return f"{self.ensemble.model.title}, {self.size:,} nodes{self._fixed}. The plain problem, with no pins."

    @property
    def summary(self) -> str:
        caveat = self.ensemble.model.caveat
        return (
            f"{len(self.columns)} of {len(_degrees(self.ensemble))} networks{self._fixed}, "
            f"{_SECONDS_IN_CHART} s a search. Set size w is the share of nodes occupied. "
            f"{caveat or 'One network can fall a little below the theory, which is for infinite ones.'}"
        )

    @property
    def warning(self) -> str:
        done, planned = min(len(self.columns), len(self.minima)), len(_degrees(self.ensemble))
        return f"The charts have only {done} of {planned} mean degrees so far." if done < planned else ""

    @cached_property
    def charts(self) -> tuple[Chart, Chart]:
        # Outside the theory the lines are for other networks with these degrees, and bound nothing here.
        whose = " if rewired at random" if self.ensemble.model.beyond_theory else ""
        planned, theory = _degrees(self.ensemble), np.array(self.minima).reshape(-1, 3).T
        across, bound = (planned[0], planned[-1]), _bound_line(str(self.ensemble))
        return size_chart(self.columns, theory, bound, across, whose), excess_chart(self.columns, theory, across, whose)

    @property
    def _fixed(self) -> str:
        values, others = self.ensemble.values, self.ensemble.model.shape[1:]
        return "".join(f" with {each.label[-1]} = {values[each.name]:g}" for each in others)


class CompareTab(Tab):
    key, title = "compare", "Compare"
    controls = ("network",)

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._table: _Table | None = None
        self._sweep: _Sweep | None = None
        self._solving, self._sweeping, self._predicting = self.new_job(), self.new_job(), self.new_job()
        self._title, self._rows = markup(f"<h2>{_TITLE}</h2>", "wide"), markup()
        self._summary, self._panes = markup(classes="grow"), [ChartPane(state, explains_dots=False) for _ in range(2)]
        for pane in self._panes:
            pane.heading = lambda: self._sweep.heading if self._sweep else ""
        self._model = Field(widgets.select("Model", _MODELS, "beside"), self._start_sweep)
        sizes = {size: f"{size:,}" for size in (1_000, 10_000, 100_000)}
        self._size = Field(widgets.select("Nodes", sizes, "beside", value=10_000), self._start_sweep)

    def build(self) -> Any:
        save = widgets.button("Save: All methods", self._save_table, "icon save")
        table = box("card", row(self._title, save, classes="chart-header"), self._rows)
        controls = row(self._summary, self._model.panel, self._size.panel, widgets.button("Run again", self._run_again))
        activity = Activity(self.solver.job, self._solving, self._sweeping, self._predicting).panel
        keys = legend((f"dots {each.marker}", each.colour, each.title) for each in WHOLE_METHODS.values())
        charts = row(*(pane.panel for pane in self._panes), classes="pair charted")
        sweep = box("card grow charted", controls, markup(keys), charts)
        cards = Alternatives({"This network": table, "Against mean degree": sweep}, "compact")
        return box("centre", cards.switch, table, sweep, activity)

    def offer(self, level: int) -> Offer:
        table, sweep = self._table, self._sweep
        if table is None or sweep is None:
            return NOTHING_YET
        title = table.result.request.network.title
        name, charts = f"methods {title[:50]}.csv", chart_files(sweep.charts, "compare", sweep.heading)
        methods = File("Table of the methods (CSV)", name, lambda file, _: file.write(table.as_csv()))
        about = f"Every method on {title}, and the charts against mean degree."
        return Offer(about, [methods, *charts], f"{table.warning} {sweep.warning}".strip())

    def show(self, result: Result, previous: Result | None) -> None:
        is_new_seed = previous is None or previous.request.scenario["seed"] != result.request.scenario["seed"]
        if is_new_seed or (previous and previous.request.network != result.request.network):
            self._start_table(result)
        if result.ensemble.kind in _MODELS:
            self._model.show(result.ensemble.kind)
        if is_new_seed or (self._sweep and self._sweep.ensemble != self._chosen_ensemble()):
            self._start_sweep()

    def _run_again(self) -> None:
        if self._table:
            self._start_table(self._table.result, is_fresh=True)
            self._start_sweep()

    def _start_table(self, result: Result, *, is_fresh: bool = False) -> None:
        self._show_table(_Table(result, {}))
        self._solving.stream(partial(_solve_all, result, is_fresh), self._take_run)

    def _take_run(self, run: Run) -> None:
        if self._table:
            self._show_table(replace(self._table, runs={**self._table.runs, run.method: run}))

    def _show_table(self, table: _Table) -> None:
        self._table = table
        self._title.object, self._rows.object = f"<h2>{_TITLE}, with seed {table.seed}</h2>", table.as_html()

    def _save_table(self) -> None:
        if self._table:
            self.state.save_file("methods.csv", self._table.as_csv())

    def _chosen_ensemble(self) -> ModelSpec:
        kind, current = self._model.value, self._table.result.ensemble.values if self._table else {}
        others = {each.name: current.get(each.name, each.default) for each in MODELS[kind].shape[1:]}
        return ModelSpec.of(kind, {"c": 1, **others})

    def _start_sweep(self, *_: object) -> None:
        if self._table is None:  # the first result will start it
            return
        ensemble, size = self._chosen_ensemble(), self._size.value
        self._show_sweep(_Sweep(ensemble, size))
        self._sweeping.stream(partial(_sweep, ensemble, size, self._table.seed), self._take_column)
        self._predicting.stream(partial(_predict, ensemble), self._take_minimum)

    def _take_column(self, column: Column) -> None:
        if sweep := self._sweep:
            self._show_sweep(replace(sweep, columns=(*sweep.columns, column)))

    def _take_minimum(self, minimum: _Minimum) -> None:
        if sweep := self._sweep:
            self._show_sweep(replace(sweep, minima=(*sweep.minima, minimum)))

    def _show_sweep(self, sweep: _Sweep) -> None:
        self._sweep, self._summary.object = sweep, paragraph(sweep.summary, "help")
        for pane, chart in zip(self._panes, sweep.charts, strict=True):
            pane.show(chart)


def _degrees(ensemble: ModelSpec) -> list[int]:
    return [degree for degree in _DEGREES if degree <= ensemble.model.shape[0].high]


def _sweep(ensemble: ModelSpec, size: int, seed: int, progress: Progress, send: Callable[[Column], None]) -> None:
    def solve(spec: ModelSpec, report: Progress) -> dict[str, float]:
        graph = spec.generate(report)
        limits = {name: _SECONDS_IN_CHART if METHODS[name].searches else None for name in WHOLE_METHODS}
        return {
            name: record(graph, name, seed, None, report, time_limit=limit).run.size / graph.node_count
            for name, limit in limits.items()
        }

    degrees = _degrees(ensemble)
    for done, degree in enumerate(degrees):
        spec = ensemble.changed({"n": size, "c": degree, "seed": degree})
        solving = overall(progress, "Solving", done / len(degrees))
        send((degree, server_cache.run(("compare", str(spec), seed), partial(solve, spec), solving)))


def _predict(ensemble: ModelSpec, progress: Progress, send: Callable[[_Minimum], None]) -> None:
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
