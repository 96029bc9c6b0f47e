"""Reading a list of names or a table of costs or weights for a network's nodes."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import NO, respelt
from solvers.formats.common.filters import conditions_in, left_out
from solvers.formats.common.numbers import is_amount, read_numbers
from solvers.formats.common.options import DataFile, ReadOptions, entries_for
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import is_called, is_name_title, mentioned, place_of, plain, title_words
from solvers.formats.companions import read_node_file
from solvers.formats.objects.frames import keyed_table_of
from solvers.formats.preview import Preview
from solvers.formats.tabular.keyed_table import TICKS, KeyedTable
from solvers.graph import Graph
from solvers.measures import Reach
from solvers.support.progress import silent
from solvers.support.wording import shortened

_ITEM = re.compile(r""" *"((?:[^"]|"")*)"| *(?<!\w)'([^']*)'(?!\w)|([^,;\t"]+)""")
# What R and Python print around a list.
_WRAPPING = re.compile(r"^\s*(?:\[\d+\]|(?:\w+\s*(?:<-|=)\s*)?(?:c\(|[\[{]))|(?<=[\"'\d])[)\]}]\s*$|^\s*[)\]}]\s*$")
_MOST_CHOICES = 6


@dataclass
class NodeReading:
    """How lists and tables about nodes are to be read, and what there is to say of those that have been."""

    skip_unknown: bool = False
    name_column: tuple[str, ...] = ()
    cost_column: str | None = None
    weight_column: str | None = None
    decimal: str | None = None
    where: tuple[str, ...] = ()
    accept: tuple[str, ...] = ()
    by_number: bool | None = None
    size_first: bool | None = None
    titles: dict[str, str] = field(default_factory=dict)
    """Of the columns or attributes that held the "cost" and the "weight"."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def options_for(self, table: str) -> ReadOptions:
        return ReadOptions(where=self.where, reach=Reach(accept=self.accept)).for_table(table)

    def name_column_of(self, table: str) -> str | None:
        return next(reversed(entries_for("", self.name_column) + entries_for(table, self.name_column)), None)


def read_names(given: Any, graph: Graph, reading: NodeReading, role: str) -> list[str]:
    """From a `DataFile` or a pandas table: one on each line, several on a line, or in a column.

    `role` is "targets", "occupied", "forbidden", "members" or "zero-injection".
    """
    known = _spellings(graph)
    if not isinstance(given, DataFile):
        return _names_in_table(keyed_table_of(given, known), reading, role)
    rows = read_node_file(given, reading.options_for(role), silent, is_list=True)
    if role == "members" and (solution := _pace_solution(given, rows, graph, reading)) is not None:
        return solution
    if role == "members" and rows and rows[0].text.startswith("{"):
        with suppress(ValueError, KeyError, TypeError, RecursionError):  # it may be the JSON that `solve` printed
            return [str(name) for name in json.loads("\n".join(row.text for row in rows))["members"]]
    rows = [row for row in rows if not row.is_marked or row.text.strip() in known or _is_header(row, rows)]
    if not rows:
        raise InputError(f"{given.name!r} names no node")
    table, items = KeyedTable.of(rows, known), [_items(row, known) for row in rows]
    is_wide = len(_used_columns(table)) > 1
    if is_wide and len(table.rows) > 1 - any(table.titles) and _is_table(table, items):
        return _names_in_table(table, reading, role)
    if len(items) > 1 and _is_title(items[0], [name for row in items[1:] for name in row], known):
        reading.notes.append(
            f"The title {shortened(' '.join(items.pop(0)))!r} above the {list_called(role)} was skipped"
        )
    if not (names := [name for row in items for name in row]):
        raise InputError(f"{given.name!r} names no node")
    return names


