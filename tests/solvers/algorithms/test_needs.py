import math

import numpy as np
import pytest

import solvers
from solvers.analysis.needs import Rounds
from solvers.runs.run import record
from tests import oracles


def probability_from(terms):
    return 1 / (1 + math.exp(min(terms.price - terms.total, 700)))


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("er:n=300,c=5", {}),
        ("er:n=120,c=1.5", {"glr_first": False, "x": 60, "damping": 0}),
        ("static:n=200,c=8,lambda=2.3", {"glr_first": False, "r": 0.01, "r_of": "nodes", "t0": 3, "t1": 0}),
    ],
)
def test_in_every_round_the_terms_give_the_probability_that_the_run_showed(source, options):
    graph = solvers.load(source)
    replay, rounds = record(graph, "bpd", 7, options).replay, Rounds(graph, 7, options)
    frames = list(enumerate(sorted(replay.beliefs)))
    assert len(frames) > 10
    for number, frame in [*frames[::2], *frames[::-3]]:  # forwards, and then backwards from what was kept
        beliefs, shown = rounds.beliefs(number), replay.probabilities(frame) / 255
        assert beliefs.remainder.nodes.tolist() == np.flatnonzero(replay.removed_at > frame).tolist()
        for node in beliefs.remainder.nodes.tolist():
            terms = beliefs.terms_of(node)
            assert abs(probability_from(terms) - shown[node]) < 0.501 / 255
            assert terms.own_need >= 0 and (terms.needs >= 0).all()
            row = slice(*graph.indptr[node : node + 2])
            drawn = dict(zip(graph.indices[row], replay.needs[frame][row] / 255 * terms.price, strict=True))
            wanted = np.minimum(terms.needs, terms.price)
            assert [drawn[each] for each in terms.neighbours] == pytest.approx(wanted, abs=terms.price / 500)


def test_on_a_tree_the_terms_give_the_true_probabilities_and_a_leaf_needs_the_full_price():
    graph = solvers.load("links:a-c,b-c,c-d-e-f,d-g")
    beliefs = Rounds(graph, 1, {"glr_first": False, "x": 3}).beliefs(0)
    truth = oracles.enumerate_sets(oracles.to_networkx(graph), 3)[1]
    assert [probability_from(beliefs.terms_of(node)) for node in range(7)] == pytest.approx(truth, abs=1e-5)
    # With its neighbour occupied, a leaf may stay empty or not. Otherwise it must be occupied.
    assert beliefs.terms_of(1).needs[:2] == pytest.approx([math.log((1 + math.exp(-3)) / math.exp(-3))] * 2, abs=1e-5)
