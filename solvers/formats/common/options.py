"""The options with which a user says how to read an ambiguous file."""

import codecs
import os
from dataclasses import dataclass, field
from typing import Any

from solvers.errors import InputError
from solvers.measures import Reach

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}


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
    columns: tuple[str, str] | None = None
    """The two columns of a table that hold the ends of links, by name or counted from 1."""
    header: bool | None = None
    separator: str | None = None
    comments: bool | None = None
    """Whether lines of a table that start with # or % are comments."""
    missing: bool | None = None
    """Whether NA, - and the like mark a missing end, or are names."""
    encoding: str | None = None
    member: str | None = None
    """The file in an archive, the sheet in a workbook, or the number of a graph in a list of them."""
    nodes: NodeFile | None = None
    sites: NodeFile | None = None
    """A second table of points."""
    reach: Reach | None = None
    """If the network is read for a reach, its values are kept, and it may be points or have two sides."""

    @classmethod
    def of(cls, **given: Any) -> "ReadOptions":
        """Check options as they are typed. Empty ones are detected from the content."""
        values = {name: value for name, value in given.items() if value is not None and value != ""}
        if "columns" in values:
            columns = values["columns"]
            names = [str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns)]
            if len(names) != 2 or names[0] == names[1] or not all(names):
                raise InputError(f"columns must be two different names or numbers, such as 1,3, not {columns!r}")
            values["columns"] = tuple(names)
        if "member" in values:
            values["member"] = str(values["member"])
        if "separator" in values:
            separator = (SEPARATORS | {"\\t": "\t"}).get(values["separator"], values["separator"])
            if len(separator) != 1 or separator in '"\r\n':
                raise InputError(f"the separator must be one character or one of {', '.join(SEPARATORS)}")
            values["separator"] = separator
        if "encoding" in values and not is_text_encoding(values["encoding"]):
            raise InputError(f"there is no text encoding {values['encoding']!r}; try utf-8, cp1252 or shift_jis")
        for name in ("nodes", "sites"):
            if isinstance(values.get(name), str | os.PathLike):
                values[name] = NodeFile(os.fspath(values[name]))
        if "nodes" in values and "sites" in values:
            raise InputError("a table of nodes goes with links, and one of sites with points; give only one of them")
        return cls(**values)

    def given(self) -> dict[str, Any]:
        """As `solvers.load` takes them."""
        values = vars(self) | {"reach": None}
        return {name: getattr(value, "name", value) for name, value in values.items() if value is not None}

    @property
    def second_file(self) -> NodeFile | None:
        return self.nodes or self.sites


def is_text_encoding(name: str) -> bool:
    try:
        return bool("a".encode(name)) and "escape" not in codecs.lookup(name).name
    except (LookupError, ValueError):
        return False
