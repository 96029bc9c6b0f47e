"""The controls that say how a network's values are used, and whether it has sites and clients."""

from dataclasses import replace

import numpy as np

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.session.reach_scale import main_limit, only, scale_of
from explorer.session.request import Request
from explorer.session.solver_state import Inquiry
from explorer.session.view_state import ViewState
from solvers.errors import Doubt
from solvers.formats.common.matrix import TWO_SIDES
from solvers.graph import Graph
from solvers.measures import Reach
from solvers.networks.examples import Example
from solvers.scenario.options import OPTIONS, goes_with
from solvers.support.progress import Progress
from solvers.support.wording import shortened

_USES = {
    "": "Ignored: every link counts",
    "at_least": OPTIONS["at_least"].label,
    "at_most": OPTIONS["at_most"].label,
    "radius": "Lengths: reach along the links",
}
_OF_PAIRS = OPTIONS["two_mode"].help
_OF_AN_EXAMPLE = "Only the free plots can be occupied, and the houses are their clients."


class ReachControls:
    """Each shows only where the network has the data for it."""

    def __init__(self, state: ViewState) -> None:
        self._solver, self._job = state.solver, Job(state.session, state.report)
        self._use = Field(widgets.select("The links' values are", _USES), lambda name: self._choose(name or None))
        self._values = Field(widgets.select(OPTIONS["values"].label, {}), self._choose_values)
        self._two_mode = Field(widgets.toggle(OPTIONS["two_mode"].label), self._switch_sides, _OF_PAIRS)
        self.parts = self._use.panel, self._values.panel, self._two_mode.panel

    def follow(self, request: Request, graph: Graph) -> None:
        graph = graph.unshuffled or graph
        reach, name = request.scenario.reach, main_limit(request.scenario.reach) or ""
        uses = _USES | ({"radius": "Distances: within a radius"} if reach.two_mode else {})
        uses = {
            key: title
            for key, title in uses.items()
            if key != "radius" or goes_with(key, request.scenario.without("radius", "two_mode", "sites").variants)
        }
        has_values = graph.source is not None and graph.points is None and bool(graph.value_titles or name)
        self._use.show(name if name in uses else "", options=widgets.options_of(uses), visible=has_values)
        title = graph.valued.title if graph.valued else ""
        titles = {
            each: f"Column {each}" if each.isdecimal() else shortened(each) for each in (*graph.value_titles, title)
        }
        self._values.show(title, options=widgets.options_of(titles), visible=bool(title) and len(titles) > 1)
        is_example = isinstance(request.scenario.source, Example)
        self._two_mode.show(reach.two_mode)
        self._two_mode.explain(_OF_AN_EXAMPLE if is_example else _OF_PAIRS)
        self._two_mode.panel.visible = reach.two_mode or (
            graph.points is not None if is_example else _may_have_sides(graph)
        )

    def _choose(self, name: str | None, reach: Reach | None = None) -> None:
        """A limit starts out at a value that suits the data, which may have to be read first."""
        result, wish = self._solver.result, self._solver.request.scenario.reach if reach is None else reach
        self._job.stop()
        if name is None:
            self._solver.set_reach(only(wish, None))
            return

        def starting_point(progress: Progress) -> Reach | Doubt:
            try:
                scale, known = scale_of(result.graph, wish, name, progress), wish.limits.get(name)
                is_same = known is not None and wish.values == result.request.scenario.reach.values
                return only(wish, name, scale.nearest_possible(wish.limits[name]) if is_same else scale.usual)
            except Doubt as doubt:
                return doubt

        def done(found: Reach | Doubt) -> None:
            request = self._solver.request
            if request.network.nodes != result.request.network.nodes:
                return
            if isinstance(found, Doubt):
                self.follow(request, result.graph)
                asked = replace(request, scenario=request.scenario.with_reach(only(wish, name)))
                self._solver.inquiry = Inquiry(
                    asked,
                    found,
                    lambda answered: self._choose(name, only(answered.reach, name, wish.limits.get(name, 0))),
                )
            else:
                self._solver.set_reach(found)

        self._job.start(starting_point, done)

    def _choose_values(self, title: str) -> None:
        self._choose(
            main_limit(self._solver.request.scenario.reach), replace(self._solver.request.scenario.reach, values=title)
        )

    def _switch_sides(self, is_on: bool) -> None:
        reach = replace(self._solver.request.scenario.reach, two_mode=is_on)
        self._choose(main_limit(reach), reach)


def _may_have_sides(graph: Graph) -> bool:
    """Whether no node is both a first and a second end. Any other table can be told so among the reading options."""
    if graph.source is None or graph.arcs is None:
        return TWO_SIDES in graph.notes
    tails = np.zeros(graph.node_count, bool)
    tails[graph.arcs[:, 0]] = True
    return len(graph.arcs) > 0 and not tails[graph.arcs[:, 1]].any()
