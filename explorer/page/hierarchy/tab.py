"""The Hierarchy tab: all levels as one map, or side by side."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.drawing.maps.base import Map
from explorer.drawing.maps.choice import map_of
from explorer.drawing.maps.selection import Selection, select
from explorer.drawing.viewport import Bounds
from explorer.exports.offers import NOTHING_YET, Offer
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.layout import box, caption, dots, legend, markup, row
from explorer.page.hierarchy.files import hierarchy_offer
from explorer.page.hierarchy.levels import LevelCards
from explorer.page.hierarchy.map_canvas import DomainList, Finder, MapCanvas
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of
from explorer.session.view_state import ViewState
from solvers.analysis.hierarchy import Hierarchy, hierarchy_from
from solvers.runs.methods import METHODS
from solvers.support import limits
from solvers.support.progress import Progress
from solvers.support.wording import counted, shortened

_MAP, _LEVELS = "Map", "Side by side"
_LEVEL_RULE = "Each level is a dominating set of the one before"
_LEVEL_KEYS = dots({"occupied": "In the set, so on the next level", "observed": "Merged into a neighbour"})
_LEVEL_KEYS += dots({"faded": "Already alone, or not selected"})
_NODE_KEYS = dots({"occupied": "Member, which stands for its domain", "observed": "Observed by that member"})
_MAP_KEYS = {
    "regions": legend([*_NODE_KEYS, ("line", "ink", "Border, heavier on higher levels")]),
    "discs": legend([*_NODE_KEYS, ("ring", "link", "A domain, inside its owner")]),
}


class _Charted(NamedTuple):
    chart: Map
    selection: Selection
    is_complete: bool
    """Whether it has all its levels."""


class HierarchyTab(Tab):
    key, title = "hierarchy", "Hierarchy"
    controls = ("network", "method")

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._job, self._selecting = self.new_job(), self.new_job()
        self._job.param.watch(self._offer_to_rebuild, "cancelled")
        self._result: Result | None = None
        self._charted: _Charted | None = None

        # With room for two lines, a new sentence does not resize the map.
        self._caption, self._keys = markup(classes="grow", styles={"min-height": "4em"}), markup()
        self._drill = widgets.button("Drill down", self._drill_down)
        self._rebuild = widgets.button("Rebuild", lambda: self._build(self.solver.result))
        self._switch = widgets.radio_group([_MAP, _LEVELS], "toggle")
        self._switch.param.watch(self._follow_switch, "value")
        self._map = MapCanvas(state, self.new_job(), self._select)
        self._trail = DomainList("Trail from the top", self._fly_to, is_trail=True)
        self._largest = DomainList("Largest domains", self._fly_to)
        self._atlas = row(
            box("card grow", box("plot stage", self._map)),
            box("card side scrolling", self._trail.panel, self._largest.panel),
            classes="columns atlas",
        )
        self._cards = LevelCards(state, self._select_node)
        state.param.watch(lambda event: self._refresh() if event.old.lesson != event.new.lesson else None, "resume")
        self._follow_switch()
        self._say("")

    def build(self) -> Any:
        top = box("card", row(self._caption, self._drill, self._rebuild, self._switch), self._keys)
        activity = Activity(self.solver.job, self._job).panel
        return box("centre", top, self._atlas, self._cards.panel, activity)

    @classmethod
    def ignores(cls, variants: list[str]) -> list[str]:
        """Its first level is the method's own set, pins and all, unless that is of a variant."""
        return [] if variants == ["pins"] else variants

    def begin_lesson_step(self) -> None:
        self._switch.value = _MAP

    def offer(self, level: int) -> Offer:
        if self._charted is None or self._result is None:
            return NOTHING_YET
        (chart, selection, _), is_on_map = self._charted, self._switch.value == _MAP
        about = _about_selection(chart, selection, is_on_map=is_on_map)
        text = f"{self._introduction(self._result, chart.nesting.hierarchy)} {about}"
        cards = [] if is_on_map else self._cards.views
        return hierarchy_offer(self._result, chart, selection, self._map.window, cards, text, level)

    def show(self, result: Result, previous: Result | None) -> None:
        before, self._result = self._result, result
        is_same_run = before is not None and before.recording is result.recording
        if before and is_same_run and _positions_of(before) is _positions_of(result):
            self._refresh()
            return
        known = self._charted.chart.nesting.hierarchy if is_same_run and self._charted and self._is_complete else None
        self._build(result, known)

    @property
    def _is_complete(self) -> bool:
        return self._charted is not None and self._charted.is_complete

    def _build(self, result: Result, known: Hierarchy | None = None) -> None:
        self._charted = None
        self._selecting.stop()
        self._map.outdate()
        self._cards.outdate()
        self._job.stream(partial(_chart, result, known), self._accept)
        self._say("Coarse-graining…")

    def _accept(self, charted: _Charted) -> None:
        # New levels leave the numbers of the lower domains as they are.
        selected = self._charted.selection.domain if self._charted else None
        self._selecting.stop()
        self._charted = charted
        self._refresh()
        if selected is not None:
            self._select(lambda _: selected)

    def _offer_to_rebuild(self, *_: object) -> None:
        self._say("Cancelled. Rebuild to see all the levels.")
        self._rebuild.visible = True

    def _follow_switch(self, *_: object) -> None:
        view = self._switch.value
        self._atlas.visible, self._cards.panel.visible = view == _MAP, view == _LEVELS
        self._refresh()

    def _select(self, find: Finder, *, flies: bool = False) -> None:
        if self._charted is None:
            return
        charted, chart = self._charted, self._charted.chart

        def work(progress: Progress) -> tuple[Selection, Bounds | None]:
            domain = find(chart)
            flight = None
            if flies:
                flight = chart.bounds if domain is None else chart.bounds_around(domain)
            return select(chart.nesting, domain), flight

        def done(outcome: tuple[Selection, Bounds | None]) -> None:
            self._charted = charted._replace(selection=outcome[0])
            self._refresh(outcome[1])

        self._selecting.start(work, done)

    def _select_node(self, level: int, node: int | None) -> None:
        self._select(lambda chart: None if node is None else int(chart.nesting.starts[level]) + node)

    def _fly_to(self, domain: int | None) -> None:
        self._select(lambda _: domain, flies=True)

    def _drill_down(self) -> None:
        """The largest domain of the top, then the largest inside that, and so on."""
        if self._charted is None:
            return
        nesting, selected = self._charted.chart.nesting, self._charted.selection.domain
        if selected is None or nesting.level_of(selected) == 0:
            inside = nesting.domains_on(nesting.top)
        else:
            inside = np.flatnonzero(nesting.parents == selected)
        if len(inside):
            self._fly_to(int(inside[nesting.sizes[inside].argmax()]))

    def _refresh(self, flight: Bounds | None = None) -> None:
        if self._charted is None or self._result is None:
            return
        result, (chart, selection, _) = self._result, self._charted
        nesting, sentence = chart.nesting, _about_selection(chart, selection, is_on_map=self._switch.value == _MAP)
        if self._switch.value == _MAP:
            # Discs move with every new level, and regions only with the layout.
            arrangement = result.arrangement if chart.kind == "regions" else (result.request.network, chart.bounds)
            self._map.show(chart, selection, arrangement, flight)
            self._map.remark = sentence
            self._trail.show(nesting, selection.trail, selection.domain)
            self._largest.show(nesting, selection.largest, selection.domain)
            self._keys.object = _MAP_KEYS[chart.kind]
        else:
            self._cards.show(result, nesting.hierarchy, selection.stands_for)
            self._keys.object = legend(_LEVEL_KEYS)
        hint = "Zoom in to open a domain." if self._switch.value == _MAP else "Click a node to light up its domain."
        # A lesson asks for the sizes of the levels.
        about = f"{_LEVEL_RULE}." if self.state.resume.lesson else self._introduction(result, nesting.hierarchy)
        self._say(sentence or f"{about} {hint}")

    def _introduction(self, result: Result, hierarchy: Hierarchy) -> str:
        sizes = " → ".join(f"{level.graph.node_count:,}" for level in hierarchy.levels)
        text = f"{_LEVEL_RULE}, from {METHODS[result.request.method].title}"
        return " ".join([f"{text}: {sizes}{'.' if self._is_complete else ' …'}", *hierarchy.notes])

    def _say(self, text: str) -> None:
        self._caption.object = caption("Coarse-grained hierarchy", text)
        self._drill.visible, self._rebuild.visible = self._is_complete, False


