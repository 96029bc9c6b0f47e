"""The flags that say what is asked."""

import argparse
import os
from pathlib import Path
from typing import Any

from explorer.cli.terminal import note, warn
from solvers.errors import InputError
from solvers.formats.node_values import NodeReading
from solvers.graph import Graph
from solvers.problem.definition import (
    BUDGET,
    CONNECTED,
    DIRECTED,
    DISTANCE,
    FOLD,
    RULE,
    SETTINGS,
    TOTAL,
    Problem,
    node_numbers,
)
from solvers.scenario.problems import is_bus_keyword, nodes_in, problem_for
from solvers.support.wording import shortened

_LIST_ENDINGS = (".txt", ".csv", ".tsv", ".xlsx")


def add_problem(parser: argparse.ArgumentParser, description: str) -> None:
    group = parser.add_argument_group("the problem", description)
    for switch in (DIRECTED, TOTAL, CONNECTED):
        group.add_argument(f"--{switch.name}", action="store_true", help=switch.help)
    for number in (DISTANCE, FOLD, BUDGET):
        group.add_argument(f"--{number.name}", metavar="K", help=number.help)
    group.add_argument(
        "--costs", metavar="X", help="Least total cost, by a node attribute or a table of name and cost."
    )
    group.add_argument("--weights", metavar="X", help="With a budget, what each target is worth. Given as costs are.")
    group.add_argument("--targets", metavar="FILE", help="Only the nodes in this list or table need observing.")
    group.add_argument(
        "--zero-injection",
        metavar="X",
        help="Buses at which a node can be inferred: auto (as the grid says), all, an attribute, a,b,c or a file.",
    )
    group.add_argument("--rule", choices=RULE.choices, help=f"{RULE.help} Default: {RULE.default}.")
    for flag, meaning in (("--occupy", "must be in the set"), ("--forbid", "must not be")):
        text = f"Nodes that {meaning}, as a,b,c or in a file."
        group.add_argument(flag, metavar="NAMES", action="append", default=[], help=text)
    group = parser.add_argument_group("reading costs, targets and pins; without these, titles and content decide")
    group.add_argument("--skip-unknown", action="store_true", help="pass over names that the network lacks")
    group.add_argument("--cost-column", metavar="C", help="the column with the costs")
    group.add_argument("--weight-column", metavar="C", help="the column with the weights")


def problem_of(arguments: argparse.Namespace, graph: Graph) -> Problem:
    """Also says how it was read, and adds its warnings to those in `arguments`."""
    reading = NodeReading(
        arguments.skip_unknown,
        arguments.name_column,
        arguments.cost_column,
        arguments.weight_column,
        arguments.decimal,
        arguments.where,
        arguments.accept,
    )
    occupied = _names(graph, arguments.occupy, reading, "occupied")
    forbidden = _names(graph, arguments.forbid, reading, "forbidden")
    targets = None if arguments.targets is None else Path(arguments.targets)
    settings = {each.name: getattr(arguments, each.name) for each in SETTINGS}
    if (buses := arguments.zero_injection) is not None and not is_bus_keyword(graph, buses):
        buses = _names(graph, [buses], reading, "zero-injection")
    problem = problem_for(
        graph, occupied, forbidden, arguments.costs, targets, reading, arguments.weights, buses, arguments.rule,
        **settings,
    )  # fmt: skip
    for text in problem.notes:
        note(f"{text}.")
    for text in problem.warnings:
        warn(text)
    arguments.warnings = (*arguments.warnings, *problem.warnings)
    return problem


def _names(graph: Graph, given: list[str], reading: NodeReading, role: str) -> list[Any]:
    """Each text is a node's name, or else a file, or else names with commas between them."""
    known = node_numbers(graph) if given else {}
    names: list[Any] = []
    for text in given:
        if text in known:
            names.append(text)
        elif os.path.exists(text) and not os.path.isdir(text):  # noqa: PTH110, PTH112
            names += graph.names_of(sorted(nodes_in(graph, Path(text), reading, role)))
        elif text.lower().endswith(_LIST_ENDINGS) and "," not in text:
            raise InputError(f"there is neither a node nor a file called {shortened(text, 200)!r}")
        else:
            names += map(str.strip, text.split(","))
    return names
