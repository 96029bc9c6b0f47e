"""Charts as PNG, SVG or PDF files, drawn by HoloViews on Matplotlib so that no browser is needed."""

from collections.abc import Sequence
from typing import IO, Any

import holoviews as hv
import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from explorer.charts.chart import Chart
from explorer.charts.overlay import overlay
from explorer.drawing.palette import LIGHT
from explorer.exports.labels import wrapped
from explorer.exports.sheet import drawing_lock

_LETTERS_PER_INCH = 16
STYLE: dict[Any, Any] = {"font.size": 9, "axes.titlesize": 9, "legend.frameon": False, "pdf.fonttype": 42}
"""Journals ask for embedded TrueType fonts, which is what 42 means."""


def write_charts(charts: Sequence[Chart], kind: str, file: IO[bytes], heading: str = "") -> None:
    """Two to a row. One legend serves all, below them, where it covers nothing."""
    import holoviews.plotting.mpl  # noqa: F401  (it loads pyplot, which a page needs only now)

    columns, rows = min(len(charts), 2), (len(charts) + 1) // 2
    with drawing_lock, matplotlib.rc_context(STYLE):
        figure, entries = Figure(layout="constrained"), dict[str, Any]()
        for place, chart in enumerate(charts, 1):
            axes = figure.add_subplot(rows, columns, place)
            drawn = overlay(chart, LIGHT, "matplotlib").opts(aspect="auto", show_legend=False, backend="matplotlib")
            hv.renderer("matplotlib").get_plot(drawn, fig=figure, axis=axes)
            axes.set_title(chart.title, loc="left")
            axes.grid(alpha=0.25, linewidth=0.5)
            if chart.y_scale == "percent":
                axes.yaxis.set_major_formatter(PercentFormatter(1))
            elif chart.y_scale == "log" and chart.ranges[1][1] < 1000 * chart.ranges[1][0]:
                axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_formatter=NullFormatter())
                axes.yaxis.set_major_formatter("{x:g}")
            if chart.heat:
                figure.colorbar(axes.images[0], label=chart.heat.label)
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
            for label in _own_rules(chart, charts):
                axes.set_title(f"dashed: {label}", loc="right", size=8, color=LIGHT["link"])
                del entries[label]
        width, height = (5.2, 4.1) if len(charts) == 1 else (7.2, 2.7 * rows + 0.7)
        if entries:
            abreast = 2 if max(map(len, entries)) < _LETTERS_PER_INCH * (width / 2 - 0.5) else 1
            figure.legend(entries.values(), list(entries), loc="outside lower center", ncols=abreast)
            height += 0.18 * max(len(entries) / abreast - 4, 0)
        if lines := wrapped(heading, 72 * (width - 0.3), 8):
            figure.suptitle("\n".join(lines), x=0.1 / width, ha="left", size=8, parse_math=False)
        figure.set_size_inches(width, height + 0.14 * len(lines))
        figure.savefig(file, format=kind, dpi=200)


def _own_rules(chart: Chart, charts: Sequence[Chart]) -> set[str]:
    """The labels of its vertical lines that no other chart shares. One legend could not tell such lines apart."""
    own, others = _rules_of(chart), [_rules_of(other) for other in charts if other is not chart]
    return own.difference(*others) if len(own) == 1 and any(others) else set()


def _rules_of(chart: Chart) -> set[str]:
    return {series.caption or series.label for series in chart.legend if series.mark == "rule"}
