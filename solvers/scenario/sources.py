"""What a scenario's network is made of: a model, a textbook graph, an example, a drawing, a file or a Python object."""

import difflib
import io
import os
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from solvers.errors import Doubt, InputError
from solvers.formats.common.options import DataFile, ReadOptions, about_table
from solvers.formats.graphs.dashed import NamedLinks
from solvers.formats.objects.conversion import read_object
from solvers.formats.reading import read_network, read_path
from solvers.graph import Graph
from solvers.networks.examples import EXAMPLES, Example
from solvers.networks.models import MODELS, ModelSpec
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.scenario.drawing import Drawing
from solvers.scenario.linking import Reader, linked_from, within_reach
from solvers.scenario.points import with_sites
from solvers.support import limits
from solvers.support.progress import Progress, silent

STANDARD_INPUT, PASTED = "standard input", "Pasted links"
_MOST_BYTES_KEPT = 2**22
"""A file up to this size stays in memory with its network, so that its values outlive the file."""


@dataclass(frozen=True, eq=False)
class PythonObject:
    """A `Graph`, or a graph, table or array of another library. It is only read."""

    value: Any
    title: str = "Your network"


Adjustable = ModelSpec | TextbookSpec
Public = Adjustable | Example
"""A source that anybody can make again from its name, which `str` gives."""
Source = Public | Drawing | DataFile | PythonObject


def spells_links(text: str) -> bool:
    """Whether a text is meant as one such as `links:a-b,b-c,d`, even if its links cannot be read."""
    kind, colon, _ = text.partition(":")
    return bool(colon) and kind.strip().lower() == "links"


def named_source(text: str) -> Public | Drawing | None:
    """What a text names other than a file. This is all that a link or a scenario file may name."""
    kind, colon, rest = text.partition(":")
    if spells_links(text):
        links = NamedLinks.parse(rest)
        return Drawing(links, None if links.names else ())
    if kind.strip().lower() in MODELS:
        return ModelSpec.parse(text)
    # Without a size, `grid` is the example.
    return TextbookSpec.parse(text) if colon and kind.strip().lower() in FAMILIES else EXAMPLES.get(text.lower())


def source_in(given: str | os.PathLike[str] | IO[bytes] | IO[str]) -> Source:
    """A path, an open file, or any SOURCE, where `-` is standard input. A file wins over a bare name."""
    if isinstance(given, os.PathLike):
        return DataFile(os.fspath(given))
    if not isinstance(given, str):
        return open_file(given)
    if given == "-":
        return replace(open_file(sys.stdin.buffer), name=STANDARD_INPUT)
    # Unlike Path, os.path answers False for names that the system rejects.
    exists = os.path.exists(given)  # noqa: PTH110
    if (":" in given or not exists or Path(given).is_dir()) and (named := named_source(given)):
        return named
    if not exists:
        if given.lower() in FAMILIES:
            TextbookSpec.parse(given)  # says how to give its size
        close = difflib.get_close_matches(given.lower(), EXAMPLES, n=1)
        hint = f"did you mean {close[0]}?" if close else "try karate or er:n=1000,c=3"
        raise InputError(f"{given!r} is not a file, an example or a model; {hint}")
    return DataFile(given)


def is_text(file: IO[Any]) -> bool:
    if not hasattr(file, "read"):
        raise InputError(f"expected a path, a name or an open file, not {type(file).__name__}")
    return isinstance(file.read(0), str)


def open_file(file: IO[Any]) -> DataFile:
    """What is left of an open file, as UTF-8 if it is open as text."""
    name, most = Path(str(getattr(file, "name", "the file"))).name, limits.UNPACKED_BYTES.value + 1
    try:
        return DataFile(name, file.read(most).encode() if is_text(file) else file.read(most))
    except UnicodeError as error:
        raise InputError(f"{name}: the text cannot be decoded ({error}); open the file as binary") from None


def with_content(file: DataFile) -> DataFile:
    """Read into memory, and named without its folder."""
    if file.content is not None:
        return file
    try:
        with Path(file.name).open("rb") as stream:
            return open_file(stream)
    except OSError as error:
        raise InputError(f"cannot read {file.name!r}: {error.strerror}") from None


def network_of(source: Source, options: ReadOptions, sites: Any, progress: Progress) -> Graph:
    """Without a reach, a file's values are left in it, and it is read again if one is asked for later."""
    reach, given = options.reach, source.value if isinstance(source, PythonObject) else None
    if getattr(given, "crs", None) and getattr(sites, "crs", None):
        sites = sites.to_crs(given.crs)  # type: ignore[union-attr]
    points = None if sites is None else _sites_in(sites, options, progress)
    asked = [*options.given(), *["sites"] * (sites is not None)]
    if isinstance(source, DataFile):
        with suppress(OSError):  # reading it says what is wrong
            if (
                source.content is None
                and (path := Path(source.name)).is_file()
                and path.stat().st_size <= _MOST_BYTES_KEPT
            ):
                source = with_content(source)
        return linked_from(Reader(partial(_read, source), options, points), reach, progress)
    if isinstance(source, PythonObject):
        if options.nodes:
            raise InputError("a table of nodes is read with its links, by solvers.load")
        if not isinstance(given, Graph):
            graph = linked_from(Reader(partial(read_object, given), options, points), reach, progress)
            return graph if graph.reach or graph.value_titles or graph.doubts else replace(graph, source=None)
        if not asked:
            return within_reach(given, reach, progress)
        if not isinstance(old := given.source, Reader):
            raise InputError(f"“{asked[0]}” goes with a table, and this network is none")
        return linked_from(Reader(old.read, old.options.merged(options), points or old.sites), reach, progress)
    if asked and not (points and isinstance(source, Example) and source.usual_radius):
        raise InputError(f"“{asked[0]}” only applies to files, and {str(source)!r} is not one")
    if isinstance(source, Example) and source.read:
        return linked_from(Reader(partial(_read_example, source), sites=points), reach, progress)
    return within_reach(source.generate(progress), reach)


def _read(file: DataFile, options: ReadOptions, progress: Progress) -> Graph:
    if file.content is None:
        return read_path(Path(file.name), options, progress)
    return read_network(io.BytesIO(file.content), file.name, options, progress)


def _read_example(example: Example, options: ReadOptions, progress: Progress) -> Graph:
    assert example.read
    graph = example.read(options)
    return with_sites(graph, example.sites()) if example.sites and options.reach.two_mode else graph


def _sites_in(given: Any, options: ReadOptions, progress: Progress = silent) -> Graph:
    """The points of a file, or of a Python object. `options` are those of the clients."""
    own = options.for_table("sites")
    with about_table("sites"):
        if not isinstance(given, DataFile):
            return given if isinstance(given, Graph) else read_object(given, own)
        try:
            return _read(given, own, progress)
        except Doubt as doubt:
            if not (members := [each["keywords"]["member"] for each in doubt.answers if "member" in each["keywords"]]):
                raise
        if "sites" not in (str(member).lower() for member in members):
            raise InputError(f"{given.title} holds several tables; call the sheet with the sites 'sites'")
        return _read(given, replace(own, member="sites"), progress)
