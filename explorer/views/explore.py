"""The Explore tab: the network, its player, and the numbers that follow the cursor."""

from functools import partial
from html import escape
from typing import Any

import panel_material_ui as pmui

from explorer.components.activity import Activity
from explorer.components.canvas import NetworkCanvas
from explorer.components.chart import Chart, Series
from explorer.components.fields import Field
from explorer.components.layout import Box, box, markup, paragraph
from explorer.components.player import ColourKey, Counters, Player, StepChart
from explorer.drawing.layouts import LAYOUTS
from explorer.drawing.palette import palette
from explorer.drawing.pictures import ReplayPicture
from explorer.result import Result
from explorer.state import State
from explorer.story import story_of
from explorer.theory_lines import CoreTheory, theory_around
from explorer.views.tab import Tab
from solvers.algorithms.methods import METHODS
from solvers.run import verdict
from solvers.wording import counted

_CLOCK = "explore"


class ExploreTab(Tab):
    key, title = "explore", "Explore"

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._drawn: Result | None = None
        self._caption = markup("<h2>Getting ready…</h2>", "grow")
        switch = pmui.RadioButtonGroup(label="", options={"Force": "force"}, size="small", variant="outlined", margin=0)
        self._layout = Field(switch, lambda layout: state.change(layout=layout))
        self._canvas = NetworkCanvas(state, clock=_CLOCK)
        self._player = Player(clock=_CLOCK, sizing_mode="stretch_width", margin=0)
        self._player.param.watch(lambda event: self._canvas.rest_at(event.new), "step")
        self._player.param.watch(lambda event: state.param.update(step=event.new), "step")
        self._canvas.param.watch(lambda event: state.param.update(window=event.new), "window")
        self._outcome = markup()
        self._step_chart = StepChart(clock=_CLOCK, colours=palette(state.dark), sizing_mode="stretch_both", margin=0)
        self._core_chart, self._theory = (
            Chart(state, "Core size", "", "Share of nodes"),
            self.new_job(),
        )
        self._side = box(
            "side",
            box("card", Counters(clock=_CLOCK, sizing_mode="stretch_width", margin=0), self._outcome),
            box("card grow", box("plot", self._step_chart)),
            box("card grow", self._core_chart.panel),
        )
        state.param.watch(lambda event: self._step_chart.param.update(colours=palette(event.new)), "dark")
        state.param.watch(self._mark_staleness, "request")

    def __panel__(self) -> Box:
        activity = Activity(self.state.job, self._canvas.drawing)
        stage = box(
            "card grow",
            box("row", self._caption, self._layout.widget),
            box("plot stage", self._canvas, activity),
            ColourKey(clock=_CLOCK, sizing_mode="stretch_width", margin=0),
        )
        return box("explore", box("centre", stage, box("card", self._player)), self._side)

    def show(self, result: Result, previous: Result | None) -> None:
        last = len(result.timeline.sentences) - 1
        if previous and previous.timeline is result.timeline:
            step = self._player.step
        else:
            step = last if self.state.opening_step is None else min(self.state.opening_step, last)
        picture = ReplayPicture(
            result.graph, result.positions, result.positions, result.timeline, result.recording.replay
        )
        self._canvas.show(picture, step, then=lambda: self._describe(result, step))

    def _describe(self, result: Result, step: int) -> None:
        graph, run, request = result.graph, result.recording.run, result.request
        if self._drawn is None or self._drawn.timeline is not result.timeline:
            story = story_of(graph, result.recording, result.timeline, result.prediction)
            self._player.param.update(story=story | {"openingStep": step}, step=step)
        self._drawn = result
        sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
        self._caption.object = f"<h2>{escape(request.network.title)}</h2>{paragraph(sizes, 'help')}"
        self._canvas.caption = f"{request.network.title}: {sizes}"
        facts = f"Core: {counted(run.core, 'node')}. Lower bound: {run.lower_bound:,}. Solved in {run.seconds:.2g} s."
        self._outcome.object = (
            paragraph(f"Result of {METHODS[run.method].title}", "help ruled")
            + paragraph(verdict(run), "verdict proved" if run.optimal else "verdict")
            + paragraph(facts, "help")
        )
        layouts = {each.title: name for name, each in LAYOUTS.items() if name != "own" or graph.coordinates is not None}
        self._layout.show(request.layout if request.layout in layouts.values() else "force", options=layouts)
        self._mark_staleness()
        self._theory.start(lambda _: theory_around(result.ensemble), partial(self._draw_core, result))

    def _draw_core(self, result: Result, theory: CoreTheory) -> None:
        curve, ensemble = theory.curve, result.ensemble
        series = [
            Series("theory" if result.is_model else "Erdős–Rényi", "line", "core", curve.values, curve.core),
            Series("threshold", "rule", "link", theory.threshold or []),
            Series("this network", "dots", "ink", ensemble.shape_values[0], result.shares[0], size=11),
        ]
        self._core_chart.x_label = ensemble.model.shape[0].label
        self._core_chart.draw(series, (curve.values[0], curve.values[-1]), (0, 1))

    def _mark_staleness(self, *_: Any) -> None:
        stale = self._drawn is not None and self._drawn.request != self.state.request
        self._canvas.stale = stale
        self._side.styles = self._player.styles = {
            "opacity": "0.4" if stale else "1",
            "transition": "opacity 0.2s 0.3s" if stale else "none",
        }
