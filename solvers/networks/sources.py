"""From a SOURCE, the text that names a network, to its graph."""

import difflib
import os
import sys
from pathlib import Path

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS, ModelSpec
from solvers.progress import Progress, silent


def model_in(source: str) -> ModelSpec | None:
    """The model that a source names, if it names one."""
    kind, colon, _ = source.partition(":")
    if kind.strip().lower() in MODELS and (colon or not os.path.isfile(source)):  # noqa: PTH113
        return ModelSpec.parse(source)
    return None


def load_source(source: str, progress: Progress = silent) -> Graph:
    """Load a model, a file, standard input (`-`) or an example. A file wins over an example of its name."""
    if spec := model_in(source):
        return spec.generate(progress)
    # Unlike Path, os.path answers False for names that the system rejects.
    is_file = os.path.exists(source) and not os.path.isdir(source)  # noqa: PTH110, PTH112
    if not is_file and source.lower() in EXAMPLES:
        return EXAMPLES[source.lower()].build()

    from solvers.networks.formats import read_network  # models and examples start faster without it

    if source == "-":
        return read_network(sys.stdin.buffer, "standard input", progress)
    try:
        with Path(source).open("rb") as file:
            return read_network(file, Path(source).name, progress)
    except FileNotFoundError:
        close = difflib.get_close_matches(source.lower(), EXAMPLES, n=1)
        hint = f"did you mean {close[0]}?" if close else "try karate or er:n=1000,c=3"
        raise InputError(f"{source!r} is not a file, an example or a model; {hint}") from None
    except OSError as error:
        raise InputError(f"cannot read {source!r}: {error.strerror}") from None
