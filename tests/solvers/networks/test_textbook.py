import io
from itertools import combinations, product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solvers
from solvers.errors import InputError
from solvers.formats.graphs.dashed import NamedLinks
from solvers.networks.textbook import FAMILIES
from tests.oracles import AMPLE_TIME


def named_links(graph):
    return {frozenset(map(str, graph.names_of(link))) for link in graph.links}


MOVES = {
    "grid": lambda across, up: across + up == 1,
    "king": lambda across, up: max(across, up) == 1,
    "queen": lambda across, up: across == up or 0 in (across, up),
    "knight": lambda across, up: across * up == 2,
}


@pytest.mark.parametrize(("kind", "side"), list(product(MOVES, (1, 2, 3, 7))))
def test_a_board_links_the_squares_that_are_one_move_apart(kind, side):
    graph = solvers.load(f"{kind}:side={side}")
    squares = graph.coordinates
    pairs = [
        pair for pair in combinations(range(side * side), 2) if MOVES[kind](*abs(squares[pair[0]] - squares[pair[1]]))
    ]
    assert graph.links.tolist() == list(map(list, pairs))
    assert len({tuple(square) for square in squares}) == len(set(graph.names)) == side * side


@pytest.mark.parametrize(("kind", "size"), list(product(FAMILIES, (3, 4, 9))))
def test_the_counts_are_those_of_the_graph(kind, size):
    graph = FAMILIES[kind].build(size)
    assert FAMILIES[kind].counts(size) == (graph.node_count, graph.link_count)


# ⌈n/3⌉ for paths and cycles, ⌈n/3⌉² for the king, and OEIS A000983, A104519, A075458 and A006075.
@pytest.mark.parametrize(
    ("source", "minimum"),
    [
        ("path:n=1", 1), ("path:n=10", 4), ("cycle:n=12", 4), ("hypercube:d=1", 1), ("hypercube:d=5", 7),
        ("grid:side=6", 10), ("king:side=7", 9), ("queen:side=6", 3), ("knight:side=6", 8),
    ],
)  # fmt: skip
def test_the_minima_are_the_published_ones(source, minimum):
    assert solvers.solve(solvers.load(source), time_limit=AMPLE_TIME).size == minimum


def test_a_hypercube_links_names_that_differ_in_one_bit():
    names = ["".join(bits) for bits in product("01", repeat=4)]
    wanted = {frozenset(pair) for pair in combinations(names, 2) if sum(map(str.__ne__, *pair)) == 1}
    assert named_links(solvers.load("hypercube:d=4")) == wanted


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("hypercube:d=900", "over the limit"), ("hypercube:d=22", "links"), ("queen:side=1000", "links"),
        ("path:n=1e12", "nodes"), ("knight:side=4000", "links"), ("cycle:n=2", "at least 3"), ("king", "king:side=8"),
        ("grid:n=4", "it takes side"), ("path:n=2.5", "whole"),
    ],
)  # fmt: skip
def test_an_impossible_size_is_refused_before_anything_is_built(source, cause, monkeypatch):
    for generator in ("path_graph", "hypercube_graph"):
        monkeypatch.delattr(nx, generator)
    with pytest.raises(InputError, match=cause):
        solvers.load(source)


def test_links_name_their_nodes_in_order_and_keep_lone_ones():
    graph = solvers.load('links:a-b, b-c-"IL-2", d, New York>a')
    assert list(graph.names) == ["a", "b", "c", "IL-2", "d", "New York"]
    assert named_links(graph) == set(map(frozenset, ["ab", "bc", ("c", "IL-2"), ("New York", "a")]))
    assert len(graph.arcs) == 7 and [5, 0] in graph.arcs.tolist() and [0, 5] not in graph.arcs.tolist()
    assert list(solvers.load("links:3-1,007").names) == ["3", "1", "007"]
    assert solvers.solve(solvers.load("links:3-1,1-2")).members == [1]


@pytest.mark.parametrize("text", ["a-", "-a", "a-,b", 'a-"b', "a->-b", '"a"b'])
def test_a_broken_link_is_named(text):
    with pytest.raises(InputError, match="is no link"):
        solvers.load(f"links:x-y,{text}")


@given(st.lists(st.text('ab1 -,;>"é\n', min_size=1, max_size=4), unique=True, max_size=7), st.data())
def test_any_names_and_arcs_survive_being_written(names, data):
    pairs = [pair for pair in product(names, repeat=2) if pair[0] != pair[1]]
    links = NamedLinks(tuple(names), frozenset(pair for pair in pairs if data.draw(st.booleans())))
    assert NamedLinks.parse(str(links)) == links


@pytest.mark.parametrize(
    "text", ["1-2, 2-3, 4", "1-2,2-3,4\n", "1 - 2; 2 – 3; 4", "1-2 2-3 4", "1-2\n2-3\n4\n", "1-2-3, 4"]
)
def test_pasted_links_may_be_written_with_dashes(text):
    graph = solvers.load(io.BytesIO(text.encode()))
    assert (graph.node_count, named_links(graph)) == (4, {frozenset("12"), frozenset("23")})


@pytest.mark.parametrize("text", ["IL-2,IL-4", "IL-2 IL-4\nIL-4 IL-2", "IL-2,IL-4\nIL-4,IL-2", "IL-2\tIL-4"])
def test_a_dash_in_a_table_stays_part_of_a_name(text):
    assert named_links(solvers.load(io.BytesIO(text.encode()))) == {frozenset({"IL-2", "IL-4"})}
