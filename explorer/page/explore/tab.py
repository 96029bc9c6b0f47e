"""The Explore tab: the network, its player, and the numbers that follow the cursor."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import panel as pn

from explorer.drawing.palette import palette
from explorer.drawing.pictures import ReplayPicture
from explorer.layouts.kinds import LAYOUTS
from explorer.page.components.activity import Activity
from explorer.page.components.buttons import Buttons, SearchBox
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.layout import Box, box, caption, markup
from explorer.page.components.player import ColourKey, Counters, Player, StepChart
from explorer.page.explore.inspector import Inspector
from explorer.page.explore.node_table import NodeTable
from explorer.page.explore.outcome import Outcome
from explorer.page.explore.roles_panel import RolesPanel
from explorer.page.explore.side_chart import SideChart
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.state import State
from explorer.story.player_data import player_data
from solvers.analysis.node_roles import why_no_roles
from solvers.support.wording import counted


class ExploreTab(Tab):
    key, title = "explore", "Explore"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._clock = state.session.channel("explore")
        self._drawn: Result | None = None
        self._caption, self._outcome = markup("<h2>Getting ready…</h2>", "grow"), Outcome(state, self.new_job())
        self._switches = Buttons({}, kind="quiet")
        self._canvas = NetworkCanvas(state, state.tap, clock=self._clock)
        self._player = Player(clock=self._clock, sizing_mode="stretch_width")
        self._side_chart: SideChart | None = None
        self._inspector = Inspector(state)
        self._numbers = box("card", Counters(clock=self._clock, sizing_mode="stretch_width"), *self._outcome.parts)
        self._charts = [box("card grow low"), box("card grow")]
        self._side = box("side", self._numbers, self._inspector.panel, *self._charts)
        self._table: Box | None = None
        self._roles: RolesPanel | None = None
        self._main, self._activity = box("centre"), Activity(state.job, self._canvas.drawing)

        self._player.param.watch(self._rest, "step")
        self._canvas.param.watch(lambda event: state.param.update(window=event.new), "window")
        state.param.watch(lambda event: self._add_charts() if event.new else None, "trace")
        state.param.watch(self._mark_staleness, "request")
        state.param.watch(self._mark_nodes, "selected")
        state.param.watch(self._make_room, ["selected", "trace"])
        state.param.watch(lambda _: self._canvas.fly_to(state.selected) if self._is_current else None, "flight")
        state.param.watch(self._follow_draft, ["draft", "result"])
        state.param.watch(self._follow_roles, ["wants_roles", "roles"])
        if state.kept.table:
            self._toggle_table()

    def build(self) -> Box:
        stage = box(
            "card grow",
            box("row", self._caption, SearchBox(self.state.look_for), self._switches),
            box("plot stage", self._canvas),
            ColourKey(clock=self._clock, sizing_mode="stretch_width"),
        )
        self._main.objects = [stage, box("card", self._player)]
        self._follow_roles()
        return box("centre", box("explore", self._main, self._side), self._activity)

    @property
    def _is_current(self) -> bool:
        return self._drawn is not None and self._drawn is self.state.result

    def show(self, result: Result, previous: Result | None) -> None:
        last, cue = len(result.timeline.sentences) - 1, self.state.cue
        cue = cue if result.request == self.state.request else None  # it is meant for the result to come
        if cue:
            self.state.cue = None
            step = last if cue.step is None else min(cue.step, last)
        else:
            step = self._player.step if previous and previous.timeline is result.timeline else last
        describe = partial(self._describe, result, step, is_cued=cue is not None)
        if result is self._drawn and not (cue or self.state.wants_roles):  # as a draft
            describe()
            return
        picture = self._picture_of(result)
        self._canvas.show(picture, result.arrangement, step, describe, cue and cue.window, refit=cue is not None)

    def _picture_of(self, result: Result) -> ReplayPicture:
        if not self.state.wants_roles or why_no_roles(result.recording.problem):
            return result.picture
        roles = self.state.roles
        return replace(result.picture, roles=np.zeros(result.graph.node_count, np.uint8) if roles is None else roles)

    def _follow_roles(self, *events: Any) -> None:
        state = self.state
        if state.wants_roles and self._roles is None:
            self._roles = RolesPanel(state, self.new_job)
            self._activity.also_follow(*self._roles.jobs)
            self._side.objects = [self._numbers, self._roles.panel, *self._side.objects[1:]]
            stage, player = self._main.objects
            self._main.objects = [stage, self._roles.pair, player]
            self._roles.pair.param.watch(lambda event: player.param.update(visible=not event.new), "visible")
        if events and self._is_current:
            step = self._player.step
            describe = partial(
                self._describe, state.result, step, is_cued=any(each.name == "wants_roles" for each in events)
            )
            self._canvas.show(self._picture_of(state.result), state.result.arrangement, step, describe)
            self._make_room()

    def _follow_draft(self, *events: Any) -> None:
        state = self.state
        if state.tab != self.key or self._drawn is None:
            return
        if state.draft:
            self._canvas.drawing.when_free(partial(self._sketch, state.draft))
        elif all(event.name == "draft" for event in events):  # the drag came to nothing
            self._sketch(state.result)

    def _sketch(self, result: Result) -> None:
        last = len(result.timeline.sentences) - 1
        self._canvas.show(
            result.picture, result.arrangement, last, partial(self._describe, result, last, is_cued=False)
        )

    def _describe(self, result: Result, step: int, *, is_cued: bool) -> None:
        graph = result.graph
        is_new_run = self._drawn is None or self._drawn.timeline is not result.timeline
        if is_new_run or is_cued:
            prediction = result.prediction if result.has_theory and result.is_plain else None
            has_roles = result is self.state.result and self._picture_of(result).roles is not None
            self._player.tell(
                player_data(graph, result.recording, result.timeline, prediction) | {"hasRoles": has_roles}, step
            )
        self._drawn = result
        if result is self.state.result:
            self.state.step = step
        title = result.request.network.title
        sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
        self._caption.object = caption(title, sizes)
        self._canvas.caption = f"{title}: {sizes}"
        self._outcome.show(result, is_draft=result is not self.state.result)
        self._offer_switches()
        self._mark_staleness()
        self._mark_nodes()
        if self._side_chart is None:
            self._canvas.once_painted(partial(self.state.session.post_when_idle, self._add_charts))
        elif is_new_run:
            self._side_chart.show(result)
        self._make_room()

    def _add_charts(self) -> None:
        """They take as long to build as all the rest, so the network goes first."""
        if self._side_chart:
            return
        state, self._side_chart = self.state, SideChart(self.state, self.new_job())
        step_chart = StepChart(clock=self._clock, colours=palette(state.dark), sizing_mode="stretch_both")
        state.param.watch(lambda event: step_chart.param.update(colours=palette(event.new)), "dark")
        if self._drawn:
            self._side_chart.show(self._drawn)
        self._side_chart.follow_search()
        with pn.io.hold():
            self._charts[0].objects, self._charts[1].objects = [box("plot", step_chart)], [self._side_chart.panel]
            self._make_room()

    def _offer_switches(self) -> None:
        if self._drawn is None:
            return
        graph = self._drawn.graph
        layouts = {title: name for name, title in LAYOUTS.items() if name != "own" or graph.coordinates is not None}
        actions = {title: partial(self.state.change, layout=name, origin={}) for title, name in layouts.items()}
        pressed = [LAYOUTS[self._drawn.layout]]
        if self._table and self._table.visible:
            pressed.append("Table")
        if self.state.wants_roles:
            pressed.append("Roles")
        actions["Roles"] = partial(self.state.show_roles, not self.state.wants_roles)
        self._switches.offer({**actions, "Table": self._toggle_table}, pressed)

    def _toggle_table(self) -> None:
        if self._table is None:
            self._table = box("card grow", box("plot tall", NodeTable(self.state, self.new_job())))
            self._side.objects = [*self._side.objects, self._table]
        else:
            self._table.visible = not self._table.visible
        self._make_room()
        self.state.keep(table=self._table.visible)
        self._offer_switches()

    def _make_room(self, *_: Any) -> None:
        """The table takes the place of both charts, the inspector that of the first, and the roles the second's."""
        has_table = bool(self._table and self._table.visible)
        self._charts[0].visible = not has_table and self.state.selected is None
        has_content = self._side_chart is None or self._side_chart.has_content
        self._charts[1].visible = has_content and not (has_table or self.state.wants_roles)

    def _rest(self, event: Any) -> None:
        if self.state.draft is None:
            self.state.step = event.new
        self._canvas.rest_at(event.new)

    def _mark_nodes(self, *_: Any) -> None:
        if self._drawn and self._is_current:
            pins, selected = self._drawn.recording.problem.pins, self.state.selected
            self._canvas.mark(
                {
                    "pinned": pins.occupied,
                    "forbidden": pins.forbidden,
                    "selected": [] if selected is None else [selected],
                }
            )

    def _mark_staleness(self, *_: Any) -> None:
        stale = self._drawn is not None and self.state.draft is None and self._drawn.request != self.state.request
        self._canvas.stale = stale
        look = {"opacity": "0.4" if stale else "1", "transition": "opacity 0s 0.3s" if stale else "none"}
        self._numbers.styles = self._charts[0].styles = self._player.styles = look
