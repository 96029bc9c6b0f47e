"""The table of figures, and writing one out beside its numbers."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from explorer.charts.chart import Chart
from explorer.cli.figures import leaf_removal, set_sizes, spin_glass, table
from explorer.cli.figures.parts import Context, Scale
from explorer.exports.charts import write_charts
from solvers.support.files import writing_whole
from solvers.sweeps.workers import Workers

PAPER = Scale(10**6, 10**6, 10**5, samples=96, degree_step=1, replica_error=1.5e-4, largest_table_network=10**9)
QUICK = Scale(10**5, 30_000, 10**4, samples=3, degree_step=3, replica_error=7e-4, largest_table_network=300_000)

FIGURES: dict[str, Callable[[Context], list[Chart]]] = {
    "figure3": leaf_removal.figure_3,
    "figure4": leaf_removal.figure_4,
    "figure5": leaf_removal.figure_5,
    "figure6": leaf_removal.figure_6,
    "figure7": set_sizes.figure_7,
    "figure8": set_sizes.figure_8,
    "figure9": spin_glass.figure_9,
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
        rows = table.table_1(context)
        _write_csv(paths[0], table.COLUMNS, rows)
        write = partial(table.write_table, rows)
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