def _about_selection(chart: Map, selection: Selection, *, is_on_map: bool) -> str:
    nesting, domain = chart.nesting, selection.domain
    if domain is None:
        return ""
    name, count = shortened(nesting.names_of([domain])[0]), len(selection.stands_for[0])
    sentence = f"Node {name} of level {nesting.level_of(domain)} stands for {counted(count, 'original node')}."
    if is_on_map and count > (inside := nesting.sizes[domain]):
        sentence += f" Its outline holds {inside:,}; the rest, half lit, it shares with other domains."
    return sentence


def _positions_of(result: Result) -> np.ndarray | None:
    """Those that regions could be drawn on: at rest, and not arranged by the run or in rings."""
    return result.positions if result.is_settled and result.layout in ("own", "force") else None


def _chart(result: Result, known: Hierarchy | None, progress: Progress, send: Callable[[_Charted], None]) -> None:
    """Send the map of the levels so far, and in the end that of all."""
    request, graph, recording = result.request, result.graph, result.recording

    def draw(hierarchy: Hierarchy, is_complete: bool = False) -> None:
        chart = map_of(hierarchy, _positions_of(result))
        send(_Charted(chart, select(chart.nesting, None), is_complete))

    def build(computation: Computation) -> Hierarchy:
        watch = partial(setattr, computation, "interim")
        return hierarchy_from(graph, recording, request.options, computation.progress, watch=watch)

    # A search that was cut short has another set than the same request has elsewhere. The limit may end it early.
    key = key_of(request, "hierarchy", request.solving, hash(recording.nodes.tobytes()), limits.LINKS.value)
    draw(known or server_cache.get(key, build, progress, is_large=is_large(graph), interim=draw), is_complete=True)
