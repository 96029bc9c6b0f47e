"""A program written against a release keeps working."""

import inspect
import io
import zipfile
from importlib import import_module

import networkx as nx
import numpy as np
import pytest

import solvers

REQUIRED = inspect.Parameter.empty
READING = dict.fromkeys(("format", "columns", "header", "separator", "comments", "encoding", "member"))
# Each callable's positional parameters, and its keywords with their defaults.
SIGNATURES = {
    "solve": (["graph"], {"method": "best", "seed": 1, "time_limit": None, "occupied": (), "forbidden": ()}),
    "load": (["source"], READING),
    "Graph": (["indptr", "indices", "names"], {"notes": (), "labels": None, "coordinates": None}),
    "Graph.from_links": (["node_count", "links"], {"names": None}),
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_only_gains_optional_parameters(name):
    owner, _, method = name.partition(".")
    function = getattr(getattr(solvers, owner), method) if method else getattr(solvers, owner)
    parameters, (positional, keywords) = dict(inspect.signature(function).parameters), SIGNATURES[name]
    assert owner in solvers.__all__ and list(parameters)[: len(positional)] == positional
    assert all(parameters.pop(each).kind is inspect.Parameter.POSITIONAL_OR_KEYWORD for each in positional)
    assert {each: parameters.pop(each).default for each in keywords} == keywords
    assert all(each.default is not REQUIRED or each.kind is each.VAR_KEYWORD for each in parameters.values())


def test_a_graph():
    graph = solvers.Graph.from_links(3, [(2, 1), (0, 1)], names=["a", "b", "c"])
    assert (graph.node_count, graph.link_count, list(graph.names), graph.names_of([2])) == (3, 2, list("abc"), ["c"])
    assert (graph.indptr.tolist(), graph.indices.tolist()) == ([0, 1, 3, 4], [1, 0, 2, 1])
    assert (graph.degrees.tolist(), graph.links.tolist()) == ([1, 2, 1], [[0, 1], [1, 2]])
    assert (graph.notes, graph.labels, graph.coordinates) == ((), None, None)
    dressed = solvers.Graph(graph.indptr, graph.indices, "xyz", labels=tuple("XYZ"), coordinates=np.eye(3, 2))
    assert solvers.solve(dressed).members == ["y"]


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("glr", {}),
        ("greedy", {}),
        ("hybrid", {}),
        ("bpd", {"x": 9, "r": 0.1, "r_of": "nodes", "t0": 20, "t1": 2, "damping": 0.1, "glr_first": False}),
        ("best", {"workers": 1, "time_limit": 5, "occupied": [0], "forbidden": [1]}),
        ("exact", {"workers": 1}),
    ],
)
def test_a_run(method, options):
    star = nx.star_graph(4)
    for network in (star, nx.to_scipy_sparse_array(star)):
        run = solvers.solve(network, method=method, seed=2, **options)
        assert isinstance(run, solvers.Run) and run.seconds >= 0
        assert (run.method, run.seed, run.members, run.size, run.lower_bound, run.core) == (method, 2, [0], 1, 1, 0)
        assert run.dominating is True and run.optimal is True


def test_loading_with_every_option(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "both.zip", "w") as archive:
        archive.writestr("one.csv", "#;é;b\n1;x;y\n".encode("cp1252"))
        archive.writestr("two.csv", "p,q\n")
    options = {"format": "edges", "header": True, "separator": ";", "comments": False, "encoding": "cp1252"}
    for source, columns in ((path, ("é", "b")), (str(path), (2, 3)), (io.BytesIO(path.read_bytes()), ["2", "3"])):
        assert list(solvers.load(source, columns=columns, member="one.csv", **options).names) == ["x", "y"]


def test_bad_input_is_a_value_error():
    with pytest.raises(solvers.InputError) as raised:
        solvers.load("er:n=3,c=9")
    assert isinstance(raised.value, ValueError)


@pytest.mark.parametrize("entry", ["explorer.cli:main", "explorer.page:create_page"])
def test_an_entry_point_needs_no_argument(entry):
    module, name = entry.split(":")
    inspect.signature(getattr(import_module(module), name)).bind()
