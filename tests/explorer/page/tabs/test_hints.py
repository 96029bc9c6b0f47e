import networkx as nx

from explorer.page.challenge.hints import hint_for
from tests import oracles
from tests.scenarios import as_graph


def test_a_hint_that_calls_itself_safe_is_and_hints_finish_the_game():
    kinds = set()
    for graph in map(nx.convert_node_labels_to_integers, oracles.small_graphs(150, seed=11, most=10)):
        chosen = [0]
        while hint := hint_for(as_graph(graph), chosen):
            assert hint.node not in chosen
            assert not hint.is_safe or oracles.minimum_size(graph, [*chosen, hint.node]) == oracles.minimum_size(
                graph, chosen
            )
            kinds.add(hint.is_safe)
            chosen.append(hint.node)
        assert nx.is_dominating_set(graph, chosen)
    assert kinds == {True, False}
