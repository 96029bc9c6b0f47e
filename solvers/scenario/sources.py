"""From a SOURCE, the text that names a network, to its graph."""

import difflib
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from solvers.errors import Doubt, InputError, answered_by_keywords
from solvers.formats.common.options import READ_OPTIONS, NodeFile, ReadOptions, about_table
from solvers.formats.graphs.dashed import NamedLinks
from solvers.formats.objects.conversion import read_object
from solvers.formats.reading import read_network, read_path
from solvers.graph import Graph, settled
from solvers.measures import Reach
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS, ModelSpec
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.networks.town import USUAL_REACH
from solvers.scenario.linking import Source, linked_from, plain_network, within_reach
from solvers.support import limits
from solvers.support.progress import Progress, silent

NETWORK_OPTIONS = (*READ_OPTIONS, *Reach.OPTIONS)
"""All the keywords that say how a network is read and linked."""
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
    where: str | Sequence[str] | None = None,
    no_link: float | Sequence[float] | None = None,
    merge_names: bool | None = None,
    fill_down: bool | None = None,
    name_column: str | Sequence[str] | None = None,
    node_member: str | None = None,
    ways: str | None = None,
    axes: str | None = None,
    accept: str | Sequence[str] | None = None,
) -> Graph:
    """Load a network: a path, an open file, an example's name, a model such as "er:n=1000,c=3", a textbook graph
    such as "cycle:n=12", or the links themselves, as in "links:a-b,b-c,d".

    A file's format, packing and encoding are told from its content, and `Graph.notes` says how it was read. If the
    content has several plausible readings, `InputError` asks, and its `answers` hold the keywords for each. A question
    that a later threshold or direction could settle is asked by the function that uses the network.

    `columns` hold the ends, by title or from 1. `member` is a file in an archive, a sheet in a workbook or the number
    of a graph, and `missing` says whether NA, - and the like mark a missing end. `where` picks rows, as in "status=1"
    or "status!=closed". `no_link` is a value that stands for no link. `merge_names` makes one node of Ash and ash.
    `accept` names checks whose data is to be read as it stands. The manual's chapter on files has the others.

    `nodes` is a second file with a table of nodes, which adds isolated nodes, labels, coordinates and
    `Graph.attributes`.

    `values`, `at_least`, `at_most`, `radius`, `two_mode` and `sites` say how near is near enough, as they do for
    `solve`, which can also take them later. A table of points needs its `radius` here.

    >>> solvers.load("cycle:n=12").link_count
    12
    >>> import io
    >>> graph = solvers.load(io.StringIO("from,to,score\\na,b,900\\nb,c,100"), at_least=700)
    >>> graph.node_count, graph.link_count
    (3, 1)
    """
    given = {name: value for name, value in locals().items() if name in NETWORK_OPTIONS}
    with answered_by_keywords(given):
        options, reach = _split(given | {"nodes": _node_file(nodes), "sites": _node_file(sites)})
        if isinstance(source, str):
            graph = load_source(source, options, **reach)
        elif isinstance(source, os.PathLike):
            graph = load_file(Path(source), "", options, Reach().changed(**reach))
        else:
            options = replace(options, encoding="utf-8") if _is_text(source) else options
            graph = load_file(_content(source), _name(source), options, Reach().changed(**reach))
        if graph.reach.limits:
            settled(graph, directed=True)
    warn_caller(graph.warnings)
    return graph


def _split(given: dict[str, Any]) -> tuple[ReadOptions, dict[str, Any]]:
    """The reading options, and those of the reach."""
    if unknown := given.keys() - set(NETWORK_OPTIONS):
        raise InputError(f"there is no option {min(unknown)!r} for reading a network")
    reach = {name: value for name, value in given.items() if name in Reach.OPTIONS}
    return ReadOptions.of(**{name: given[name] for name in given.keys() - reach.keys()}), reach


def warn_caller(texts: Sequence[str]) -> None:
    """Issue these warnings at the line that called the public function which calls this."""
    for text in texts:
        warnings.warn(text, stacklevel=3)


