"""The files that a tab offers of what it shows."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import IO

from explorer.charts.chart import Chart
from explorer.exports.charts import write_charts
from explorer.exports.kinds import EXPORTS, Export
from explorer.exports.sheet import Sheet
from explorer.exports.subject import Subject
from solvers.support.progress import Progress


@dataclass(frozen=True)
class File:
    title: str
    name: str
    write: Callable[[IO[bytes], Progress], object]
    """It runs on a worker thread, so it must hold all that it needs, and read nothing from the page."""
    has_levels: bool = False

    def content(self, progress: Progress) -> bytes:
        self.write(file := io.BytesIO(), progress)
        return file.getvalue()


@dataclass(frozen=True)
class Offer:
    about: str
    files: Sequence[File] = ()
    warning: str = ""


NOTHING_YET = Offer("This tab has nothing to export yet.")


def run_files(subject: Subject, name: str, kinds: Iterable[str]) -> list[File]:
    """`subject.level` counts for those kinds that have levels."""

    def file_for(export: Export) -> File:
        own, title = replace(subject, level=subject.level * export.has_levels), export.title
        remark = f"level {own.level}" if own.level else ""
        if export.is_bare_set and subject.shortfall:
            title, remark = title.replace("The set", "The partial set"), "partial not dominating"

        def write(file: IO[bytes], progress: Progress) -> None:
            export.write(replace(own, progress=progress), file)

        return File(title, f"{name} {remark}{export.ending}", write, export.has_levels)

    exports = (EXPORTS[kind] for kind in kinds)
    return [file_for(each) for each in exports if not each.refusal(subject.graph)]


def picture_files(sheet: Callable[[], Sheet], name: str, step: int | None = None) -> list[File]:
    def write(kind: str, file: IO[bytes], _: Progress) -> None:
        sheet().save(step, kind, file)

    return [File(EXPORTS[kind].title, f"{name}.{kind}", partial(write, kind)) for kind in ("png", "svg")]


def chart_files(shown: Iterable[Chart | None], name: str, heading: str) -> list[File]:
    """One figure of all the charts that have been drawn, and the data of each."""
    charts = [chart for chart in shown if chart]

    def draw(kind: str, file: IO[bytes], _: Progress) -> None:
        write_charts(charts, kind, file, heading)

    def tabulate(chart: Chart, file: IO[bytes], _: Progress) -> None:
        file.write(chart.as_csv())

    title = "Chart" if len(charts) == 1 else "Charts"
    images = [File(f"{title} ({kind.upper()})", f"{name}.{kind}", partial(draw, kind)) for kind in ("png", "svg")]
    tables = [File(f"{each.title} (CSV)", f"{name} {each.title}.csv", partial(tabulate, each)) for each in charts]
    return images + tables if charts else []
