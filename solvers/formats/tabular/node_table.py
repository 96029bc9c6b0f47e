"""Telling a table of nodes, with one row for each, from a table of links."""

import re
from itertools import combinations
from pathlib import PurePosixPath

from solvers.errors import ChoiceNeeded
from solvers.formats.common.headers import named_ends, plain
from solvers.formats.common.rows import Row
from solvers.formats.tabular.columns import Pair, columns_in_use
from solvers.formats.tabular.table_shape import INTERACTION, with_row_names, without_title
from solvers.support.wording import listed

KEY_TITLES = ("id", "nodeid", "node", "vertex", "key", "name", "nodename", "sharedname", "label")
LABEL_TITLES = ("label", "name", "nodename")
AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("long", "lat"), ("lng", "lat"))


def is_node_table(sample: list[Row], name: str = "") -> bool:
    """Whether a column names each node once, and no two columns look like ends. `name` is the file's or sheet's."""
    sample = without_title(sample)
    if len(sample) < 2 or any(named_ends(row.cells) for row in sample[:20]):
        return False
    words = set(re.findall("[a-z]+", PurePosixPath(name).name.lower()))
    is_called_so = bool(words & {"node", "nodes", "nodelist", "vertices"}) and words.isdisjoint({"edges", "links"})
    header = with_row_names(sample[0], sample[1:])
    titles = [plain(title) for title in header.cells]
    axes = [title for pair in AXES if set(pair) <= set(titles) and len(titles) > 2 for title in pair]
    if not (is_called_so or axes or set(titles) & set(KEY_TITLES)):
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


def refuse_node_table(sample: list[Row]) -> None:
    if len(sample[0].cells) > 1 and is_node_table(sample):
        raise ChoiceNeeded(
            f"line {sample[0].line}: this looks like a table of nodes ({listed(sample[0].cells, 4)}), with no links. "
            "Read the links, and add this table with the option “nodes”. If it does hold links, say in which columns",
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
