"""From a SOURCE, the text that names a network, to its graph."""

import difflib
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from solvers.errors import InputError
from solvers.formats.options import ReadOptions
from solvers.formats.reading import read_network, read_path
from solvers.graph import Graph
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS, ModelSpec
from solvers.support.progress import Progress, silent


def model_in(source: str) -> ModelSpec | None:
    """The model that a source names, if it names one."""
    kind, colon, _ = source.partition(":")
    if kind.strip().lower() in MODELS and (colon or not os.path.isfile(source)):  # noqa: PTH113
        return ModelSpec.parse(source)
    return None


def load(
    source: str | os.PathLike[str] | IO[bytes],
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    separator: str | None = None,
    comments: bool | None = None,
    encoding: str | None = None,
    member: str | None = None,
) -> Graph:
    """Load a network: a path, an open binary file, an example's name, or a model such as "er:n=1000,c=3".

    A file's format, packing and encoding are told from its content, and `Graph.notes` says how it was
    read. Where the content is ambiguous, `InputError` names the option that settles it: `columns` are
    two titles or numbers from 1, and `member` is a file in an archive or a sheet in a workbook.
    """
    options = ReadOptions.of(
        format=format, columns=columns, header=header, separator=separator, comments=comments, encoding=encoding,
        member=member,
    )  # fmt: skip
    if isinstance(source, str):
        return load_source(source, options)
    if isinstance(source, os.PathLike):
        return read_path(Path(source), options)
    return read_network(source, Path(str(getattr(source, "name", "the file"))).name, options)


def load_source(source: str, options: ReadOptions | None = None, progress: Progress = silent) -> Graph:
    """Load a model, a file, standard input (`-`) or an example. A file wins over an example of its name."""
    if source == "-":
        return read_network(sys.stdin.buffer, "standard input", options, progress)
    spec = model_in(source)
    # Unlike Path, os.path answers False for names that the system rejects.
    exists = os.path.exists(source)  # noqa: PTH110
    is_example = source.lower() in EXAMPLES and (not exists or Path(source).is_dir())
    if (spec or is_example) and options and options.given():
        raise InputError(f"{', '.join(options.given())} only applies to files, and {source!r} is not one")
    if spec:
        return spec.generate(progress)
    if is_example:
        return EXAMPLES[source.lower()].load(progress)
    if not exists:
        close = difflib.get_close_matches(source.lower(), EXAMPLES, n=1)
        hint = f"did you mean {close[0]}?" if close else "try karate or er:n=1000,c=3"
        raise InputError(f"{source!r} is not a file, an example or a model; {hint}")
    return read_path(Path(source), options, progress)
