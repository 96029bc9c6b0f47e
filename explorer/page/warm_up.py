"""Preparing the server: compile, in the background, what later clicks would otherwise wait for."""

import gc
import sys
import threading
import time
from functools import cache

from explorer.drawing.contents import Contents
from explorer.drawing.maps.choice import map_of
from explorer.drawing.maps.scene import map_scene
from explorer.drawing.maps.selection import select
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.raster import warm_up_datashader
from explorer.drawing.scene import node_scene
from explorer.drawing.shading import Shader
from explorer.drawing.viewport import Viewport
from explorer.layouts.kinds import lay_out, place_run
from explorer.session.theory_lines import theory_around
from explorer.story.timeline import timeline_of
from solvers.analysis.hierarchy import build_hierarchy
from solvers.networks.models import ModelSpec
from solvers.problem.definition import Problem
from solvers.runs.methods import METHODS
from solvers.runs.run import prepare, record
from solvers.support.progress import silent
from solvers.theory.bethe import propagate
from solvers.theory.replica import state_at

_PAUSE = 2.5
"""Seconds that are left to the first page. Numba compiles one thing at a time."""


@cache
def warm_up() -> None:
    # A worker needs the GIL between any two kernels, and would wait 5 ms each time for a busy event loop.
    sys.setswitchinterval(0.001)
    gc.freeze()  # the libraries stay, and the collection after each closed tab need not look through them
    gc.set_threshold(10_000)  # building a page makes many objects and little garbage
    threading.Thread(target=_compile_all, name="domset-warm-up", daemon=True).start()


def _compile_all() -> None:
    # At normal priority, since it holds Numba's one compiler lock, for which a click may be waiting.
    spec = ModelSpec.parse("er:n=60,c=4")
    graph = spec.generate()
    recording = record(graph, "glr", 1)
    placement = place_run(graph, recording.replay, "domains")
    picture = ReplayPicture.of(graph, placement, timeline_of(graph, recording), recording.replay)
    viewport = Viewport.fitted(picture.bounds, 40, 30)
    node_scene(picture, viewport, 0)
    theory_around(spec)
    time.sleep(_PAUSE)
    lay_out(graph, "peeling")
    propagate(graph, 2)
    state_at(spec.degree_distribution(), 0.5, blocks=2)
    _compile_maps()
    record(graph, "bpd", 1)
    warm_up_datashader()
    crowd = Contents(picture, Viewport.fitted(picture.bounds, 200, 150))
    crowd.is_crowded = True  # so that a small network goes through every kernel
    Shader(crowd, 1).jpeg(len(picture.timeline.sentences) - 1, dark=False)
    for method in METHODS:
        record(ModelSpec.parse("regular:n=6,c=2").generate(), method, 1)
    for asked in (Problem(directed=True), Problem(fold=2), Problem(budget=1), Problem(connected=True)):
        for method in ("greedy", "best"):
            prepare(method, asked, silent)


def _compile_maps() -> None:
    field = ModelSpec.parse("geometric:n=200,c=9").generate()
    hierarchy = build_hierarchy(field, "hybrid", 1)
    for positions in (lay_out(field, "own").positions, None):
        chart = map_of(hierarchy, positions)
        map_scene(chart, Viewport.fitted(chart.bounds, 200, 150), select(chart.nesting, None), dark=False)
