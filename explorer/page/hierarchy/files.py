"""What Hierarchy exports: its map or its levels side by side, and each level as a table or a network."""

from dataclasses import replace

import numpy as np

from explorer.drawing.maps.base import Map
from explorer.drawing.maps.selection import Selection
from explorer.drawing.palette import Look
from explorer.drawing.pictures import StillPicture
from explorer.drawing.viewport import Bounds
from explorer.exports.images import with_sizes
from explorer.exports.kinds import EXPORTS
from explorer.exports.offers import Offer, picture_files, run_files
from explorer.exports.sheet import Sheet, View
from explorer.page.hierarchy.map_image import MapView
from explorer.session.result import Result
from explorer.story.problem_sentence import MOST_NAMES, hierarchy_problem
from solvers.problem.definition import Pins

_MAP_WORDS = {Look.OCCUPIED: "member", Look.OBSERVED: "observed"}
_LEVEL_WORDS = {
    Look.OCCUPIED: "in the set, so on the next level",
    Look.OBSERVED: "merged into a neighbour",
    Look.FADED: "already alone, or not selected",
}


def hierarchy_offer(
    result: Result, chart: Map, selection: Selection, window: Bounds | None, cards: list[View], text: str, level: int
) -> Offer:
    """With `cards`, the pictures are of those. Otherwise they are of the map, within `window`."""
    hierarchy, network = chart.nesting.hierarchy, result.request.network.title
    name, pins = f"hierarchy {network[:50]}", result.recording.problem.pins if result.is_plain else Pins()

    def with_set(index: int) -> StillPicture:
        below, above = hierarchy.levels[index], hierarchy.levels[index + 1 :]
        looks, positions = np.full(below.graph.node_count, Look.OBSERVED, np.uint8), chart.positions[below.origins]
        looks[above[0].members if above else ...] = Look.OCCUPIED
        return StillPicture(below.graph, positions, positions, looks, pinned=pins)

    def sheet() -> Sheet:
        sets = {f"Level {index + 1}": View(with_set(index)) for index in range(len(hierarchy.levels) - 1)}
        views = cards or [MapView(with_set(0), window=window, chart=chart, selection=selection)]
        title, problem = (
            with_sizes(f"Hierarchy of {network}", result.graph),
            hierarchy_problem(result.recording, MOST_NAMES),
        )
        return Sheet(title, problem, views, [text], _LEVEL_WORDS if cards else _MAP_WORDS, sets)

    subject = replace(result.subject(), level=level, known_hierarchy=hierarchy)
    tables = run_files(subject, name, [kind for kind, export in EXPORTS.items() if export.has_levels])
    about = f"Hierarchy of {network}. Pictures show {'its levels' if cards else 'the map'}, as zoomed and selected."
    return Offer(about, [*picture_files(sheet, name), *tables])
