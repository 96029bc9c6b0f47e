"""The Hierarchy tab's second view: the coarse-grained levels side by side."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.drawing.palette import Look
from explorer.drawing.pictures import StillPicture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.exports.sheet import View
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.layout import box, caption, markup
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.analysis.hierarchy import Hierarchy
from solvers.problem.definition import Pins
from solvers.support.wording import counted


class _LevelCard:
    def __init__(self, state: ViewState, on_tap: Callable[[int | None], None]) -> None:
        self.caption = markup()
        self.canvas = NetworkCanvas(state, on_tap, zoom_group=state.session.channel("hierarchy"))
        self.panel = box("card level", self.caption, box("plot", self.canvas))


class LevelCards:
    def __init__(self, state: ViewState, on_tap: Callable[[int, int | None], None]) -> None:
        """`on_tap` is given a level and one of its nodes, or None."""
        self._state, self._on_tap = state, on_tap
        self._cards: list[_LevelCard] = []
        self._views: list[View] = []
        self._grid = box("levels")
        self.panel = box("grow", self._grid)

    @property
    def views(self) -> list[View]:
        return [replace(view, window=card.canvas.window) for view, card in zip(self._views, self._cards, strict=False)]

    def outdate(self) -> None:
        for card in self._cards:
            card.canvas.stale = True

    def show(self, result: Result, hierarchy: Hierarchy, domains: list[np.ndarray]) -> None:
        """`domains` are the nodes to light up on the lowest levels."""
        count, self._views = len(hierarchy.levels), []
        self._cards += [
            _LevelCard(self._state, partial(self._on_tap, index)) for index in range(len(self._cards), count)
        ]
        self._grid.param.update(
            objects=[card.panel for card in self._cards[:count]],
            styles={"--columns": str(count if count <= 3 else min((count + 1) // 2, 4))},
        )
        for index, (card, each) in enumerate(zip(self._cards, hierarchy.levels, strict=False)):
            graph = each.graph
            looks = np.full(graph.node_count, Look.OBSERVED, np.uint8)
            looks[hierarchy.levels[index + 1].members if index + 1 < len(hierarchy.levels) else ...] = Look.OCCUPIED
            lit = domains[index] if index < len(domains) else np.empty(0, np.intp)
            # Whole components that are down to one node would crowd out the part that still changes.
            finished = hierarchy.levels[index - 1].graph.degrees[each.members] == 0 if index else graph.degrees == 0
            looks[finished] = Look.OCCUPIED if domains else Look.FADED
            sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
            if domains:
                looks[np.setdiff1d(np.arange(graph.node_count), lit, assume_unique=True)] = Look.FADED
                sizes += f"; {len(lit):,} selected" if len(lit) else ""
            spotlight = lit if domains else np.flatnonzero(~finished)
            spotlight = spotlight if len(spotlight) <= MOST_NODE_GLYPHS // 10 else spotlight[:0]
            positions = result.positions[each.origins]
            pins = result.recording.problem.pins if result.is_plain and not index else Pins()
            picture = StillPicture(graph, positions, result.positions, looks, spotlight=spotlight, pinned=pins)
            card.canvas.show(picture, result.arrangement)
            card.canvas.mark({"pinned": pins.occupied, "forbidden": pins.forbidden})
            title = f"Level {index}" if index else "Level 0: the network"
            card.canvas.param.update(caption=f"{title}: {sizes}", stale=False)
            self._views.append(View(picture, f"{title}: {sizes}"))
            card.caption.object = caption(title, sizes, level=3)
