"""Running every kernel of the layouts and pictures on small inputs, which compiles or loads them."""

from explorer.drawing.contents import Contents
from explorer.drawing.maps.choice import map_of
from explorer.drawing.maps.scene import map_scene
from explorer.drawing.maps.selection import select
from explorer.drawing.scene import node_scene
from explorer.drawing.shading import Shader
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Viewport
from explorer.layouts.kinds import lay_out, place_run, regroup
from explorer.story.timeline import timeline_of
from solvers.analysis.hierarchy import build_hierarchy
from solvers.graph import Graph
from solvers.networks.models import ModelSpec
from solvers.runs.run import record
from solvers.support.compiling.process import fill_cache
from solvers.support.jit import compiled_only
from solvers.warm_up import run_rarer_kernels


def run_kernels() -> None:
    """The force layout comes first, since it cannot be interpreted and the first picture needs it."""
    lay_out(Graph.from_links(3, [(0, 1), (1, 2)]), "force")
    graph, field = (ModelSpec.parse(source).generate() for source in ("er:n=60,c=3", "geometric:n=120,c=9"))
    hierarchy = build_hierarchy(field, "hybrid", 1)
    for positions in (None, lay_out(field, "own").positions):
        chart = map_of(hierarchy, positions)
        map_scene(chart, Viewport.fitted(chart.bounds, 200, 150), select(chart.nesting, None), dark=False)
    for network, layout in ((graph, "domains"), (graph, "peeling"), (field, "own")):
        _draw(network, layout)


def _draw(graph: Graph, layout: str) -> None:
    recording = record(graph, "glr" if graph.coordinates is None else "hybrid", 1)
    placement = place_run(graph, recording.replay, layout)
    if layout == "domains":
        regroup(graph, recording.replay, None, before=placement)
    picture = picture_of(graph, placement, timeline_of(graph, recording), recording.replay)
    viewport = Viewport.fitted(picture.bounds, 200, 150)
    node_scene(picture, viewport, 0)
    crowd = Contents(picture, viewport)
    crowd.is_crowded = True  # so that a small network goes through every kernel
    Shader(crowd, 1).jpeg(len(picture.timeline.sentences) - 1, dark=False)


if __name__ == "__main__":
    fill_cache("explorer", run_kernels)
    with compiled_only():  # the solvers' process has far more to do, and comes to these last
        run_rarer_kernels()
