"""A table of points: a row for each, with two coordinates and no links."""

import re
from dataclasses import replace
from itertools import combinations, compress
from typing import Any

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.builder import Builder, typed
from solvers.formats.common.cells import as_number, is_plain_whole, respelt
from solvers.formats.common.document import fault
from solvers.formats.common.filters import is_filter, left_out
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.options import ReadOptions, entries_for
from solvers.formats.common.rows import SAMPLE_ROWS
from solvers.formats.common.titles import axes_in, is_called, is_name_title, mentioned, place_of, plain, title_words
from solvers.formats.tabular.header import Sample, has_default_titles, known_header, without_heading
from solvers.formats.tabular.keyed_table import KeyedTable
from solvers.formats.tabular.table import Table
from solvers.graph import Graph
from solvers.measures import Points, metres_in
from solvers.support import limits
from solvers.support.wording import counted, listed, shortened

_CODE = re.compile(r"-?9{2,}(?:\.0+)?")
_RANGES = (("longitude", -180, 360), ("latitude", -90, 90))


def sample_of_points(table: Table) -> Sample:
    rows, told = without_heading(table.sample), table.options.header
    has_titles = told if told is not None else sum(as_number(cell) is not None for cell in rows[0].cells) < 2
    header = known_header(table, rows) or (rows[0] if has_titles else None)
    if header is rows[-1]:
        raise InputError("the table of points has no rows")
    return Sample.below(header, rows)


def read_points(table: Table) -> Builder:
    sample, builder = sample_of_points(table), Builder(table.options)
    titles = sample.header.cells if sample.header else [""] * len(sample.body[0].cells)
    rows = list(table.rows(sample.body[0].line))
    builder.points = points_in(KeyedTable(titles, rows, ()).without_units_and_totals(), table.options)
    return builder


def points_in(table: KeyedTable, options: ReadOptions) -> Graph:
    """A network without links. The other columns become the points' names, labels and attributes."""
    limits.NODES.check(len(table.rows), "the table")
    if row := table.overlong_row:
        raise fault(row.line, "the row has more cells than the table has columns")
    notes, titles = [f"{what} skipped" for what in table.skipped], table.titles
    filters = {name: table.column(place) for place, name in enumerate(table.names) if is_filter(name, options)}
    is_kept = ~left_out(filters, len(table.rows), options, "point", notes)
    if not is_kept.any():
        raise InputError("the table of points has no rows")
    table, axes = replace(table, rows=list(compress(table.rows, is_kept))), axes_of(table, options)
    is_geographic = bool(mentioned(titles[axes[1]], "latitude"))
    places = np.column_stack([_coordinate(table, at, axis, is_geographic, options) for axis, at in enumerate(axes)])
    _check_origin(table, places, axes[1], is_geographic, options)
    columns = {place: table.column(place) for place in range(len(titles)) if place not in axes}
    key, label = name_columns(table, axes, options)
    names: Any = np.flatnonzero(is_kept) + 1 if key is None else columns[key]
    if key is not None and all(is_plain_whole(respelt(name)) for name in names):
        names = list(map(respelt, names))
    named = "numbered in their order" if key is None else f"named by the column {table.called(key)!r}"
    at = " and ".join(repr(shortened(table.called(place))) for place in axes)
    notes += [f"the heights in {title!r} ignored" for title in titles if is_called(title, "height")]
    labels = None if label is None else [cell or str(name) for cell, name in zip(columns[label], names, strict=True)]
    unit = None if is_geographic else metres_in("".join(title_words(titles[axes[0]])[-1:]))  # as in x_ft
    return replace(
        Graph.from_links(len(names), [], names=names),
        notes=(*notes, f"{counted(len(names), 'point')} at {at}, {named}"),
        labels=tuple(labels) if labels else None,
        points=Points(places, is_geographic, unit),
        attributes={
            titles[place]: typed(cells, has_semicolons=table.has_semicolons)
            for place, cells in columns.items()
            if titles[place] and (place != key or not _is_key(titles[place]))
        },
    )


def axes_of(table: KeyedTable, options: ReadOptions) -> list[int]:
    """The columns of x or the longitude, and of y or the latitude."""
    if options.columns:
        axes = [place_of(table.titles, name) for name in options.columns[:2]]
        return axes[::-1] if mentioned(table.titles[axes[0]], "latitude") else axes
    titles = table.titles
    if axes := axes_in(titles):
        return axes
    numeric = [place for place, cell in enumerate(table.rows[0].cells) if as_number(cell) is not None]
    unnumbered = [at for at in numeric if not (table.counts_rows(at) and (at == 0 or table.is_row_number(at)))]
    fractional = [at for at in numeric if not all(map(is_plain_whole, table.column(at)[:SAMPLE_ROWS]))]
    for axes in (numeric, unnumbered, fractional) if has_default_titles(titles) or sum(map(bool, titles)) == 2 else ():
        if len(axes) == 2:
            return axes
    lack = f"no two of the columns {listed(table.names)} are titled longitude and latitude, or x and y"
    answers = [
        answer(f"{listed([table.called(one), table.called(other)])}.", format="points", columns=(one + 1, other + 1))
        for one, other in combinations(numeric[:4], 2)
    ]
    raise Doubt(f"{lack}. Which are they?", *answers) if answers else InputError(lack)


