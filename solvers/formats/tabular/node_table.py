"""Telling a table of nodes, with one row for each, from a table of links."""

import re
from itertools import combinations, starmap
from pathlib import PurePosixPath

from solvers.errors import ChoiceNeeded
from solvers.formats.common.document import as_number
from solvers.formats.common.headers import named_ends, plain, title_words
from solvers.formats.common.places import GEOGRAPHIC_AXES
from solvers.formats.common.rows import Row
from solvers.formats.tabular.columns import Pair, column_at, columns_in_use
from solvers.formats.tabular.ends import titled_ends
from solvers.formats.tabular.table_shape import INTERACTION, with_row_names, without_title
from solvers.support.wording import listed

KEY_TITLES = ("id", "nodeid", "node", "vertex", "key", "name", "nodename", "sharedname", "label")
LABEL_TITLES = ("label", "name", "nodename")
GEOGRAPHIC_WORDS = {"latitude", "lat", "intptlat"}
_AXES = (("x", "y"), *GEOGRAPHIC_AXES)
_AXIS_WORDS = (*_AXES, ("easting", "northing"), ("xcoord", "ycoord"), ("ra", "dec"), ("intptlong", "intptlat"))


def is_node_table(sample: list[Row], name: str = "") -> bool:
    """Whether a column names each node once, and no two columns look like ends. `name` is the file's or sheet's."""
    sample = without_title(sample)
    if len(sample) < 2 or any(named_ends(row.cells) for row in sample[:20]):
        return False
    words = set(re.findall("[a-z]+", PurePosixPath(name).name.lower()))
    is_called_so = bool(words & {"node", "nodes", "nodelist", "vertices"}) and words.isdisjoint({"edges", "links"})
    header = with_row_names(sample[0], sample[1:])
    titles = [plain(title) for title in header.cells]
    axes = [title for pair in _AXES if set(pair) <= set(titles) and len(titles) > 2 for title in pair]
    if not (is_called_so or axes or set(titles) & set(KEY_TITLES)) or titled_ends(header.cells, sample[1:]):
        return False
    columns = [column for column in columns_in_use(titles, sample[1:], len(titles)) if column.title not in axes]
    columns = [column for column in columns if column.title or not column.numbers]  # but for the row numbers
    if any(all(map(INTERACTION.fullmatch, column.cells)) for column in columns):
        return False
    if is_called_so:
        return any(column.is_distinct for column in columns)
    keys = [column for column in columns[:3] if column.is_distinct and column.title in KEY_TITLES]
    if axes and columns and not all(column.numbers for column in columns_in_use(titles, sample[1:], len(titles))):
        keys += [column for column in columns[:1] if column.is_distinct]
    if not keys or keys[0].title in keys[0].names:
        return False
    pairs = [Pair(*two) for two in combinations([column for column in columns if column.may_hold_nodes], 2)]
    # Beside labels or coordinates, numbers that agree are ages or groups.
    is_descriptive = bool(axes) or any(column.title in LABEL_TITLES for column in columns if column is not keys[0])
    return not any(pair.affinity > 0 and (pair.is_worded or not is_descriptive) for pair in pairs)


class TableOfPoints(ChoiceNeeded):
    """A table that has coordinates and no links. With a radius it would be read."""


def axes_in(header: Row) -> list[int]:
    """The two columns that give each row a place, under titles such as stop_lon and stop_lat."""
    titles = [title_words(title) for title in header.cells[:200]]
    found = [
        [place, titles.index(twin)]
        for across, up in _AXIS_WORDS
        for place, words in enumerate(titles)
        if across in words and (twin := [up if word == across else word for word in words]) in titles
    ]
    found = [pair for pair in found if GEOGRAPHIC_WORDS.intersection(titles[pair[1]])] or found
    return found[0] if len(found) == 1 else []  # two places in a row are those of a link's ends


def _axes(header: Row, body: list[Row]) -> list[int]:
    """Those of `axes_in`, if they hold mostly numbers."""
    names = [column_at(place, None, body).names for place in axes_in(header)]
    are_numbers = all(each and 2 * sum(as_number(name) is not None for name in each) >= len(each) for each in names)
    return axes_in(header) if are_numbers else []


def refuse_points(sample: list[Row]) -> None:
    """A place beside two columns that share their names, or in which names come again, is that of a link."""
    if len(sample) < 2:
        return
    body = sample[1:]
    header = with_row_names(sample[0], body)
    titles, axes = header.cells, _axes(header, body)
    if not axes:
        return
    columns = columns_in_use(titles, body, len(titles))
    across, up = (column_at(place, titles, body) for place in axes)
    others = [column for column in columns if column.place not in axes and column.may_hold_nodes]
    if len(titles[axes[0]]) == 1 and across.numbers and up.numbers:  # links between numbers are also titled x and y
        if not Pair(across, up).is_apart or not (others or (across.is_distinct and up.is_distinct and len(body) > 2)):
            return
    has_ends = any(pair.affinity > 0 and not pair.has_index for pair in starmap(Pair, combinations(others, 2)))
    is_one_each = len(others) < 2 or any(column.is_distinct for column in others[:3])
    if is_one_each and not has_ends and not titled_ends(titles, body) and not is_node_table(sample):
        coordinates = listed([titles[axis] for axis in sorted(axes)])
        raise TableOfPoints(
            f"line {header.line}: this is a table of points, with the coordinates {coordinates} and no links. "
            "Give a “radius” to link those that lie within it. If it does hold links, say in which columns",
            "columns",
        )


def refuse_node_table(sample: list[Row]) -> None:
    refuse_points(sample)
    if len(sample[0].cells) > 1 and is_node_table(sample):
        has_axes = bool(_axes(with_row_names(sample[0], sample[1:]), sample[1:]))
        kind, radius = ("nodes or points", ", or give a “radius”") if has_axes else ("nodes", "")
        raise (TableOfPoints if has_axes else ChoiceNeeded)(
            f"line {sample[0].line}: this looks like a table of {kind} ({listed(sample[0].cells, 4)}), with no links. "
            f"Read the links, and add this table with the option “nodes”{radius}. "
            "If it does hold links, say in which columns",
            "columns",
        )


def sole_node_table(tops: dict[str, list[Row]], warnings: list[str]) -> str | None:
    """Which of the files or sheets beside the links describes their nodes, by the first rows of each."""
    found = [name for name, top in tops.items() if is_node_table(top, name)]
    if len(found) > 1:
        warnings.append(f"None of the tables of nodes {listed(found)} was read. Add one with the option “nodes”.")
    elif found and any(named_ends(top[0].cells) for top in tops.values() if top):
        warnings.append(f"The nodes of {found[0]!r} were added, but they may belong to another table of links.")
    return found[0] if len(found) == 1 else None