def as_graph(network: Any, sites: Any = None, **given: Any) -> Graph:
    """For a public function's argument, which is only read. `given` are `NETWORK_OPTIONS`, and `sites` are points."""
    if isinstance(network, str | os.PathLike):
        raise InputError("expected a network; to read a file, an example or a model, use solvers.load")
    options, reach = _split(given)
    if options.nodes:
        raise InputError("a table of nodes is read with its links, by solvers.load")
    if getattr(network, "crs", None) and getattr(sites, "crs", None):
        sites = sites.to_crs(network.crs)
    points = None if sites is None else sites_in(sites, replace(options, reach=Reach().changed(**reach)))
    if not isinstance(network, Graph):
        source = Source(
            partial(read_object, list(network) if isinstance(network, Iterator) else network), options, points
        )
        graph = linked_from(source, Reach().changed(**reach))
        is_measured = graph.reach or graph.value_titles or graph.doubts
        return graph if is_measured else replace(graph, source=None)
    if not (points or options.given()):
        return within_reach(network, network.reach.changed(**reach))
    if not isinstance(old := network.source, Source):
        raise InputError(f"{next(iter(options.given()), 'sites')} goes with a table, and this network is none")
    source = Source(old.read, old.options.changed(**options.given()), points or old.sites)
    return linked_from(source, network.reach.changed(**reach))


def as_plain_graph(network: Any, given: dict[str, Any]) -> Graph:
    """For a public function that knows only the plain problem."""
    with answered_by_keywords(given):
        return plain_network(as_graph(network, **given))


def load_file(file: Path | bytes, name: str, options: ReadOptions, reach: Reach, progress: Progress = silent) -> Graph:
    """Without a reach, the values are left in the file, which is read again if one is asked for later."""
    with suppress(OSError):  # reading it says what is wrong
        if isinstance(file, Path) and file.is_file() and file.stat().st_size <= _MOST_BYTES_KEPT:
            name, file = file.name, file.read_bytes()
    sites = sites_in(options.sites, replace(options, reach=reach), progress) if options.sites else None
    return linked_from(Source(partial(_read, file, name), options, sites), reach, progress)


def _read(file: Path | bytes, name: str, options: ReadOptions, progress: Progress) -> Graph:
    if isinstance(file, Path):
        return read_path(file, options, progress)
    return read_network(io.BytesIO(file), name, options, progress)


def sites_in(given: Any, options: ReadOptions, progress: Progress = silent) -> Graph:
    """The points of a file, or of a Python object. `options` are those of the clients."""
    given = NodeFile(os.fspath(given)) if isinstance(given, str | os.PathLike) else given
    own = options.for_table("sites")
    with about_table("sites"):
        if not isinstance(given, NodeFile):
            return given if isinstance(given, Graph) else read_object(given, own)
        file = Path(given.name) if given.content is None else given.content
        try:
            return _read(file, given.name, own, progress)
        except Doubt as doubt:
            if not (members := [each["keywords"]["member"] for each in doubt.answers if "member" in each["keywords"]]):
                raise
        if "sites" not in (str(member).lower() for member in members):
            raise InputError(f"{Path(given.name).name} holds several tables; call the sheet with the sites 'sites'")
        return _read(file, given.name, replace(own, member="sites"), progress)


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
        return load_file(_content(sys.stdin.buffer), "standard input", options, reach, progress)
    spec, textbook, links = model_in(source), textbook_in(source), links_in(source)
    # Unlike Path, os.path answers False for names that the system rejects.
    exists = os.path.exists(source)  # noqa: PTH110
    is_example = source.lower() in EXAMPLES and (not exists or Path(source).is_dir())
    example = EXAMPLES[source.lower()] if is_example else None
    if example and example.points and (options.sites or not options.given()):
        sites = sites_in(options.sites, replace(options, reach=reach)) if options.sites else None
        return linked_from(Source(example.points, sites=sites), USUAL_REACH.changed(**given), progress)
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
