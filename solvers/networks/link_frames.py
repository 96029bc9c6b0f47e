"""Graphs from pandas tables of links, whose columns are chosen as those of a file are."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.headers import doubts_about_sides, named_ends, names_a_direction
from solvers.formats.common.link_values import LinkValues
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.tabular.columns import Pair, column_at
from solvers.formats.tabular.ends import titled_ends
from solvers.formats.tabular.keyed_table import KeyedTable, cells_of, text_of
from solvers.formats.tabular.node_table import TableOfPoints, axes_in, is_node_table, refuse_node_table, refuse_points
from solvers.formats.tabular.nominations import Nominations, padding_warnings, titled_nominations
from solvers.formats.tabular.other_columns import note_values, status_columns
from solvers.formats.tabular.points import holds_points, points_in
from solvers.formats.tabular.table_shape import find_ends
from solvers.formats.tabular.table_source import Table
from solvers.formats.tabular.tables import is_matrix
from solvers.graph import Graph, with_arcs
from solvers.measures import Reach
from solvers.networks.link_lists import from_links, from_neighbours
from solvers.support.wording import listed

_SAMPLED_ROWS = 4000


def from_frame(given: Any, reach: Reach | None = None) -> Graph:
    """With a reach, the values are kept, and the table may be one of points."""
    frame = _with_index(given)
    titles, levels = [str(title) for title in frame.columns], frame.shape[1] - given.shape[1]
    if len(titles) < 2:
        raise _no_ends(titles)
    if frame.empty:
        return from_links([])
    header, *body = rows = _sample(frame, titles)
    doubts: list[str] = []
    if reach is not None and reach.radius is not None and holds_points(rows[:SAMPLE_ROWS]):
        return points_of_frame(given)
    try:
        if survey := titled_nominations(header, body[:SAMPLE_ROWS]):
            return _from_survey(frame, titles, survey)
        ends = _ends(frame, rows, levels, doubts)
    except TableOfPoints:
        raise InputError("this is a table of points, with no links; give a “radius” to link those within it") from None
    except ChoiceNeeded as question:
        # The rest of a question is about a file's lines and options.
        raise _no_ends(titles, re.split(r"; say|\. [A-Z]", str(question).partition(": ")[2])[0]) from None
    if reach and reach.two_mode:
        doubts += doubts_about_sides(titles[ends[0]], titles[ends[1]])
    values = LinkValues(keeps=reach is not None)
    values.table_titles = titles
    note_values(titles, body[:SAMPLE_ROWS], ends, values)
    links = _cells(frame, ends)
    others = {place: title for place, title in enumerate(titles) if place not in ends}
    if not values.keeps:
        others = status_columns(titles, ends)
    if others:
        fields = (dict(zip(others.values(), cells, strict=True)) for cells in _cells(frame, tuple(others)))
        links = [[*link, each] for link, each in zip(links, fields, strict=True)]
    known_titles = values.titles
    graph = from_links(links, values)
    graph = replace(
        graph,
        notes=(f"links from the columns {titles[ends[0]]!r} and {titles[ends[1]]!r}", *graph.notes),
        warnings=(*doubts, *graph.warnings),
        value_titles=known_titles,
    )
    return with_arcs(graph, np.asarray(graph.arcs)) if names_a_direction(titles) else graph


def points_of_frame(given: Any) -> Graph:
    """Named by a column, or else by its index. Names keep their Python types."""
    titles, cells = cells_of(given)
    rows = [Row(line, list(map(text_of, row))) for line, row in enumerate(cells)]
    try:
        graph = points_in(KeyedTable(titles, rows, ()), ReadOptions(reach=Reach(decimal="point")), [])
    except InputError as error:
        raise InputError(re.sub("^line ", "row ", str(error))) from None
    columns = ([row[place] for row in cells] for place in range(len(titles)))
    own = (column for column in columns if all(map(str.__eq__, map(text_of, column), map(str, graph.names))))
    return replace(graph, names=tuple(next(own, graph.names)))


def with_coordinates(frame: Any) -> Any:
    """GeoPandas' points as two columns, in place of any others, which a change of projection leaves behind."""
    name = getattr(frame, "active_geometry_name", None)
    if name is None or not (frame.geom_type.dropna() == "Point").all() or named_ends(list(map(str, frame.columns))):
        return frame
    if frame.crs == "EPSG:3857":  # the metres of web maps are true only at the equator
        frame = frame.to_crs(4326)
    across, up = ("lon", "lat") if frame.crs is not None and frame.crs.is_geographic else ("x", "y")
    plain = frame.drop(columns=name)
    plain = plain.drop(columns=plain.columns[axes_in(Row(0, list(map(str, plain.columns))))])
    return plain.assign(**{across: frame.geometry.x, up: frame.geometry.y})


