"""The flags of the table of options, and the scenario that they give."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from explorer.cli.terminal import note, progress_line, warn
from explorer.exports.commands import flag_of
from explorer.story.problem_sentence import joined
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.graph import DIRECTIONS_OFFER, Graph, notes_for, settled
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS
from solvers.networks.textbook import FAMILIES
from solvers.problem.definition import Problem, node_numbers
from solvers.runs.methods import METHODS, without_other_methods
from solvers.scenario.options import (
    ABOUT_NODES,
    FOR_THEORIES,
    OPTIONS,
    PINS,
    Linking,
    Option,
    Reading,
    Shuffling,
    Solving,
    names_in,
)
from solvers.scenario.packing import ENDING, opened
from solvers.scenario.problems import amounts_or_file, is_keyword, problem_for
from solvers.scenario.scenario import Scenario, Theorised
from solvers.scenario.sources import source_in
from solvers.support.parameters import Parameter
from solvers.support.wording import shortened
from solvers.sweeps.workers import Workers

_WORKERS = Parameter("workers", "Workers", "", 1, low=1, high=1024)
_LIST_ENDINGS = (".sol", ".txt", ".csv", ".tsv", ".xlsx")


def model_forms() -> str:
    """How each model is written, for a help text."""
    return ", ".join(
        f"{kind}:n=…" + "".join(f",{each.name}=…" for each in model.shape) for kind, model in MODELS.items()
    )


def add_source(parser: argparse.ArgumentParser, *groups: type, is_swept: bool = False) -> None:
    """With the flags that say how it is read and linked, and those of further groups of options."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        nargs="+" if is_swept else None,
        help=f"a file, which may be a saved scenario ({ENDING}); - for standard input; "
        f"a model, such as er:n=1000,c=3,seed=1 ({model_forms()}); "
        f"a textbook graph ({', '.join(f'{kind}:{each.size.name}=…' for kind, each in FAMILIES.items())}); "
        "the links themselves, as in links:a-b,b-c,d; "
        f"or an example ({', '.join(EXAMPLES)})",
    )
    add_json(parser)
    parser.set_defaults(warnings=())
    for group in (Reading, Linking, Shuffling, *groups):
        add_options(
            parser.add_argument_group((group.__doc__ or "").removesuffix(".")), names_in(group), is_swept=is_swept
        )


def add_options(parser: Any, names: Iterable[str], *, is_swept: bool = False) -> None:
    """`parser` may be a group of a parser's flags. An option that is not given stays out of the arguments."""
    for option in (OPTIONS[name] for name in names if name != "by_number"):  # only Python has arrays
        more: dict[str, Any] = {"action": argparse.BooleanOptionalAction}
        if option.value_type is not bool:
            action = "append" if option.is_repeated or option.name in PINS else "store"
            choices = tuple(METHODS) if option.name == "method" else None if option.convert else option.choices or None
            more = {
                "action": action,
                "metavar": option.placeholder,
                "choices": None if is_swept or option.name == "method" else choices,
            }
            more["metavar"] = f"{{{','.join(choices)}}}" if choices else option.placeholder
        parser.add_argument(
            flag_of(option.name), dest=option.name, default=argparse.SUPPRESS, help=_help(option), **more
        )


def _help(option: Option) -> str:
    sentences = [option.help]
    if option.name in ABOUT_NODES and option.entry_field:
        sentences.append("Give nodes as a,b,c or in a file.")
    if option.group is Solving and (owners := [name for name, each in METHODS.items() if option.name in each.supports]):
        sentences.append(f"For {' and '.join(owners)}.")
    if option.section and option.goes_with is not None:
        sentences.append(f"It goes only with {joined([*map(flag_of, option.goes_with), 'pins'])}.")
    if option.is_repeated:
        sentences.append("It may be repeated.")
    return " ".join(sentences + [f"Default: {option.default}."] * bool(option.default))


