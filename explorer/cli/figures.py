"""The data figures and the table of the paper, computed afresh and written out beside their numbers."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeVar

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from explorer.charts.chart import Chart, Series
from explorer.charts.spin_glass import LABELS, state_series
from explorer.charts.sweeps import Plot, markers_of, measured_series
from explorer.cli.sweeping import completed
from explorer.cli.terminal import note, progress_line, with_bar
from explorer.exports.charts import STYLE, write_charts
from solvers.api import solve
from solvers.errors import InputError
from solvers.networks.models import ModelSpec
from solvers.networks.published import TABLE_1
from solvers.scenario.scenario import Scenario
from solvers.support.files import writing_whole
from solvers.support.progress import silent
from solvers.sweeps.findings import PEELED, PREDICTED, Findings
from solvers.sweeps.plan import Sweep
from solvers.sweeps.workers import Workers
from solvers.theory.bethe import scan
from solvers.theory.ensembles import (
    Ensemble,
    ensemble_threshold,
    percolation_curve,
    static_thresholds,
)
from solvers.theory.replica import final_estimate, minimum_density, state_at

Outcome = TypeVar("Outcome")

MEAN_DEGREE, EXPONENT = "Mean degree, $c$", r"Degree exponent, $\lambda$"
EXPONENTS = (3.5, 3.0, 8 / 3, 2.5)
"""Those of the paper's scale-free figures."""

_QUANTITIES = {"core": ("$n_\\mathrm{core}$", "circle"), "occupied": ("$w$", "square")}
"""The symbol and the marker of each. The markers differ for print in grey."""

_COMPARED = ("greedy", "hybrid", "bpd")

_MEASURES = ("core", "greedy", "hybrid", "bpd")
COLUMNS = ("network", "nodes", "links", "max_degree", *_MEASURES, *(f"paper_{name}" for name in _MEASURES))


@dataclass(frozen=True)
class Scale:
    large: int
    """N of the figures that show single networks."""
    spin_glass: int
    swept: int
    """N of the figures that average over samples."""
    samples: int
    degree_step: int
    replica_error: float
    largest_table_network: int


@dataclass(frozen=True)
class Context:
    scale: Scale
    workers: Workers
    runs: Path
    """Where a figure's sweep is saved, so that it can be resumed."""

    def each(self, work: Callable[[Any], Outcome], items: Sequence[Any]) -> dict[Any, Outcome]:
        """The outcome of each item, in the order of the items."""
        found = dict(with_bar(self.workers.map(work, items), len(items)))
        return {item: found[item] for item in items}

    def swept(self, sweep: Sweep) -> Findings:
        findings = completed(Findings.planned(sweep), self.runs, self.workers)
        for _, error in findings.failures:
            raise error
        return findings


def _core_panel(context: Context, title: str, ensemble: ModelSpec, values: np.ndarray, *, with_degrees: bool) -> Chart:
    size, axis = context.scale.large, ensemble.model.shape[0].name
    network = Scenario.of(ensemble.changed({"n": size}), method="glr")
    findings = context.swept(Sweep(network, ((axis, tuple(values.round(6).tolist())),)))
    curve = percolation_curve(ensemble, np.linspace(0 if axis == "c" else 2.005, values[-1], 400))
    series = []
    for name, (symbol, shape) in _QUANTITIES.items():
        series.append(Series(f"{symbol}, theory at $N = \\infty$", "line", name, curve.values, getattr(curve, name)))
        if with_degrees:
            predicted = findings.means(findings.points, PREDICTED[name])[0]
            series.append(Series(f"{symbol}, theory for its degrees", "dashes", name, values, predicted))
        look = Series(f"{symbol}, GLR on {size:,} nodes", "dots", name, [], shape=shape)
        series.append(measured_series(findings, findings.points, axis, PEELED[name], look))
    threshold = ensemble_threshold(ensemble)
    series.append(Series(f"$c$ = {threshold or 0:.4g}", "rule", "link", threshold or []))
    return Chart(title, MEAN_DEGREE if axis == "c" else EXPONENT, "Share of nodes", series)


def figure_3(context: Context) -> list[Chart]:
    return [
        _core_panel(context, "Erdős–Rényi", ModelSpec.parse("er:c=1"), np.arange(0.25, 10.1, 0.25), with_degrees=False)
    ]


