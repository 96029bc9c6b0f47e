"""Reading a file in whichever format it has."""

from dataclasses import replace
from pathlib import Path
from typing import IO

from solvers.errors import InputError
from solvers.formats.common.options import ReadOptions
from solvers.formats.companions import open_links, read_node_file
from solvers.formats.kinds import format_of
from solvers.formats.tabular.node_details import with_node_table
from solvers.formats.tabular.points import points_in, table_of_points
from solvers.graph import Graph
from solvers.support.progress import Progress, silent


def read_network(file: IO[bytes], name: str, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    """Read a file in any format and packing. The graph's notes say how, and what was changed."""
    options = options or ReadOptions()
    progress("Reading the file", 0.0)
    try:
        document, packing, packed_nodes = open_links(file, name, options, progress)
        chosen = format_of(document)
        builder = chosen.read(document)
        notes = [f"Read as {chosen.title}{packing}", *document.notes]
        builder.warnings[:0] = document.warnings
        del document  # its text can be larger than the graph
        if builder.point_rows:
            graph = points_in(table_of_points(builder.point_rows, options), options, [*notes, *builder.notes])
            if options.nodes:
                raise InputError("a table of points takes no table of nodes; add those columns to it")
            return replace(graph, warnings=tuple(builder.warnings))
        graph = builder.graph(notes)
        if options.nodes:
            warnings: list[str] = []
            rows = read_node_file(options.nodes, options, progress, warnings)
            graph = replace(graph, warnings=(*graph.warnings, *warnings))
            return with_node_table(graph, Path(options.nodes.name).name, rows, is_required=True)
        if beside := builder.node_table or packed_nodes:
            return with_node_table(graph, *beside, is_required=False)
        return graph
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise


def read_path(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    try:
        with path.open("rb") as file:
            return read_network(file, path.name, options, progress)
    except OSError as error:
        raise InputError(f"cannot read {str(path)!r}: {error.strerror}") from None
