"""A program written against a release keeps working."""

import inspect
import io
import zipfile
from importlib import import_module
from pkgutil import resolve_name

import networkx as nx
import numpy as np
import pytest

import solvers

REQUIRED = inspect.Parameter.empty
READING = dict.fromkeys(
    ("format", "columns", "header", "separator", "comments", "encoding", "member", "missing", "nodes")
)
REACH = dict.fromkeys(("values", "at_least", "at_most", "radius", "sites", "decimal")) | {"two_mode": False}
PROBLEM = {
    "time_limit": None, "occupied": (), "forbidden": (), "directed": False, "distance": 1, "total": False, "fold": 1,
    "costs": None, "targets": None, "skip_unknown": False, "name_column": None, "cost_column": None, "sites": None,
    "decimal": None,
}  # fmt: skip
SOLVING = {"method": "best", "seed": 1, "budget": None, "connected": False}
SOLVING |= dict.fromkeys(("zero_injection", "rule", "weights", "weight_column"))
# Each callable's positional parameters, and the defaults of all that have one.
# Parameters are only ever added, so these are the signatures of every release.
SIGNATURES = {
    "solvers.solve": (["graph"], PROBLEM | REACH | SOLVING),
    "solvers.load": (["source"], READING | REACH),
    "solvers.count": (["graph"], {}),
    "solvers.roles": (["graph"], PROBLEM),
    "solvers.coarse_grain": (["graph"], {"method": "bpd", "seed": 1}),
    "solvers.percolation_theory": (["source"], {}),
    "solvers.replica_theory": (["source"], {}),
    "solvers.Graph": (
        ["indptr", "indices", "names"],
        {"notes": (), "warnings": (), "labels": None, "coordinates": None, "arcs": None},
    ),
    "solvers.Graph.from_links": (["node_count", "links"], {"names": None}),
    "explorer.plot": (["run", "positions", "step"], {"positions": None, "step": None}),
    "explorer.view": (["graph"], {"method": None, "height": 720}),
}


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_only_gains_optional_parameters(name):
    package, public_name, *_ = name.split(".")
    assert public_name in import_module(package).__all__
    parameters, (positional, defaults) = inspect.signature(resolve_name(name)).parameters, SIGNATURES[name]
    assert list(parameters)[: len(positional)] == positional
    assert all(parameters[each].kind is inspect.Parameter.POSITIONAL_OR_KEYWORD for each in positional)
    assert {each: parameters[each].default for each in defaults} == defaults
    added = [each for each in parameters.values() if each.name not in (*positional, *defaults)]
    assert all(each.default is not REQUIRED or each.kind is each.VAR_KEYWORD for each in added)


def test_a_graph():
    graph = solvers.Graph.from_links(3, [(2, 1), (0, 1)], names=["a", "b", "c"])
    assert (graph.node_count, graph.link_count, list(graph.names), graph.names_of([2])) == (3, 2, list("abc"), ["c"])
    assert (graph.indptr.tolist(), graph.indices.tolist()) == ([0, 1, 3, 4], [1, 0, 2, 1])
    assert (graph.degrees.tolist(), graph.links.tolist()) == ([1, 2, 1], [[0, 1], [1, 2]])
    assert (graph.notes, graph.labels, graph.coordinates) == ((), None, None)
    dressed = solvers.Graph(graph.indptr, graph.indices, "xyz", labels=tuple("XYZ"), coordinates=np.eye(3, 2))
    assert solvers.solve(dressed).members == ["y"]
    assert (graph.warnings, graph.attributes, graph.arcs) == ((), {}, None)
    arcs, prices = np.array([(0, 1), (2, 1)]), {"price": [1, 5, 2]}
    priced = solvers.Graph(graph.indptr, graph.indices, "xyz", attributes=prices, arcs=arcs)
    assert solvers.solve(priced, directed=True).members == solvers.solve(priced, costs="price").members == ["x", "z"]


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
        assert (run.cost, run.observed, run.upper_bound, run.warnings) == (1, 5, None, ())


def test_the_theories_name_their_results():
    leaf_removal, minimum = solvers.percolation_theory("er:c=3"), solvers.replica_theory("regular:c=6")
    assert leaf_removal == (leaf_removal.core, leaf_removal.occupied, leaf_removal.threshold)
    assert minimum == (minimum.minimum_density, minimum.error, minimum.zero_entropy_x)


def test_loading_with_every_option(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "both.zip", "w") as archive:
        archive.writestr("one.csv", "#;é;b\n1;x;y\n".encode("cp1252"))
        archive.writestr("two.csv", "p,q\n")
    options = {"format": "edges", "header": True, "separator": ";", "comments": False, "encoding": "cp1252"}
    for source, columns in ((path, ("é", "b")), (str(path), (2, 3)), (io.BytesIO(path.read_bytes()), ["2", "3"])):
        assert list(solvers.load(source, columns=columns, member="one.csv", **options).names) == ["x", "y"]


def test_roles_take_a_reach():
    roles = solvers.roles([("a", "b", 9), ("b", "c", 8), ("c", "d", 1)], at_least=5)
    assert (sorted(roles.always), sorted(roles.never)) == (["b", "d"], ["a", "c"])


def test_bad_input_is_a_value_error():
    with pytest.raises(solvers.InputError) as raised:
        solvers.load("er:n=3,c=9")
    assert isinstance(raised.value, ValueError)


def test_the_classes_are_still_exported():
    assert {"Graph", "InputError", "Run"} <= set(solvers.__all__)


@pytest.mark.parametrize("entry", ["explorer.cli:main", "explorer.page:create_page"])
def test_an_entry_point_needs_no_argument(entry):
    inspect.signature(resolve_name(entry)).bind()
