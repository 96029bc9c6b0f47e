import itertools

import networkx as nx
import numpy as np

from solvers.problem.checker import unobserved_nodes
from tests.scenarios import as_graph


def test_the_checker_agrees_with_networkx_on_every_subset():
    graph = nx.gnp_random_graph(7, 0.3, seed=4)
    for members in itertools.chain.from_iterable(itertools.combinations(graph, size) for size in range(8)):
        missed = unobserved_nodes(as_graph(graph), np.array(members, int))
        assert (len(missed) == 0) == nx.is_dominating_set(graph, members)