def figure_4(context: Context) -> list[Chart]:
    return [
        _core_panel(
            context,
            f"Static model, $\\lambda$ = {exponent:.4g}",
            ModelSpec.of("static", {"c": 1, "lambda": exponent}),
            np.arange(0.5, 16.1, 0.5),
            with_degrees=True,
        )
        for exponent in EXPONENTS
    ]


def figure_5(context: Context) -> list[Chart]:
    ensemble = ModelSpec.parse("pure:lambda=3")
    return [_core_panel(context, "Pure scale-free", ensemble, np.arange(2.1, 4.01, 0.1), with_degrees=True)]


def figure_6(context: Context) -> list[Chart]:
    exponents = 2 + np.geomspace(0.12, 4, 80)
    limit = ensemble_threshold(ModelSpec.parse("er:c=1")) or np.nan
    series = [
        Series("Generalized leaf removal", "line", "core", exponents, static_thresholds(exponents)),
        Series(f"Erdős–Rényi limit, {limit:.4f}", "dashes", "link", [2, 6], [limit, limit]),
    ]
    return [Chart("Where the static model's core appears", EXPONENT, "Threshold, $c$", series, y_scale="log")]


def _size_panel(context: Context, title: str, ensemble: ModelSpec, degrees: range) -> Chart:
    scale = context.scale
    degrees = degrees[:: scale.degree_step]
    lists = ("c", tuple(degrees)), ("method", _COMPARED)
    findings = context.swept(Sweep(Scenario(ensemble.changed({"n": scale.swept})), lists, scale.samples))
    models = [Ensemble(ensemble.changed({"c": degree})) for degree in degrees]
    theory = np.array(list(context.each(partial(minimum_density, goal=scale.replica_error), models).values()))
    series = [Series("Replica-symmetric theory", "line", "ink", degrees, theory[:, 0], theory[:, 1])]
    series += markers_of(findings, Plot("c", "share"))
    return Chart(f"{title}, {scale.samples} × {scale.swept:,} nodes", MEAN_DEGREE, "Set size, $w$", series)


def figure_7(context: Context) -> list[Chart]:
    return [
        _size_panel(context, "Erdős–Rényi", ModelSpec.parse("er:c=1"), range(2, 21)),
        _size_panel(context, "Regular", ModelSpec.parse("regular:c=1"), range(3, 22)),
    ]


def figure_8(context: Context) -> list[Chart]:
    return [
        _size_panel(
            context, f"$\\lambda$ = {exponent:.4g}", ModelSpec.of("static", {"c": 1, "lambda": exponent}), range(4, 21)
        )
        for exponent in EXPONENTS
    ]


def figure_9(context: Context) -> list[Chart]:
    ensemble, size = ModelSpec.parse("er:c=10"), context.scale.spin_glass
    distribution = ensemble.degree_distribution()
    at_x = partial(state_at, distribution, blocks=round(0.04 / context.scale.replica_error))
    states = list(context.each(at_x, np.arange(1, 10.1, 0.25).tolist()).values())
    with progress_line() as progress:
        estimate = final_estimate(distribution, progress, context.scale.replica_error / 3)
        runs = list(scan(ensemble.changed({"n": size}).generate(progress), np.arange(1, 10.1, 0.5).tolist(), progress))
    points = sorted((run.state for run in runs if run.converged), key=lambda state: state.x)
    failures = [run.state.x for run in runs if not run.converged]
    panels = []
    for letter, axes in zip("ABCD", ("xw", "xf", "xs", "ws"), strict=True):
        rule = Series(f"BP fails at $x$ = {min(failures, default=0):.3g}", "rule", "lost", sorted(failures)[:1])
        series = [
            state_series("Population dynamics", "line", "ink", states, axes),
            state_series(f"BP on {size:,} nodes", "dots", "occupied", points, axes),
            rule if axes[0] == "x" else Series(f"$w_0$ = {estimate.minimum:.4f}", "rule", "green", estimate.minimum),
        ]
        panels.append(Chart(letter, LABELS[axes[0]], LABELS[axes[1]], series))
    return panels


