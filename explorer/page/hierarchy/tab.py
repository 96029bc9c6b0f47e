"""The Hierarchy tab: all levels as one map, or side by side."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.drawing.maps.selection import Selection, select
from explorer.drawing.pictures import StillPicture
from explorer.drawing.viewport import Bounds
from explorer.exports.offers import NOTHING_YET, Offer
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.layout import box, caption, dots, legend, markup, row
from explorer.page.hierarchy.atlas import LEVEL_RULE, LEVEL_WORDS, Atlas, hierarchy_offer, make_atlas, map_positions
from explorer.page.hierarchy.map_canvas import DomainList, Finder, MapCanvas
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.analysis.hierarchy import Hierarchy
from solvers.support.progress import Progress

_MAP, _LEVELS = "Map", "Side by side"
_LEVEL_KEYS = dots({look.name.lower(): words.capitalize() for look, words in LEVEL_WORDS.items()})
_NODE_KEYS = dots({"occupied": "Member, which stands for its domain", "observed": "Observed by that member"})
_MAP_KEYS = {
    "regions": legend([*_NODE_KEYS, ("line", "ink", "Border, heavier on higher levels")]),
    "discs": legend([*_NODE_KEYS, ("ring", "link", "A domain, inside its owner")]),
}


class _LevelCard:
    def __init__(self, state: ViewState, on_tap: Callable[[int | None], None]) -> None:
        self._caption = markup()
        self.canvas = NetworkCanvas(state, on_tap, zoom_group=state.session.channel("hierarchy"))
        self.panel = box("card level", self._caption, box("plot", self.canvas))

    def show(self, title: str, sizes: str, picture: StillPicture, arrangement: object) -> None:
        self.canvas.show(picture, arrangement)
        self.canvas.mark({})
        self.canvas.param.update(caption=f"{title}: {sizes}", stale=False)
        self._caption.object = caption(title, sizes, level=3)


class HierarchyTab(Tab):
    key, title = "hierarchy", "Hierarchy"
    controls = ("network", "method")

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._job, self._selecting = self.new_job(), self.new_job()
        self._job.param.watch(self._offer_to_rebuild, "cancelled")
        self._atlas: Atlas | None = None

        # With room for two lines, a new sentence does not resize the map.
        self._caption, self._keys = markup(classes="grow", styles={"min-height": "4em"}), markup()
        self._drill = widgets.button("Drill down", self._drill_down)
        self._rebuild = widgets.button("Rebuild", lambda: self.catch_up(is_forced=True))
        self._switch = widgets.radio_group([_MAP, _LEVELS], "toggle")
        self._switch.param.watch(self._follow_switch, "value")
        self._map = MapCanvas(state, self.new_job(), self._select)
        self._trail = DomainList("Trail from the top", self._fly_to, is_trail=True)
        self._largest = DomainList("Largest domains", self._fly_to)
        self._map_view = row(
            box("card grow", box("plot stage", self._map)),
            box("card side scrolling", self._trail.panel, self._largest.panel),
            classes="columns atlas",
        )
        self._cards: list[_LevelCard] = []
        self._grid = box("levels")
        self._levels_view = box("grow", self._grid)
        state.param.watch(lambda event: self._refresh() if event.old.lesson != event.new.lesson else None, "resume")
        self._follow_switch()
        self._say("")

    def build(self) -> Any:
        top = box("card", row(self._caption, self._drill, self._rebuild, self._switch), self._keys)
        activity = Activity(self.solver.job, self._job).panel
        return box("centre", top, self._map_view, self._levels_view, activity)

    @classmethod
    def ignores(cls, variants: list[str]) -> list[str]:
        """Its first level is the method's own set, pins and all, unless that is of a variant."""
        return [] if variants == ["pins"] else variants

    def begin_lesson_step(self) -> None:
        self._switch.value = _MAP

    @property
    def _is_on_map(self) -> bool:
        return bool(self._switch.value == _MAP)

    def offer(self, level: int) -> Offer:
        windows = [self._map.window] if self._is_on_map else [card.canvas.window for card in self._cards]
        return hierarchy_offer(self._atlas, windows, level, is_on_map=self._is_on_map) if self._atlas else NOTHING_YET

    def show(self, result: Result, previous: Result | None) -> None:
        atlas = self._atlas
        if previous is None or previous.recording is not result.recording:
            self._build(result)
        elif map_positions(previous) is not map_positions(result):
            self._build(result, atlas.hierarchy if atlas and atlas.is_complete else None)
        elif atlas:
            self._show_atlas(replace(atlas, result=result))

    def _build(self, result: Result, known: Hierarchy | None = None) -> None:
        self._atlas = None
        self._selecting.stop()
        self._map.outdate()
        for card in self._cards:
            card.canvas.stale = True
        self._job.stream(partial(make_atlas, result, known), self._accept)
        self._say("Coarse-graining…")

    def _accept(self, atlas: Atlas) -> None:
        # New levels leave the numbers of the lower domains as they are.
        selected = self._atlas.selection.domain if self._atlas else None
        self._selecting.stop()
        # The work goes on through later results of the same run, whose nodes may lie elsewhere.
        self._show_atlas(replace(atlas, result=self._shown or atlas.result))
        if selected is not None:
            self._select(lambda _: selected)

    def _offer_to_rebuild(self, *_: object) -> None:
        self._say("Cancelled. Rebuild to see all the levels.")
        self._rebuild.visible = True

    def _follow_switch(self, *_: object) -> None:
        self._map_view.visible, self._levels_view.visible = self._is_on_map, not self._is_on_map
        self._refresh()

    def _select(self, find: Finder, *, flies: bool = False) -> None:
        if self._atlas is None:
            return
        chart = self._atlas.chart

        def work(progress: Progress) -> tuple[Selection, Bounds | None]:
            domain, flight = find(chart), None
            if flies:
                flight = chart.bounds if domain is None else chart.bounds_around(domain)
            return select(chart.nesting, domain), flight

        def done(outcome: tuple[Selection, Bounds | None]) -> None:
            if self._atlas:
                self._show_atlas(replace(self._atlas, selection=outcome[0]), flight=outcome[1])

        self._selecting.start(work, done)

    def _select_node(self, level: int, node: int | None) -> None:
        self._select(lambda chart: None if node is None else int(chart.nesting.starts[level]) + node)

    def _fly_to(self, domain: int | None) -> None:
        self._select(lambda _: domain, flies=True)

    def _drill_down(self) -> None:
        """The largest domain of the top, then the largest inside that, and so on."""
        if self._atlas is None:
            return
        nesting, selected = self._atlas.chart.nesting, self._atlas.selection.domain
        if selected is None or nesting.level_of(selected) == 0:
            inside = nesting.domains_on(nesting.top)
        else:
            inside = np.flatnonzero(nesting.parents == selected)
        if len(inside):
            self._fly_to(int(inside[nesting.sizes[inside].argmax()]))

    def _refresh(self) -> None:
        if self._atlas:
            self._show_atlas(self._atlas)

    def _show_atlas(self, atlas: Atlas, flight: Bounds | None = None) -> None:
        self._atlas, sentence = atlas, atlas.about_selection(is_on_map=self._is_on_map)
        if self._is_on_map:
            self._draw_map(atlas, flight)
            self._map.remark, hint = sentence, "Zoom in to open a domain."
        else:
            self._draw_levels(atlas)
            hint = "Click a node to light up its domain."
        # A lesson asks for the sizes of the levels.
        about = f"{LEVEL_RULE}." if self.state.resume.lesson else atlas.introduction
        self._say(sentence or f"{about} {hint}")

    def _draw_map(self, atlas: Atlas, flight: Bounds | None) -> None:
        result, chart, selection = atlas.result, atlas.chart, atlas.selection
        # Discs move with every new level, and regions only with the layout.
        arrangement = result.arrangement if chart.kind == "regions" else (result.request.network, chart.bounds)
        self._map.show(chart, selection, arrangement, flight)
        self._trail.show(chart.nesting, selection.trail, selection.domain)
        self._largest.show(chart.nesting, selection.largest, selection.domain)
        self._keys.object = _MAP_KEYS[chart.kind]

    def _draw_levels(self, atlas: Atlas) -> None:
        count = len(atlas.cards)
        for level in range(len(self._cards), count):
            self._cards.append(_LevelCard(self.state, partial(self._select_node, level)))
        columns = count if count <= 3 else min((count + 1) // 2, 4)
        self._grid.param.update(
            objects=[card.panel for card in self._cards[:count]], styles={"--columns": str(columns)}
        )
        for card, content in zip(self._cards, atlas.cards, strict=False):
            card.show(*content, atlas.result.arrangement)
        self._keys.object = legend(_LEVEL_KEYS)

    def _say(self, text: str) -> None:
        self._caption.object = caption("Coarse-grained hierarchy", text)
        self._drill.visible, self._rebuild.visible = self._atlas is not None and self._atlas.is_complete, False
