import json
from functools import partial

import pytest

from solvers import InputError
from tests.solvers.formats.samples import answers_of, contents, expect, read, readings

NODES = {"nodes": [{"@id": 7, "n": "ash"}, {"@id": 3, "n": "elm"}]}
EDGES = {"edges": [{"@id": 1, "s": 7, "t": 3}]}


@pytest.mark.parametrize(
    "aspects",
    [
        [
            {"numberVerification": [{"longNumber": 2**48 - 1}]},
            EDGES,
            {"nodes": [{"@id": 7, "n": "ash"}]},
            {"nodes": [{"@id": 3}]},
            {"nodeAttributes": [{"po": 3, "n": "name", "v": "elm"}, {"po": 3, "n": "kind", "v": "tree"}]},
            {"cartesianLayout": [{"node": 3, "x": 3, "y": -4}, {"node": 7, "x": 0, "y": 0}]},
        ],
        [
            {"CXVersion": "2.0", "hasFragments": False},
            {"metaData": [{"name": "nodes", "elementCount": 2}]},
            {"attributeDeclarations": [{"nodes": {"name": {"a": "n", "d": "string"}}}]},
            {"nodes": [{"id": 7, "x": 0, "y": 0, "v": {"n": "ash"}}, {"id": 3, "x": 3, "y": -4, "v": {"n": "elm"}}]},
            {"edges": [{"id": 1, "s": 7, "t": 3}]},
            {"status": [{"error": "", "success": True}]},
        ],
    ],
    ids=["CX", "CX2"],
)
def test_names_and_places_are_found_wherever_they_are_kept(aspects):
    graph = read(json.dumps(aspects, indent=1), "network.json")
    assert (contents(graph), graph.coordinates.tolist(), graph.warnings) == (expect("ash-elm"), [[0, 0], [3, 4]], ())


def test_equal_names_do_not_merge_nodes():
    graph = read(json.dumps([NODES, EDGES]).replace("elm", "ash"))
    assert (contents(graph), graph.labels) == (expect("3-7"), ("ash", "ash"))


@pytest.mark.parametrize(
    ("aspect", "question"),
    [
        ({"metaData": [{"name": "edges", "elementCount": 5}]}, "5 links are announced"),
        ({"cySubNetworks": [{"@id": 1}, {"@id": 2}]}, "The file holds 2 networks"),
    ],
)
def test_doubts_are_questions(aspect, question):
    call = partial(read, json.dumps([NODES, EDGES, aspect]))
    assert question in answers_of(call)[0] and [graph.link_count for graph in readings(call)] == [1]


@pytest.mark.parametrize(
    ("aspects", "cause"),
    [
        ([EDGES], "no aspect named 'nodes'"),
        ([NODES, NODES], "the node id '7' is used twice"),
        ([NODES, {"edges": [{"s": 7}]}], "edge 1 needs a source"),
        ([NODES, {"status": [{"success": False, "error": "timed out"}]}], "reported a failure: 'timed out'"),
    ],
)
def test_a_broken_file_gets_the_reason(aspects, cause):
    with pytest.raises(InputError, match=cause):
        read(json.dumps(aspects))
