"""The figures' look, in Matplotlib."""

from itertools import cycle
from typing import IO, Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from explorer.cli.figures.parts import Panel
from explorer.drawing.palette import LIGHT

# Journals ask for embedded TrueType fonts.
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


def draw_panels(panels: list[Panel]) -> Figure:
    """One legend serves all panels, below them, where it covers nothing. Markers differ for print in grey."""
    columns, rows = min(len(panels), 2), (len(panels) + 1) // 2
    with matplotlib.rc_context(_STYLE):
        figure = Figure((5.2, 4.1) if len(panels) == 1 else (7.2, 2.7 * rows + 0.7), layout="constrained")
        for axes, panel in zip(figure.subplots(rows, columns, squeeze=False).flat, panels, strict=True):
            markers = cycle("osD^v")
            for trace in panel.traces:
                look: dict[str, Any] = {"color": LIGHT[trace.colour], "label": trace.label, "linewidth": 1.3}
                if trace.mark == "dots":
                    look |= {"linestyle": "", "marker": next(markers), "markersize": 4, "markerfacecolor": "none"}
                elif trace.mark == "dashes":
                    look |= {"linestyle": "--", "linewidth": 1}
                axes.errorbar(trace.x, trace.y, trace.error, elinewidth=0.7, **look)
            for label, x in panel.marks.items():
                axes.axvline(x, color=LIGHT["link"], linestyle=":", linewidth=1)
                axes.set_title(f"dotted: {label}", loc="right", color=LIGHT["link"], size=8)
            axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
            axes.grid(alpha=0.25, linewidth=0.5)
            if panel.is_log:
                axes.set_yscale("log")
                axes.set_yticks([2, 5, 10, 20, 50, 100])
                axes.yaxis.set_major_formatter(ScalarFormatter())
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def draw_table(rows: list[list[Any]]) -> Figure:
    """Our numbers, with the paper's in brackets."""

    def shown(value: int | None) -> str:
        return "–" if value is None else f"{value:,}"

    titles = [
        "Network",
        "$N$",
        "$M$",
        r"$d_\mathrm{max}$",
        "Core (paper)",
        "Greedy (paper)",
        "Hybrid (paper)",
        "BPD (paper)",
    ]
    cells = [
        [
            row[0],
            *map(shown, row[1:4]),
            *(f"{shown(ours)} ({theirs:,})" for ours, theirs in zip(row[4:8], row[8:], strict=True)),
        ]
        for row in rows
    ]
    with matplotlib.rc_context(_STYLE):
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
    return figure


def save(figure: Figure, kind: str, file: IO[bytes]) -> None:
    with matplotlib.rc_context(_STYLE):
        figure.savefig(file, format=kind, dpi=200)
