"""Reading pandas and GeoPandas tables, whose columns get their roles as those of a file do."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.matrix import read_matrix
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import axes_in, is_margin, named_ends, side_of
from solvers.formats.tabular.keyed_table import KeyedTable
from solvers.formats.tabular.points import points_in
from solvers.formats.tabular.table import FURTHER_ROWS, Table
from solvers.formats.tabular.tables import content_of, read_table
from solvers.measures import Points

_LEAST_DISTORTION = 0.01
"""UTM and national grids stay well below it."""


def as_frame(*arguments: Any, **keywords: Any) -> Any:
    import pandas as pd

    return pd.DataFrame(*arguments, **keywords)


def read_frame(given: Any, options: ReadOptions) -> Builder:
    frame, metres = _with_coordinates(given)
    if not len(frame) and options.format != "points":
        return Builder(options)
    if not (options.columns or options.format) and (matrix := _as_matrix(frame, options)):
        return matrix
    index = frame.index
    is_numbering = index.nlevels == 1 and index.name is None and index.dtype.kind in "iufM"
    table = _table_of(frame if is_numbering else frame.reset_index(allow_duplicates=True), options)
    if content_of(table) != "points" or (options.reach.radius is None and not options.format):
        return read_table(table)
    builder = Builder(options)
    # The index goes last, so that columns keep their numbers, and names the points only if no column does.
    whole = _with_index(frame)
    whole = whole.iloc[:, np.roll(range(whole.shape[1]), -index.nlevels)] if is_numbering else whole
    points = points_in(_keyed(whole, ()), replace(options, reach=replace(options.reach, decimal="point")))
    spellings = ({_text_of(cell): cell for cell in whole.iloc[:, place].tolist()} for place in range(whole.shape[1]))
    own = next((each for each in spellings if all(name in each for name in points.names)), None)
    names = points.names if own is None else tuple(own[str(name)] for name in points.names)
    builder.points = replace(points, names=names, points=points.points and replace(points.points, metres=metres))
    return builder


def _table_of(frame: Any, options: ReadOptions) -> Table:
    titles = Row(1, list(map(str, frame.columns)))

    def typed_rows(part: Any = frame, lines: Iterable[int] = range(2, len(frame) + 2)) -> Iterator[Row]:
        cells = part.convert_dtypes().astype(object)  # whole numbers that a gap has made floats are whole again
        return map(Row, lines, cells.where(cells.notna(), "").to_numpy().tolist())

    def text_rows(places: range) -> Iterator[Row]:
        for start in range(0, len(places), FURTHER_ROWS):
            some = places[start : start + FURTHER_ROWS]
            for row in typed_rows(frame.iloc[some], (place + 2 for place in some)):
                yield row._replace(cells=list(map(_text_of, row.cells)))

    def all_rows() -> Iterator[Row]:
        yield titles
        yield from text_rows(range(len(frame)))

    def spread_rows(line: int) -> Iterator[Row]:
        return text_rows(range(line - 2, len(frame), len(frame) // FURTHER_ROWS + 1))

    return Table(all_rows, "frame", replace(options, header=True, comments=False), None, spread_rows, typed_rows)


def keyed_table_of(frame: Any, known: set[str]) -> KeyedTable:
    return _keyed(_with_index(frame), known).without_units_and_totals()


def _with_index(frame: Any) -> Any:
    """Its index as one more column."""
    return frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)


def _keyed(frame: Any, known: Any) -> KeyedTable:
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [Row(line, list(map(_text_of, row))) for line, row in enumerate(cells, 2)]
    return KeyedTable(list(map(str, frame.columns)), rows, known)


def _text_of(value: Any) -> str:
    """A Python value as a cell. A float is written so that its point cannot be taken for a thousands mark."""
    text = str(value)
    return f"{text}0" if isinstance(value, float) and re.search(r"\.\d{3}$", text) else text


def _as_matrix(frame: Any, options: ReadOptions) -> Builder | None:
    """If its rows and columns have the same labels, or are sites and clients."""
    if min(frame.shape) > 2 and frame.columns[-1] == (last := str(frame.index[-1])) and is_margin(last, [last]):
        frame = frame.iloc[:-1, :-1]
    if frame.shape[1] == len(frame) + 1 > 2 and set(map(str, frame.iloc[:, 0])) == set(frame.columns[1:]):
        # A matrix that was read without index_col, whose titles are text even where its names are numbers.
        frame = frame.set_index(frame.columns[0])
        frame = frame[[str(name) for name in frame.index]].set_axis(frame.index, axis=1)
    # A plain list of two links, or of three with weights, has the same titles above as beside it, as a matrix has.
    if frame.columns.tolist() == [0, 1] or (frame.columns.tolist() == [0, 1, 2] and frame[0].dtype.kind not in "biufc"):
        return None
    rows, kinds = tuple(frame.index), {kind.kind for kind in frame.dtypes}
    if len(frame) == frame.shape[1] and frame.index.is_unique and set(rows) == set(frame):
        try:
            cells = frame.loc[:, frame.index].to_numpy(complex if "c" in kinds else float, na_value=np.nan)
        except (TypeError, ValueError):
            raise InputError("the table's rows and columns are the same nodes, but not all cells are numbers") from None
        return read_matrix(cells, options, rows)
    is_named = frame.index.dtype.kind not in "iu" or frame.columns.name is not None  # as `pivot` leaves it
    has_distinct_rows = frame.index.nlevels == 1 and frame.index.is_unique
    if not (options.reach.two_mode and has_distinct_rows and is_named and kinds <= set("biuf")):
        return None
    if side_of(str(frame.index.name)) == "client" or side_of(str(frame.columns.name)) == "site":
        frame = frame.T
    names, height = (*frame.index, *frame.columns), len(frame)
    return read_matrix(frame.to_numpy(float, na_value=np.nan), options, names, range(height), range(height, len(names)))


def _with_coordinates(frame: Any) -> tuple[Any, float | None]:
    """GeoPandas' points as two columns, in place of any that a change of projection has left behind.

    Also the metres in one unit of those, if they are neither degrees nor of unknown size.
    """
    name, titles = getattr(frame, "active_geometry_name", None), list(map(str, frame.columns))
    if name is None or not (frame.geom_type.dropna() == "Point").all() or named_ends(titles):
        return frame, None
    metres = None if frame.crs is None or frame.crs.is_geographic else frame.crs.axis_info[0].unit_conversion_factor
    if metres and len(frame) and _distortion(frame.geometry, metres) > _LEAST_DISTORTION:
        frame, metres = frame.to_crs(4326), None
    across, up = ("lon", "lat") if frame.crs is not None and frame.crs.is_geographic else ("x", "y")
    plain = frame.drop(columns=[name, *frame.columns[axes_in(titles)]])
    return plain.assign(**{across: frame.geometry.x, up: frame.geometry.y}), metres


def _distortion(geometry: Any, metres: float) -> float:
    """By what share a projection's distances are off, among some of these points. Mercator's double at 60° north."""
    some, errors = geometry.iloc[:: len(geometry) // 100 + 1], []
    for step in ((100, 0), (0, 100)):
        ends = [each.to_crs(4326).get_coordinates().to_numpy() for each in (some, some.translate(*step))]
        firsts = np.arange(len(ends[0]))
        errors.append(Points(np.vstack(ends), True).distances(firsts, firsts + len(firsts)) / (100 * metres) - 1)
    return float(np.abs(errors).max(initial=0))
