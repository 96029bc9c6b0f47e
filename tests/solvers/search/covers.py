"""Set covers to search."""

from solvers.problem.cost_units import CostUnits
from solvers.search.cover import remainder
from solvers.support.progress import silent
from solvers.variants.covering import cover_for, position_for
from tests.scenarios import as_graph, problem_on


def whole_of(network, **asked):
    graph = as_graph(network)
    problem = problem_on(graph, **asked)
    whole = cover_for(graph, problem, CostUnits.of(graph, problem.costs).counts, silent)
    return whole, position_for(graph, problem, whole)


def cover_of(network, **asked):
    return remainder(*whole_of(network, **asked))
