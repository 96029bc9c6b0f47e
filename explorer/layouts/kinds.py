"""The layouts on offer, and which of them shows most of a network."""

import numpy as np

from explorer.layouts.aside import is_in_tiny_component, tiny_components, tucked_aside
from explorer.layouts.by_domain import domain_layout
from explorer.layouts.force import Sketch, force_layout, relaxed
from explorer.layouts.peeling import peeling_layout
from explorer.layouts.placement import Placement
from explorer.layouts.traversal import breadth_first, components
from solvers.algorithms.expansion import ball_growth
from solvers.algorithms.nearest_members import first_observers
from solvers.algorithms.replay import Replay
from solvers.graph import Graph, induced_subgraph, places_on_a_map
from solvers.support.progress import Progress, silent
from solvers.variants.inference import with_inferred_owners

LAYOUTS = {"force": "Force", "domains": "Domains", "peeling": "Peeling", "own": "Given"}
MOST_GUIDED = 5000
"""Up to here the Domains layout starts from the network's usual one."""

_MOST_NODES_ANY_TANGLE_SHOWS = 100
_HAIRBALL_GROWTH = 1.65
"""If balls around nodes grow by this factor with each link, the plane has no room for them."""
_HEAT_PER_CHANGE = 1.5
"""Link lengths that a node may move in a round, if all links are new."""


def chosen_layout(graph: Graph, wish: str | None) -> str:
    """The layout that a wish comes to. With none, the one that shows most."""
    if wish is None and graph.coordinates is None and graph.node_count > _MOST_NODES_ANY_TANGLE_SHOWS:
        growth = ball_growth(graph.indptr, graph.indices, graph.degrees > 0, graph.degrees == 0, graph.node_count // 3)
        return "domains" if growth >= _HAIRBALL_GROWTH else "force"
    if wish in (None, "own"):
        return "force" if graph.coordinates is None else "own"
    return wish


def lay_out(graph: Graph, layout: str, progress: Progress = silent, sketch: Sketch | None = None) -> Placement:
    """Any layout but "domains", which needs a run. "own" falls back on "force".

    While that settles, `sketch` is shown the quick peeling layout and then its stages.
    """
    if layout == "own" and (places := places_on_a_map(graph)) is not None:
        if graph.points:  # they are not pushed apart
            return Placement(places, is_to_scale=True).normalised()
        placement = Placement(places)
    elif layout == "peeling":
        placement = peeling_layout(graph, progress)
    else:
        if sketch:
            sketch(peeling_layout(graph, progress).normalised())
        placement = force_layout(graph, progress, sketch and (lambda stage: sketch(stage.normalised())))
    return placement.separated().normalised()


def regroup(
    graph: Graph, replay: Replay, guide: Placement | None, progress: Progress = silent, before: Placement | None = None
) -> Placement:
    """The Domains layout of a run."""
    owners = with_inferred_owners(graph, first_observers(graph, replay), replay)
    return domain_layout(graph, owners, guide, progress, before, replay.sight).normalised()


def place_run(graph: Graph, replay: Replay, wish: str | None = None, progress: Progress = silent) -> Placement:
    layout = chosen_layout(graph, wish)
    if layout != "domains":
        return lay_out(graph, layout, progress)
    return regroup(
        graph, replay, lay_out(graph, "own", progress) if graph.node_count <= MOST_GUIDED else None, progress
    )


def relax_forces(graph: Graph, earlier: Graph, before: Placement) -> Placement:
    """The more links differ from those of `earlier`, the further the nodes may move."""
    if not graph.link_count:
        return before
    order, starts = components(graph)
    is_aside = is_in_tiny_component(order, starts)
    main, was_aside = np.flatnonzero(~is_aside), before.aside_flags
    linked, positions = induced_subgraph(graph, main), before.positions[main].astype(float)
    stays = ~was_aside[main] if (~was_aside[main]).sum() > 1 else np.ones(len(main), bool)
    spacing = _extent(positions[stays])[1]
    # A node that returns from the side starts beside the one that links it to the rest.
    visited, parents = breadth_first(linked, np.flatnonzero(stays))
    for node in visited[np.count_nonzero(stays) :].tolist():
        positions[node] = positions[parents[node]] + spacing * np.array([np.cos(main[node]), np.sin(main[node])])
    positions = relaxed(linked, positions, min(_HEAT_PER_CHANGE * _changed_share(graph, earlier), 1))
    middle, spacing = _extent(positions)

    placed, is_tiny = np.empty((graph.node_count, 2)), tiny_components(starts)
    placed[main] = (positions - middle) / spacing
    placed[order[is_aside[order]]] = tucked_aside(placed[main], np.diff(starts)[is_tiny])
    return Placement(placed, is_aside).separated().normalised()


def _extent(positions: np.ndarray) -> tuple[np.ndarray, float]:
    """Their middle, and how far apart they would lie if they filled a disc evenly."""
    return positions.mean(axis=0), float(np.sqrt(2 * np.pi * positions.var(axis=0).sum() / len(positions))) or 1.0


def _changed_share(graph: Graph, earlier: Graph) -> float:
    now, then = (each.links @ np.array([each.node_count, 1]) for each in (graph, earlier))
    return 1 - len(np.intersect1d(now, then, assume_unique=True)) / max(len(now), len(then))
