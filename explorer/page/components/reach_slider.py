"""The live slider of a threshold or a radius, over a histogram of the values."""

from dataclasses import replace
from functools import partial
from typing import Any

from explorer.background.jobs import Job
from explorer.page.components.fields import NumberField
from explorer.page.components.layout import box, reveal
from explorer.session.reach_scale import Scale, limit_named, main_limit, only, scale_of
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import limit_label
from solvers.graph import Graph


class ReachSlider:
    """It shows itself while the network on show has a threshold or a radius."""

    def __init__(self, state: ViewState) -> None:
        self._solver, self._job = state.solver, Job(state.session, state.report)
        self._subject: Any = None
        self._field: tuple[str, NumberField] | None = None
        self.panel = box("stack")
        state.solver.param.watch(self._follow, ["request", "result"])
        self._follow()

    def _follow(self, *_: Any) -> None:
        request, result = self._solver.request, self._solver.result
        is_current = result is not None and result.request.network.nodes == request.network.nodes
        name = main_limit(result.request.scenario.reach) if is_current else None
        reveal(self.panel, name is not None)
        if name is None:
            return
        network, graph = result.request.scenario.without("shuffle").network, result.graph.unshuffled or result.graph
        if (subject := (network.with_reach(only(graph.reach, name)), name)) != self._subject:
            # What was typed into the last network's field would be lost with it.
            self._subject, self._field, self.panel.objects = subject, None, []
            self._job.start(partial(scale_of, graph, graph.reach, name), partial(self._take, graph))
        self._show_value()

    def _take(self, graph: Graph, scale: Scale) -> None:
        counted = "pairs at each distance" if scale.name == "radius" else "links at each value"
        label = limit_label(graph, scale.name)
        parameter = replace(
            limit_named(scale.name), label=label, help=f"The bars count the {counted}.", stops=scale.stops
        )
        move = partial(self._solver.move_limit, scale.name)
        bars = {"bars": scale.counts.tolist(), "keeps_above": scale.name == "at_least"}
        self._field = scale.name, NumberField(parameter, move, partial(move, is_dragging=True), **bars)
        self._show_value()
        self.panel.objects = [self._field[1].panel]

    def _show_value(self) -> None:
        if self._field and (value := self._solver.request.scenario.reach.limits.get(self._field[0])) is not None:
            self._field[1].show(value)