def add_methods_from(parser: Any, flag: str = "--methods-from") -> None:
    text = "offer this file's public functions as methods; may be repeated"
    parser.add_argument(flag, dest="method_files", metavar="FILE.py", type=Path, action="append", default=[], help=text)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in OPTIONS}


def scenario_of(arguments: argparse.Namespace) -> Scenario:
    """Without the lists about nodes that the flags give, since only the network can tell a name from a file."""
    given = {name: value for name, value in given_options(arguments).items() if name not in ABOUT_NODES}
    return without_other_methods(opened(source_in(arguments.source), given), given)


def load(arguments: argparse.Namespace, scenario: Scenario, plain_for: str = "") -> Graph:
    """`plain_for` names what needs the network, if that knows only the plain problem."""
    with progress_line() as progress:
        graph = scenario.plain_graph(plain_for, progress) if plain_for else scenario.graph(progress)
    _describe(arguments, graph, scenario)
    return graph


def add_source_for_theory(parser: argparse.ArgumentParser) -> None:
    add_source(parser)
    add_options(parser.add_argument_group("The problem"), FOR_THEORIES)


def load_for_theory(arguments: argparse.Namespace) -> Theorised:
    scenario = scenario_of(arguments)
    with progress_line() as progress:
        asked = scenario.for_theory(progress)
    if asked.graph:
        _describe(arguments, asked.graph, scenario)
    if asked.caveat:
        note(asked.caveat)
    return asked


def _describe(arguments: argparse.Namespace, graph: Graph, scenario: Scenario) -> None:
    """Say how the network was read. Its warnings are also left in `arguments`, for the report."""
    takes_problem = "takes_problem" in arguments
    settled(graph, directed=scenario["directed"] or not takes_problem)
    if notes := [each for each in notes_for(graph, scenario["directed"]) if each != DIRECTIONS_OFFER or takes_problem]:
        note("; ".join(notes) + ".")
    for text in graph.warnings:
        warn(text)
    arguments.warnings = graph.warnings


def with_problem(arguments: argparse.Namespace, scenario: Scenario, graph: Graph) -> tuple[Scenario, Problem]:
    """The whole scenario and its problem. It also says how the lists were read."""
    lists = {name: _list_in(name, value, graph) for name, value in vars(arguments).items() if name in ABOUT_NODES}
    scenario = scenario.changed(**lists)
    problem = problem_for(scenario, graph)
    for text in problem.notes:
        note(f"{text}.")
    for text in problem.warnings:
        warn(text)
    arguments.warnings = (*arguments.warnings, *problem.warnings)
    return scenario, problem


def _list_in(option: str, given: str | list[str], graph: Graph) -> Any:
    """Each text of a list of nodes is a node's name, or else a file, or else names with commas between them."""
    if not OPTIONS[option].entry_field:
        return amounts_or_file(option, given, graph)
    if option == "zero_injection" and is_keyword(graph, str(given)):
        return given
    known, entries = node_numbers(graph), list[str | DataFile]()
    for text in filter(None, [given] if isinstance(given, str) else given):
        is_file = os.path.exists(text) and not os.path.isdir(text)  # noqa: PTH110, PTH112
        if is_file and (text not in known or option in ("targets", "members")):
            entries.append(DataFile(text))
        elif text in known:
            entries.append(text)
        elif text.lower().endswith(_LIST_ENDINGS) and "," not in text:
            raise InputError(f"there is neither a node nor a file called {shortened(text, 200)!r}")
        elif option == "members":  # as people print a set, with brackets, quotes or only blanks
            entries.append(DataFile("the set", text.encode(errors="replace")))
        else:
            entries += map(str.strip, text.split(","))
    return entries or ([] if option == "members" else None)


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", dest="processes", help="local processes; default: one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def chosen_workers(arguments: argparse.Namespace) -> Workers:
    return Workers(None if arguments.processes is None else _WORKERS.check(arguments.processes), arguments.scheduler)
