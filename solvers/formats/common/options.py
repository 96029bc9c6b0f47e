"""The options with which a user says how to read a file."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from solvers.errors import Doubt, InputError, answer, entries_of, prefixed
from solvers.measures import Reach

LISTS = ("costs", "weights", "targets", "occupied", "forbidden", "members", "zero-injection")
_TABLES = ("points", "nodes", "sites")
_FOR_ONE_TABLE = ("accept", "name_column", "where")
"""An entry of these options is for one of the `LISTS` or `_TABLES` if it starts with its name: targets:seen=yes."""
_FOR_ALL_TABLES = ("by_number", "cost_column", "decimal", "skip_unknown", "weight_column")


@dataclass(frozen=True)
class DataFile:
    """A user's file, which holds a network, a second table, or a list of nodes."""

    name: str
    content: bytes | None = field(default=None, repr=False)
    """If this is None, `name` is a path to read."""
    is_linked: bool = False
    """Whether it came in a link. The user did not choose it, so it keeps a link's limits, also once it is stored."""
    has_own_file: bool = field(default=True, compare=False)
    """False if it came inside a scenario file."""

    @property
    def title(self) -> str:
        return Path(self.name).name if self.content is None else self.name

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256(f"{self.name!r} {self.is_linked}".encode())
        digest.update(self.content or b"")
        return digest.hexdigest()[:24]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """A scenario's options as the readers get them. One that is None is detected from the file's content."""

    format: str | None = None
    columns: tuple[str, ...] | None = None
    header: bool | None = None
    separator: str | None = None
    comments: bool | None = None
    missing: bool | None = None
    fill_down: bool | None = None
    encoding: str | None = None
    member: str | None = None
    node_member: str | None = None
    merge_names: bool | None = None
    where: tuple[str, ...] = ()
    name_column: tuple[str, ...] = ()
    nodes: DataFile | None = None
    reach: Reach = field(default_factory=Reach)
    """If it is true, the links' values are kept, and the network may be points or have two sides."""

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "reach" and value not in (None, ())}

    def merged(self, other: "ReadOptions") -> "ReadOptions":
        """With the options that another gives too."""
        entries: dict[str, Any] = {
            "where": self.where + other.where,
            "name_column": self.name_column + other.name_column,
        }
        return replace(self, **other.given() | entries)

    def for_table(self, table: str) -> "ReadOptions":
        """Those that hold for a second table."""
        reach = Reach(decimal=self.reach.decimal, accept=entries_for(table, self.reach.accept))
        names = tuple(f"points:{entry}" for entry in entries_for(table, self.name_column))
        own = ReadOptions(where=entries_for(table, self.where), name_column=names, reach=reach)
        return replace(own, format="points") if table == "sites" else replace(own, encoding=self.encoding)


def of_the_network(options: ReadOptions) -> ReadOptions:
    """Without the entries that are for `LISTS`. A bare `name_column` is for those too."""
    where = tuple(entry for entry in options.where if _table_of(entry) not in LISTS)
    return replace(
        options, where=where, name_column=tuple(each for each in options.name_column if _table_of(each) in _TABLES)
    )


def _table_of(entry: str) -> str:
    table, colon, _ = entry.partition(":")
    return table if colon and table in (*LISTS, *_TABLES) else ""


def entries_for(table: str, entries: Iterable[Any]) -> tuple[str, ...]:
    """Those that start with this table's name, without it. With "" they are those that name no table."""
    own = (entry for entry in map(str, entries) if _table_of(entry) == table)
    return tuple(entry.partition(":")[2] if table else entry for entry in own)


@contextmanager
def about_table(table: str) -> Iterator[None]:
    """While a second table is read, messages name it, and so do answers. An answer that could not is left out."""
    try:
        with prefixed(table):
            yield
    except Doubt as doubt:
        answers = []
        for each in doubt.answers:
            keywords = dict(each["keywords"])
            for name in keywords.keys() & _FOR_ONE_TABLE:
                entries = entries_of(keywords[name])
                keywords[name] = tuple(f"{table}:{entry.removeprefix('points:')}" for entry in entries)
            if keywords.keys() <= {*_FOR_ONE_TABLE, *_FOR_ALL_TABLES}:
                answers.append(answer(each["says"], **keywords))
        raise Doubt(str(doubt), *answers) if answers else InputError(str(doubt)) from None