def _coordinate(table: KeyedTable, place: int, axis: int, is_geographic: bool, options: ReadOptions) -> np.ndarray:
    name, low, high = _RANGES[axis] if is_geographic else ("xy"[axis], -1e30, 1e30)
    cells, decimal = table.column(place), options.reach.decimal
    if is_geographic:  # degrees have no thousands, so either mark is the decimal one
        cells, decimal = [cell.replace(",", ".").removesuffix("°") for cell in cells], "point"
    values = np.array(read_numbers(cells, decimal, has_semicolons=table.has_semicolons), float)
    if len(faulty := np.flatnonzero(~((low <= values) & (values <= high)))):
        first = faulty[0]
        outside = f"is impossible, as it lies outside {low:g} to {high:g}"
        reason = "is not a number" if np.isnan(values[first]) else outside
        problem = f"the {name} {shortened(cells[first])!r} {reason}" if cells[first] else f"the point has no {name}"
        problem += f" ({counted(len(faulty) - 1, 'other row')} too)" if len(faulty) > 1 else ""
        if (cells[first] and not _CODE.fullmatch(cells[first])) or len(faulty) == len(cells):
            raise fault(table.rows[first].line, problem)
        without = answer("Leave such points out.", where=f"{table.called(place)}!={cells[first]}")
        raise Doubt(f"line {table.rows[first].line}: {problem}. What is to be done?", without)
    return values


def _check_origin(table: KeyedTable, places: np.ndarray, up: int, is_geographic: bool, options: ReadOptions) -> None:
    """Geocoders write 0, 0 or a code for a place that they cannot find. A true origin has other points near it."""
    is_alike = places[:, 0] == places[:, 1]
    code = next((each for each in (-99999, -9999, -999) if (places[is_alike, 0] == each).any()), 0)
    is_origin = is_alike & (places[:, 0] == code)
    if not is_origin.any() or len(others := places[~is_origin]) < 2 or not others.all():
        return
    far = 1 if is_geographic else max(10 * np.hypot(*np.ptp(others, axis=0)), 40)
    if np.hypot(*others.T).min() > far:
        count, line = int(is_origin.sum()), table.rows[is_origin.argmax()].line
        some = counted(count, "point lies", "points lie")
        question = f"line {line}: {some} at {code}, {code}, far from the others. Why?"
        unknown = answer("The place is unknown, so leave those out.", where=f"{table.called(up)}!={code}")
        options.reach.ask("origin", question, "It is their true place.", unknown)


def _is_key(title: str) -> bool:
    return is_called(title, "key", "code") or is_called("".join(title_words(title)[-1:]), "key", "code", "row number")


def _check_rival_numbers(table: KeyedTable, key: int | None, rivals: list[int], options: ReadOptions) -> None:
    """Where another column gives the same numbers to other points, a pin or a cost would find the wrong one."""
    own = list(map(str, range(1, len(table.rows) + 1))) if key is None else list(map(respelt, table.column(key)))
    for place in rivals:
        other = list(map(respelt, table.column(place)))
        if other != own and len(set(other)) == len(other) and 2 * len(set(own) & set(other)) > len(own):
            answers = [
                answer(f"The column {table.called(at)!r}.", name_column=f"points:{table.called(at)}")
                for at in (place, key)
                if at is not None
            ]
            if key is None:
                options.reach.ask("names", "What names the points?", "Their order, from 1.", *answers)
            else:
                raise Doubt("Two columns number the points differently. Which names them?", *answers)


def name_columns(table: KeyedTable, axes: list[int], options: ReadOptions) -> tuple[int | None, int | None]:
    """The column that tells the points apart, and another that holds what to call them.

    Of those without repeats, it is the first that is titled as an id or a name, or else holds words, or else holds
    whole numbers and stands before the coordinates.
    """
    titles, columns = table.titles, {at: table.column(at) for at in range(len(table.titles)) if at not in axes}
    whole = [at for at, cells in columns.items() if all(respelt(cell).isdigit() for cell in cells[:SAMPLE_ROWS])]
    keys = sorted(
        (at for at in columns if _is_key(titles[at])),
        key=lambda at: (plain(titles[at]) != "id", not is_called(titles[at], "key")),
    )
    titled = [*keys, *(at for at in columns if is_name_title(titles[at]) and not mentioned(titles[at], "weight"))]
    worded = [at for at, cells in columns.items() if as_number(cells[0]) is None and cells[0][:5] != "POINT"]
    leading = [at for at in whole if at < min(axes) and not mentioned(titles[at], "cost", "weight", "amount")]
    chosen = [place_of(titles, name) for name in entries_for("points", options.name_column)[-1:]]
    if any(at in whole and not is_called(titles[at], "counter") for at in titled):  # a GIS program adds its own
        titled = [at for at in titled if not is_called(titles[at], "counter")]
    candidates = chosen or [
        *titled,
        *worded,
        *sorted(leading, key=lambda at: not titles[at]),
        *(at for at in columns if not titles[at]),
    ]
    key = next((at for at in candidates if len(set(columns.get(at, ())) - {""}) == len(table.rows)), None)
    if chosen and key is None:
        raise InputError(
            f"the column {table.called(chosen[0])!r} cannot name the points: it has repeats, gaps or coordinates"
        )
    if not chosen and (key is None or key in whole):
        rivals = [at for at in whole if titles[at] and not mentioned(titles[at], "cost", "weight", "amount", "counter")]
        _check_rival_numbers(table, key, [at for at in rivals if at in titled or key is None], options)
    if (key is None or (key in whole and not titles[key])) and (ids := [at for at in titled if at in whole]):
        question = f"Some points have the same number in {table.called(ids[0])!r}. Are they different points?"
        options.reach.ask("repeats", question, "Yes: number the points in their order instead.")
    labels = (at for at in keys if mentioned(titles[at], "label") and 2 * len(set(columns[at])) > len(table.rows))
    label = next(labels, None)
    return key, None if label == key else label
