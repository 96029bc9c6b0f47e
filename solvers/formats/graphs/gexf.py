"""GEXF, in all its versions."""

from solvers.formats.common.document import Document
from solvers.formats.graphs.xml_stream import XmlReader


class Gexf(XmlReader):
    root = "gexf"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._open_nodes: list[int] = []
        self._is_of_nodes = False
        self._edge_type = self._title = ""
        self._titles: dict[str, str] = {}
        self._link_titles: dict[str, str] = {}
        self._defaults: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        builder = self.builder
        if tag == "edge":
            self.add_edge(attributes, is_arc=attributes.get("type", self._edge_type) == "directed")
            if "weight" in attributes:
                builder.describe_link({"weight": attributes["weight"]})
        elif tag == "node":
            node = self.add_node(attributes)
            self._open_nodes.append(node)
            if attributes.get("label") != attributes["id"]:
                builder.label(node, attributes.get("label"))
            builder.describe(node, self._defaults)
        elif tag == "attvalue":
            key, value = attributes.get("for", attributes.get("id", "")), attributes.get("value")
            if self.path[-2:-1] == ["edge"]:
                builder.describe_link({self._link_titles.get(key, key): value})
            elif self.path[-2:-1] == ["node"]:
                builder.describe(self._open_nodes[-1], {self._titles.get(key, key): value})
        elif tag == "attributes":
            self._is_of_nodes = attributes.get("class") == "node"
        elif tag == "attribute" and self._is_of_nodes:
            self._titles[attributes.get("id", "")] = self._title = attributes.get("title", attributes.get("id", ""))
        elif tag == "attribute":
            self._link_titles[attributes.get("id", "")] = attributes.get("title", "")
        elif tag == "default" and self._is_of_nodes:
            self.texts = []
        elif tag == "position" and self.path[-1] == "node":
            builder.place(self._open_nodes[-1], attributes.get("x"), attributes.get("y"))
        elif tag == "graph":
            self.graph_count += 1
            self._edge_type = attributes.get("defaultedgetype", "")
            builder.directed |= self._edge_type == "directed"
            if attributes.get("mode") == "dynamic":
                builder.notes.append("times ignored")

    def end(self, tag: str) -> None:
        if tag == "node":
            self._open_nodes.pop()
        elif tag == "default" and self.texts is not None:
            self._defaults[self._title], self.texts = "".join(self.texts), None
