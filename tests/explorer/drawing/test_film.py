"""A growing network's stages, against the networks that the models give and a plain leaf removal."""

import networkx as nx
import numpy as np
import pytest

import solvers
from explorer.drawing import film as films
from explorer.drawing.film import film_of
from explorer.drawing.palette import Look
from solvers.analysis.growth import model_growth, own_growth
from solvers.networks.models import MODELS, ModelSpec
from solvers.support.progress import silent
from tests.oracles import leaf_removal, to_networkx


def link_set(links):
    return {frozenset(link) for link in links.tolist()}


@pytest.mark.parametrize("kind", MODELS)
def test_each_stage_is_the_models_network_with_its_true_core(kind):
    shape = MODELS[kind].shape
    spec = ModelSpec.of(kind, {"n": 150, "seed": 7, **{each.name: each.default for each in shape}})
    values = np.array([2.2, 3, 4] if kind == "pure" else [0, 1, 2, 3, 4])
    film = film_of(model_growth(spec, values, silent), silent)
    assert film.values.tolist() == values.tolist() and not film.is_sampled
    assert film.is_nested == (kind in ("er", "static", "geometric", "lattice", "directed"))
    for stage, value in enumerate(values.tolist()):
        graph = spec.changed({shape[0].name: value}).generate()
        assert link_set(film.links_at(stage)) == link_set(graph.links)
        core = {name - 1 for name in leaf_removal(to_networkx(graph))[0]}
        assert set(np.flatnonzero(film.looks_at(stage) == Look.CORE)) == core
        assert film.core[stage] == len(core)
        assert film.occupied[stage] == np.count_nonzero(film.looks_at(stage) == Look.OCCUPIED)


@pytest.mark.parametrize(
    ("source", "possible"), [("er:n=3,c=1", [0, 1, 2]), ("er:n=0,c=0", [0]), ("regular:n=5,c=2", [0, 2, 4])]
)
def test_values_that_give_no_network_are_left_out(source, possible):
    assert film_of(model_growth(ModelSpec.parse(source), np.arange(7), silent), silent).values.tolist() == possible


def test_a_real_network_grows_from_nothing_into_itself():
    graph = solvers.load("karate")
    film = film_of(own_growth(graph, 241), silent)
    assert film.link_counts.tolist() == list(range(79))
    assert link_set(film.links_at(78)) == link_set(graph.links)
    assert (film.occupied[0], film.core[-1]) == (34, len(leaf_removal(nx.karate_club_graph())[0]))


def test_the_core_spreads_from_the_middle_and_a_sample_keeps_the_counts(monkeypatch):
    growth = model_growth(ModelSpec.parse("er:n=6000,c=1"), np.linspace(0, 6, 25), silent)
    whole = film_of(growth, silent)
    radii = np.hypot(*whole.positions.T)[whole.looks_at(whole.stage_near(3)) == Look.CORE]
    assert np.mean(radii < 0.6) > 2 * 0.6**2  # twice what chance would put there
    monkeypatch.setattr(films, "MOST_NODES_DRAWN", 2500)
    sample = film_of(growth, silent)
    assert sample.is_sampled and sample.core.tolist() == whole.core.tolist()
    assert sample.looks_at(14).tolist() == whole.looks_at(14)[::3].tolist()
    assert link_set(3 * sample.links_at(14)) <= link_set(growth.stages[14].links)
