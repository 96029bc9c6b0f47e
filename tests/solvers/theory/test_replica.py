"""The replica-symmetric theory, against values from an independent implementation and from the paper."""

import pytest

import solvers
from solvers.networks.models import ModelSpec
from solvers.theory.bethe import propagate, scan
from solvers.theory.replica import final_estimate, state_at
from tests.oracles import command_json


def ensemble(source):
    return ModelSpec.parse(source).degree_distribution()


@pytest.fixture(scope="module")
def network():
    return solvers.load("er:n=50000,c=10")


@pytest.mark.parametrize(
    ("x", "w", "f", "s"),
    [(2, 0.2447, 0.003, 0.483), (4, 0.1675, 0.1015, 0.264), (6, 0.1354, 0.1174, 0.108), (8, 0.1221, 0.1200, 0.018)],
)
@pytest.mark.slow
def test_population_dynamics_and_bp_agree_on_the_checked_values(network, x, w, f, s):
    for state in (state_at(ensemble("er:c=10"), x), propagate(network, x, most_iterations=300).state):
        assert (state.w, state.f) == pytest.approx((w, f), abs=0.001)
        assert state.s == pytest.approx(s, abs=0.005)


@pytest.mark.slow
def test_bp_converges_at_7_5_but_not_at_9():
    network = solvers.load("er:n=20000,c=10")
    assert propagate(network, 7.5).converged
    assert not propagate(network, 9).converged


@pytest.mark.slow
def test_a_scan_finds_the_papers_limit_of_convergence():
    runs = list(scan(solvers.load("er:n=20000,c=10"), [6, 7, 8, 9, 10]))
    assert min(run.state.x for run in runs if not run.converged) == pytest.approx(8.22, abs=0.3)


@pytest.mark.parametrize(("x", "expected"), [(2, (0.346828, 0.096383, 0.500890)), (5, (0.254843, 0.213241, 0.208012))])
def test_regular_networks_of_degree_4(x, expected):
    for state in (state_at(ensemble("regular:c=4"), x), propagate(solvers.load("regular:n=500,c=4"), x).state):
        assert (state.w, state.f, state.s) == pytest.approx(expected, abs=2e-6)


@pytest.mark.parametrize(
    ("degree", "minimum"), [(0, 1), (1, 1 / 2), (2, 1 / 3), (3, 0.26369), (4, 0.22243), (5, 0.19407), (10, 0.12404)]
)
def test_regular_minima(degree, minimum):
    assert final_estimate(ensemble(f"regular:c={degree}")).minimum == pytest.approx(minimum, abs=1e-5)


@pytest.mark.parametrize(("c", "minimum"), [(10, 0.120), (8, 0.141), (6, 0.177)])
@pytest.mark.slow
def test_entropy_that_crosses_zero(c, minimum):
    estimate = final_estimate(ensemble(f"er:c={c}"))
    assert estimate.minimum == pytest.approx(minimum, abs=0.001)
    assert c != 10 or estimate.zero_entropy_x == pytest.approx(8.637, abs=0.2)


@pytest.mark.parametrize(
    ("source", "minimum"), [("er:c=2", 0.428134), ("static:c=2,lambda=3", 0.470759), ("pure:lambda=2.5", 0.332413)]
)
@pytest.mark.slow
def test_entropy_that_stays_positive_ends_on_percolation_theory(source, minimum):
    estimate, cold = final_estimate(ensemble(source)), state_at(ensemble(source), 14, blocks=60)
    assert (estimate.minimum, estimate.zero_entropy_x) == (pytest.approx(minimum, abs=1e-6), None)
    assert cold.w == pytest.approx(minimum, abs=0.001)
    assert cold.s > 0.05


def test_the_command(capsys):
    result = command_json(capsys, "replica", "regular:c=4", "--x", 5)
    assert [result[key] for key in ("minimum_density", "w", "f", "s")] == pytest.approx(
        [0.22243, 0.254843, 0.213241, 0.208012], abs=1e-5
    )


def test_the_estimate_is_the_same_on_any_number_of_cores(monkeypatch):
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("DOMSET_THREADS", threads)
        found.append(final_estimate(ensemble("er:n=1000,c=10"), goal=7e-4))
    assert found[0] == found[1]
