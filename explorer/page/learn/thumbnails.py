"""Each lesson's picture, drawn from the view of one of its steps."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from explorer.background.cache import server_cache
from explorer.drawing.maps.discs import DiscMap
from explorer.drawing.palette import LEGEND_ORDER, LOOK_WORDS, Look
from explorer.drawing.thumbnails import hierarchy_thumbnail, network_thumbnail
from explorer.layouts.nesting import Nesting
from explorer.page.learn.lessons import Lesson
from explorer.session.address import Address, read_address
from explorer.session.answering import final_result
from explorer.session.result import Result
from solvers.analysis.hierarchy import hierarchy_from
from solvers.errors import InputError
from solvers.networks.examples import Example
from solvers.networks.models import ModelSpec
from solvers.scenario.options import ABOUT_NODES
from solvers.scenario.sources import Source
from solvers.support.progress import Progress
from solvers.support.wording import counted

_MOST_NODES, _MOST_LINK_ENDS = 4000, 40_000
_SEARCH_SECONDS = 1.0


class Thumbnail(NamedTuple):
    svg: str
    """Empty if the view cannot be drawn."""
    description: str


def thumbnail_of(lesson: Lesson, progress: Progress) -> Thumbnail:
    view = lesson.thumbnail_step.view
    try:
        return server_cache.run(("thumbnail", view), partial(_draw, read_address(view)), progress)
    except InputError as error:
        return Thumbnail("", f"No picture: {error}")


def _draw(address: Address, progress: Progress) -> Thumbnail:
    request = address.request.changed(time_limit=_SEARCH_SECONDS)
    if (source := _stand_in(request.scenario.source)) != request.scenario.source:
        request = replace(request, scenario=replace(request.scenario.without(*ABOUT_NODES), source=source))
    if address.tab == "challenge":
        layout = request.layout if request.layout == "peeling" else "own"
        request = replace(request, scenario=request.network.changed(method="glr"), layout=layout)
    result = final_result(request, progress)
    subject = f"{request.scenario.title}, with {counted(result.graph.node_count, 'node')}"
    if address.tab == "hierarchy":
        hierarchy = hierarchy_from(result.graph, result.recording, request.asked.method_options, progress)
        svg = hierarchy_thumbnail(DiscMap.of(Nesting.of(hierarchy)))
        return Thumbnail(svg, f"{subject}, as domains inside domains on {counted(len(hierarchy.levels) - 1, 'level')}.")
    last = len(result.timeline.sentences) - 1
    # A run's start would be all grey, but a game's ending is not to be given away.
    step = 0 if address.tab == "challenge" else min(address.step or last, last)
    return Thumbnail(network_thumbnail(result.picture, step), f"{subject}: {_census(result, step)}.")


def _stand_in(network: Source | None) -> Source | None:
    """The network itself, or a small one of its kind where it would take long to make or need a download."""
    if isinstance(network, Example) and network.is_downloaded:
        nodes, links = network.counts
        network = ModelSpec.completed("er", {"n": _MOST_NODES, "c": round(2 * links / nodes, 1)})
    if not isinstance(network, ModelSpec):
        return network
    affordable = _MOST_LINK_ENDS / max(network.values.get("c", 1), 1)
    most = min(_MOST_NODES, 2 * int(affordable / 2))  # even, as "regular" needs
    return network if network.values["n"] <= most else network.changed({"n": most})


def _census(result: Result, step: int) -> str:
    looks, shows_belief = result.picture.looks_at(np.arange(result.graph.node_count), step)
    words = LOOK_WORDS | {Look.CORE: "in the core"}
    counts = {words[look]: np.count_nonzero(looks[~shows_belief] == look) for look in LEGEND_ORDER}
    counts["shaded by their probability of being occupied"] = np.count_nonzero(shows_belief)
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)
