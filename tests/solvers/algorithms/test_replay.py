import numpy as np
import pytest

from solvers.algorithms.leaf_removal import leaf_removal_steps, one_move_at_a_time
from solvers.algorithms.replay import NEVER, Event
from solvers.problem.definition import PLAIN
from solvers.runs.run import record
from tests import oracles
from tests.scenarios import as_graph


@pytest.mark.parametrize("method", ["glr", "hybrid", "bpd", "best"])
def test_one_move_at_a_time_is_the_same_run(method):
    for graph in map(as_graph, oracles.small_graphs(60, seed=12, most=40)):
        whole = record(graph, method, 1).replay
        single = one_move_at_a_time(graph, PLAIN, whole)
        assert np.array_equal(single.occupied_at == NEVER, whole.occupied_at == NEVER)
        assert np.array_equal(single.observed_at == NEVER, whole.observed_at == NEVER)
        settled = whole.removed_at != NEVER
        assert np.array_equal(single.events[single.removed_at[settled]], whole.events[whole.removed_at[settled]])
        moves = np.bincount(single.removed_at[settled], minlength=len(single.events))
        assert np.all(moves[(single.events >= Event.ISOLATED) & (single.events <= Event.DROP)] == 1)
        assert method != "glr" or leaf_removal_steps(single.events).max() == leaf_removal_steps(whole.events).max()
        assert all(len(single.probabilities(frame)) == graph.node_count for frame in single.beliefs)
