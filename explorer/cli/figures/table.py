"""Table 1: the real networks."""

from typing import IO, Any

import matplotlib
from matplotlib.figure import Figure
from solvers.runs.solve import solve

from explorer.cli.figures.parts import Context
from explorer.cli.terminal import note
from explorer.exports.charts import STYLE
from solvers.errors import InputError
from solvers.networks.published import TABLE_1
from solvers.support.progress import silent

_MEASURES = ("core", "greedy", "hybrid", "bpd")
COLUMNS = ("network", "nodes", "links", "max_degree", *_MEASURES, *(f"paper_{name}" for name in _MEASURES))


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