def table_1(context: Context) -> list[list[object]]:
    """A network that cannot be had keeps its row, with the paper's numbers alone."""
    names = [name for name, each in TABLE_1.items() if each.nodes <= context.scale.largest_table_network]
    measured = context.each(_measure, names)
    for problem in measured.values():
        if isinstance(problem, str):
            note(f"Left out: {problem}.")
    if all(isinstance(each, str) for each in measured.values()):
        raise InputError("none of the table's networks could be loaded")
    return [
        [each.paper_name, *(ours if isinstance(ours := measured.get(name), list) else [None] * 7), *each.paper_row]
        for name, each in TABLE_1.items()
    ]


def _measure(name: str) -> list[int] | str:
    try:
        graph = TABLE_1[name].load(silent)
    except InputError as error:
        return str(error)
    runs = [solve(graph, method=method) for method in _MEASURES[1:]]
    return [graph.node_count, graph.link_count, int(graph.degrees.max()), runs[0].core, *(run.size for run in runs)]


def write_table(rows: list[list[Any]], kind: str, file: IO[bytes]) -> None:
    """Our numbers, with the paper's in brackets."""

    def shown(value: int | None) -> str:
        return "–" if value is None else f"{value:,}"

    titles = ["Network", "$N$", "$M$", r"$d_\mathrm{max}$"]
    titles += [f"{name} (paper)" for name in ("Core", "Greedy", "Hybrid", "BPD")]
    cells = [
        [
            row[0],
            *map(shown, row[1:4]),
            *(f"{shown(ours)} ({theirs:,})" for ours, theirs in zip(row[4:8], row[8:], strict=True)),
        ]
        for row in rows
    ]
    with matplotlib.rc_context(STYLE):
        figure = Figure((9.4, 3.3))
        axes = figure.add_axes((0.01, 0.01, 0.98, 0.98))
        axes.set_axis_off()
        drawn = axes.table(
            cells, colLabels=titles, colWidths=[8, 9, 10, 7, 16, 16, 16, 16], colLoc="right", bbox=axes.dataLim.unit()
        )
        drawn.auto_set_font_size(False)
        for (row, _), cell in drawn.get_celld().items():
            cell.set(fontsize=9, linewidth=0.7)
            cell.PAD, cell.visible_edges = 0.03, "BT" if row == 0 else "B" if row == len(cells) else ""
        figure.savefig(file, format=kind, dpi=200)


PAPER = Scale(10**6, 10**6, 10**5, samples=96, degree_step=1, replica_error=1.5e-4, largest_table_network=10**9)
QUICK = Scale(10**5, 30_000, 10**4, samples=3, degree_step=3, replica_error=7e-4, largest_table_network=300_000)

FIGURES: dict[str, Callable[[Context], list[Chart]]] = {
    "figure3": figure_3,
    "figure4": figure_4,
    "figure5": figure_5,
    "figure6": figure_6,
    "figure7": figure_7,
    "figure8": figure_8,
    "figure9": figure_9,
}


def files_for(stem: Path, formats: list[str]) -> list[Path]:
    """The CSV, then one picture for each format."""
    return [Path(f"{stem}.{ending}") for ending in ("csv", *formats)]


def make_figure(name: str, scale: Scale, stem: Path, formats: list[str], workers: Workers) -> list[Path]:
    """Return the files written."""
    context, paths = Context(scale, workers, Path(f"{stem}-runs.csv")), files_for(stem, formats)
    if name in FIGURES:
        panels = FIGURES[name](context)
        _write_csv(paths[0], ("panel", "series", "x", "y", "error"), _tidy(panels))
        write = partial(write_charts, panels)
    else:
        rows = table_1(context)
        _write_csv(paths[0], COLUMNS, rows)
        write = partial(write_table, rows)
    for path, kind in zip(paths[1:], formats, strict=True):
        with writing_whole(path) as file:
            write(kind, file)
    return paths


def _tidy(panels: list[Chart]) -> Iterator[Sequence[Any]]:
    def plain(text: str) -> str:
        return re.sub(r"\\mathrm|[$\\{}]", "", text)

    for panel in panels:
        for each in panel.series:
            for values in each.columns.T:
                cells = ("" if np.isnan(cell) else f"{cell:.8g}" for cell in values)
                yield plain(panel.title), plain(each.label), *cells


def _write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    with writing_whole(path) as file:
        file.write(text.getvalue().encode())
