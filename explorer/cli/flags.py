"""Flags that several commands take, and what they stand for."""

import argparse
from typing import Any

from explorer.cli.terminal import flag_of, note, progress_line, warn
from solvers.errors import InputError
from solvers.formats.common.options import READ_OPTIONS, SEPARATORS, ReadOptions
from solvers.formats.kinds import FORMATS
from solvers.graph import DIRECTIONS_OFFER, Graph, notes_for, settled
from solvers.measures import AT_LEAST, AT_MOST, AXES, CHECKS, TWO_MODE, WAYS, Reach
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS
from solvers.networks.textbook import FAMILIES
from solvers.runs.methods import DEFAULT_METHOD, METHODS
from solvers.scenario.linking import plain_network
from solvers.scenario.sources import load_source
from solvers.support.parameters import SEED, Parameter
from solvers.sweeps.workers import Workers

SAMPLES = Parameter("samples", "Samples", "", 1, low=1)
_WORKERS = Parameter("workers", "Workers", "", 1, low=1, high=1024)
_OPTIONS = {option.name: option for method in METHODS.values() for option in method.options}


def model_forms() -> str:
    """How each model is written, for a help text."""
    return ", ".join(
        f"{kind}:n=…" + "".join(f",{each.name}=…" for each in model.shape) for kind, model in MODELS.items()
    )


def add_source(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help=f"a file; - for standard input; a model, such as er:n=1000,c=3,seed=1 ({model_forms()}); "
        f"a textbook graph ({', '.join(f'{kind}:{each.size.name}=…' for kind, each in FAMILIES.items())}); "
        "the links themselves, as in links:a-b,b-c,d; "
        f"or an example ({', '.join(EXAMPLES)})",
    )
    add_json(parser)
    parser.set_defaults(warnings=())
    group = parser.add_argument_group("reading a file; without these, its content decides")
    group.add_argument("--format", help=", ".join(FORMATS))
    group.add_argument("--columns", metavar="A,B", help="the columns with the links' ends, by title or from 1")
    group.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether the first row holds titles")
    group.add_argument("--separator", help=f"a character, or {', '.join(SEPARATORS)}")
    group.add_argument("--comments", action=argparse.BooleanOptionalAction, help="whether # starts a comment line")
    group.add_argument(
        "--missing", action=argparse.BooleanOptionalAction, help="whether NA, - and the like mark a missing end"
    )
    group.add_argument("--encoding", help="such as cp1252 or shift_jis")
    group.add_argument(
        "--member", metavar="NAME", help="the file in an archive, a workbook's sheet, or a graph's number"
    )
    group.add_argument("--nodes", metavar="FILE", help="a table of nodes, with isolated ones, labels or coordinates")
    group.add_argument("--decimal", metavar="MARK", help="point or comma, where a column of numbers leaves a doubt")
    group.add_argument(
        "--node-member", metavar="NAME", help="the file or sheet beside the links with their nodes, or none"
    )
    group.add_argument(
        "--fill-down", action=argparse.BooleanOptionalAction, help="whether an empty first end repeats the one above"
    )
    group.add_argument("--merge-names", action="store_const", const=True, help="take Ash and ash for one node")
    group = parser.add_argument_group(
        "answering questions; each may be repeated, and is for a second table after its name, as in targets:C=V"
    )
    group.add_argument(
        "--where", metavar="C=V", action="append", help="only the rows with V in column C; C!=V for all others"
    )
    group.add_argument(
        "--name-column", metavar="C", action="append", help="the column with the names, by title or from 1"
    )
    group.add_argument(
        "--accept", metavar="CHECK", action="append", help=f"read the data as it stands: {', '.join(CHECKS)}"
    )
    group = parser.add_argument_group("how near is near enough; without these, the links' values are ignored")
    group.add_argument(
        "--values", metavar="X", help="The column, by title or from 1, or the attribute with the values."
    )
    for threshold in (AT_LEAST, AT_MOST):
        group.add_argument(flag_of(threshold.name), metavar="T", help=threshold.help)
    group.add_argument(
        "--radius",
        metavar="R",
        help="A member observes all within R: along the links by their lengths, or between points in a straight line. "
        "With longitude and latitude it is in metres, or has a unit, as in 2km.",
    )
    group.add_argument("--two-mode", action="store_true", help=f"{TWO_MODE.help} Only sites can be occupied.")
    group.add_argument("--no-link", metavar="V", action="append", help="A value that stands for no link, such as -1.")
    group.add_argument("--ways", choices=WAYS.choices, help="What counts where the values differ by direction.")
    group.add_argument("--axes", choices=AXES.choices, help="What the two coordinates of points are.")
    group.add_argument("--sites", metavar="FILE", help="With a table of points: further points, the only sites.")


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def add_method(parser: argparse.ArgumentParser, default: str = DEFAULT_METHOD) -> None:
    parser.add_argument("--method", choices=list(METHODS), default=default, help=f"default: {default}")
    parser.add_argument("--seed", default=SEED.default, help="breaks ties; default: %(default)s")
    add_method_options(parser)


def add_method_options(parser: argparse.ArgumentParser, without: str = "") -> None:
    group = parser.add_argument_group("options of single methods")
    for option in (each for each in _OPTIONS.values() if each.name != without):
        owners = ", ".join(name for name, method in METHODS.items() if option in method.options)
        add_parameter(group, option, f"{owners}: ")


def add_parameter(parser: argparse._ActionsContainer, parameter: Parameter, prefix: str = "") -> None:
    flag = flag_of(parameter.name)
    text = f"{prefix}{parameter.help} Default: {parameter.default}."
    if isinstance(parameter.default, bool):
        parser.add_argument(flag, action=argparse.BooleanOptionalAction, help=text)
    else:
        parser.add_argument(flag, choices=parameter.choices or None, help=text)


def method_options(arguments: argparse.Namespace, without: str = "") -> dict[str, Any]:
    return {
        name: value for name in _OPTIONS if name != without and (value := getattr(arguments, name, None)) is not None
    }


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions.of(**{name: getattr(arguments, name) for name in READ_OPTIONS})


def _reach(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in Reach.OPTIONS}


def refuse_reach(arguments: argparse.Namespace) -> None:
    """For a model at N = ∞, which is never loaded."""
    if reach := Reach().changed(**_reach(arguments)):
        raise InputError(f"{next(iter(reach.given()))} needs points or values on the links, and a model has neither")


def load(arguments: argparse.Namespace, *, is_plain: bool = True) -> Graph:
    """Also leaves the graph's warnings in `arguments`, for the report. `is_plain` refuses what makes it a variant."""
    with progress_line() as progress:
        graph = load_source(arguments.source, read_options(arguments), progress, **_reach(arguments))
    graph = plain_network(graph) if is_plain else settled(graph, directed=getattr(arguments, "directed", True))
    notes = notes_for(graph, getattr(arguments, "directed", False))
    if notes := tuple(each for each in notes if each != DIRECTIONS_OFFER or "directed" in arguments):
        note("; ".join(notes) + ".")
    for text in graph.warnings:
        warn(text)
    arguments.warnings = graph.warnings
    return graph


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", help="local processes; default: one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def chosen_workers(arguments: argparse.Namespace) -> Workers:
    return Workers(None if arguments.workers is None else _WORKERS.check(arguments.workers), arguments.scheduler)
