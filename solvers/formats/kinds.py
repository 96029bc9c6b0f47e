"""The table of formats, and detecting which one a file has."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from solvers.errors import InputError
from solvers.formats.common import other_formats
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document
from solvers.formats.graphs import (
    cx,
    dashed,
    dimacs,
    dot,
    geojson,
    gml,
    graph6,
    mat,
    matpower,
    matrix_market,
    metis,
    node_link,
    npz,
    pajek,
    sif,
)
from solvers.formats.graphs.gexf import Gexf
from solvers.formats.graphs.graphml import GraphMl
from solvers.formats.graphs.xml_stream import root_of
from solvers.formats.tabular import points, tables, workbook
from solvers.formats.tabular.table import Table


@dataclass(frozen=True)
class Format:
    title: str
    read: Callable[[Document], Builder]
    recognises: Callable[[Document], bool]
    endings: str
    insists: bool = False
    """Whether its ending alone is enough, so that a damaged file is refused and not read as an edge list."""
    is_binary: bool = False


def _read_geojson(document: Document) -> Builder:
    rows = geojson.point_rows(node_link.parsed(document))
    options = replace(document.options, header=True, comments=False, columns=None)
    return points.read_points(Table(rows.__iter__, "cells", options))


# The first to recognise the content reads it, so the formats with the plainest marks come first.
FORMATS = {
    "xlsx": Format("an Excel workbook", workbook.read, workbook.recognises, ".xlsx .xlsm", is_binary=True),
    "npz": Format("a SciPy or NumPy file", npz.read, npz.recognises, ".npz .npy", insists=True, is_binary=True),
    "mat": Format("a MATLAB file", mat.read, mat.recognises, ".mat", is_binary=True),
    "graphml": Format("GraphML", GraphMl.read, GraphMl.recognises, ".graphml .graphmlz", insists=True),
    "gexf": Format("GEXF", Gexf.read, Gexf.recognises, ".gexf", insists=True),
    "cx": Format("Cytoscape CX", cx.read, cx.recognises, ".cx .cx2", insists=True),
    "geojson": Format("GeoJSON", _read_geojson, geojson.recognises, ".geojson"),
    "json": Format("JSON", node_link.read, node_link.recognises, ".json .cyjs", insists=True),
    "dot": Format("DOT", dot.read, dot.recognises, ".dot .gv", insists=True),
    "gml": Format("GML", gml.read, gml.recognises, ".gml", insists=True),
    "mtx": Format("Matrix Market", matrix_market.read, matrix_market.recognises, ".mtx"),
    "pajek": Format("Pajek", pajek.read, pajek.recognises, ".net .paj", insists=True),
    "matpower": Format("a MATPOWER case", matpower.read, matpower.recognises, ".m", insists=True),
    "graph6": Format("graph6 or sparse6", graph6.read, graph6.recognises, ".g6 .s6", insists=True),
    "dimacs": Format("PACE or DIMACS", dimacs.read, dimacs.recognises, ".gr .col .clq .dimacs", insists=True),
    "metis": Format("METIS", metis.read, metis.recognises, ".graph .metis"),
    "dashed": Format("links written as a-b", dashed.read, dashed.recognises, ""),
    "sif": Format("SIF", sif.read, sif.recognises, ".sif"),
    "adjlist": Format("lists of neighbours", tables.read_neighbour_lists, lambda _: False, ".adjlist", insists=True),
    "matrix": Format("a table", tables.read, lambda _: False, ""),
    "points": Format("a table", tables.read, lambda _: False, ""),
    "bipartite": Format("a table", tables.read, lambda _: False, ""),
    "edges": Format("a table", tables.read, lambda _: False, ".txt .csv .tsv .edges .edgelist .el .ncol"),
}
ENDINGS = {ending: name for name, each in FORMATS.items() for ending in each.endings.split()}
_OTHER_NAMES = {"pace": "dimacs", "sparse6": "graph6"}


def format_of(document: Document) -> Format:
    named = _named(document.options.format) if document.options.format else None
    # No option makes text of a binary file.
    for each in FORMATS.values():
        if each.is_binary and each.recognises(document):
            return each
    other_formats.refuse_binary(document.first_bytes, document.ending)
    if named and not (named is FORMATS["points"] and geojson.recognises(document)):
        return named
    if not document.head.strip() and not document.data.strip():
        raise InputError("the file is empty")
    for each in FORMATS.values():
        if each.recognises(document):
            return each
    other_formats.refuse_text(document.head, root_of(document))
    # A plain list of links is often saved under another format's ending.
    lines = filter(None, document.head.split("\n")[:50])
    is_plain_list = all(len(line.split()) == 2 and line.replace(" ", "").isalnum() for line in lines)
    if not is_plain_list:
        other_formats.refuse_ending(document.ending)
    hinted = FORMATS[ENDINGS.get(document.ending, "edges")]
    return hinted if hinted.insists and (not is_plain_list or document.ending == ".adjlist") else FORMATS["edges"]


def _named(wanted: str) -> Format:
    name = ENDINGS.get(f".{wanted.lower()}") or _OTHER_NAMES.get(wanted.lower(), wanted.lower())
    if name not in FORMATS:
        raise InputError(f"there is no format {wanted!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[name]
