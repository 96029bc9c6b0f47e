"""The layouts on offer, and which of them shows most of a network."""

from explorer.layouts.by_domain import domain_layout
from explorer.layouts.force import Sketch, force_layout
from explorer.layouts.peeling import peeling_layout
from explorer.layouts.placement import Placement
from solvers.algorithms.expansion import ball_growth
from solvers.algorithms.nearest_members import first_observers
from solvers.algorithms.replay import Replay
from solvers.graph import Graph, places_on_a_map
from solvers.support.progress import Progress, silent
from solvers.variants.ripples import with_inferred_owners

LAYOUTS = {"force": "Force", "domains": "Domains", "peeling": "Peeling", "own": "Given"}
MOST_GUIDED = 5000
"""Up to here the Domains layout starts from the network's usual one."""

_MOST_NODES_ANY_TANGLE_SHOWS = 100
_HAIRBALL_GROWTH = 1.65
"""If balls around nodes grow by this factor with each link, the plane has no room for them."""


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
