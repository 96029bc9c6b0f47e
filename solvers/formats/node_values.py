"""Reading a list of names or a table of costs or weights for a network's nodes."""

import re
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

from solvers.errors import InputError
from solvers.formats.common.headers import plain, title_words
from solvers.formats.common.numbers import DECIMAL_MARKS, is_amount, read_numbers
from solvers.formats.common.options import NodeFile, ReadOptions
from solvers.formats.common.rows import Row
from solvers.formats.companions import read_node_file
from solvers.formats.tabular.keyed_table import COST_TITLES, KeyedTable, is_name_title
from solvers.graph import Graph
from solvers.support.progress import silent
from solvers.support.wording import shortened

_ITEM = re.compile(r""" *"((?:[^"]|"")*)"| *(?<!\w)'([^']*)'(?!\w)|([^,;\t"]+)""")
# What R and Python print around a list.
_WRAPPING = re.compile(r"^\s*(?:\[\d+\]|(?:\w+\s*(?:<-|=)\s*)?(?:c\(|[\[{]))|(?<=[\"'\d])[)\]}]\s*$|^\s*[)\]}]\s*$")
_USUAL_TITLES = {"cost": COST_TITLES, "weight": ("weight", "weights", "demand", "population", "people")}
_NO_AMOUNT_WORDS = {"centre", "center", "code", "id", "type", "class", "category", "group", "rank", "year"}
_FLAG_WORDS = {
    "targets": {"target", "targets", "selected"},
    "occupied nodes": {"occupy", "occupied", "selected"},
    "forbidden nodes": {"forbid", "forbidden", "selected"},
    "zero-injection nodes": {"zero", "selected"},
}


@dataclass
class NodeReading:
    """How lists and tables about nodes are to be read, and what there is to say of those that have been."""

    skip_unknown: bool = False
    name_column: Any = None
    cost_column: Any = None
    """These two are a title, or a number counted from 1."""
    decimal: str | None = None
    weight_column: Any = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.decimal = {mark: word for word, mark in DECIMAL_MARKS.items()}.get(self.decimal or "", self.decimal)
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal must be point or comma, not {shortened(str(self.decimal))!r}")


def read_names(given: Any, graph: Graph, reading: NodeReading, role: str) -> list[str]:
    """From a `NodeFile` or a pandas table: one on each line, several on a line, or in a column."""
    known = _spellings(graph)
    if not isinstance(given, NodeFile):
        return _names_in_table(KeyedTable.of_frame(given, known), reading, role)
    rows = read_node_file(given, ReadOptions(), silent, reading.warnings, is_list=True)
    rows = [row for row in rows if not row.is_marked or row.text.strip() in known or _is_header(row, rows)]
    if not rows:
        return []
    table, items = KeyedTable.of(rows, known), [_items(row, known) for row in rows]
    is_wide = len(_used_columns(table)) > 1
    if is_wide and len(table.rows) > 1 - any(table.titles) and _is_table(table, items):
        return _names_in_table(table, reading, role)
    if len(items) > 1 and _is_title(items[0], [name for row in items[1:] for name in row], known):
        reading.notes.append(f"The title {shortened(' '.join(items.pop(0)))!r} above the {role} was skipped")
    return [name for row in items for name in row]


def read_amounts(given: Any, graph: Graph, reading: NodeReading, kind: str) -> list[tuple[str, float | str | None]]:
    """Each row's name and "cost" or "weight", from a `NodeFile` or a pandas table. One that is no number stays text."""
    known = _spellings(graph)
    if isinstance(given, NodeFile):
        table = KeyedTable.of(read_node_file(given, ReadOptions(), silent, reading.warnings), known)
    else:
        table = KeyedTable.of_frame(given, known)
    widths = {max(place for place, cell in enumerate(row.cells) if cell) for row in table.rows if any(row.cells[1:])}
    is_ragged = not any(table.titles) and len(widths) > 1
    if row := table.overlong_row or (is_ragged and max(table.rows, key=lambda each: sum(map(bool, each.cells)))):
        raise _needs_quotes(row)
    used = _used_columns(table)
    is_bare_pair = len(used) == 2 and not any(table.titles) and reading.name_column is None
    key = used[0] if is_bare_pair and table.found[used[0]] else table.name_column(reading.name_column)
    place = _amount_column(table, [place for place in used if place != key], reading, kind)
    if split := table.split_number_row(place):
        raise _needs_quotes(split)
    cells = table.column(place)
    numbers = read_numbers(cells, reading.decimal, has_semicolons=table.has_semicolons)
    example = next((pair for pair in zip(cells, numbers, strict=True) if pair[1] and re.search("[,.]", pair[0])), None)
    spelling = [f"taking {shortened(example[0])!r} as {example[1]:.10g}"] if example else []
    _note(
        table,
        f"{kind.capitalize()}s were read from the column {table.called(place)!r}, and names from",
        key,
        reading,
        spelling,
    )
    written = ("".join(row.cells[place : place + 1]) or None for row in table.rows)
    costs = [text if number is None else number for text, number in zip(written, numbers, strict=True)]
    return [(name, cost) for name, cost in zip(table.column(key), costs, strict=True) if name or cost is not None]


