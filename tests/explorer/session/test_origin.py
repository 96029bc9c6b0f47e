"""Nodes keep their places when a slider moves, and a link gives the same picture."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from explorer.session.address import Address, read_address
from explorer.session.answering import answer
from explorer.session.origin import origin_after
from solvers.support.progress import silent
from tests.scenarios import link_of


def answered(request, previous=None):
    sent = []
    answer(request, previous, threading.Event(), silent, sent.append)
    return sent[-1]


def opened(query):
    return answered(read_address(query).request)


def moved_on(shown, query):
    request = read_address(query).request
    origin = origin_after(shown.request, shown.layout, shown.graph.node_count, request)
    return answered(replace(request, origin=origin), shown)


def typical_move(one, other):
    return np.median(np.hypot(*(one.positions - other.positions).T))


@pytest.mark.parametrize(
    "query",
    [
        "network=er:n=400,c={}",
        "network=er:n=400,c={}&layout=force",
        "network=er:n=2000,c={}&method=hybrid",
        "network=static:n=800,c={},lambda=2.5",
        "network=lattice:n=300,c={}&layout=force",
    ],
)
def test_a_few_more_links_move_the_nodes_little_and_the_link_gives_the_same_places(query):
    first = opened(query.format(2.3))
    second = moved_on(first, query.format(2.4))
    assert typical_move(first, second) < min(0.12, typical_move(first, opened(query.format(2.4))) / 2)
    third = moved_on(second, query.format(3.5))
    link = link_of(Address(third.request))
    assert "from=c=2.3" in link and np.array_equal(opened(link).positions, third.positions)
    assert np.array_equal(moved_on(third, query.format(2.3)).positions, first.positions)


@pytest.mark.parametrize("layout", ["force", "domains"])
@pytest.mark.parametrize("model", ["er:n={n},c={c}", "static:n={n},c={c},lambda=2.2"])
def test_any_move_gives_a_sound_picture(model, layout):
    for n in (12, 300):
        for start, end in ((0, 3), (3, 0), (0.2, 9), (9, 0.5), (1, 1.2)):
            queries = [f"network={model.format(n=n, c=c)}&layout={layout}" for c in (start, end)]
            placement = moved_on(opened(queries[0]), queries[1]).placement
            assert np.abs(placement.positions).max() <= 1.001 and pdist(placement.positions).min() > 0.003
            if layout == "domains" and (members := np.flatnonzero(placement.discs)).size:
                radii = placement.discs[members]
                reaches = (radii[:, None] + radii)[np.triu_indices(len(members), 1)]
                assert (pdist(placement.positions[members]) > 0.999 * reaches).all()


def test_an_option_keeps_the_discs_and_a_new_sample_or_method_does_not():
    first = opened("network=er:n=300,c=5&method=bpd")
    second = moved_on(first, "network=er:n=300,c=5&method=bpd&x=6")
    link = link_of(Address(second.request))
    assert "from=x=10" in link and np.array_equal(opened(link).positions, second.positions)
    for query in ("network=er:n=300,c=5,seed=2&method=bpd", "network=er:n=300,c=5&method=greedy"):
        assert moved_on(second, query).request.origin == {}


@pytest.mark.parametrize(
    ("origin", "cause"), [("3", "name=value"), ("n=5", "no setting 'n'"), ("c=x", "c must"), ("c=500", "too large")]
)
def test_a_bad_origin_is_named_and_ignored(origin, cause):
    address = read_address(f"network=er:n=100,c=3&from={origin}")
    assert address.request.origin == {} and cause in address.problems[0]