def _with_index(frame: Any) -> Any:
    """The index as further columns, unless it only numbers the rows."""
    index = frame.index
    if index.nlevels == 1 and index.name is None and index.dtype.kind in "iufM":
        return frame
    return frame.reset_index(allow_duplicates=True)


def _cells(frame: Any, places: tuple[int, ...]) -> list[list[Any]]:
    """As Python's values, with None for a gap, and whole numbers that a gap has made floats as they were."""
    columns = frame.iloc[:, list(places)].convert_dtypes().astype(object)
    return columns.where(columns.notna(), None).to_numpy().tolist()


def _sample(frame: Any, titles: list[str]) -> list[Row]:
    """The titles, the top rows and some from all over the rest, as a file would have them."""
    places = np.arange(len(frame))
    places = np.concatenate([places[:SAMPLE_ROWS], places[SAMPLE_ROWS :: len(frame) // _SAMPLED_ROWS + 1]])
    chosen = frame.iloc[places].astype(object)
    texts = ([str(cell) for cell in cells] for cells in chosen.where(chosen.notna(), "").to_numpy().tolist())
    return [Row(line, cells) for line, cells in enumerate([titles, *texts], 1)]


def _ends(frame: Any, rows: list[Row], levels: int, doubts: list[str]) -> tuple[int, int]:
    """`levels` of the columns were the index."""
    table = Table(lambda: iter(rows), "cells", ReadOptions(header=True, comments=False))
    header, *body = table.sample
    if not (titled := titled_ends(header.cells, body)) and len(header.cells) > 2:
        refuse_node_table(table.sample)
    elif not titled:
        refuse_points(table.sample)
        if is_node_table(table.sample):
            doubts.append(f"The columns {listed(header.cells)} were read as links, but may only describe nodes.")
    # Unlike a file, a table knows which of its columns are fractions, truth values or dates.
    kinds = frame.iloc[:_SAMPLED_ROWS].convert_dtypes().dtypes
    whole = [place for place, kind in enumerate(kinds) if kind.kind not in "fbM"]
    own = [place for place in whole if place >= levels] if len(kinds) != levels + 2 else [levels, levels + 1]
    if not titled and len(own) > 2 and is_matrix(replace(table, options=ReadOptions(comments=False))):
        raise InputError("the table looks like a matrix: give its rows and columns the same labels, or pass an array")
    try:
        ends = find_ends(table, header, body, doubts)
    except ChoiceNeeded as question:
        if len(own) != 2 or question.option != "columns" or not _may_be_ends(header.cells, body, own):
            raise
        return own[0], own[1]
    if not titled and len(own) > 2 and len(body) < 2:  # one row shows nothing
        raise _no_ends(header.cells)
    return ends


def _may_be_ends(titles: list[str], body: list[Row], places: list[int]) -> bool:
    pair = Pair(*(column_at(place, titles, body) for place in places))
    return pair.affinity > 0 or (pair.first.may_hold_nodes and pair.second.may_hold_nodes)


def _from_survey(frame: Any, titles: list[str], columns: Nominations) -> Graph:
    lists: dict[Any, list[Any]] = {}
    rows = [[name for name in row if name not in (None, "")] for row in _cells(frame, (columns.own, *columns.named))]
    if frame.iloc[:, columns.own].isna().any():
        raise InputError(f"a row of the table has no name in the column {titles[columns.own]!r}")
    for own, *named in filter(None, rows):
        lists.setdefault(own, []).extend(named)
    graph = from_neighbours(lists)
    doubts = padding_warnings([[str(name) for name in row] for row in rows if row])
    return replace(graph, notes=(columns.note(titles), *graph.notes), warnings=(*doubts, *graph.warnings))


def _no_ends(titles: list[str], cause: str = "") -> InputError:
    text = f"the table's columns are {listed(titles) or 'none'}, and two must hold the ends of the links"
    advice = "title those source and target, or pass a dict with a list of neighbours for each node"
    return InputError(f"{text}, but {cause}: {advice}" if cause else f"{text}: {advice}")