def _needs_quotes(row: Row) -> InputError:
    return InputError(
        f"line {row.line} has more cells than the table has columns; a number such as 1,200 needs quotes around it"
    )


def _used_columns(table: KeyedTable) -> list[int]:
    return [place for place in range(len(table.titles)) if any(table.column(place))]


def _amount_column(table: KeyedTable, others: list[int], reading: NodeReading, kind: str) -> int:
    if (chosen := getattr(reading, f"{kind}_column")) is not None:
        return table.place_of(chosen)
    titles, usual = {place: plain(table.titles[place]) for place in others}, _USUAL_TITLES[kind]
    numeric = [place for place in others if any(map(is_amount, table.column(place)))]
    # A cost centre is no cost, and "Cost (EUR)" says more than "weight".
    amounts = [place for place in numeric if _NO_AMOUNT_WORDS.isdisjoint(title_words(table.titles[place]))]
    titled = (
        [place for place in others if titles[place] == title][:1] or [at for at in amounts if title in titles[at]]
        for title in usual
    )
    counters = [place for place in numeric if table.is_row_number(place) or (place == 0 and table.counts_rows(place))]
    places = next(filter(None, titled), None) or [at for at in numeric if at not in counters] or numeric or others
    if not places:
        raise InputError(f"the table needs two columns, name and {kind}")
    if len(places) > 1:
        raise table.question(f"the {kind}s", f"{kind}_column", places)
    return places[0]


def _names_in_table(table: KeyedTable, reading: NodeReading, role: str) -> list[str]:
    key = table.name_column(reading.name_column)
    names, more = table.column(key), []
    marks = {place: flags for place in range(len(table.titles)) if place != key and (flags := table.flags(place))}
    meant = [place for place in marks if _FLAG_WORDS.get(role, set()) & set(title_words(table.titles[place]))]
    if len(meant) == 1 and {"no", "non", "not"}.isdisjoint(title_words(table.titles[meant[0]])):
        names, more = list(compress(names, marks[meant[0]])), [f"where {table.called(meant[0])!r} says yes"]
    elif marks:
        reading.warnings.append(
            f"All rows were taken as {role}, though the column {table.called(min(marks))!r} says yes in only "
            f"{sum(marks[min(marks)]):,} of {len(names):,}. Remove any that should not count."
        )
    _note(table, f"The {role} were read from the column", key, reading, more)
    return list(filter(None, names))


def _note(table: KeyedTable, start: str, key: int, reading: NodeReading, more: list[str]) -> None:
    skipped = [f"skipping {' and '.join(table.skipped)}"] if table.skipped else []
    reading.notes.append(", ".join([f"{start} {table.called(key)!r}", *more, *skipped]))


def _is_table(table: KeyedTable, items: list[list[str]]) -> bool:
    """As against a list that has several names on each line."""
    if any(table.titles):
        return True
    if len({len(row.cells) for row in table.rows}) > 1 or any(_WRAPPING.match(row.text) for row in table.rows):
        return False
    names = [name for row in items for name in row]
    if all(row.text.rstrip().endswith(",") for row in table.rows[:-1]) or all(len(row) == 1 for row in items):
        return False
    return all(map(is_amount, names)) or sum(name in table.known for name in names) <= max(table.found)


def _items(row: Row, known: set[str]) -> list[str]:
    """The names on one line. A name of the network is never split, and others only where the parts are names."""
    if not row.text:
        return list(filter(None, row.cells))
    for whole in (row.text, row.text.strip()):
        if whole in known:
            return [whole]
    names: list[str] = []
    for quoted, single, bare in _ITEM.findall(re.sub(r"([,;])\s+", r"\1", _WRAPPING.sub("", row.text).strip())):
        words = bare.split()
        is_several = bare.strip() not in known and any(word in known for word in words)
        names += words if is_several else [quoted.replace('""', '"') or single or bare.strip()]
    return list(filter(None, names))


def _is_title(top: list[str], below: list[str], known: set[str]) -> bool:
    if len(top) != 1 or top[0] in known:
        return False
    words = re.findall(r"[^\W\d_]+", top[0])
    is_unlike = bool(words) and all(map(is_amount, known)) and all(map(is_amount, below))
    # R calls a lone column x or V1, and pandas calls it 0.
    is_default = top[0] in ("x", "V1") or (top[0] == "0" and not any(map(is_amount, below)))
    return is_unlike or is_default or top[0].endswith(":") or any(map(is_name_title, (top[0], *_long(top[0]))))


def _long(title: str) -> list[str]:
    """The words of a title that has several. Part of a single word proves nothing: Gene7 is a name."""
    words = re.split(r"[\s_]+", title)
    return words if len(words) > 1 and all(map(str.isalpha, words)) else []


def _is_header(row: Row, rows: list[Row]) -> bool:
    """Such as #,gene or #gene,score, as against a comment."""
    return row is rows[0] and len(rows) > 1 and len(row.cells) == len(rows[1].cells) > 1 and " " not in row.text[:2]


def _spellings(graph: Graph) -> set[str]:
    return {*map(str, graph.names), *(graph.labels or ())}
