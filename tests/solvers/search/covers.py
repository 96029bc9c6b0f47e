"""Set covers to search."""

from solvers.problem.cost_units import CostUnits
from solvers.scenario.problems import problem_for
from solvers.scenario.sources import as_graph
from solvers.search.cover import remainder
from solvers.support.progress import silent
from solvers.variants.covering import cover_for, position_for


def whole_of(network, **asked):
    graph = as_graph(network)
    problem = problem_for(graph, **asked)
    whole = cover_for(graph, problem, CostUnits.of(graph, problem.costs).counts, silent)
    return whole, position_for(graph, problem, whole)


def cover_of(network, **asked):
    return remainder(*whole_of(network, **asked))
