"""All that the Hierarchy tab shows: the levels of one result, their map, the selected domain, and their sentences."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.drawing.maps.base import Map
from explorer.drawing.maps.choice import map_of
from explorer.drawing.maps.selection import Selection, select
from explorer.drawing.palette import Look
from explorer.drawing.pictures import StillPicture
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from solvers.analysis.hierarchy import Hierarchy, hierarchy_from
from solvers.problem.definition import Pins
from solvers.runs.methods import METHODS
from solvers.support import limits
from solvers.support.progress import Progress
from solvers.support.wording import counted, shortened

LEVEL_RULE = "Each level is a dominating set of the one before"


@dataclass(frozen=True, eq=False)
class Atlas:
    result: Result
    chart: Map
    selection: Selection
    is_complete: bool
    """Whether it has all its levels."""

    @property
    def hierarchy(self) -> Hierarchy:
        return self.chart.nesting.hierarchy

    @property
    def pins(self) -> Pins:
        return self.result.recording.problem.pins if self.result.is_plain else Pins()

    @property
    def introduction(self) -> str:
        sizes = " → ".join(f"{level.graph.node_count:,}" for level in self.hierarchy.levels)
        text = f"{LEVEL_RULE}, from {METHODS[self.result.request.method].title}"
        return " ".join([f"{text}: {sizes}{'.' if self.is_complete else ' …'}", *self.hierarchy.notes])

    def about_selection(self, *, is_on_map: bool) -> str:
        nesting, domain = self.chart.nesting, self.selection.domain
        if domain is None:
            return ""
        name, count = shortened(nesting.names_of([domain])[0]), len(self.selection.stands_for[0])
        sentence = f"Node {name} of level {nesting.level_of(domain)} stands for {counted(count, 'original node')}."
        if is_on_map and count > (inside := nesting.sizes[domain]):
            sentence += f" Its outline holds {inside:,}; the rest, half lit, it shares with other domains."
        return sentence

    def looks_on(self, index: int) -> np.ndarray:
        """Of one level's nodes. Those that go on to the next level are occupied, and so are all of the top level."""
        levels = self.hierarchy.levels
        looks = np.full(levels[index].graph.node_count, Look.OBSERVED, np.uint8)
        looks[levels[index + 1].members if index + 1 < len(levels) else ...] = Look.OCCUPIED
        return looks

    @cached_property
    def cards(self) -> list[tuple[str, str, StillPicture]]:
        """Each level's title, its sizes in words and its picture, for the view of the levels side by side."""
        return [self._card(index) for index in range(len(self.hierarchy.levels))]

    def _card(self, index: int) -> tuple[str, str, StillPicture]:
        levels, selected, places = self.hierarchy.levels, self.selection.stands_for, self.result.positions
        level, graph, looks = levels[index], levels[index].graph, self.looks_on(index)
        sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
        # Whole components that are down to one node would crowd out the part that still changes.
        finished = levels[index - 1].graph.degrees[level.members] == 0 if index else graph.degrees == 0
        if selected:
            lit = selected[index] if index < len(selected) else np.empty(0, np.intp)
            looks[finished] = Look.OCCUPIED
            looks[np.setdiff1d(np.arange(graph.node_count), lit, assume_unique=True)] = Look.FADED
            sizes += f"; {len(lit):,} selected" if len(lit) else ""
        else:
            lit, looks[finished] = np.flatnonzero(~finished), Look.FADED
        spotlight, pins = lit if len(lit) <= MOST_NODE_GLYPHS // 10 else lit[:0], Pins() if index else self.pins
        picture = StillPicture(graph, places[level.origins], places, looks, spotlight=spotlight, pinned=pins)
        return f"Level {index}" if index else "Level 0: the network", sizes, picture


def map_positions(result: Result) -> np.ndarray | None:
    """Those that regions could be drawn on: at rest, and not arranged by the run or in rings."""
    return result.positions if result.is_settled and result.layout in ("own", "force") else None


def make_atlas(result: Result, known: Hierarchy | None, progress: Progress, send: Callable[[Atlas], None]) -> None:
    """Send the atlas of the levels so far, and in the end that of all."""
    request, graph, recording = result.request, result.graph, result.recording

    def draw(hierarchy: Hierarchy, is_complete: bool = False) -> None:
        chart = map_of(hierarchy, map_positions(result))
        send(Atlas(result, chart, select(chart.nesting, None), is_complete))

    def build(computation: Computation) -> Hierarchy:
        watch = partial(setattr, computation, "interim")
        return hierarchy_from(graph, recording, request.options, computation.progress, watch=watch)

    # A search that was cut short has another set than the same request has elsewhere. The limit may end it early.
    key = key_of(request, "hierarchy", request.solving, hash(recording.nodes.tobytes()), limits.LINKS.value)
    draw(known or server_cache.get(key, build, progress, is_large=is_large(graph), interim=draw), is_complete=True)
