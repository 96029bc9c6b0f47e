"""Reading a file in whichever format it has."""

from dataclasses import replace
from pathlib import Path
from typing import IO

from solvers.errors import InputError, prefixed
from solvers.formats.common.options import ReadOptions, about_table
from solvers.formats.companions import open_links, read_node_file
from solvers.formats.kinds import format_of
from solvers.formats.tabular.node_table import with_node_table
from solvers.graph import Graph
from solvers.support.progress import Progress, silent


def read_network(file: IO[bytes], name: str, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    """Read a file in any format and packing. The graph's notes say how, and what was changed."""
    options = options or ReadOptions()
    progress("Reading the file", 0.0)
    with prefixed(name):
        document, packing, packed_nodes = open_links(file, name, options, progress)
        chosen = format_of(document)
        builder, warnings = chosen.read(document), tuple(document.warnings)
        del document  # its text can be larger than the graph
        graph = replace(builder.graph([f"Read as {chosen.title}{packing}"]), warnings=warnings)
        if options.nodes and graph.points:
            raise InputError("a table of points takes no table of nodes; add those columns to it")
        if options.nodes:
            with about_table("nodes"):
                rows = read_node_file(options.nodes, options.for_table("nodes"), progress)
            return with_node_table(graph, Path(options.nodes.name).name, rows, options)
        beside = builder.node_table or packed_nodes
        return with_node_table(graph, *beside, options) if beside and not graph.points else graph


def read_path(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    try:
        with path.open("rb") as file:
            return read_network(file, path.name, options, progress)
    except OSError as error:
        raise InputError(f"cannot read {str(path)!r}: {error.strerror}") from None
