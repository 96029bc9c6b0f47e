"""A shuffled copy keeps every degree, and is otherwise as likely as any other."""

import io
import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import solvers
from solvers.graph import distinct_arcs
from tests.oracles import command_json
from tests.scenarios import named


@pytest.mark.parametrize("source", ["karate", "static:n=500,c=6,lambda=2.2", "queen:side=3", "links:a-b,c", "links:a"])
def test_every_degree_is_kept_and_a_seed_gives_one_copy(source):
    graph = solvers.load(source)
    copies = [solvers.load(source, shuffle=True, seed=seed) for seed in (1, 1, 2)]
    assert all((each.degrees == graph.degrees).all() and list(each.names) == list(graph.names) for each in copies)
    first, again, other = (each.links.tolist() for each in copies)
    assert first == again and (first != other) == (graph.link_count > 1)


def test_all_networks_with_these_degrees_are_equally_likely():
    graph = solvers.load("links:a-b,a-c,a-d,b-c,d-e,e-f")
    everyone = [
        links
        for links in itertools.combinations(itertools.combinations(range(6), 2), 6)
        if (np.bincount(np.ravel(links), minlength=6) == graph.degrees).all()
    ]
    scenario = named("links:a-b,a-c,a-d,b-c,d-e,e-f", shuffle=True)
    seen = Counter(tuple(map(tuple, scenario.changed(seed=seed).graph().links.tolist())) for seed in range(900))
    assert seen.keys() == set(everyone) and chisquare(list(seen.values())).pvalue > 0.01


def test_hardly_a_link_of_a_large_network_stays():
    links = [set(map(tuple, solvers.load("lattice:n=10000,c=4", shuffle=each).links.tolist())) for each in (0, 1)]
    assert len(links[0] & links[1]) < 25  # 8 by chance


def test_arcs_keep_their_numbers_in_and_out():
    source = "directed:n=40,c=12"
    graphs = [named(source, directed=True, shuffle=each).graph() for each in (False, True)]
    before, after = (nx.DiGraph(distinct_arcs(each).tolist()) for each in graphs)
    assert dict(before.in_degree) == dict(after.in_degree) and dict(before.out_degree) == dict(after.out_degree)
    assert (graphs[0].degrees == graphs[1].degrees).all() and len(before.edges & after.edges) < 60
    with pytest.raises(solvers.InputError, match="lost its directions"):
        solvers.solve(solvers.load(source, shuffle=True), directed=True)


def test_sites_stay_linked_to_clients_and_points_lose_their_places():
    town, copy = (solvers.load("town", two_mode=True, shuffle=each) for each in (False, True))
    assert (town.degrees == copy.degrees).all() and (copy.sites[copy.links].sum(axis=1) == 1).all()
    assert copy.coordinates is None and solvers.solve(copy, method="greedy").dominating


def test_new_links_have_no_lengths():
    with pytest.raises(solvers.InputError, match="new links have no length"):
        solvers.load(io.StringIO("from,to,km\na,b,1\nb,c,2"), radius=2, shuffle=True)


def test_yeast_needs_fewer_members_than_its_shuffled_copies(capsys, data, monkeypatch):
    monkeypatch.setenv("DOMSET_DATA", str(data / "networks"))
    assert command_json(capsys, "solve", "ppi")["size"] == 539
    sizes = [command_json(capsys, "solve", "ppi", "--shuffle", "--seed", seed)["size"] for seed in range(6)]
    assert np.mean(sizes) == pytest.approx(656, abs=10) and len(set(sizes)) > 2
