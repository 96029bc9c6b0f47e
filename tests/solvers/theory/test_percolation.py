import numpy as np
import pytest

import solvers
from solvers.algorithms.leaf_removal import leaf_removal_steps, measure_core
from solvers.algorithms.replay import NEVER
from solvers.networks.degrees import degrees_of
from solvers.networks.models import ModelSpec
from solvers.runs.run import record
from solvers.theory.ensembles import ensemble_threshold
from solvers.theory.percolation import predict

# From an independent implementation: n_core, w, and I_0 to I_2.
CHECKED = {
    "er:c=1": (0, 0.620475, [0.608011, 0.012023, 0.000425]),
    "er:c=2": (0, 0.428134, [0.354152, 0.045382, 0.015874]),
    "er:c=2.5": (0.023715, 0.356159, [0.259188, 0.038776, 0.017528]),
    "er:c=3": (0.268843, 0.224612, [0.184811, 0.023227, 0.008724]),
    "er:c=5": (0.777687, 0.040175, []),
    "static:lambda=3,c=2": (0, 0.470759, []),
    "static:lambda=3,c=6": (0.360812, 0.092605, []),
    "static:lambda=3.5,c=4": (0.221671, 0.194643, []),
    "pure:lambda=2.5": (0, 0.332413, []),
    "pure:lambda=3": (0, 0.403207, []),
    "er:c=0": (0, 1, []),
    "regular:c=0": (0, 1, []),
    "regular:c=1": (0, 0.5, []),
    "regular:c=3": (1, 0, []),
}


def theory(source):
    return predict(ModelSpec.parse(source).degree_distribution())


@pytest.mark.parametrize("source", CHECKED)
def test_checked_values(source):
    core, occupied, per_step = CHECKED[source]
    prediction = theory(source)
    assert (prediction.core, prediction.occupied) == pytest.approx((core, occupied), abs=1e-6)
    assert prediction.occupied_per_step[: len(per_step)] == pytest.approx(per_step, abs=1e-6)


def test_the_erdos_renyi_threshold():
    assert ensemble_threshold(ModelSpec.parse("er:c=1")) == pytest.approx(2.4102, abs=5e-5)


@pytest.mark.parametrize(
    ("exponent", "expected"), [(6, 2.52), (3.5, 3.26), (3, 4.29), (8 / 3, 6.67), (2.5, 10.2), (1e4, 2.41)]
)
def test_static_thresholds_and_that_iteration_agrees(exponent, expected):
    threshold = ensemble_threshold(ModelSpec.parse(f"static:c=1,lambda={exponent}"))
    assert threshold == pytest.approx(expected, rel=0.003)
    assert theory(f"static:c={threshold * 0.99},lambda={exponent}").core == 0
    assert theory(f"static:c={threshold * 1.01},lambda={exponent}").core > 1e-5


@pytest.mark.parametrize("source", ["pure:lambda=2.5", "regular:c=3"])
def test_ensembles_without_a_threshold(source):
    assert ensemble_threshold(ModelSpec.parse(source)) is None


@pytest.mark.parametrize(("exponent", "mean"), [(2.1, 6.784), (2.01, 61.49)])
def test_pure_mean_degree(exponent, mean):
    assert ModelSpec.parse(f"pure:lambda={exponent}").degree_distribution().mean == pytest.approx(mean, rel=1e-4)


@pytest.mark.parametrize("c", [1, 2, 3, 5])
@pytest.mark.slow
def test_a_million_erdos_renyi_nodes_land_on_the_theory(c):
    graph, prediction = ModelSpec.parse(f"er:n=1e6,c={c}").generate(), theory(f"er:c={c}")
    assert measure_core(graph) == pytest.approx((prediction.core, prediction.occupied), abs=0.003)
    replay = record(graph, "glr", 1).replay
    per_step = np.bincount(leaf_removal_steps(replay.events)[replay.occupied_at[replay.occupied_at != NEVER]])
    assert per_step[:3] / 1e6 == pytest.approx(prediction.occupied_per_step[:3], abs=0.001)


@pytest.mark.parametrize(
    "model",
    [
        "static:c=2,lambda=3",
        "static:c=6,lambda=3",
        "static:c=5,lambda=3.5",
        "static:c=5,lambda=2.5",
        "pure:lambda=2.5",
        "pure:lambda=3",
    ],
)
@pytest.mark.slow
def test_a_million_scale_free_nodes_land_on_the_theory_for_their_degrees(model):
    graph = solvers.load(f"{model},n=1e6")
    assert measure_core(graph) == pytest.approx(solvers.percolation_theory(graph)[:2], abs=0.01)


def test_ordinary_leaf_removal_has_its_threshold_at_e():
    assert ensemble_threshold(ModelSpec.parse("er:c=1"), "all") == pytest.approx(np.e, abs=1e-6)


def test_a_finite_network_stops_at_the_first_step_that_occupies_less_than_a_node():
    per_step = predict(ModelSpec.parse("er:c=2.4").degree_distribution(), 5000).occupied_per_step
    assert per_step[-1] < 1 / 5000 <= per_step[:-1].min()


def test_the_first_steps_equal_the_papers_sums_over_degrees():
    graph = ModelSpec.parse("static:n=2000,c=4,lambda=3").generate()
    degrees = graph.degrees[graph.degrees > 0]

    def over_q(z):
        return np.sum(degrees * float(z) ** (degrees - 1)) / degrees.sum()

    alpha = np.mean(np.repeat(degrees, degrees) == 1)
    beta = 1 - over_q(1 - alpha)
    gamma = over_q(1 - alpha) - over_q(1 - alpha - beta)
    eta = over_q(beta + gamma) - over_q(gamma)
    steps = predict(degrees_of(graph)).steps
    assert steps[0, :4] == pytest.approx([alpha, beta, gamma, eta])
    assert steps[1, 0] == pytest.approx(over_q(eta) - alpha)