def _pace_solution(file: DataFile, rows: list[Row], graph: Graph, reading: NodeReading) -> list[str] | None:
    """Its members, if the file has comments that begin with c, then a size, and then a number for each member."""
    lines = [row.text.strip() for row in rows]
    numbers = [line for line in lines if line.partition(" ")[0] != "c"]
    has_shape = all(re.fullmatch("[0-9]{1,18}", each) for each in numbers) and numbers[:1] == [str(len(numbers) - 1)]
    is_called_so = file.name.lower().endswith(".sol") or reading.size_first
    if reading.size_first is False or not (has_shape or is_called_so):
        return None
    if not has_shape:
        raise InputError(
            f"{file.name!r} is no PACE solution, which has the number of members and then one on each line"
        )
    if not (is_called_so or any(line.startswith("c ") for line in lines)):
        if "c" in lines or not any(note.startswith("Read as PACE") for note in graph.notes):
            return None
        raise Doubt(
            f"The first line of {file.name!r} says {numbers[0]}, and so many lines follow. What is it?",
            answer("The number of members, as in a PACE solution.", size_first=True),
            answer("A member.", size_first=False),
        )
    if is_numbered_from_1(graph):
        return numbers[1:]
    if not all(0 < int(each) <= graph.node_count for each in numbers[1:]):
        raise InputError(f"the nodes of a PACE solution for this network are numbered from 1 to {graph.node_count:,}")
    reading.notes.append("The members are numbered from 1, in the order of the node table")
    return [str(graph.names[int(each) - 1]) for each in numbers[1:]]


def is_numbered_from_1(graph: Graph) -> bool:
    """Whether a PACE solution can call its nodes by their own names."""
    is_range = isinstance(graph.names, range) and graph.names.start == 1
    return is_range or all(re.fullmatch("[1-9][0-9]*", str(name)) for name in graph.names)


def list_called(role: str) -> str:
    return role if role.endswith("s") else f"{role} nodes"


def _table_in(given: Any, graph: Graph, reading: NodeReading, role: str) -> KeyedTable:
    if isinstance(given, DataFile):
        return KeyedTable.of(read_node_file(given, reading.options_for(role), silent), _spellings(graph))
    return keyed_table_of(given, _spellings(graph))


def preview_of_list(given: DataFile, graph: Graph, reading: NodeReading, role: str) -> Preview | None:
    """None unless it has several columns. Roles that are in doubt are left unused."""
    with suppress(InputError):
        if len(_used_columns(table := _table_in(given, graph, reading, role))) > 1:
            conditions = conditions_in(reading.options_for(role).where)
            roles = {place: "filter" for place, name in enumerate(table.names) if plain(name) in conditions}
            with suppress(InputError):
                roles[key := _key_column(table, reading, role)] = "name"
                if role in ("costs", "weights"):
                    roles[_amount_column(table, key, reading, role[:-1])] = role[:-1]
                elif not conditions:
                    roles |= dict.fromkeys(_picking_columns(table, key, role), "filter")
            return Preview.of(table.titles, table.rows, roles)
    return None


def read_amounts(given: Any, graph: Graph, reading: NodeReading, kind: str) -> list[tuple[str, float | str | None]]:
    """Each row's name and "cost" or "weight", from a `DataFile` or a pandas table. One that is no number stays text."""
    table = _where(_table_in(given, graph, reading, f"{kind}s"), reading, f"{kind}s")
    widths = {max(place for place, cell in enumerate(row.cells) if cell) for row in table.rows if any(row.cells[1:])}
    is_ragged = not any(table.titles) and len(widths) > 1
    if row := table.overlong_row or (is_ragged and max(table.rows, key=lambda each: sum(map(bool, each.cells)))):
        raise _needs_quotes(row)
    key = _key_column(table, reading, f"{kind}s")
    place = _amount_column(table, key, reading, kind)
    if split := table.split_number_row(place):
        raise _needs_quotes(split)
    cells, reading.titles[kind] = table.column(place), str(table.called(place))
    numbers = read_numbers(cells, reading.decimal, has_semicolons=table.has_semicolons)
    example = next((pair for pair in zip(cells, numbers, strict=True) if pair[1] and re.search("[,.]", pair[0])), None)
    spelling = [f"taking {shortened(example[0])!r} as {str(example[1]).removesuffix('.0')}"] if example else []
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


def _where(table: KeyedTable, reading: NodeReading, role: str) -> KeyedTable:
    """Only the rows that the option `where` asks for."""
    options = reading.options_for(role)
    wanted = conditions_in(options.where)
    columns = {name: table.column(at) for at, name in enumerate(table.names) if plain(name) in wanted}
    is_out = left_out(columns, len(table.rows), options, "row", reading.notes)
    return replace(table, rows=list(compress(table.rows, ~is_out)))


