"""A few targets in a large network are framed and named, with their observers."""

import networkx as nx
import numpy as np
import pytest

import solvers
from explorer.drawing.contents import Contents
from explorer.drawing.scene import node_scene
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Viewport
from explorer.exports.labels import Names
from explorer.layouts.by_domain import domain_layout
from explorer.layouts.placement import Placement
from explorer.story.timeline import timeline_of
from solvers.analysis.node_roles import roles_interruptibly
from solvers.runs.run import Recording
from solvers.support.progress import silent
from tests.oracles import to_networkx
from tests.scenarios import as_graph


def pictured(graph, targets, place, has_roles=False, **variants):
    recording = Recording(solvers.solve(graph, method="best", targets=targets, **variants))
    roles = roles_interruptibly(graph, recording.problem, None, silent) if has_roles else None
    return picture_of(graph, place(recording), timeline_of(graph, recording), recording.replay, roles=roles), recording


def names_in(picture, bounds):
    return {text for text, _ in Names(Contents(picture, Viewport.fitted(bounds, 912, 552))).beside(0)}


@pytest.mark.parametrize("has_roles", [False, True])
def test_the_domains_layout_gathers_the_targets_and_their_observers(has_roles):
    graph, targets = solvers.load("er:n=1400,c=3,seed=1"), [3, 77, 150, 420, 611, 808, 999, 1300]

    def place(run):
        return domain_layout(graph, run.facts.observers, None, silent, sight=run.replay.sight).normalised()

    picture, recording = pictured(graph, targets, place, has_roles)
    named = {*targets, *graph.names_of(recording.nodes)}
    if has_roles:
        roles = solvers.roles(graph, targets=targets)
        named |= {*roles.always, *roles.sometimes}
    assert names_in(picture, picture.bounds) == set(map(str, named))
    assert np.ptp(picture.bounds[:2]) < np.ptp(picture.extent[:2]) / 2
    depths = dict(zip(graph.names, np.hypot(*picture.positions.T), strict=True))
    near = {*targets, *nx.node_boundary(to_networkx(graph), targets)}
    assert max(depths[name] for name in near) < min(depths[name] for name in set(depths) - near)


@pytest.mark.parametrize(("targets", "is_crowded"), [([3000], False), ([0, 5999], True)])
def test_given_places_are_framed_and_a_crowd_keeps_the_names(targets, is_crowded):
    graph = as_graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(75, 80)))
    placement = Placement(np.column_stack(np.divmod(np.arange(6000.0), 80))).normalised()
    picture, recording = pictured(graph, targets, lambda _: placement, total=True)
    named = {*targets, *recording.nodes.tolist()}
    assert names_in(picture, picture.bounds) == set(map(str, named))
    scene = node_scene(picture, Viewport.fitted(picture.bounds, 800, 600), 0)
    assert ("cells" in scene) == is_crowded
    assert set(scene["nodes"]["ids"][scene["nodes"]["featured"] > 0]) == named
    assert np.abs(scene["extent"]).min() > np.abs(placement.positions).max(axis=0).min()
