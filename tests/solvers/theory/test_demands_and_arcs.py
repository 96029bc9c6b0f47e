"""The theories for a demand and for arcs, against values that were computed apart from them, and large networks."""

import math

import numpy as np
import pytest
from scipy.special import lambertw

import solvers
from solvers.algorithms.leaf_removal import measure_core
from solvers.graph import Graph, with_arcs
from solvers.networks.degrees import poisson, random_arcs
from solvers.networks.models import ModelSpec
from solvers.problem.definition import Problem
from solvers.theory.bethe import propagate
from solvers.theory.ensembles import ensemble_threshold, percolation_curve
from solvers.theory.replica import state_at
from tests.oracles import command_json


@pytest.mark.parametrize(
    ("demand", "threshold", "cores", "occupied"),
    [
        (1, (2.4102, 1e-4), (0.0237, 0.2688, 0.5947), (0.429, 0.227)),
        (2, (2.08, 5e-3), (0.1352, 0.3812, 0.7350), (0.508, 0.274)),
        (3, (2.36, 5e-3), (0.0397, 0.3511, 0.7640), (0.526, 0.325)),
        ("all", (math.e, 1e-6), (0, 0.3128, 0.7693), (0.392, 0.307)),
    ],
)
def test_the_core_of_a_demand(demand, threshold, cores, occupied):
    theories = [solvers.percolation_theory(f"er:c={degree}", demand=demand) for degree in (2.5, 3, 4)]
    assert [each.core for each in theories] == pytest.approx(cores, abs=6e-5)
    assert theories[0].threshold == pytest.approx(threshold[0], abs=threshold[1])
    assert (theories[0].occupied is None) == (demand in (2, 3))
    measured = [measure_core(solvers.load(f"er:n=200000,c={degree}"), Problem(demand=demand))[1] for degree in (2, 3)]
    assert measured == pytest.approx(occupied, abs=0.005)


@pytest.mark.parametrize("degree", [0.3, 1, 2, 2.7])
def test_the_share_of_a_vertex_cover_below_e(degree):
    w = lambertw(degree).real
    share = 1 - (2 * w + w**2) / (2 * degree)
    assert solvers.percolation_theory(f"er:c={degree}", demand="all").occupied == pytest.approx(share, abs=1e-8)


def test_the_core_along_arcs():
    theories = [solvers.percolation_theory(f"directed:c={degree}", directed=True) for degree in (3.7, 3.71, 4, 6, 10)]
    assert theories[0].core == 0 < theories[1].core
    assert [each.core for each in theories[2:]] == pytest.approx([0.20525, 0.74737, 0.95825], abs=6e-6)
    assert (theories[0].threshold, theories[0].occupied) == (pytest.approx(3.704, abs=1e-3), None)
    graphs = (solvers.load(f"directed:n=200000,c={degree}") for degree in (2, 3, 4, 6))
    measured = [measure_core(graph, Problem(directed=True))[1] for graph in graphs]
    assert measured == pytest.approx([0.541, 0.442, 0.287, 0.064], abs=0.006)


@pytest.mark.parametrize("demand", [2, 3, 7, "all"])
@pytest.mark.parametrize("model", ["er:c=1", "static:c=1,lambda=3", "lattice:c=1", "smallworld:c=3,p=0.5"])
def test_a_threshold_is_where_iterating_begins_to_leave_a_core(model, demand):
    spec = ModelSpec.parse(model)
    below, above = percolation_curve(spec, ensemble_threshold(spec, demand) * np.array([0.99, 1.01]), demand).core
    assert below == 0 < above


@pytest.mark.slow
@pytest.mark.parametrize(
    "source", ["er:c=1.5", "er:c=3.5", "static:c=5,lambda=4", "pure:lambda=3", "directed:c=3", "directed:c=5"]
)
def test_the_theory_holds_for_a_million_nodes(source):
    graph = solvers.load(f"{source},n=1000000")
    for asked in [{"directed": True}] if "directed" in source else [{"demand": each} for each in (2, 3, "all")]:
        theory, (core, occupied) = solvers.percolation_theory(source, **asked), measure_core(graph, Problem(**asked))
        assert theory.core == pytest.approx(core, abs=0.005)
        assert theory.occupied == (pytest.approx(occupied, abs=0.005) if asked == {"demand": "all"} else None)


def test_own_arcs_get_the_theory_of_their_degrees_in_and_out_and_are_told_its_limit():
    draw, count = np.random.default_rng(1), 200_000
    tails = np.repeat(np.arange(count), draw.choice([0, 1, 7], count))
    arcs = np.column_stack([tails, draw.integers(count, size=len(tails))])
    graph = with_arcs(Graph.from_links(count, arcs), arcs)
    with pytest.warns(UserWarning, match="independent degrees in and out"):
        theory = solvers.percolation_theory(graph, directed=True)
    assert 0.1 < theory.core == pytest.approx(measure_core(graph, Problem(directed=True))[0], abs=0.01)


@pytest.mark.parametrize(
    ("degree", "demand", "values"),
    [
        (3, 2, (0.49223, 0.38418, 0.32417, 0.42225)),
        (4, 2, (0.44051, 0.31680, 0.37111, 0.36279)),
        (5, 3, (0.50143, 0.38447, 0.35089, 0.42488)),
        (10, 5, (0.48990, 0.34725, 0.42794, 0.40452)),
    ],
)
def test_the_spin_glass_of_a_regular_network(capsys, degree, demand, values):
    found = command_json(capsys, "replica", f"regular:n=200,c={degree}", "--demand", demand, "--x", 3)
    assert [found[name] for name in ("w", "f", "s", "minimum_density")] == pytest.approx(values, abs=6e-6)
    assert [found["bp"][name] for name in "wfs"] == pytest.approx(values[:3], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("demand", [2, 3, "all"])
def test_a_population_agrees_with_belief_propagation_on_a_large_network(demand):
    theory = state_at(poisson(3), 2, blocks=10, demand=demand)
    found = propagate(solvers.load("er:n=100000,c=3"), 2, problem=Problem(demand=demand)).state
    assert (theory.w, theory.f) == pytest.approx((found.w, found.f), abs=0.003)


@pytest.mark.slow
def test_the_spin_glass_along_arcs():
    for x, values in ((3, (0.266, 0.157, 0.325)), (6, (0.205, 0.192, 0.080))):
        state = state_at(random_arcs(10), x, blocks=30)
        assert (state.w, state.f) == pytest.approx(values[:2], abs=0.0015)
        assert state.s == pytest.approx(values[2], abs=0.005)
    theory = solvers.replica_theory("directed:c=10", directed=True)
    assert theory.minimum_density == pytest.approx(0.194, abs=0.001)
    assert theory.zero_entropy_x == pytest.approx(10, abs=1)


def test_the_terminal_says_what_the_theory_does_not_give(capsys):
    found = command_json(capsys, "percolation", "er:n=20000,c=3", "--demand", 2)
    assert found["occupied"] is None and found["measured_occupied"] == pytest.approx(0.274, abs=0.015)
    assert (found["core"], found["measured_core"]) == pytest.approx((0.3812, 0.3812), abs=0.03)


@pytest.mark.parametrize(
    ("asked", "cause"), [({}, "add “directed”"), ({"directed": True, "demand": 2}, "cannot be combined")]
)
def test_a_theory_answers_no_other_question_than_was_asked(asked, cause):
    for theory in (solvers.percolation_theory, solvers.replica_theory):
        with pytest.raises(solvers.InputError, match=cause):
            theory("directed:c=4", **asked)
