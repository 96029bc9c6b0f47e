"""The options with which a user says how to read a file."""

import codecs
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from typing import Any

from solvers.errors import Doubt, InputError, answer, entries_of, prefixed, with_answer
from solvers.measures import Reach

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
LISTS = ("costs", "weights", "targets", "occupied", "forbidden", "zero-injection")
_TABLES = ("points", "nodes", "sites")
_FOR_ONE_TABLE = ("accept", "name_column", "where")
"""An entry of these options is for one of the `LISTS` or `_TABLES` if it starts with its name: targets:seen=yes."""
_FOR_ALL_TABLES = ("by_number", "cost_column", "decimal", "skip_unknown", "weight_column")


@dataclass(frozen=True)
class NodeFile:
    """A second file, with a table of the nodes."""

    name: str
    content: bytes | None = field(default=None, repr=False)
    """If this is None, `name` is a path to read."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """An option that is None is detected from the file's content."""

    format: str | None = None
    columns: tuple[str, ...] | None = None
    """The columns with the ends of links, by title or counted from 1. The first is linked to each of the others."""
    header: bool | None = None
    separator: str | None = None
    comments: bool | None = None
    """Whether lines of a table that start with # or % are comments."""
    missing: bool | None = None
    """Whether NA, - and the like mark a missing end, or are names."""
    fill_down: bool | None = None
    """Whether an empty first end is the same as the one above it."""
    encoding: str | None = None
    member: str | None = None
    """The file in an archive, the sheet in a workbook, or the number of a graph in a list of them."""
    node_member: str | None = None
    """The file or sheet beside the links that describes their nodes, or "none"."""
    merge_names: bool | None = None
    """Whether names that differ only in letter case, or in how a number is spelt, are one node."""
    where: tuple[str, ...] = ()
    """Conditions such as status=1 or status!=closed, which say which rows count."""
    name_column: tuple[str, ...] = ()
    nodes: NodeFile | None = None
    sites: NodeFile | None = None
    """A second table of points."""
    reach: Reach = field(default_factory=Reach)
    """If it is true, the links' values are kept, and the network may be points or have two sides."""

    @classmethod
    def of(cls, **given: Any) -> "ReadOptions":
        """Check options as they are typed. Empty ones are detected, and entries for `LISTS` are passed over."""
        values = {name: value for name, value in given.items() if value is not None and value != ""}
        if "columns" in values:
            columns = values["columns"]
            names = [str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns)]
            if len(set(names)) < max(len(names), 2) or not all(names):
                raise InputError(f"columns must be two different names or numbers, such as 1,3, not {columns!r}")
            values["columns"] = tuple(names)
        values |= {name: str(values[name]) for name in ("member", "node_member") if name in values}
        for name, tables in (("where", ("", *_TABLES)), ("name_column", _TABLES)):
            entries = dict.fromkeys(map(str, entries_of(values.get(name))))
            values[name] = tuple(entry for entry in entries if _table_of(entry) in tables)
        if "separator" in values:
            separator = (SEPARATORS | {"\\t": "\t"}).get(values["separator"], values["separator"])
            if len(separator) != 1 or separator in '"\r\n':
                raise InputError(f"the separator must be one character or one of {', '.join(SEPARATORS)}")
            values["separator"] = separator
        if "encoding" in values and not _is_text_encoding(values["encoding"]):
            raise InputError(f"there is no text encoding {values['encoding']!r}; try utf-8, cp1252 or shift_jis")
        for name in ("nodes", "sites"):
            if isinstance(values.get(name), str | os.PathLike):
                values[name] = NodeFile(os.fspath(values[name]))
        if "nodes" in values and "sites" in values:
            raise InputError("a table of nodes goes with links, and one of sites with points; give only one of them")
        return cls(**values)

    def changed(self, **given: Any) -> "ReadOptions":
        """With these options too, of which None changes nothing."""
        more = with_answer(vars(self), {name: value for name, value in given.items() if value is not None})
        return self.of(**vars(self) | more)

    def given(self) -> dict[str, Any]:
        """As `solvers.load` takes them."""
        values = {name: getattr(self, name) for name in READ_OPTIONS}
        return {name: getattr(value, "name", value) for name, value in values.items() if value not in (None, ())}

    def for_table(self, table: str) -> "ReadOptions":
        """Those that hold for a second table."""
        reach = Reach(decimal=self.reach.decimal, accept=entries_for(table, self.reach.accept))
        names = tuple(f"points:{entry}" for entry in entries_for(table, self.name_column))
        own = ReadOptions(where=entries_for(table, self.where), name_column=names, reach=reach)
        return replace(own, format="points") if table == "sites" else replace(own, encoding=self.encoding)

    @property
    def second_file(self) -> NodeFile | None:
        return self.nodes or self.sites


READ_OPTIONS = tuple(each.name for each in fields(ReadOptions) if each.name != "reach")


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


def _is_text_encoding(name: str) -> bool:
    try:
        return bool("a".encode(name)) and "escape" not in codecs.lookup(name).name
    except (LookupError, ValueError):
        return False
