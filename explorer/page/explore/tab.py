"""The Explore tab: the network, its player, and the numbers that follow the cursor."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from explorer.drawing.pictures import ReplayPicture
from explorer.drawing.viewport import Bounds
from explorer.exports.kinds import EXPORTS
from explorer.exports.offers import NOTHING_YET, Offer, run_files
from explorer.layouts.kinds import LAYOUTS
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.canvas import NetworkCanvas
from explorer.page.components.fields import Switches
from explorer.page.components.layout import box, caption, markup, reveal, row
from explorer.page.components.player import ColourKey, Counters, Player
from explorer.page.components.quick_controls import QuickControls
from explorer.page.explore.chart_cards import ChartCards
from explorer.page.explore.editor_layer import EditorLayer
from explorer.page.explore.explanation import Explanation
from explorer.page.explore.inspector import Inspector, selected_in
from explorer.page.explore.node_table import NodeTable
from explorer.page.explore.outcome import Outcome
from explorer.page.explore.roles_panel import RolesPanel
from explorer.page.explore.run_pictures import OnShow, RunPictures, Shown
from explorer.page.explore.sweeps import MOST_NODES_SWEPT
from explorer.page.tab import Tab
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from explorer.story.player_data import player_data
from solvers.analysis.node_roles import why_no_roles
from solvers.search.roles import Role
from solvers.support.wording import counted


class ExploreTab(Tab):
    key, title = "explore", "Explore"
    has_own_quick_controls = True

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._clock = state.session.channel("explore")
        self._opening_step = 0
        self._pictures = RunPictures(self.new_job())
        self._view: Shown | None = None
        self._on_show, self._is_telling = OnShow(), False
        self._caption = markup("<h2>Getting ready…</h2>", "grow narrow")
        self._outcome = Outcome(state, self.new_job())
        self._layouts, self._switches = Switches("quiet snug", "Layout"), Switches("quiet snug", "Show")
        self._key = ColourKey(clock=self._clock, sizing_mode="stretch_width")
        self._canvas = NetworkCanvas(state, self._tap, clock=self._clock, is_editable=True)
        self._stage = box("plot stage", self._canvas)
        self._player = Player(clock=self._clock, sizing_mode="stretch_width")
        self._player_card = box("card", self._player)
        self._story: dict[str, Any] = {}
        self._explanation = Explanation(self.new_job(), self._canvas.show_needs)
        self._inspector = Inspector(state, self._on_show, self._explanation.panel)
        self._counters = Counters(clock=self._clock, sizing_mode="stretch_width")
        self._numbers = box("card", self._counters, self._outcome.panel)
        quick = QuickControls(state, lambda: self.controls).panel
        self._side = box("side", quick, self._numbers, self._inspector.panel)
        self._charts = ChartCards(state, self._clock, self.new_job(), self._side.extend)
        self._table: Any = None
        self._roles: RolesPanel | None = None
        jobs = state.solver.job, self._pictures.job, self._canvas.drawing, self._explanation.job
        self._main, self._activity = box("centre"), Activity(*jobs)

        self._player.param.watch(self._rest, "step")
        self._player.param.watch(self._cross_the_end, "is_at_end")
        self._player.param.watch(self._toggle_sweeps, "acted")
        self._pictures.job.param.watch(self._mark_staleness, "running")
        state.param.watch(self._explain, ["selected", "step", "sweep", "window", "resume"])
        self._canvas.param.watch(lambda event: state.param.update(window=event.new), "window")
        state.solver.param.watch(self._mark_staleness, ["request", "failure"])
        state.solver.param.watch(self._follow_draft, ["draft", "preview", "result"])
        state.solver.param.watch(self._follow_roles, "roles")
        state.param.watch(self._follow_roles, ["wants_roles", "wants_proof", "picks_targets"])
        state.param.watch(self._mark_nodes, "selected")
        state.param.watch(lambda _: self._canvas.fly_to(state.selected) if self._is_current else None, "flight")
        state.editor.param.watch(self._add_editor, "is_open")
        self._add_editor()
        state.param.watch(self._follow_table, "resume")
        self._follow_table()
        if state.resume.lesson:
            self.begin_lesson_step()

    def build(self) -> Any:
        search = widgets.search_box("Find a node", self.state.look_for, "detail")
        stage = box(
            "card grow",
            row(self._caption, search, self._layouts.panel, self._switches.panel),
            self._stage,
            self._key,
        )
        self._main.objects = [stage, self._player_card]
        self._follow_roles()
        return box("centre replay", row(self._main, self._side, classes="columns"), self._activity.panel)

    def begin_lesson_step(self) -> None:
        self._charts.begin_lesson_step()

    def offer(self, level: int) -> Offer:
        if (on_show := self._view) is None:
            return NOTHING_YET
        seen: dict[str, Any] = {"step": self._player.step, "window": self._canvas.window, "level": level}
        picture, about_roles = _with_known_roles(on_show.picture)
        seen |= {"roles": picture.roles, "sweeps": picture if on_show.sweeps else None}
        subject = replace(on_show.result.subject(), **seen)
        about = (
            f"{subject.title}{', the best set so far' * on_show.solved.is_preview}. Pictures show this step and zoom."
        )
        files = run_files(subject, f"{subject.title[:50]} {subject.scenario.method}", EXPORTS)
        shortfall = subject.shortfall + " “Finish the job” gives a whole set." * subject.recording.stops_at_core
        return Offer(about, files, f"{shortfall} {about_roles}".strip())

    @property
    def _is_current(self) -> bool:
        return self._view is not None and self._view.solved is self.solver.result and not self._is_telling

    @property
    def _step(self) -> int:
        """Of the run, even while the player is among a round's sweeps."""
        return int(self.state.step or 0) if self._view and self._view.sweeps else int(self._player.step)

    def show(self, result: Result, previous: Result | None) -> None:
        last, cue, sweep = len(result.timeline.sentences) - 1, self.state.cue, None
        cue = cue if result.request == self.solver.request else None  # it is meant for the result to come
        if cue:
            self.state.cue = None
            step, sweep = last if cue.step is None else min(cue.step, last), cue.sweep
        elif previous and previous.timeline is result.timeline:  # only the positions have changed
            is_drawn = self._view and self._view.solved.timeline is result.timeline
            step, sweep = self._step if is_drawn else self._opening_step, self.state.sweep
        else:
            step = last
        self._opening_step = step
        if (
            self._view and result is self._view.solved and not (cue or self.state.wants_roles or self.state.wants_proof)
        ):  # as a draft
            self._describe(self._view, step, is_cued=False)
        else:
            self._present(
                result, step, sweep, is_cued=cue is not None, window=cue and cue.window, refit=cue is not None
            )

    def _present(
        self,
        result: Result,
        step: int,
        sweep: int | None,
        *,
        is_cued: bool,
        window: Bounds | None = None,
        refit: bool = False,
    ) -> None:
        """With a sweep, the round of BPD that is nearest to the step is opened there."""
        rounds, frame = result.picture.belief_rounds, None
        if sweep is not None and len(rounds) and result.graph.node_count <= MOST_NODES_SWEPT:
            is_over = step == result.picture.last_step
            step = int(rounds[0 if is_over else max(int(np.searchsorted(rounds, step, "right")) - 1, 0)])
            frame = int(result.timeline.belief_frames[step])

        def draw(shown: Shown) -> None:
            shown = shown._replace(picture=self._dressed(shown))
            moved = window or self._window_on_the_selected(shown.picture)
            cursor = min(sweep or 0, shown.picture.last_step) if shown.sweeps else step
            describe = partial(self._describe, shown, step, cursor, is_cued=is_cued)
            self._canvas.show(
                shown.picture, result.arrangement, cursor, describe, moved, refit=refit or moved is not window
            )

        is_at_end = step == result.picture.last_step
        self._pictures.find(result, draw, is_at_end=is_at_end, frame=frame, proves=self.state.wants_proof)

    def _window_on_the_selected(self, picture: ReplayPicture) -> Bounds | None:
        """A pin lays the domains out afresh, and a view that is zoomed in follows the selected node."""
        before, node, window = self._view and self._view.picture, self.state.selected, self._canvas.window
        if not (before and window and node is not None and before.graph is picture.graph):
            return None
        across, up = (picture.positions[node] - before.positions[node]).tolist()
        return (window[0] + across, window[1] + across, window[2] + up, window[3] + up) if across or up else None

    def _cross_the_end(self, event: Any) -> None:
        """The zoom stays, since the user has not asked for this change of layout."""
        result, on_show = self.solver.result, self._view
        if not (self._is_current and on_show and result.gathers_at_the_end) or on_show.sweeps or on_show.picture.tokens:
            return

        def arrive(shown: Shown) -> None:
            self._view, self.state.layout = shown, shown.result.layout
            self._offer_switches()
            self._mark_nodes()
            self._explain()

        def draw(shown: Shown) -> None:
            if self._view and shown.picture is not self._view.picture:
                self._canvas.show(shown.picture, result.arrangement, self._player.step, partial(arrive, shown))

        self._pictures.find(result, draw, is_at_end=event.new)

    def _toggle_sweeps(self, *_: Any) -> None:
        if not (self._is_current and self._view):
            return
        if (count := self.solver.result.graph.node_count) > MOST_NODES_SWEPT:
            self.state.report(f"Sweeps can be played up to {MOST_NODES_SWEPT:,} nodes, and this network has {count:,}.")
        else:
            self._present(self.solver.result, self._step, None if self._view.sweeps else 0, is_cued=True)

    def _explain(self, *_: Any) -> None:
        state, shown = self.state, self._view
        if shown and self._is_current and state.step is not None:
            step = (state.sweep or 0) if shown.sweeps else state.step
            rounds = partial(self._pictures.rounds_of, shown.result)
            self._explanation.follow(shown, rounds, step, state.selected, state.window)
            # The side column is short. So the result is hidden while the inspector and the table are both open,
            # and while BP's explanation is on show before the last step.
            is_held_back = step < shown.picture.last_step or shown.sweeps is not None
            is_crowded = state.resume.table and state.selected is not None
            reveal(self._outcome.panel, not (is_crowded or (is_held_back and self._explanation.has_content)))

    def _add_editor(self, *_: Any) -> None:
        if self.state.editor.is_open and len(self._stage) == 1:
            self._stage.append(EditorLayer(self.state, self._clock))
        self._offer_switches()

    def _dressed(self, shown: Shown) -> ReplayPicture:
        """The picture as the switches want it."""
        result, picture = shown.result, shown.picture
        if self.state.picks_targets and len(picture.featured):  # the view must not close in at each click
            picture = replace(picture, frames_featured=False)
        if not self.state.wants_roles or why_no_roles(result.recording.problem):
            return picture
        roles = self.solver.roles
        return replace(picture, roles=np.zeros(result.graph.node_count, np.uint8) if roles is None else roles)

    def _follow_roles(self, *events: Any) -> None:
        state = self.state
        if state.wants_roles and self._roles is None:
            self._roles = RolesPanel(state, self.new_job)
            self._activity.also_follow(*self._roles.jobs)
            self._side.insert(self._side.objects.index(self._numbers) + 1, self._roles.panel)
            self._main.insert(1, self._roles.pair)
            self._roles.pair.param.watch(lambda event: self._player_card.param.update(visible=not event.new), "visible")
        if events and self._is_current:
            is_cued = any(each.name in ("wants_roles", "wants_proof") for each in events)
            self._present(state.solver.result, self._step, state.sweep, is_cued=is_cued)

    def _follow_draft(self, *events: Any) -> None:
        state = self.state
        passing = state.solver.draft or state.solver.preview
        if state.tab != self.key or (state.resume.lesson and state.cue):  # a preview would tell a lesson's ending
            return
        if passing:
            self._canvas.drawing.when_free(partial(self._sketch, passing))
        elif self._view and state.solver.result and all(event.name != "result" for event in events):
            self._sketch(state.solver.result)  # the drag or the search came to nothing

    def _tap(self, node: int | None) -> None:
        """Selecting and pinning act on the result, which a preview may show another network than."""
        if self._view and self.solver.result and self._view.solved.graph is self.solver.result.graph:
            self.state.tap(node)

    def _sketch(self, result: Result) -> None:
        last = len(result.timeline.sentences) - 1
        describe = partial(self._describe, Shown(result, result, result.picture), last, is_cued=False)
        self._pictures.job.stop()
        self._canvas.show(result.picture, result.arrangement, last, describe, is_draft=not result.is_preview)

    def _describe(self, shown: Shown, step: int, cursor: int | None = None, *, is_cued: bool) -> None:
        """`cursor` is the player's step, if that is not the run's."""
        result, graph, sweeps, before = shown.solved, shown.solved.graph, shown.sweeps, self._view
        is_new_story = before is None or before.solved.timeline is not result.timeline or before.sweeps is not sweeps
        is_new_story |= before is not None and before.result.recording.proof is not shown.result.recording.proof
        self._view, self._is_telling = shown, True  # nothing is current until the player and the state agree
        if is_new_story or is_cued:
            self._story = _story_of(shown)
            self._player.tell(self._story, step if cursor is None else cursor)
        self._is_telling = False
        if result is not self.solver.draft:
            self._on_show.param.update(result=result, proof=shown.result.recording.proof)
        if result.is_preview:  # only BPD has anything to explain, and that is of the run before
            self._explanation.follow(shown, partial(self._pictures.rounds_of, result), step, None, None)
        if result is self.solver.result:
            view = {"window": self._canvas.window, "layout": shown.result.layout}
            self.state.param.update(step=step, sweep=cursor if sweeps else None, **view)
            self._explain()
        title = result.request.network.title
        sizes = f"{counted(graph.node_count, 'node')}, {counted(graph.link_count, 'link')}"
        self._caption.object = f'<div class="inline-caption">{caption(title, sizes)}</div>'
        self._canvas.caption = f"{title}: {sizes}"
        self._offer_switches()
        self._mark_staleness()
        self._mark_nodes()
        self._charts.show(result, self._story, self._once_painted)

    def _once_painted(self, then: Callable[[], None]) -> None:
        self._canvas.once_painted(partial(self.state.session.post_when_idle, then))

    def _offer_switches(self) -> None:
        if self._view is None:
            return
        graph = self._view.result.graph
        layouts = {title: name for name, title in LAYOUTS.items() if name != "own" or graph.coordinates is not None}
        if self.state.editor.is_open:  # a drawing is edited in its own places
            layouts = {}
        actions = {title: partial(self.solver.change, layout=name, origin={}) for title, name in layouts.items()}
        self._layouts.offer(actions, [LAYOUTS[self._view.result.layout]])
        pressed = ["Table"] * (self._table is not None and self._table.visible) + ["Roles"] * self.state.wants_roles
        roles = partial(self.state.show_roles, not self.state.wants_roles)
        self._switches.offer({"Roles": roles, "Table": self._toggle_table}, pressed)
        domains = self._view.picture.domains
        self._key.param.update(has_domains=domains.reaches is not None, has_aside=bool(domains.is_aside.any()))

    def _toggle_table(self) -> None:
        self.state.remember(table=not self.state.resume.table)

    def _follow_table(self, *_: Any) -> None:
        if self.state.resume.table == (self._table is not None and self._table.visible):
            return
        if self._table is None:
            self._table = NodeTable(self.state, self._on_show, self.new_job()).panel
            self._side.objects = [*self._side.objects, self._table]
        else:
            self._table.visible = not self._table.visible
        self._side.styles = {"min-width": "min(28em, 100%)" if self._table.visible else "0"}  # for seven columns
        self._offer_switches()

    def _rest(self, event: Any) -> None:
        if self.solver.draft is None and self.solver.preview is None:
            self.state.param.update(**{"sweep" if self._view and self._view.sweeps else "step": event.new})
        self._canvas.rest_at(event.new)

    def _mark_nodes(self, *_: Any) -> None:
        if self._view and (self._is_current or self._view.solved.is_preview):
            selected = selected_in(self._view.solved, self.state)
            self._canvas.mark({"selected": [] if selected is None else [selected]})

    def _mark_staleness(self, *_: Any) -> None:
        stale = (
            self._view is not None and self.solver.draft is None and self._view.solved.request != self.solver.request
        )
        self._canvas.stale = stale or self._pictures.job.running
        look = {"opacity": "0.4" if stale else "1", "transition": "opacity 0s 0.3s" if stale else "none"}
        for part in (self._charts.first, self._player):
            part.styles = part.styles | look
        # A failure is told in the place of the numbers, and must not fade with them.
        has_failed = bool(self.solver.failure) and self.solver.draft is None
        self._numbers.styles = self._numbers.styles | look | ({"opacity": "1"} if has_failed else {})
        for part in (self._counters, self._player_card):
            reveal(part, not has_failed)
        self._outcome.show(self._view, self.solver.failure * has_failed)


def _with_known_roles(picture: ReplayPicture) -> tuple[ReplayPicture, str]:
    """The picture to export, and a warning if its roles are unfinished. At first they are only placeholders."""
    undecided = 0 if picture.roles is None else int(np.count_nonzero(picture.roles == Role.UNDECIDED))
    if not undecided:
        return picture, ""
    if undecided == picture.graph.node_count:
        return replace(picture, roles=None), "No role has been worked out yet, so the files hold none."
    return picture, f"The roles are unfinished, with {counted(undecided, 'node')} undecided so far."


def _story_of(shown: Shown) -> dict[str, Any]:
    result, sweeps = shown.result, shown.sweeps
    if sweeps:
        return (
            player_data(result.graph, result.recording.replayed_as(sweeps.replay), sweeps.timeline, None)
            | sweeps.story()
        )
    prediction = result.prediction if result.has_theory and result.is_plain else None
    story = player_data(result.graph, result.recording, result.timeline, prediction)
    return story | {"hasRoles": shown.picture.roles is not None, "action": "Sweeps" if story["hasBeliefs"] else None}
