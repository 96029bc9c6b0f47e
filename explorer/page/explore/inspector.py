"""The card about the selected node, with the buttons that pin it or make it a target."""

from functools import partial
from html import escape
from typing import Any

import numpy as np

from explorer.page.components import widgets
from explorer.page.components.fields import Switches
from explorer.page.components.layout import box, markup, row
from explorer.page.explore.run_pictures import OnShow
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.algorithms.replay import NEVER_STEP
from solvers.analysis.node_roles import ROLE_NAMES, role_title
from solvers.graph import labels_of
from solvers.problem.definition import demands_of
from solvers.scenario.options import OPTIONS, PINS, goes_with
from solvers.scenario.problems import nodes_with
from solvers.support.wording import amount, counted, shortened

_MOST_OBSERVERS = 5


class Inspector:
    def __init__(self, state: ViewState, on_show: OnShow, explanation: Any) -> None:
        self._state, self._on_show = state, on_show
        self._title, self._facts, self._buttons = markup(), markup(), Switches("")
        close = widgets.button("Close", partial(state.param.update, selected=None))
        buttons = row(self._buttons.panel, close, classes="buttons")
        self.panel = box("card", self._title, explanation, self._facts, buttons, visible=False)
        state.param.watch(self._follow, ["selected", "step", "sweep", "picks_targets"])
        state.solver.param.watch(self._follow, ["request", "roles"])
        on_show.param.watch(self._follow, "result")
        self._follow()

    def _follow(self, *_: Any) -> None:
        state, result = self._state, self._on_show.result
        node = result and selected_in(result, state)
        self.panel.visible = node is not None
        if node is None:
            return
        step, sweep = (None, None) if result.is_preview else (state.step, state.sweep)
        facts = _facts(
            result,
            node,
            step,
            has_rings=not (state.wants_roles or state.wants_proof),
            is_among_sweeps=sweep is not None,
        )
        if (roles := roles_in(result, state)) is not None:
            facts = {"Role": role_title(ROLE_NAMES[roles[node]])} | facts
        rows = "".join(f"<dt>{name}</dt><dd>{escape(text)}</dd>" for name, text in facts.items())
        title = escape(shortened(labels_of(result.graph, [node])[0], 60))
        self._title.object, self._facts.object = f"<h3>Node {title}</h3>", f'<dl class="facts">{rows}</dl>'
        problem = result.recording.problem
        # The buttons are controls, so they show what is asked, even before it is answered.
        name, asked, pins = str(result.graph.names[node]), state.solver.request.asked, vars(problem.pins)
        is_answered = asked == result.request.asked
        choices = {
            OPTIONS[kind].label: (kind, node in pins[kind] if is_answered else name in asked[kind]) for kind in PINS
        }
        actions = {
            label: partial(state.solver.pin, node, None if is_on else kind) for label, (kind, is_on) in choices.items()
        }
        pressed = [label for label, (_, is_on) in choices.items() if is_on]
        is_site, has_targets = problem.sites is not None and problem.sites[node], "targets" in problem.variants
        if problem.sites is not None and not is_site:
            actions, pressed = {}, []
        if goes_with("targets", problem.variants) and (has_targets or state.picks_targets) and not is_site:
            actions["Target"] = partial(state.solver.toggle_target, node)
            pressed += ["Target"] if has_targets and problem.target_flags(result.graph)[node] else []
        self._buttons.offer(actions, pressed)


def selected_in(result: Result, state: ViewState) -> int | None:
    """The selection is a node of the last result, and a picture may be of another network than that."""
    return state.selected if state.solver.result and result.graph is state.solver.result.graph else None


def roles_in(result: Result, state: ViewState) -> np.ndarray | None:
    is_same = state.wants_roles and state.solver.result and result.roles_key == state.solver.result.roles_key
    return state.solver.roles if is_same else None


def _facts(result: Result, node: int, step: int | None, *, has_rings: bool, is_among_sweeps: bool) -> dict[str, str]:
    graph, timeline, replay = result.graph, result.timeline, result.recording.replay
    step = min(NEVER_STEP if step is None else step, len(timeline.sentences) - 1)
    problem, observers = result.recording.problem, result.picture.observers_of(node)
    observers = observers[(timeline.occupied_at[observers] <= step) & (observers != node)]
    if timeline.occupied_at[node] <= step:
        state = "occupied"
    elif timeline.observed_at[node] <= step:
        state = "inferred" if result.picture.are_inferred(np.array([node]), step)[0] else "observed"
    else:
        state = "unobserved" if problem.target_flags(graph)[node] else "no target"
    names = [shortened(name, 20) for name in labels_of(graph, observers[:_MOST_OBSERVERS])]
    more = f" and {len(observers) - _MOST_OBSERVERS:,} more" if len(observers) > _MOST_OBSERVERS else ""
    facts = {
        "Degree": f"{graph.indptr[node + 1] - graph.indptr[node]:,}",
        **({} if problem.sites is None else {"Kind": "site" if problem.sites[node] else "client"}),
        **{
            kind.capitalize().removesuffix("s"): amount(float(amounts[node]))
            for kind, amounts in (("costs", problem.costs), ("weights", problem.weights))
            if amounts is not None and nodes_with(kind, graph, problem)[node]
        },
        "State": f"{state}, as of step {step}",
        "Observed by": ", ".join(names) + more or "none",
    }
    if problem.demand != 1 and state == "unobserved":
        needed = int(demands_of(graph.indptr[node + 1] - graph.indptr[node], problem.demand))
        facts["Lacks"] = f"{needed - len(observers):,} of {counted(needed, 'occupied neighbour')}"
    if problem.zero_injection is not None and problem.zero_injection[node]:
        facts = {"Kind": "zero-injection bus"} | facts
    if state == "inferred" and replay.inference:
        facts["Observed by"] = f"inference at bus {shortened(labels_of(graph, [replay.inference.buses[node]])[0], 20)}"
    if state == "occupied" and (lost := result.picture.lost_without(node, step)) is not None:
        rings = " (ringed in red)" if has_rings else ""
        facts["Without it"] = f"{counted(lost, 'node')} would be lost{rings}" if lost else "no node is lost"
    # BP's latest estimate, or its last before the node was settled.
    frames = [
        frame for frame in replay.beliefs if frame <= timeline.belief_frames[step] and frame < replay.removed_at[node]
    ]
    if frames and not is_among_sweeps:
        place = np.count_nonzero(replay.removed_at[:node] > frames[-1])
        facts["Probability"] = f"{replay.beliefs[frames[-1]][place] / 255:.2f}"
    settled, reason = timeline.removed_at[node], result.recording.facts.reason(node)
    outcome = "occupied" if timeline.occupied_at[node] != NEVER_STEP else "empty"
    facts["Settled"] = f"never: {reason}" if settled == NEVER_STEP else f"in step {settled} as {outcome}: {reason}"
    if step < min(settled, len(timeline.sentences) - 1):
        facts["Settled"] = "not yet"
    return facts
