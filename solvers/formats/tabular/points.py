"""A table of points: a table of nodes that has coordinates, and comes with no links."""

from dataclasses import replace

import numpy as np

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.builder import typed
from solvers.formats.common.document import as_number, fault
from solvers.formats.common.headers import named_ends, plain, title_words
from solvers.formats.common.link_values import is_length
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.tabular.keyed_table import KeyedTable
from solvers.formats.tabular.node_table import GEOGRAPHIC_WORDS, KEY_TITLES, LABEL_TITLES, axes_in, refuse_node_table
from solvers.formats.tabular.table_shape import with_row_names, without_title
from solvers.graph import Graph
from solvers.measures import Points
from solvers.support import limits
from solvers.support.wording import counted, listed, shortened

_HEIGHT_TITLES = ("z", "altitude", "elevation")
_RANGES = (("longitude", -180, 360), ("latitude", -90, 90))


def holds_points(sample: list[Row], columns: tuple[str, str] | None = None) -> bool:
    """Whether a table that comes with a radius is one of points. `columns` are those that the user has chosen."""
    sample = without_title(sample)
    titles, axes = sample[0].cells, axes_in(sample[0])
    if columns:  # x and y may as well title the ends of links
        return bool(axes) and len(titles[axes[0]]) > 1 and {plain(titles[at]) for at in axes} == {*map(plain, columns)}
    # Links between numbers may be titled x and y too, but would then need a third column for their lengths.
    if (
        axes
        and (len(titles) == 2 or len(titles[axes[0]]) > 1)
        and not (named_ends(titles) or any(map(is_length, titles)))
    ):
        return True
    try:
        refuse_node_table(sample)
    except ChoiceNeeded:  # it has no links, so a radius can only be meant between points
        return True
    return False


def table_of_points(rows: list[Row], options: ReadOptions) -> KeyedTable:
    rows = without_title(rows)
    has_titles = options.header if options.header is not None else None in map(as_number, rows[0].cells[-2:])
    if not has_titles:
        return KeyedTable([""] * len(rows[0].cells), rows, ())
    if len(rows) < 2:
        raise InputError("there is a header, but no points below it")
    return KeyedTable(with_row_names(rows[0], rows[1:400]).cells, rows[1:], ()).without_units_and_totals()


def points_in(table: KeyedTable, options: ReadOptions, notes: list[str]) -> Graph:
    """A network without links. The other columns become the points' names, labels and attributes."""
    limits.NODES.check(len(table.rows), "the table")
    if not table.rows:
        raise InputError("the table of points has no rows")
    if row := table.overlong_row:
        raise fault(row.line, "the row has more cells than the table has columns")
    axes, titles = _chosen_axes(table, options), table.titles
    is_geographic = not GEOGRAPHIC_WORDS.isdisjoint(title_words(titles[axes[1]]))
    decimal = options.reach.decimal if options.reach is not None else None
    places = [_coordinate(table, place, axis, is_geographic, decimal) for axis, place in enumerate(axes)]
    columns = {place: table.column(place) for place in range(len(titles)) if place not in axes}
    key, label = _name_columns(titles, columns)
    names = range(1, len(table.rows) + 1) if key is None else columns.pop(key)
    labels = (
        None if label is None else tuple(cell or str(name) for cell, name in zip(columns[label], names, strict=True))
    )
    named = "numbered in their order" if key is None else f"named by the column {table.called(key)!r}"
    at = " and ".join(repr(shortened(table.called(place))) for place in axes)
    notes = notes + [f"the heights in {title!r} ignored" for title in titles if plain(title) in _HEIGHT_TITLES]
    return replace(
        Graph.from_links(len(names), [], names=names),
        notes=(
            *notes,
            *(f"{what} skipped" for what in table.skipped),
            f"{counted(len(names), 'point')} at {at}, {named}",
        ),
        labels=labels,
        points=Points(np.column_stack(places), is_geographic),
        attributes={
            titles[place]: typed(cells, has_semicolons=table.has_semicolons)
            for place, cells in columns.items()
            if titles[place]
        },
    )


def _chosen_axes(table: KeyedTable, options: ReadOptions) -> list[int]:
    """The columns of x or the longitude, and of y or the latitude."""
    if options.columns:
        axes = [table.place_of(name) for name in options.columns]
        return axes[::-1] if GEOGRAPHIC_WORDS.intersection(title_words(table.titles[axes[0]])) else axes
    if axes := axes_in(Row(0, table.titles)):
        return axes
    is_bare_pair = len(table.titles) == 2 and as_number(table.rows[0].cells[0]) is not None
    if is_bare_pair or (len(table.titles) == 3 and not any(table.titles)):
        return [len(table.titles) - 2, len(table.titles) - 1]
    found = listed([table.called(place) for place in range(len(table.titles))])
    raise ChoiceNeeded(
        f"no two of the columns {found} are titled longitude and latitude, or x and y. "
        "Title them so, or give the format points and its two columns",
        "columns",
    )


def _coordinate(table: KeyedTable, place: int, axis: int, is_geographic: bool, decimal: str | None) -> np.ndarray:
    name, low, high = _RANGES[axis] if is_geographic else ("xy"[axis], -1e30, 1e30)
    cells = table.column(place)
    if is_geographic:  # degrees have no thousands, so either mark is the decimal one
        cells, decimal = [cell.replace(",", ".") for cell in cells], "point"
    values = np.array(read_numbers(cells, decimal, has_semicolons=table.has_semicolons), float)
    if len(faulty := np.flatnonzero(~((low <= values) & (values <= high)))):
        first = faulty[0]
        reason = (
            "is not a number" if np.isnan(values[first]) else f"is impossible, as it lies outside {low:g} to {high:g}"
        )
        problem = f"the {name} {shortened(cells[first])!r} {reason}" if cells[first] else f"the point has no {name}"
        others = f" ({counted(len(faulty) - 1, 'other row')} too)" if len(faulty) > 1 else ""
        raise fault(table.rows[first].line, problem + others)
    return values


def _name_columns(titles: list[str], columns: dict[int, list[str]]) -> tuple[int | None, int | None]:
    """The column whose cells tell the points apart, and another that holds what to call them."""

    def ending_in(words: tuple[str, ...]) -> list[int]:
        exact = [place for word in words for place in columns if plain(titles[place]) == word]
        return exact + [place for place in columns if set(title_words(titles[place])[-1:]) & set(words)]

    worded = [place for place, cells in columns.items() if as_number(cells[0]) is None and cells[0][:5] != "POINT"]
    untitled = [place for place in columns if not titles[place]]
    candidates = (*ending_in((*KEY_TITLES, "code", "osmid", "geoid", "objectid", "fid")), *worded, *untitled)
    key = next((place for place in candidates if len(set(filter(None, columns[place]))) == len(columns[place])), None)
    labels = (place for place in ending_in(LABEL_TITLES) if 2 * len(set(columns[place])) > len(columns[place]))
    label = next(labels, None)
    return key, None if label == key else label
