import networkx as nx
import pytest

from explorer.story.timeline import timeline_of
from solvers.algorithms.replay import MOST_STEPS
from solvers.runs.run import record
from tests.explorer.layouts.test_layouts import AWKWARD
from tests.scenarios import as_graph


@pytest.mark.parametrize("method", ["glr", "greedy", "hybrid", "bpd"])
@pytest.mark.parametrize("graph", [nx.path_graph(6000), nx.gnm_random_graph(9000, 20000, seed=1), *AWKWARD[:4]])
def test_a_timeline_ends_on_the_result_and_explains_every_step(graph, method):
    recording = record(as_graph(graph), method, 1)
    timeline, run = timeline_of(as_graph(graph), recording), recording.run
    assert len(timeline.sentences) <= MOST_STEPS
    assert (timeline.occupied[0], timeline.unobserved[0]) == (0, len(graph))
    assert (timeline.occupied[-1], timeline.unobserved[-1]) == (run.size, 0 if run.dominating else run.core)
    if run.core and method != "greedy":
        assert timeline.unobserved[timeline.core_step] == run.core
        assert f"{run.core:,} nodes still unobserved are the core" in timeline.sentences[timeline.core_step]
    assert all(sentence.endswith(".") and ": ." not in sentence for sentence in timeline.sentences)
