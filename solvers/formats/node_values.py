"""Reading a list of target names or a table of costs for a network's nodes."""

from pathlib import Path

from solvers.errors import InputError
from solvers.formats.common.decoding import as_utf8, marked_encoding
from solvers.formats.common.headers import plain
from solvers.formats.common.options import NodeFile, ReadOptions
from solvers.formats.companions import read_node_file
from solvers.formats.tabular.node_details import keyed_table
from solvers.formats.tabular.node_table import KEY_TITLES
from solvers.graph import Graph
from solvers.support import limits
from solvers.support.progress import silent
from solvers.support.wording import listed

_COST_TITLES = ("cost", "costs", "price", "weight")
_LIST_TITLES = (*KEY_TITLES, "target", "targets")


def read_names(file: NodeFile, graph: Graph) -> list[str]:
    """One a line."""
    try:
        if (content := file.content) is None:
            with Path(file.name).open("rb") as stream:
                content = stream.read(limits.UNPACKED_BYTES.value + 1)
    except OSError as error:
        raise InputError(f"cannot read {file.name!r}: {error.strerror}") from None
    limits.UNPACKED_BYTES.check(len(content), repr(file.name))
    names = names_in(as_utf8(content, marked_encoding(content), [], []).decode(), graph)
    if not names:
        raise InputError(f"{file.name!r} names no node")
    return names


def names_in(text: str, graph: Graph) -> list[str]:
    """Without the blanks, quotes, comments and title that are no part of any name."""
    known, names = _spellings(graph), list[str]()
    for line in text.split("\n"):
        name = line if line in known else line.strip()
        if name not in known and len(name) > 1 and name[0] == name[-1] == '"':
            name = name[1:-1].replace('""', '"')
        if name in known or not (name == "" or name.startswith("#") or (not names and plain(name) in _LIST_TITLES)):
            names.append(name)
    return names


def read_costs(file: NodeFile, graph: Graph) -> list[tuple[str, str | None]]:
    """Each row's name and cost, as they are written."""
    rows, known = read_node_file(file, ReadOptions(), silent, []), _spellings(graph)
    titles, rows, key = keyed_table(rows, dict.fromkeys(known, 0))
    if len(titles) == 2 and not any(titles):
        key = 0
    if key is None:
        raise InputError(f"no column of {file.name!r} holds the names of the nodes, such as {listed(sorted(known), 3)}")
    others = [place for place in range(len(titles)) if place != key]
    places = [place for name in _COST_TITLES for place in others if plain(titles[place]) == name][:1] or others
    if len(places) != 1:
        raise InputError(f"{file.name!r} needs two columns, name and cost, or a column with the title “cost”")
    padded = [row.cells + [""] * len(titles) for row in rows]
    return [(cells[key], cells[places[0]] or None) for cells in padded]


def _spellings(graph: Graph) -> set[str]:
    return {*map(str, graph.names), *(graph.labels or ())}
