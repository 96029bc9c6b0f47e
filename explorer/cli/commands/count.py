"""Count the dominating sets of each size exactly, in a network that is narrow enough or has at most 28 nodes."""

import argparse
import math

from explorer.cli import flags, terminal
from solvers.analysis.counting import TooTangled, count_sets
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.support.progress import Progress
from solvers.theory.bethe import propagate

_MOST_LINKS_FOR_ESTIMATE = 300_000
_MOST_ITERATIONS = 100
_EVEN_WEIGHTS = 1e-9
"""A re-weighting x at which every set weighs all but 1, so that the total weight is the number of sets."""

add_arguments = flags.add_source


def run(arguments: argparse.Namespace) -> None:
    graph = flags.load(arguments, flags.scenario_of(arguments), "counting")
    with terminal.progress_line() as progress:
        try:
            counts = count_sets(graph, progress)
        except TooTangled as error:
            raise InputError(f"{error}{_estimate(graph, progress)}") from error
    lines = [
        f"minimum size     {counts.size:,}",
        f"minimum sets     {counts.minimum_sets:,}",
        f"dominating sets  {counts.all_sets:,}",
    ]
    terminal.report(arguments, vars(counts), lines)


def _estimate(graph: Graph, progress: Progress) -> str:
    """What BP adds to a refusal, which is nothing if it would be slow or does not converge."""
    if graph.link_count > _MOST_LINKS_FOR_ESTIMATE:
        return ""
    beliefs = propagate(graph, _EVEN_WEIGHTS, progress, most_iterations=_MOST_ITERATIONS)
    if not beliefs.converged:
        return ""
    exponent = beliefs.state.s * graph.node_count / math.log(10)
    return f"; belief propagation's estimate is about 10^{exponent:.1f} dominating sets in all"
