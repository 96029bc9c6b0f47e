"""Reading a file in whichever format it has."""

from pathlib import Path
from typing import IO

from solvers.errors import InputError
from solvers.formats.document import Document
from solvers.formats.kinds import ENDINGS, format_of
from solvers.formats.options import ReadOptions
from solvers.formats.unpacking import unpack
from solvers.graph import Graph
from solvers.support.progress import Progress, silent


def read_network(file: IO[bytes], name: str, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    """Read a file in any format and packing. The graph's notes say how, and what was changed."""
    options = options or ReadOptions()
    progress("Reading the file", 0.0)
    try:
        unpacked = unpack(file, name, options.member, ENDINGS, progress)
        document = Document(unpacked, options, progress)
        chosen = format_of(document)
        builder = chosen.read(document)
        packing = f" ({unpacked.name}, unpacked from {' and '.join(unpacked.layers)})" if unpacked.layers else ""
        notes = [f"Read as {chosen.title}{packing}", *document.notes]
        del document  # its text can be larger than the graph
        return builder.graph(notes)
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise


def read_path(path: Path, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    try:
        with path.open("rb") as file:
            return read_network(file, path.name, options, progress)
    except OSError as error:
        raise InputError(f"cannot read {str(path)!r}: {error.strerror}") from None
