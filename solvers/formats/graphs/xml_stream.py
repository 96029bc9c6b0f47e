"""Streaming XML through expat, refusing entities and ignoring namespaces."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from xml.parsers import expat

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, fault
from solvers.support import limits

_ROOT = re.compile(
    r"(?>(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]*+\[.*?\])?[^>]*+>)*)<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL
)
_DECLARATION = re.compile(r"^[\ufeff\s]*<\?xml\s[^>]*\?>")


def root_of(document: Document) -> str | None:
    match = _ROOT.match(document.head)
    return match[1].lower() if match else None


class XmlReader:
    """Subclasses handle elements by their local names. `path` holds those that enclose the current one."""

    root = ""

    @classmethod
    def recognises(cls, document: Document) -> bool:
        return root_of(document) == cls.root

    @classmethod
    def read(cls, document: Document) -> Builder:
        """UTF-8 is read piece by piece. Any other encoding shows for sure only in the whole text."""
        if document.head_encoding in ("ascii", "utf-8", "utf-8-sig"):
            with suppress(UnicodeError):
                return cls(document)._parse(codecs.iterdecode(document.chunks(), "utf-8"))
        return cls(document)._parse([document.data.decode()])

    def __init__(self, document: Document) -> None:
        self.document, self.builder = document, Builder(document.options)
        self.path: list[str] = []
        self.graph_count = 0
        self.texts: list[str] | None = None
        """Collects character data while it is a list."""
        self._deepest = limits.DEPTH.value
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def add_node(self, attributes: dict[str, str]) -> int:
        if "id" not in attributes:
            raise fault(self.line, "this <node> has no id")
        return self.builder.declare(attributes["id"], f"line {self.line}")

    def add_edge(self, attributes: dict[str, str], is_arc: bool) -> None:
        for end in ("source", "target"):
            if end not in attributes:
                raise fault(self.line, f"this <edge> has no {end}")
        self.builder.link(attributes["source"], attributes["target"], not is_arc)
        self.builder.directed |= is_arc

    def _parse(self, pieces: Iterable[str]) -> Builder:
        try:
            for index, piece in enumerate(pieces):
                if index == 0:
                    # The text is decoded already, and people leave blank lines above the declaration.
                    piece = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), piece).lstrip("\ufeff")
                self._parser.Parse(piece, False)
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            raise fault(error.lineno, f"the XML is broken: {expat.ErrorString(error.code)}") from None
        return self.builder

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if not self.path and tag != self.root:
            raise InputError(f"this XML is not {self.root}: it starts with <{tag}>")
        if len(self.path) >= self._deepest:
            raise limits.DEPTH.refusal(f"line {self.line}: the nesting")
        self.start(tag, attributes)
        self.path.append(tag)

    def _end(self, name: str) -> None:
        self.end(self.path.pop())
        if not (self.path or self.graph_count):
            raise fault(self.line, "the file holds no <graph>")

    def _characters(self, text: str) -> None:
        if self.texts is not None:
            self.texts.append(text)

    def _refuse_entity(self, name: str, *_: Any) -> None:
        raise fault(self.line, f"the file uses the XML entity {name[:40]!r}, and entities are not expanded")