def _key_column(table: KeyedTable, reading: NodeReading, role: str) -> int:
    used, chosen = _used_columns(table), reading.name_column_of(role)
    is_bare_pair = role in ("costs", "weights") and len(used) == 2 and not any(table.titles) and chosen is None
    return used[0] if is_bare_pair and table.found[used[0]] else table.name_column(chosen)


def _amount_column(table: KeyedTable, key: int, reading: NodeReading, kind: str) -> int:
    if (chosen := getattr(reading, f"{kind}_column")) is not None:
        return place_of(table.titles, chosen)
    others = [place for place in _used_columns(table) if place != key]
    numeric = [place for place in others if any(map(is_amount, table.column(place)))]
    titled = (
        [place for place in others if is_called(table.titles[place], kind)],
        # A cost centre is no cost.
        [at for at in numeric if mentioned(table.titles[at], kind) and not mentioned(table.titles[at], "no amount")],
    )
    counters = [place for place in numeric if table.is_row_number(place) or (place == 0 and table.counts_rows(place))]
    places = next(filter(None, titled), None) or [at for at in numeric if at not in counters] or numeric or others
    if not places:
        raise InputError(f"the table needs two columns, name and {kind}")
    if len(places) > 1:
        raise table.question(f"the {kind}s", f"{kind}_column", places)
    return places[0]


def _names_in_table(table: KeyedTable, reading: NodeReading, role: str) -> list[str]:
    key, options, more = _key_column(table, reading, role), reading.options_for(role), []
    if options.where:
        table = _where(table, reading, role)
    elif role == "members" and "state" in table.titles and "reason" in table.titles:  # our own table of nodes
        states = table.column(table.titles.index("state"))
        table = replace(table, rows=list(compress(table.rows, (state == "occupied" for state in states))))
    elif len(picking := _picking_columns(table, key, role)) == 1:
        rows = compress(table.rows, (respelt(cell).lower() in TICKS for cell in table.column(picking[0])))
        table, more = replace(table, rows=list(rows)), [f"where {table.called(picking[0])!r} says yes"]
    elif suspects := picking or [
        place
        for place in range(len(table.titles))
        if place != key and not table.is_row_number(place) and _may_pick(table, place, role)
    ]:
        answers = [
            answer(f"Only those where {shortened(name)!r} is {_called(cell)}.", where=f"{name}={cell}")
            for place in suspects[:3]
            for name in [table.called(place)]
            for cell in sorted(set(table.column(place)), key=lambda cell: (cell.lower() not in TICKS, cell))
        ]
        question = f"The column {shortened(table.called(suspects[0]))!r} may pick some of the rows. Which rows count?"
        options.reach.ask("rows", question, "All of them.", *answers)
    _note(table, f"The {list_called(role)} were read from the column", key, reading, more)
    names = list(filter(None, table.column(key)))
    if not names and role not in ("occupied", "forbidden"):  # in a table of pins, none need be ticked
        raise InputError("no node is named")
    return names


def _called(cell: str) -> str:
    return repr(shortened(cell)) if cell else "empty"


def _picking_columns(table: KeyedTable, key: int, role: str) -> list[int]:
    """Those that say yes or no, under a title that fits the list, as locked_in fits the occupied nodes."""
    return [
        place
        for place, title in enumerate(table.titles)
        if place != key and mentioned(title, role) and {"no", "non", "not"}.isdisjoint(title_words(title))
        if {respelt(cell).lower() for cell in table.column(place)} <= TICKS | NO | {""}
    ]


def _may_pick(table: KeyedTable, place: int, role: str) -> bool:
    is_titled_so = bool(mentioned(table.titles[place], role, "status"))
    is_short = 1 < len(set(cells := table.column(place))) <= min(_MOST_CHOICES, len(cells))
    says_no = bool(table.titles[place]) and len(cells) > 1 and {cell.lower() for cell in cells} <= NO - {"n", "f"}
    return bool(table.flags(place)) or says_no or (is_titled_so and is_short)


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
