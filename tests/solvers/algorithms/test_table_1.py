"""The paper's Table 1."""

import statistics

import pytest

import solvers
from solvers import load
from tests.oracles import expected_rows

NAMES = ["RoadEU", "PPI", "Grid", "IntNet1", "Author", "Citation", "P2P", "Friend", "Email"]


@pytest.fixture(scope="module", params=NAMES)
def network(request, data):
    row = next(row for row in expected_rows(data / "networks") if row["name"] == request.param)
    return load(str(data / "networks" / row["file"])), row


def median_size(graph, method):
    return statistics.median(solvers.solve(graph, method=method, seed=seed).size for seed in range(1, 6))


def paper_size(row, method):
    # The published RoadEU file lacks the three isolated nodes that the paper counts.
    return int(row[f"paper_{method}"]) - 3 * (row["name"] == "RoadEU")


def test_the_core_is_exactly_the_papers(network):
    graph, row = network
    run = solvers.solve(graph, method="glr")
    assert (graph.node_count, graph.link_count, run.core) == (
        int(row["nodes"]),
        int(row["links"]),
        int(row["core"]),
    )
    assert run.lower_bound <= int(row["best_known"])


@pytest.mark.parametrize("method", ["greedy", "hybrid"])
@pytest.mark.slow
def test_local_methods_are_within_one_percent(network, method):
    graph, row = network
    assert median_size(graph, method) == pytest.approx(paper_size(row, method), rel=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_bpd_is_at_most_two_per_mille_above(network):
    graph, row = network
    assert median_size(graph, "bpd") <= 1.002 * paper_size(row, "bpd")


@pytest.mark.filterwarnings("error")
def test_the_email_hubs_give_no_nan_even_without_leaf_removal(data):
    # A NaN would warn when the beliefs are stored as bytes.
    graph = load(str(data / "networks" / "email-EuAll.txt.gz"))
    assert solvers.solve(graph, method="bpd", glr_first=False, t0=20, r=0.2).size <= 1.002 * 18181
