"""`--output` and the flags that go with it."""

import argparse
import os
import sys
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from explorer.cli import flags, terminal
from explorer.exports.kinds import EXPORTS, Export, export_for
from explorer.exports.subject import Subject
from explorer.story.proof_sentences import why_not_fewer
from solvers.errors import InputError, entries_of
from solvers.graph import Graph
from solvers.networks.published import TABLE_1
from solvers.runs.run import Recording
from solvers.scenario.options import OPTIONS
from solvers.scenario.scenario import Scenario
from solvers.support.files import check_writable, writing_whole
from solvers.support.parameters import Parameter
from solvers.support.progress import Progress
from solvers.variants.proofs import proof_for, why_no_proof

_LEVEL = Parameter("level", "Level", "", 0, low=0)
_STANDARD_INPUT, _STANDARD_OUTPUT = 0, 1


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


def add_proof(parser: argparse.ArgumentParser) -> None:
    text = "say why no fewer will do, by tokens that the JSON, the node table and the pictures then carry"
    parser.add_argument("--proof", action="store_true", help=text)


def proved(arguments: argparse.Namespace, recording: Recording, progress: Progress) -> Recording:
    if not arguments.proof or why_no_proof(recording.problem):
        return recording
    limit = OPTIONS["time_limit"].check(getattr(arguments, "time_limit", None))
    return recording.with_proof(proof_for(recording.graph, recording.problem, recording.replay, progress, limit))


def about_proof(arguments: argparse.Namespace, recording: Recording) -> tuple[dict[str, Any], dict[str, str]]:
    """What it adds to the JSON, and to the rows of text."""
    if not arguments.proof:
        return {}, {}
    if recording.proof is None:
        terminal.note(f"There is no proof to show: {why_no_proof(recording.problem)}.")
        return {"proof": None}, {}
    proof = recording.proof.by_names(recording.graph)
    tokens = {str(name): parts for name, parts in proof["tokens"].items()}
    rows = {"proof": why_not_fewer(recording)[1]}
    if proof["unit"] == 1 and recording.problem.costs is None:
        rows["witnesses"] = terminal.listed(list(tokens)) or "none"
    else:
        rows["tokens"] = terminal.listed(
            [f"{name}: {Fraction(parts, proof['unit'])}" for name, parts in tokens.items()]
        )
    return {"proof": proof | {"tokens": tokens}}, rows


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
            check_writable(Path(path))
            if any(_is_same_file(path, each) for each in _inputs(arguments)):
                raise InputError(f"{path!r} is the network being read; write to another file")
            if _is_same_file(path, _STANDARD_OUTPUT):
                raise InputError(f"{path!r} is also standard output; write to it with --output - alone")
    return planned


def _inputs(arguments: argparse.Namespace) -> list[str | Path | int]:
    """All that may name a file which the command reads."""
    lists = (entries_of(value) for name, value in flags.given_options(arguments).items() if OPTIONS[name].private_as)
    given = [arguments.source, *chain.from_iterable(lists)]
    if published := TABLE_1.get(arguments.source.lower()):
        given.append(published.local_copy())
    return [_STANDARD_INPUT if each == "-" else each for each in given if each]


def _is_same_file(path: str, other: str | Path | int) -> bool:
    """`other` may be a file descriptor, or a word that names no file."""
    try:
        return Path(path).is_file() and os.path.samestat(Path(path).stat(), os.stat(other))  # noqa: PTH116
    except (OSError, ValueError):
        return False


def check_fit(planned: list[tuple[str, Export]], graph: Graph) -> None:
    """Once the network is read, and still before the solving."""
    for path, export in planned:
        if reason := export.refusal(graph):
            raise InputError(f"cannot write {path!r}: {reason}")


def write_outputs(
    arguments: argparse.Namespace,
    planned: list[tuple[str, Export]],
    scenario: Scenario,
    recording: Recording,
    roles: np.ndarray | None = None,
) -> Subject:
    with terminal.progress_line() as progress:
        subject = Subject(scenario, recording, progress, _LEVEL.check(arguments.level), roles=roles)
        failures = []
        for path, export in planned:
            try:
                _write(path, export, subject)
            except InputError as error:  # the other files may yet save the result
                failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))
    if subject.shortfall and any(export.is_bare_set for _, export in planned):
        terminal.warn(subject.shortfall + " The methods hybrid and best finish the job." * recording.stops_at_core)
    return subject


def _write(path: str, export: Export, subject: Subject) -> None:
    if path == "-":
        with terminal.standard_output():
            export.write(subject, sys.stdout.buffer)
    else:
        with writing_whole(Path(path)) as file:
            export.write(subject, file)
