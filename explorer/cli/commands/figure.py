"""Redraw a data figure of the paper, or its Table 1, from fresh computation."""

import argparse
import re
from dataclasses import replace
from pathlib import Path

from explorer.cli import flags, terminal
from solvers.errors import InputError
from solvers.support.files import check_writable
from solvers.sweeps.plan import SAMPLES

_NAMES = (*(f"figure{number}" for number in range(3, 10)), "table1")
_FORMATS = ("pdf", "svg", "png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="3 to 9 (or figure3 and so on), table1, or all")
    parser.add_argument("--quick", action="store_true", help="smaller networks and fewer samples: a minute at most")
    parser.add_argument("--format", choices=_FORMATS, action="append", help="default: pdf; may be repeated")
    parser.add_argument("--output", default=".", help="a folder, or a file ending in .pdf, .svg or .png; default: here")
    parser.add_argument("--samples", help="networks for each point of figures 7 and 8; default: 96, or 3 with --quick")
    flags.add_workers(parser)
    flags.add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    from explorer.cli.figures import PAPER, QUICK, files_for, make_figure

    wanted = re.sub(r"^(?:fig(?:ure)?)?(?=\d$)", "figure", re.sub(r"[\s._-]", "", arguments.name.lower()))
    if wanted not in (*_NAMES, "all"):
        raise InputError(f"there is no figure {arguments.name!r}; choose 3 to 9, table1 or all")
    output, formats = Path(arguments.output), arguments.format or ["pdf"]
    stems = {name: output / name for name in (_NAMES if wanted == "all" else [wanted])}
    if output.suffix[1:].lower() in _FORMATS and wanted != "all":
        stems, formats = {wanted: output.with_suffix("")}, [output.suffix[1:].lower()]
    scale = QUICK if arguments.quick else PAPER
    if arguments.samples is not None:
        scale = replace(scale, samples=SAMPLES.check(arguments.samples))
    for stem in stems.values():
        try:
            stem.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {str(stem.parent)!r}: {error.strerror}") from None
        for path in files_for(stem, formats):
            check_writable(path)
    files: list[str] = []
    for name, stem in stems.items():
        terminal.note(f"Computing {name}…")
        files += map(str, make_figure(name, scale, stem, formats, flags.chosen_workers(arguments)))
    terminal.report(arguments, {"files": files}, files)
