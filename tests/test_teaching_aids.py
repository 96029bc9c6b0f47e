import networkx as nx
import numpy as np
import pytest

import solvers
from explorer.page.shell import TABS
from explorer.session.address import TAB_KEYS, read_address, write_address
from explorer.story.hints import hint_for
from solvers.algorithms.leaf_removal import leaf_removal_steps, one_move_at_a_time
from solvers.algorithms.replay import NEVER, Event
from solvers.graph import find_node
from solvers.networks.conversion import as_graph
from solvers.run import record
from tests import oracles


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


@pytest.mark.parametrize("method", ["glr", "hybrid", "bpd", "best"])
def test_one_move_at_a_time_is_the_same_run(method):
    for graph in map(as_graph, oracles.small_graphs(60, seed=12, most=40)):
        whole = record(graph, method, 1).replay
        single = one_move_at_a_time(graph, whole)
        assert np.array_equal(single.occupied_at == NEVER, whole.occupied_at == NEVER)
        assert np.array_equal(single.observed_at == NEVER, whole.observed_at == NEVER)
        settled = whole.removed_at != NEVER
        assert np.array_equal(single.events[single.removed_at[settled]], whole.events[whole.removed_at[settled]])
        moves = np.bincount(single.removed_at[settled], minlength=len(single.events))
        assert np.all(moves[(single.events >= Event.ISOLATED) & (single.events <= Event.DROP)] == 1)
        assert method != "glr" or leaf_removal_steps(single.events).max() == leaf_removal_steps(whole.events).max()
        assert all(len(single.probabilities(frame)) == graph.node_count for frame in single.beliefs)


def test_the_messages_on_a_tree_are_the_true_conditional_probabilities():
    graph = solvers.load("tree")
    replay = record(graph, "bpd", 1, {"glr_first": False, "x": 1}).replay
    senders, receivers, covers = replay.messages[1]
    # With E empty and its own constraint lifted, F has to observe itself. With C empty, A does.
    sent = {
        graph.names[one] + graph.names[other]: cover
        for one, other, cover in zip(senders, receivers, covers, strict=True)
    }
    assert (sent["FE"], sent["AC"], len(sent)) == (255, 255, 10)
    # With F empty, the sets that dominate A to E: those with E, against all.
    rest = oracles.to_networkx(graph).subgraph("ABCDE")
    assert sent["EF"] == round(255 * oracles.enumerate_sets(rest, 1)[1][list(rest).index("E")])


def test_finding_a_node_prefers_the_exact_name():
    graph = as_graph(nx.path_graph(["Anna Lee", "anna", "Ann", "007", 7]))
    assert [find_node(graph, text) for text in ("Ann", "ANNA", "lee", "7", "007", "zed")] == [2, 1, 0, 4, 3, None]
    assert [find_node(solvers.load("er:n=9,c=1"), text) for text in ("9", "10", "x")] == [8, None, None]


def test_an_address_survives_being_written_and_read():
    address = read_address(
        "network=static:n=500,c=4,lambda=2.5,seed=9&method=best&seed=4&time_limit=2&tab=race&step=7&layout=peeling"
        "&occupy=007&occupy=a%26b&forbid=3&node=007&view=-0.5,0.5,0,1&rival=hybrid&glass_x=8&one_move=true"
    )
    assert (address.problems, address.request.occupied, address.node) == ((), ("007", "a&b"), "007")
    assert read_address(write_address(address)) == address
    assert tuple(TABS) == TAB_KEYS


@pytest.mark.parametrize(
    "bad", ["x=nan", "step=-1", "tab=nowhere", "view=1,2", "network=er:n=5,c=9", "network=/x", "colour=red"]
)
def test_an_invalid_field_is_named_and_the_rest_still_applies(bad):
    address = read_address(f"method=bpd&{bad}&damping=0.5")
    assert len(address.problems) == 1 and f"“{bad.partition('=')[0]}”" in address.problems[0]
    assert (address.request.method, address.request.options) == ("bpd", {"damping": 0.5})
