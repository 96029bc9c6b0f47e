"""The shell of the page: header, sidebar and tabs around one state."""

from typing import Any

import panel as pn

from explorer.background.session import Session
from explorer.drawing.palette import palette, tints
from explorer.exports.offers import NOTHING_YET, Offer
from explorer.page.browser import Browser
from explorer.page.challenge.tab import ChallengeTab
from explorer.page.compare.tab import CompareTab
from explorer.page.components.layout import box, leave_out_what_is_hidden, markup, paragraph, reveal, row
from explorer.page.components.quick_controls import QuickControls
from explorer.page.dialogs.exporter import Exporter
from explorer.page.dialogs.importer import Importer
from explorer.page.dialogs.own_set import OwnSet
from explorer.page.explore.tab import ExploreTab
from explorer.page.header import WayOut, header, notice
from explorer.page.hierarchy.tab import HierarchyTab
from explorer.page.learn.lesson_panel import LessonPanel, lesson_offer
from explorer.page.learn.tab import LearnTab
from explorer.page.percolation.tab import PercolationTab
from explorer.page.placeholder_card import PlaceholderCard
from explorer.page.race.tab import RaceTab
from explorer.page.sidebar.sidebar import Sidebar
from explorer.page.spin_glass.tab import SpinGlassTab
from explorer.page.tab import Tab
from explorer.session.address import Address
from explorer.session.solver_state import SolverState
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import with_labels
from solvers.scenario.options import PINS

TABS = {
    tab.key: tab
    for tab in (ExploreTab, PercolationTab, SpinGlassTab, CompareTab, HierarchyTab, RaceTab, ChallengeTab, LearnTab)
}
_PLACEHOLDER = "placeholder"


class Shell:
    """Tabs, dialogs and the lesson panel are built when they are first opened."""

    def __init__(self, session: Session, address: Address, height: str) -> None:
        self._state = state = ViewState(SolverState(session), address, dark=pn.config.theme == "dark")
        self._height = height
        self._tabs: dict[str, pn.Column] = {}
        self._views: dict[str, Tab] = {}
        self._dialogs: dict[type, Importer | Exporter | OwnSet] = {}
        self._lesson: LessonPanel | None = None
        self._placeholder: PlaceholderCard | None = None
        self._sidebar = Sidebar(state, lesson_offer(state, "unstacked"))
        # On a phone the sidebar lies far below the view, so the offer is made at the top instead.
        self._offer_on_top, self._ignored = lesson_offer(state, "stacked"), markup(classes="ignored", visible=False)
        quick = QuickControls(state, lambda: () if TABS[state.tab].has_own_quick_controls else self._controls())
        self._body = box("tabs", self._offer_on_top, quick.panel, self._ignored)
        self._desk = row(self._sidebar.panel, self._body, classes="desk")
        if state.is_framed:
            parts = [self._desk, WayOut(css_classes=["footer"])]
        else:
            parts = [header(state, {key: tab.title for key, tab in TABS.items()}), self._desk]
        self._page = box("page", *parts, notice(state), Browser(state))
        state.param.watch(self._arrange, ["dark", "resume", "tab", "puzzle"])
        state.solver.param.watch(self._arrange, "request")
        state.param.watch(self._switch, ["tab", "is_fetching"])
        state.solver.param.watch(self._switch, ["request", "failure", "graph"])
        state.param.watch(self._open_dialog, "dialog")
        self._arrange(is_resuming="network" in address.named)
        self._switch()

    def first_page(self) -> pn.Column:
        """The page as it will be seen. Waiting for a quick result costs less than changing the page afterwards."""
        self._state.session.catch_up(lambda: self._state.solver.job.running)
        leave_out_what_is_hidden(self._page)
        return box("", self._page, styles={"width": "100%", "height": "auto", "flex": "none"})

    def _controls(self) -> tuple[str, ...]:
        """The sections of the sidebar that act on the view in sight."""
        state = self._state
        return () if state.tab == ChallengeTab.key and state.puzzle else TABS[state.tab].controls

    def _arrange(self, *_: Any, is_resuming: bool = False) -> None:
        state, is_presenting = self._state, self._state.resume.presenting
        colours = {f"--{name}": colour for name, colour in palette(state.dark).items()}
        colours |= {f"--tint-{number}": tint for number, tint in enumerate(tints(state.dark))}
        self._page.styles = colours | {"--height": self._height, "color-scheme": "dark" if state.dark else "light"}
        modes = {"embedded": state.session.is_embedded, "framed": state.is_framed, "presenting": is_presenting}
        self._page.css_classes = ["page", *(mode for mode, is_on in modes.items() if is_on)]
        controls = self._controls()
        for part in (self._sidebar.panel, self._offer_on_top):
            reveal(part, bool(controls) and not (is_presenting or state.resume.lesson or state.is_framed))
        self._sidebar.show_sections(controls)
        request = state.solver.request
        asked = request.variants + ["pins"] * bool(request.scenario.only(*PINS).options)
        ignored = TABS[state.tab].ignores(asked) if controls else []
        words = ", ".join(ignored).replace("_", " ")
        known = "plain problem, demands and arcs" if "demand" in controls else "plain problem"
        text = f"This view is for the paper's {known}. It ignores what you asked for: {words}."
        self._ignored.param.update(object=paragraph(text, "warning") if ignored else "", visible=bool(ignored))
        if state.resume.lesson and self._lesson is None:
            self._lesson = LessonPanel(state, QuickControls(state, self._controls, in_lesson=True).panel)
            self._desk.append(self._lesson.panel)
            self._lesson.follow(keeps_view=is_resuming)

    def _open_dialog(self, event: Any) -> None:
        """The name is "export", "set", "import", or "refused" for the importer with the file that could not be read."""
        if event.new:
            kind: Any = {"export": Exporter, "set": OwnSet}.get(event.new, Importer)
            if is_new := kind not in self._dialogs:
                self._dialogs[kind] = Exporter(self._state, self._offer) if kind is Exporter else kind(self._state)
            self._dialogs[kind].open()
            if is_new:
                self._page.append(self._dialogs[kind].dialog)

    def _offer(self, level: int) -> Offer:
        solver = self._state.solver
        if self._has_failed():
            return Offer(f"There is no solution to export: {with_labels(solver.failure)}.")
        return NOTHING_YET if solver.request.is_waiting else self._views[self._state.tab].offer(level)

    def _has_failed(self) -> bool:
        """Whether the view in sight could only show the answer to something else than what is asked."""
        solver, controls = self._state.solver, self._controls()
        has_same_network = solver.result is not None and solver.result.request.network == solver.request.network
        return bool(solver.failure and controls) and ("method" in controls or not has_same_network)

    def _switch(self, *_: Any) -> None:
        """Explore says itself that there is no solution, since a drawing has to stay in sight to be mended."""
        state, key = self._state, self._state.tab
        is_waiting = state.solver.request.is_waiting and not state.is_fetching and key != LearnTab.key
        if is_waiting or (self._has_failed() and key != ExploreTab.key):
            key, self._placeholder = _PLACEHOLDER, self._placeholder or PlaceholderCard(state)
            self._placeholder.follow()
        with pn.io.hold():  # or the browser would show both tabs for a moment
            for other, panel in self._tabs.items():
                reveal(panel, other == key)
        if self._placeholder and key == _PLACEHOLDER and key not in self._tabs:
            self._tabs[key] = self._placeholder.panel
            self._body.append(self._tabs[key])
        elif key not in self._tabs:
            self._views[key] = tab = TABS[key](self._state)
            self._tabs[key] = tab.build()
            tab.catch_up()
            self._body.append(self._tabs[key])
