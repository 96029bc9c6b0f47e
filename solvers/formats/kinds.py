"""The table of formats, and telling which one a file has."""

from collections.abc import Callable
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.formats import (
    dimacs,
    dot,
    gexf,
    gml,
    graphml,
    matrix_market,
    metis,
    node_link,
    pajek,
    sif,
    tables,
    workbook,
)
from solvers.formats.builder import Builder
from solvers.formats.document import Document
from solvers.formats.xml_stream import root_of


@dataclass(frozen=True)
class Format:
    title: str
    read: Callable[[Document], Builder]
    recognises: Callable[[Document], bool]
    endings: str
    insists: bool = False
    """Whether its ending alone is enough, so that a damaged file is refused and not read as an edge list."""


# The first to recognise the content reads it, so the formats with the plainest marks come first.
FORMATS = {
    "xlsx": Format("an Excel workbook", workbook.read, workbook.recognises, ".xlsx .xlsm"),
    "graphml": Format("GraphML", graphml.read, graphml.recognises, ".graphml .graphmlz", insists=True),
    "gexf": Format("GEXF", gexf.read, gexf.recognises, ".gexf", insists=True),
    "json": Format("JSON", node_link.read, node_link.recognises, ".json .cyjs", insists=True),
    "dot": Format("DOT", dot.read, dot.recognises, ".dot .gv", insists=True),
    "gml": Format("GML", gml.read, gml.recognises, ".gml", insists=True),
    "mtx": Format("Matrix Market", matrix_market.read, matrix_market.recognises, ".mtx"),
    "pajek": Format("Pajek", pajek.read, pajek.recognises, ".net .paj", insists=True),
    "dimacs": Format("PACE or DIMACS", dimacs.read, dimacs.recognises, ".gr .col .clq .dimacs", insists=True),
    "metis": Format("METIS", metis.read, metis.recognises, ".graph .metis"),
    "sif": Format("SIF", sif.read, sif.recognises, ".sif"),
    "adjlist": Format("lists of neighbours", tables.read_neighbour_lists, lambda _: False, ".adjlist", insists=True),
    "matrix": Format("a table", tables.read_matrix, lambda _: False, ""),
    "edges": Format("a table", tables.read, lambda _: False, ".txt .csv .tsv .edges .edgelist .el .ncol"),
}
ENDINGS = {ending: name for name, each in FORMATS.items() for ending in each.endings.split()}
# Text of these kinds would otherwise pass for a list of links with odd names.
_OTHER_KINDS = {
    "nodedef>": "GDF",
    "(tlp": "Tulip",
    "dl n": "UCINET DL",
    "dl\nn": "UCINET DL",
    "*node data": "VNA",
    "leda.graph": "LEDA",
    "@nodes": "LEMON",
    "%pdf": "PDF",
    "{\\rtf": "rich text",
    "version https://git-lfs": "a Git LFS pointer",
}


def format_of(document: Document) -> Format:
    if wanted := document.options.format:
        name = ENDINGS.get(f".{wanted.lower()}", "dimacs" if wanted.lower() == "pace" else wanted.lower())
        if name not in FORMATS:
            raise InputError(f"there is no format {wanted!r}; choose from {', '.join(FORMATS)}")
        return FORMATS["xlsx" if document.is_workbook else name]
    if not document.head.strip() and not document.data.strip():
        raise InputError("the file is empty")
    for each in FORMATS.values():
        if each.recognises(document):
            return each
    _refuse_other_kinds(document)
    hinted = FORMATS[ENDINGS.get(document.ending, "edges")]
    # A plain list of links is often saved under another format's ending.
    is_plain_list = all(
        len(line.split()) == 2 and line.replace(" ", "").isalnum() for line in document.head.split("\n")[:50] if line
    )
    return hinted if hinted.insists and (not is_plain_list or document.ending == ".adjlist") else FORMATS["edges"]


def _refuse_other_kinds(document: Document) -> None:
    start = document.head.lstrip().lower()
    if start.startswith(("<?xml", "<!doctype", "<html")):
        root = root_of(document)
        raise InputError(f"this is {'a web page' if root == 'html' else 'XML'}, but neither GraphML nor GEXF")
    for mark, kind in _OTHER_KINDS.items():
        if start.startswith(mark):
            raise InputError(f"this is {kind}, which is not read; export the network as GraphML or a list of links")
