"""`--output` and the flags that go with it."""

import argparse
import sys
from functools import partial
from pathlib import Path

import numpy as np

from explorer.cli import flags, terminal
from explorer.exports.kinds import EXPORTS, Export, export_for, write_whole
from explorer.exports.sets import loading_code
from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.runs.run import TIME_LIMIT, Recording, checked_options
from solvers.support.parameters import Parameter

_LEVEL = Parameter("level", "Level", "", 0, low=0)


def add_output(parser: argparse.ArgumentParser, default_level: int) -> None:
    endings = ", ".join(f"{export.ending} ({name})" for name, export in EXPORTS.items())
    group = parser.add_argument_group("export")
    group.add_argument(
        "--output",
        metavar="FILE",
        action="append",
        default=[],
        help=f"write by the ending: {endings}; - is standard output; may be repeated",
    )
    group.add_argument("--output-format", choices=list(EXPORTS), help="write this, whatever the ending")
    group.add_argument(
        "--level", default=default_level, help="the hierarchy's level for csv, graphml and gexf; default: %(default)s"
    )


def planned_outputs(arguments: argparse.Namespace) -> list[tuple[str, Export]]:
    """Check the outputs before any time is spent on solving."""
    if arguments.output_format and not arguments.output:
        arguments.output = ["-"]
    planned = [(path, export_for(path, arguments.output_format)) for path in arguments.output]
    for path, export in planned:
        if _LEVEL.check(arguments.level) and not export.has_levels:
            raise InputError(f"a level of the hierarchy can be written as csv, graphml or gexf, but not as {path!r}")
        if path == "-":
            if arguments.json:
                raise InputError("--json and --output - would both write to standard output")
        else:
            for given in ("source", "nodes", "sites", "costs", "weights", "targets", "zero_injection"):
                flags.check_writable(Path(path), getattr(arguments, given, None) or "")
            for pins in (*getattr(arguments, "occupy", ()), *getattr(arguments, "forbid", ())):
                flags.check_writable(Path(path), pins)
    return planned


def check_fit(planned: list[tuple[str, Export]], graph: Graph) -> None:
    """Once the network is read, and still before the solving."""
    if graph.points is None and (unfit := [path for path, export in planned if export.needs_points]):
        raise InputError(f"cannot write {unfit[0]!r}: GeoJSON is for a table of points, and this network is none")


def write_outputs(
    arguments: argparse.Namespace,
    planned: list[tuple[str, Export]],
    graph: Graph,
    recording: Recording,
    roles: np.ndarray | None = None,
) -> Subject:
    options = checked_options(recording.run.method, flags.method_options(arguments))
    if limit := getattr(arguments, "time_limit", None):
        options[TIME_LIMIT.name] = TIME_LIMIT.check(limit)
    loading = partial(loading_code, arguments.source, flags.read_options(arguments), graph.reach)
    with terminal.progress_line() as progress:
        subject = Subject(
            Path(arguments.source).name,
            loading,
            graph,
            recording,
            options,
            progress,
            _LEVEL.check(arguments.level),
            roles=roles,
        )
        for path, export in planned:
            if path == "-":
                export.write(subject, sys.stdout.buffer)
            else:
                write_whole(Path(path), partial(export.write, subject))
    if subject.shortfall and any(export.is_bare_set for _, export in planned):
        terminal.warn(f"{subject.shortfall} The methods hybrid and best finish the job.")
    return subject
