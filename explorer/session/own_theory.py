"""The theory for a network that comes from no model."""

from solvers.graph import Graph
from solvers.networks.degrees import degrees_of
from solvers.theory.ensembles import Curve
from solvers.theory.thinning import thinning_curve

FEWEST_NODES = 30
"""The theory is for infinite networks, and says nothing of a smaller one."""


def has_theory(graph: Graph) -> bool:
    return graph.node_count >= FEWEST_NODES and graph.link_count > 0


def theory_for(graph: Graph) -> Curve:
    """For random networks with its degrees, from none of the links to all."""
    return thinning_curve(degrees_of(graph), graph.node_count)
