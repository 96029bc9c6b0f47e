"""The `domset` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import NoReturn

from explorer.cli.commands import (
    check,
    count,
    figure,
    hierarchy,
    info,
    percolation,
    replica,
    roles,
    serve,
    solve,
    sweep,
)
from explorer.cli.terminal import ask, note, standard_output
from solvers.errors import InputError
from solvers.runs.methods import offer_methods
from solvers.support.compiling import background

_LEFT_COMPILING = "Compiling goes on in the background for about a minute, for larger networks (process {})."
COMMANDS = (serve, info, solve, check, roles, count, hierarchy, percolation, replica, sweep, figure)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "serve")
    if sys.stdout is None:  # it was closed, so writing to it must fail, and no other file may get its number
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe on Windows has a legacy code page, which lacks the Greek letters in the help.
        sys.stdout.reconfigure(errors="backslashreplace")
    status = 0
    try:
        with standard_output():  # for the help
            options = _parser().parse_args(words)
        for path in getattr(options, "method_files", ()):
            offer_methods(path)
        status = options.run(options) or 0
        if left := background.let_finish():
            note(_LEFT_COMPILING.format(" and ".join(map(str, left))))
    except InputError as error:
        note(f"domset: {error}")
        if error.answers:
            ask(str(error), error.answers, as_json="--json" in words)
        return 2
    except MemoryError:
        print("domset: this network needs more memory than the machine has free", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        pass  # the reader has had enough, as `head` does
    return status


def _parser() -> argparse.ArgumentParser:
    description = "See, teach and solve the minimum dominating set problem. With no command, open the app."
    parser = _Parser(prog="domset", description=description, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=_version())
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for command in COMMANDS:
        name = command.__name__.rpartition(".")[2]
        subparser = commands.add_parser(name, help=command.__doc__, description=command.__doc__, allow_abbrev=False)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def _version() -> str:
    try:
        return version("domset-explorer")
    except PackageNotFoundError:
        return "not installed"
