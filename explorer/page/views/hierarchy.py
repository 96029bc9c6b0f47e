"""The Hierarchy tab: the coarse-grained levels side by side."""

from functools import partial

import numpy as np

from explorer.background.cache import server_cache
from explorer.drawing.palette import Look
from explorer.drawing.pictures import StillPicture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.layout import Box, box, caption, legend, markup
from explorer.page.views.tab import Tab
from explorer.session.result import Result, is_large, key_of
from explorer.session.state import State
from solvers.graph import labels_of
from solvers.hierarchy import Hierarchy, hierarchy_from
from solvers.methods import METHODS
from solvers.support.progress import Progress
from solvers.support.wording import counted, shortened

_KEYS = legend(
    {
        "occupied": "In the set, so on the next level",
        "observed": "Merged into a neighbour",
        "faded": "Already alone, or not selected",
    }
)


class _LevelCard:
    def __init__(self, state: State, index: int, tab: "HierarchyTab") -> None:
        self.caption = markup()
        self.canvas = NetworkCanvas(state, partial(tab.select, index), zoom_group="hierarchy")
        self.panel = box("card level", self.caption, box("plot", self.canvas))


class HierarchyTab(Tab):
    key, title = "hierarchy", "Hierarchy"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._job = self.new_job()
        self._job.param.watch(lambda _: self._say("Cancelled. Rebuild to see the levels."), "cancelled")
        self._built: tuple[Result, Hierarchy] | None = None
        self._selected: tuple[int, int] | None = None
        self._cards: list[_LevelCard] = []
        self._levels, self._caption = box("levels"), markup(classes="grow")
        self._drill = Buttons({})
        self._say("")

    def __panel__(self) -> Box:
        top = box("card", box("row", self._caption, self._drill), markup(_KEYS))
        return box("centre", top, box("holder", self._levels, Activity(self.state.job, self._job)))

    def show(self, result: Result, previous: Result | None) -> None:
        if self._built and self._built[0].recording is result.recording:
            self._accept(result, self._built[1])
            return
        self._built = None
        for card in self._cards:
            card.canvas.stale = True
        self._job.start(
            partial(_build, result),
            partial(self._accept, result),
        )
        self._say("Coarse-graining…")

    def select(self, level: int, node: int | None) -> None:
        if self._built is None:
            return
        result, hierarchy = self._built
        self._selected = None if node is None else (level, node)
        domains = hierarchy.domains(*self._selected) if self._selected else []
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
            card.canvas.show(
                StillPicture(graph, positions, result.positions, looks, spotlight=spotlight), result.arrangement
            )
            title = f"Level {index}" if index else "Level 0: the network"
            card.canvas.param.update(caption=f"{title}: {sizes}", stale=False)
            card.caption.object = caption(title, sizes, level=3)
        if node is None:
            text = f"Each level is a dominating set of the one before, from {METHODS[result.request.method].title}."
            self._say(" ".join([text, *hierarchy.notes, "Click a node to light up its domain."]))
        else:
            name = shortened(labels_of(hierarchy.levels[level].graph, [node])[0])
            self._say(f"Node {name} of level {level} stands for {counted(len(domains[0]), 'original node')}.")

    def _accept(self, result: Result, hierarchy: Hierarchy) -> None:
        self._job.stop()
        self._built, count = (result, hierarchy), len(hierarchy.levels)
        self._cards += [_LevelCard(self.state, index, self) for index in range(len(self._cards), count)]
        self._levels.param.update(
            objects=[card.panel for card in self._cards[:count]],
            styles={"--columns": str(count if count <= 3 else min((count + 1) // 2, 4))},
        )
        self.select(0, None)

    def _drill_down(self) -> None:
        """A way in without a mouse: the best-connected node of the top, then of its domain, and so on."""
        if self._built is None:
            return
        hierarchy = self._built[1]
        if self._selected and self._selected[0] > 0:
            level = self._selected[0] - 1
            candidates = hierarchy.domains(*self._selected)[level]
        else:
            level = len(hierarchy.levels) - 1
            candidates = np.arange(hierarchy.levels[level].graph.node_count)
        if len(candidates):
            below = hierarchy.levels[max(level - 1, 0)].graph
            standing_on = hierarchy.levels[level].members[candidates] if level else candidates
            self.select(level, int(candidates[below.degrees[standing_on].argmax()]))

    def _say(self, text: str) -> None:
        self._caption.object = caption("Coarse-grained hierarchy", text)
        if self._built:
            self._drill.offer({"Drill down": self._drill_down})
        else:
            self._drill.offer(
                {"Rebuild": lambda: self.show(self.state.result, None)} if text and not self._job.running else {}
            )


def _build(result: Result, progress: Progress) -> Hierarchy:
    request, graph = result.request, result.graph
    # A search that was cut short has another set than the same request has elsewhere.
    key = key_of(request, "hierarchy", request.solving, hash(result.recording.nodes.tobytes()))
    return server_cache.get(
        key,
        lambda flight: hierarchy_from(graph, result.recording, request.options, flight.progress),
        progress,
        is_large=is_large(graph),
    )
