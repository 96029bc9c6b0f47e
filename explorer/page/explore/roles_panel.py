"""Explore's roles: their counts, and the minimum sets that show why a node is only sometimes in one."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from explorer.background.cache import Computation, server_cache
from explorer.background.jobs import Job
from explorer.drawing.palette import ROLE_COLOURS
from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.variant_pictures import picture_of
from explorer.drawing.viewport import Bounds, bounds_of
from explorer.layouts.kinds import regroup
from explorer.page.components import widgets
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.layout import box, caption, dots, legend, markup, paragraph, row
from explorer.session.result import Result
from explorer.session.solving import is_large, key_of, other_set
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import with_labels
from solvers.analysis.node_roles import ROLE_ORDER, about_lone_nodes, role_title, settle_roles, why_no_roles
from solvers.graph import labels_of
from solvers.search.roles import Role
from solvers.support.progress import Progress
from solvers.support.wording import shortened

_MOST_NAMED = 3


class Side(NamedTuple):
    """One of two minimum sets."""

    picture: ReplayPicture
    only_here: np.ndarray
    window: Bounds
    changed_node: str | None
    """What a request needs to show it."""


def find_roles(result: Result, progress: Progress, send: Callable[[np.ndarray], None]) -> None:
    def settle(computation: Computation) -> np.ndarray:
        def tell(roles: np.ndarray) -> None:
            computation.interim = roles

        return settle_roles(
            result.graph, result.recording.problem, None, computation.progress, computation.deadline, tell
        )

    key = key_of(result.request, "roles", result.roles_key)
    send(server_cache.get(key, settle, progress, is_large=is_large(result.graph), interim=send))


def with_and_without(result: Result, node: int, progress: Progress) -> list[Side]:
    """Each close to where they differ, with what only it has marked."""
    graph, name = result.graph, str(result.graph.names[node])
    runs = [(*result.own, None), (*other_set(graph, result.own[0], name, progress), name)]
    runs.sort(key=lambda run: node not in run[0].nodes)
    differing, sides = np.setxor1d(runs[0][0].nodes, runs[1][0].nodes), []
    for (recording, timeline, changed_node), (other, _, _) in zip(runs, runs[::-1], strict=True):
        placement = result.placement
        if result.layout == "domains":
            placement = placement.guide or regroup(graph, recording.facts.by_nearest, None, progress)
        picture = picture_of(
            graph, placement, timeline, recording.replay, np.isin(np.arange(graph.node_count), other.nodes)
        )
        picture.domains.prepare()
        only_here = np.intersect1d(differing, recording.nodes)
        near = np.concatenate(
            [picture.observed_by(each) for each in (differing if placement.discs is None else only_here)[:50]]
        )
        sides.append(Side(picture, only_here, bounds_of(placement.positions[np.append(near, node)]), changed_node))
    return sides


class RolesPanel:
    def __init__(self, state: ViewState, new_job: Callable[[], Job]) -> None:
        self._state = state
        self.jobs = self._settling, self._comparing = new_job(), new_job()
        self._key: Any = None
        self._compared: Any = None
        self._has_changed: set[int] = set()
        """The nodes in which the sets so far have differed from the first."""
        self._text, self._another = markup(), widgets.button("Another minimum set", self._step_on, "fit")
        self.panel = box("card", self._text, self._another)
        self._canvases = [NetworkCanvas(state, state.tap, clock="finished") for _ in range(2)]
        self._titles = [markup(classes="grow narrow") for _ in range(2)]
        self._offers = [widgets.button("Show", partial(self._show_side, place), "quiet") for place in range(2)]
        self._sides: list[Side] = []
        halves = zip(self._titles, self._offers, self._canvases, strict=True)
        cards = (box("card grow", row(title, offer), box("plot", canvas)) for title, offer, canvas in halves)
        self.pair = row(*cards, classes="pair", visible=False)
        state.param.watch(self._follow, ["wants_roles", "selected"])
        state.solver.param.watch(self._follow, ["result", "roles"])
        self._follow()

    def _follow(self, *_: Any) -> None:
        state, result = self._state, self._state.solver.result
        self.panel.visible = state.wants_roles
        refusal = with_labels(why_no_roles(result.recording.problem)) if result else ""
        key = result.roles_key if result and state.wants_roles and not refusal else None
        if key != self._key:
            self._key, self._has_changed = key, set()
            self._settling.stop()
            if key:
                self._settling.stream(partial(find_roles, result), partial(self._take, key))
        if key and result.recording is not result.own[0]:
            self._has_changed.update(np.setxor1d(result.recording.nodes, result.own[0].nodes).tolist())
        self._describe(refusal)
        self._compare()

    def _take(self, key: Any, roles: np.ndarray) -> None:
        if self._state.solver.result.roles_key == key:
            self._state.solver.roles = roles

    @property
    def _varying(self) -> np.ndarray:
        """Other sets start from the method's own, which must be a minimum."""
        state = self._state
        if self._key is None or state.solver.roles is None or not state.solver.result.recording.run.optimal:
            return np.empty(0, np.intp)
        return np.flatnonzero(state.solver.roles == Role.SOMETIMES)

    def _describe(self, refusal: str) -> None:
        roles, result = self._state.solver.roles, self._state.solver.result
        self._another.visible = bool(len(self._varying))
        text = paragraph(f"{refusal.capitalize()}." if refusal else "Working them out…", "help")
        if roles is not None and not refusal:
            counts = {role.name.lower(): np.count_nonzero(roles == role) for role in ROLE_ORDER}
            shown = {
                ROLE_COLOURS[name]: f"{count:,} {role_title(name)}"
                for name, count in counts.items()
                if count or name != "undecided"
            }
            advice = "Click a “sometimes” node to see why." if counts["sometimes"] else ""
            if not result.recording.run.optimal:
                advice = "The set on show is not proved to be a minimum. Try Exact."
            rings = [("ring", "observed", "target")] if len(result.picture.featured) else []
            text = legend(dots(shown) + rings) + paragraph(f"{about_lone_nodes(result.graph, roles)} {advice}", "help")
        self._text.object = f"<h2>In a minimum set?</h2>{text}"

    def _step_on(self) -> None:
        """Each set changes a node that none before it has, so all are different."""
        state, varying = self._state, self._varying
        if not len(varying) or state.solver.job.running:
            return
        if not len(fresh := np.setdiff1d(varying, list(self._has_changed))):
            self._has_changed.clear()
            state.solver.change(changed_node=None)
            return
        node = int(fresh[state.solver.result.graph.degrees[fresh].argmax()])
        state.selected = node
        state.solver.change(changed_node=str(state.solver.result.graph.names[node]))

    def _compare(self) -> None:
        state, node = self._state, self._state.selected
        result = state.solver.result
        wanted = (node, result.own, result.layout) if node is not None and node in self._varying else None
        if wanted is None:
            self._comparing.stop()
            self.pair.visible = False
        elif self._compared is None or wanted[::2] != self._compared[::2] or wanted[1] is not self._compared[1]:
            self._comparing.start(partial(with_and_without, state.solver.result, node), partial(self._show_pair, node))
        self._compared = wanted

    def _show_side(self, place: int) -> None:
        self._state.solver.change(changed_node=self._sides[place].changed_node)

    def _show_pair(self, node: int, sides: list[Side]) -> None:
        self._sides, graph = sides, sides[0].picture.graph
        name = shortened(labels_of(graph, [node])[0], 24)
        for place, (side, word) in enumerate(zip(sides, ("with", "without"), strict=True)):
            title, others = f"A minimum set {word} {name}", len(side.only_here) - _MOST_NAMED
            names = ", ".join(shortened(each, 14) for each in labels_of(graph, side.only_here[:_MOST_NAMED]))
            only_here = f"Only here, in green: {names}" + (f" and {others:,} more" if others > 0 else "")
            self._titles[place].object = caption(f"Minimum {word} {name}", only_here, level=3)
            canvas, last = self._canvases[place], len(side.picture.timeline.sentences) - 1
            canvas.param.update(steps=[last], caption=title)
            canvas.show(side.picture, None, last, window=side.window, refit=True)
            canvas.mark({"ringed": [node]})
        self.pair.visible = True
