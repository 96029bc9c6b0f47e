"""From a SOURCE, the text that names a network, to its graph."""

import difflib
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, cast

from solvers.errors import InputError
from solvers.formats.common.options import NodeFile, ReadOptions
from solvers.formats.graphs.dashed import NamedLinks
from solvers.formats.reading import read_network, read_path
from solvers.graph import Graph
from solvers.networks.conversion import warn_caller
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS, ModelSpec
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.support import limits
from solvers.support.progress import Progress, silent

Source = str | os.PathLike[str] | IO[bytes] | IO[str]


def model_in(source: str) -> ModelSpec | None:
    """The model that a source names, if it names one."""
    kind, colon, _ = source.partition(":")
    if kind.strip().lower() in MODELS and (colon or not os.path.isfile(source)):  # noqa: PTH113
        return ModelSpec.parse(source)
    return None


def textbook_in(source: str) -> TextbookSpec | None:
    """The textbook graph that a source names, if it names one. Without a size, `grid` is the example."""
    kind, colon, _ = source.partition(":")
    return TextbookSpec.parse(source) if colon and kind.strip().lower() in FAMILIES else None


def links_in(source: str) -> NamedLinks | None:
    """The links of a source such as `links:a-b,b-c,d`."""
    kind, colon, links = source.partition(":")
    return NamedLinks.parse(links) if colon and kind.strip().lower() == "links" else None


def load(
    source: Source,
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    separator: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    member: str | int | None = None,
    missing: bool | None = None,
    nodes: Source | None = None,
) -> Graph:
    """Load a network: a path, an open file, an example's name, a model such as "er:n=1000,c=3", a textbook graph
    such as "cycle:n=12", or the links themselves, as in "links:a-b,b-c,d".

    A file's format, packing and encoding are told from its content, and `Graph.notes` says how it was
    read. Where the content is ambiguous, `InputError` names the option that settles it: `columns` are
    two titles or numbers from 1, `member` is a file in an archive, a sheet in a workbook or the number of a
    graph in a graph6 file, and `missing` says whether NA, - and the like mark a missing end. Lesser doubts are
    issued as warnings, and kept in `Graph.warnings`.

    `nodes` is a second file with a table of nodes, which adds isolated nodes, labels, coordinates and
    `Graph.attributes`.
    """
    options = ReadOptions.of(
        format=format, columns=columns, header=header, separator=separator, comments=comments, encoding=encoding,
        member=member, missing=missing, nodes=_node_file(nodes),
    )  # fmt: skip
    if isinstance(source, str):
        graph = load_source(source, options)
    elif isinstance(source, os.PathLike):
        graph = read_path(Path(source), options)
    elif _is_text(source):
        graph = read_network(io.BytesIO(_content(source)), _name(source), replace(options, encoding="utf-8"))
    else:
        graph = read_network(cast(IO[bytes], source), _name(source), options)
    warn_caller(graph)
    return graph


def _node_file(nodes: Source | None) -> NodeFile | str | os.PathLike[str] | None:
    if nodes is None or isinstance(nodes, str | os.PathLike):
        return nodes
    return NodeFile(_name(nodes), _content(nodes))


def _name(file: IO[Any]) -> str:
    return Path(str(getattr(file, "name", "the file"))).name


def _is_text(file: IO[Any]) -> bool:
    if not hasattr(file, "read"):
        raise InputError(f"expected a path, a name or an open file, not {type(file).__name__}")
    return isinstance(file.read(0), str)


def _content(file: IO[Any]) -> bytes:
    """What is left of an open file, as UTF-8 if it is open as text."""
    most = limits.UNPACKED_BYTES.value + 1
    try:
        return file.read(most).encode() if _is_text(file) else file.read(most)
    except UnicodeError as error:
        raise InputError(f"{_name(file)}: the text cannot be decoded ({error}); open the file as binary") from None


def load_source(source: str, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    """Load any source that is a text, with `-` for standard input. A file wins over an example of its name."""
    if source == "-":
        return read_network(sys.stdin.buffer, "standard input", options, progress)
    spec, textbook, links = model_in(source), textbook_in(source), links_in(source)
    # Unlike Path, os.path answers False for names that the system rejects.
    exists = os.path.exists(source)  # noqa: PTH110
    is_example = source.lower() in EXAMPLES and (not exists or Path(source).is_dir())
    if (spec or textbook or links or is_example) and options and options.given():
        raise InputError(f"{', '.join(options.given())} only applies to files, and {source!r} is not one")
    if spec:
        return spec.generate(progress)
    if textbook:
        progress("Building the graph", 0.0)
        return textbook.build()
    if links:
        return links.graph()
    if is_example:
        return EXAMPLES[source.lower()].load(progress)
    if not exists:
        if source.lower() in FAMILIES:
            TextbookSpec.parse(source)  # says how to give its size
        close = difflib.get_close_matches(source.lower(), EXAMPLES, n=1)
        hint = f"did you mean {close[0]}?" if close else "try karate or er:n=1000,c=3"
        raise InputError(f"{source!r} is not a file, an example or a model; {hint}")
    return read_path(Path(source), options, progress)
