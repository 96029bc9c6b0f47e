"""The flags that say what is asked."""

import argparse
from pathlib import Path

from solvers.graph import Graph
from solvers.problem.definition import BUDGET, CONNECTED, DIRECTED, DISTANCE, FOLD, SETTINGS, TOTAL, Problem
from solvers.variants.problem_input import problem_for


def add_problem(parser: argparse.ArgumentParser, description: str) -> None:
    group = parser.add_argument_group("the problem", description)
    for switch in (DIRECTED, TOTAL, CONNECTED):
        group.add_argument(f"--{switch.name}", action="store_true", help=switch.help)
    for number in (DISTANCE, FOLD, BUDGET):
        group.add_argument(f"--{number.name}", metavar="K", help=number.help)
    group.add_argument(
        "--costs", metavar="X", help="Least total cost, by a node attribute or a table of name and cost."
    )
    group.add_argument("--targets", metavar="FILE", help="Only these nodes, one name a line, need observing.")
    for flag, meaning in (("--occupy", "must be in the set"), ("--forbid", "must not be")):
        group.add_argument(flag, metavar="NAMES", action="append", default=[], help=f"Nodes that {meaning}, as a,b,c.")


def problem_of(arguments: argparse.Namespace, graph: Graph) -> Problem:
    occupied, forbidden = (_names(graph, given) for given in (arguments.occupy, arguments.forbid))
    targets = None if arguments.targets is None else Path(arguments.targets)
    settings = {each.name: getattr(arguments, each.name) for each in SETTINGS}
    return problem_for(graph, occupied, forbidden, arguments.costs, targets, **settings)


def _names(graph: Graph, given: list[str]) -> list[str]:
    """Split at commas, unless the whole text is a node's name."""
    known = set(map(str, graph.names)) if any("," in text for text in given) else set()
    return [name for text in given for name in ([text] if text in known else map(str.strip, text.split(",")))]
