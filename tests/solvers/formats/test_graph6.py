import networkx as nx
import pytest

from solvers import InputError
from tests.solvers.formats.samples import contents, expect, read


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [True, False])
def test_what_networkx_writes(write, header):
    """Sparse6 pads in a way of its own where the number of nodes is a power of two."""
    larger = [
        nx.gnm_random_graph(count, links, seed=count) for count in (8, 16, 62, 63, 64, 130) for links in (1, 5, 99)
    ]
    for graph in [*nx.graph_atlas_g()[1:209], *larger]:
        found = read(write(graph, header=header))
        assert (found.node_count, found.links.tolist()) == (len(graph), sorted(map(sorted, graph.edges)))
        assert not any("loop" in note or "repeated" in note for note in found.notes)


def test_the_longest_form_of_the_count():
    graph = nx.empty_graph(258_048)
    graph.add_edge(5, 258_047)
    found = read(nx.to_sparse6_bytes(graph))
    assert (found.node_count, found.links.tolist()) == (258_048, [[5, 258_047]])


def test_a_graph_that_is_cut_short_is_refused():
    with pytest.raises(InputError, match="line 1: 6 nodes need 3 characters of links, but there are 2"):
        read("ExC\n", "x.g6")


def test_links_in_the_same_characters_are_still_links():
    assert contents(read("Ash|Elm\nElm|Oak\n")) == expect("Ash-Elm, Elm-Oak")
