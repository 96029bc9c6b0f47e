"""The first rows of a table, with the role that each of its columns would get."""

from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from solvers.errors import InputError
from solvers.formats.common.filters import is_filter
from solvers.formats.common.link_values import LinkValues
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import called, mentioned, place_of
from solvers.formats.common.unpacking import damage_reported
from solvers.formats.companions import open_links
from solvers.formats.kinds import FORMATS, format_of
from solvers.formats.tabular import points, tables, workbook
from solvers.formats.tabular.header import Sample, without_heading
from solvers.formats.tabular.keyed_table import KeyedTable
from solvers.formats.tabular.links import value_columns
from solvers.formats.tabular.table import Table, text_table
from solvers.formats.values import likely_titles
from solvers.support.progress import Progress, silent
from solvers.support.wording import shortened

_ROWS, _COLUMNS, _CHARACTERS = 5, 40, 24


@dataclass(frozen=True)
class Preview:
    rows: list[list[str]]
    has_header: bool
    names: list[str]
    """What options call the columns."""
    roles: list[str]
    """One for each column, such as "end", "value", "latitude" or "unused". A matrix and lists have none."""

    @classmethod
    def of(cls, titles: list[str], rows: list[Row], roles: dict[int, str] | None) -> "Preview":
        cells = [titles] * any(titles) + [row.cells for row in rows[:_ROWS]]
        places = range(min(max(map(len, cells)), _COLUMNS))
        return cls(
            [[shortened(cell, _CHARACTERS) for cell in row[:_COLUMNS]] for row in cells],
            any(titles),
            [called(titles, place) for place in places],
            [] if roles is None else [roles.get(place, "unused") for place in places],
        )


def preview(file: IO[bytes], name: str, options: ReadOptions, progress: Progress = silent) -> Preview | None:
    """None for a file that is no table. Roles that are in doubt are left unused."""
    with suppress(InputError):  # reading it says what is wrong
        document = open_links(file, name, options, progress).document
        if document.is_workbook:
            with damage_reported("workbook"):
                return _preview(workbook.sheet_of_links(document, workbook.sheets_of(document)).table())
        if format_of(document).read in (FORMATS["edges"].read, FORMATS["adjlist"].read):
            return _preview(text_table(document))
    return None


def _preview(table: Table) -> Preview:
    sample, roles, content = Sample(None, without_heading(table.sample)), dict[int, str](), "links"
    with suppress(InputError):  # while the header is in doubt, the first row is shown as data
        content = tables.content_of(table)
        if content in ("matrix", "adjlist"):
            return Preview.of([], table.sample, None)
        sample = points.sample_of_points(table) if content == "points" else tables.sample_of_links(table)[0]
    with suppress(InputError):
        names = (called(sample.titles, place) for place in range(len(sample.titles)))
        roles |= {place: "filter" for place, name in enumerate(names) if is_filter(name, table.options)}
        (_add_roles_of_points if content == "points" else _add_roles_of_links)(table, sample, roles)
    return Preview.of(sample.titles, sample.body, roles)


def _add_roles_of_points(table: Table, sample: Sample, roles: dict[int, str]) -> None:
    keyed, told = KeyedTable(sample.titles, sample.body, ()), table.options.reach.axes
    axes = points.axes_of(keyed, table.options)
    is_geographic = told != "x-y" and (bool(told) or bool(mentioned(sample.titles[axes[1]], "latitude")))
    kinds = ("longitude", "latitude") if is_geographic else ("x", "y")
    roles |= zip(axes[::-1] if told == "lat-lon" else axes, kinds, strict=True)
    if (key := points.name_columns(keyed, axes, table.options)[0]) is not None:
        roles[key] = "name"


def _add_roles_of_links(table: Table, sample: Sample, roles: dict[int, str]) -> None:
    ends, reach, values = tables.ends_of(table, sample), table.options.reach, LinkValues(ReadOptions())
    roles |= zip(ends, ("site", "client") if reach.two_mode and len(ends) == 2 else ["end"] * len(ends), strict=True)
    for place, cells in value_columns(sample, ends, values).items():
        cells += [row.cells[place] for row in sample.body if place < len(row.cells)]
    titles = [reach.values] if reach.values else likely_titles(values.titles, reach) * bool(reach.limits)
    if len(titles) == 1:
        roles[place_of(sample.titles, titles[0])] = "value"
