"""From a SOURCE, the text that names a network, to its graph."""

import difflib
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.options import NodeFile, ReadOptions
from solvers.formats.graphs.dashed import NamedLinks
from solvers.formats.reading import read_network, read_path
from solvers.graph import Graph, Reading
from solvers.measures import Reach
from solvers.networks.conversion import as_points, warn_caller
from solvers.networks.examples import EXAMPLES
from solvers.networks.linking import Source, adding_sites, linked_from, within_reach
from solvers.networks.models import MODELS, ModelSpec
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.networks.town import USUAL_REACH
from solvers.support import limits
from solvers.support.progress import Progress, silent

Origin = str | os.PathLike[str] | IO[bytes] | IO[str]
_MOST_BYTES_KEPT = 2**22
"""A file up to this size stays in memory with its network, so that its values outlive the file."""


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


def spells_links(source: str) -> bool:
    """Whether a source is meant as one such as `links:a-b,b-c,d`, even if its links cannot be read."""
    kind, colon, _ = source.partition(":")
    return bool(colon) and kind.strip().lower() == "links"


def links_in(source: str) -> NamedLinks | None:
    return NamedLinks.parse(source.partition(":")[2]) if spells_links(source) else None


def load(
    source: Origin,
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    separator: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    member: str | int | None = None,
    missing: bool | None = None,
    nodes: Origin | None = None,
    values: str | int | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
    radius: float | str | None = None,
    two_mode: bool = False,
    sites: Origin | None = None,
    decimal: str | None = None,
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

    The remaining options say how near is near enough, as they do for `solve`, which can also take them later.
    A table of points needs its `radius` here.
    """
    options = ReadOptions.of(
        format=format, columns=columns, header=header, separator=separator, comments=comments, encoding=encoding,
        member=member, missing=missing, nodes=_node_file(nodes), sites=_node_file(sites),
    )  # fmt: skip
    reach: dict[str, Any] = {
        "values": values, "at_least": at_least, "at_most": at_most, "radius": radius, "two_mode": two_mode,
        "decimal": decimal,
    }  # fmt: skip
    try:
        if isinstance(source, str):
            graph = load_source(source, options, **reach)
        elif isinstance(source, os.PathLike):
            graph = load_file(Path(source), "", options, Reach().changed(**reach))
        else:
            options = replace(options, encoding="utf-8") if _is_text(source) else options
            graph = load_file(_content(source), _name(source), options, Reach().changed(**reach))
    except ChoiceNeeded as question:
        question.add_note(f"Answer with solvers.load(…, {question.option}=…).")
        raise
    warn_caller(graph.warnings)
    return graph


def load_file(file: Path | bytes, name: str, options: ReadOptions, reach: Reach, progress: Progress = silent) -> Graph:
    """Without a reach, the values are left in the file, which is read again if one is asked for later."""
    with suppress(OSError):  # reading it says what is wrong
        if isinstance(file, Path) and file.is_file() and file.stat().st_size <= _MOST_BYTES_KEPT:
            name, file = file.name, file.read_bytes()
    source: Reading = Source(partial(_read, file, name, options))
    if options.sites:
        source = adding_sites(source, sites_in(options.sites, progress))
    if reach or options.sites or options.format == "points":
        return linked_from(source, reach, progress)
    return replace(_read(file, name, options, None, progress), source=source)


def _read(file: Path | bytes, name: str, options: ReadOptions, reach: Reach | None, progress: Progress) -> Graph:
    options = replace(options, reach=reach)
    if isinstance(file, Path):
        return read_path(file, options, progress)
    return read_network(io.BytesIO(file), name, options, progress)


def sites_in(given: Any, progress: Progress = silent) -> Graph:
    """The points of a file, or of a Python object."""
    if isinstance(given, str | os.PathLike):
        given = NodeFile(os.fspath(given))
    if not isinstance(given, NodeFile):
        return as_points(given)
    file = Path(given.name) if given.content is None else given.content
    for member in (None, "sites"):
        try:
            return _read(file, given.name, ReadOptions(format="points", member=member), None, progress)
        except ChoiceNeeded as question:
            if question.option != "member":
                raise
    raise InputError(f"{Path(given.name).name} holds several tables; call the sheet with the sites 'sites'")


def _node_file(nodes: Origin | None) -> NodeFile | str | os.PathLike[str] | None:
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


def load_source(source: str, options: ReadOptions | None = None, progress: Progress = silent, **given: Any) -> Graph:
    """Load any source that is a text, with `-` for standard input. A file wins over an example of its name.

    `given` are the options of a `Reach`.
    """
    options, reach = options or ReadOptions(), Reach().changed(**given)
    if source == "-":
        if reach or options.sites or options.format == "points":
            return load_file(_content(sys.stdin.buffer), "standard input", options, reach, progress)
        return read_network(sys.stdin.buffer, "standard input", options, progress)
    spec, textbook, links = model_in(source), textbook_in(source), links_in(source)
    # Unlike Path, os.path answers False for names that the system rejects.
    exists = os.path.exists(source)  # noqa: PTH110
    is_example = source.lower() in EXAMPLES and (not exists or Path(source).is_dir())
    example = EXAMPLES[source.lower()] if is_example else None
    if example and example.points and options.given().keys() <= {"sites"}:
        points = adding_sites(example.points, sites_in(options.sites)) if options.sites else example.points
        return linked_from(points, USUAL_REACH.changed(**given), progress)
    if (spec or textbook or links or example) and options.given():
        raise InputError(f"{', '.join(options.given())} only applies to files, and {source!r} is not one")
    if spec:
        return within_reach(spec.generate(progress), reach)
    if textbook:
        progress("Building the graph", 0.0)
        return within_reach(textbook.build(), reach)
    if links:
        return within_reach(links.graph(), reach)
    if example:
        return example.within(reach, progress)
    if not exists:
        if source.lower() in FAMILIES:
            TextbookSpec.parse(source)  # says how to give its size
        close = difflib.get_close_matches(source.lower(), EXAMPLES, n=1)
        hint = f"did you mean {close[0]}?" if close else "try karate or er:n=1000,c=3"
        raise InputError(f"{source!r} is not a file, an example or a model; {hint}")
    return load_file(Path(source), "", options, reach, progress)
