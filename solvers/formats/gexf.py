"""GEXF, in all its versions."""

from solvers.formats.builder import Builder
from solvers.formats.document import Document, as_number, fault
from solvers.formats.xml_stream import XmlReader, read_xml, root_of


def recognises(document: Document) -> bool:
    return root_of(document) == "gexf"


def read(document: Document) -> Builder:
    return read_xml(document, _Reader)


class _Reader(XmlReader):
    root = "gexf"

    def __init__(self) -> None:
        super().__init__()
        self._open_nodes: list[int] = []
        self._has_graph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        builder = self.builder
        if tag == "edge":
            builder.link(self.required(tag, attributes, "source"), self.required(tag, attributes, "target"))
            builder.directed |= attributes.get("type") == "directed"
            builder.weighted |= "weight" in attributes and as_number(attributes["weight"]) != 1
        elif tag == "node":
            name = self.required(tag, attributes, "id")
            self._open_nodes.append(builder.declare(name, f"line {self.line}"))
            if attributes.get("label") != name:
                builder.label(self._open_nodes[-1], attributes.get("label"))
        elif tag == "position" and self.path[-1] == "node":
            builder.place(self._open_nodes[-1], attributes.get("x"), attributes.get("y"))
        elif tag == "graph":
            self._has_graph = True
            builder.directed |= attributes.get("defaultedgetype") == "directed"
            if attributes.get("mode") == "dynamic":
                builder.notes.append("times ignored")

    def end(self, tag: str) -> None:
        if tag == "node":
            self._open_nodes.pop()
        elif tag == "gexf" and not self._has_graph:
            raise fault(self.line, "the file holds no <graph>")
