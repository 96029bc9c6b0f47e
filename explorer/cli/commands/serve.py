"""Serve the app and open it in a browser."""

import argparse
from functools import partial
from pathlib import Path

from explorer.cli import flags
from explorer.cli.terminal import warn
from solvers.runs.methods import offer_methods
from solvers.support import jit
from solvers.support.compiling import background
from solvers.support.parameters import Parameter

_USUAL_PORT = 5006
_PORT = Parameter("port", "Port", "", _USUAL_PORT, low=0, high=65535)
_PROCESSES = Parameter("--processes", "", "", 1, low=1, high=64)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", help=f"default: {_USUAL_PORT}, or a free one if that is taken")
    parser.add_argument("--address", default="127.0.0.1", help="default: %(default)s, this machine only")
    parser.add_argument("--processes", metavar="N", default=1, help="share a class among N processes; default: 1")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    flags.add_methods_from(parser, "--methods")
    text = "add the lessons in this folder; may be repeated"
    parser.add_argument("--lessons", metavar="FOLDER", type=Path, action="append", default=[], help=text)
    parser.add_argument(
        "--allow-websocket-origin",
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="another name by which browsers reach this server; may be repeated",
    )


def run(arguments: argparse.Namespace) -> None:
    ports = [_USUAL_PORT, 0] if arguments.port is None else [_PORT.check(arguments.port)]
    processes = _PROCESSES.check(arguments.processes)
    if not jit.is_compiled("explorer"):  # the first picture's layout gets a head start while the web libraries load
        background.ensure_compiling("explorer")
    from explorer.page.server import serve  # the other commands must not load those

    for problem in _offer([], arguments.lessons):
        warn(f"A lesson is left out. {problem}")
    serve(
        arguments.address, ports, arguments.allow_websocket_origin, open_browser=not arguments.no_browser,
        processes=processes, prepare=partial(_offer, arguments.method_files, arguments.lessons),
    )  # fmt: skip


def _offer(method_files: list[Path], lesson_folders: list[Path]) -> list[str]:
    """Return what is wrong with the lessons."""
    from explorer.page.learn.lessons import offer_lessons

    for path in method_files:
        offer_methods(path)
    return list(dict.fromkeys(each for folder in lesson_folders for each in offer_lessons(folder)))
