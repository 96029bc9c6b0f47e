"""The shell of the page: header, sidebar and tabs around one state."""

from typing import Any

import panel as pn

from explorer.drawing.palette import palette
from explorer.page.challenge.tab import ChallengeTab
from explorer.page.compare.tab import CompareTab
from explorer.page.components.activity import Notice
from explorer.page.components.download import Download
from explorer.page.components.layout import Box, box, markup, paragraph
from explorer.page.components.tree import Tree
from explorer.page.dialogs.exporter import Exporter
from explorer.page.dialogs.importer import Importer
from explorer.page.explore.tab import ExploreTab
from explorer.page.header import Header
from explorer.page.hierarchy.tab import HierarchyTab
from explorer.page.learn.tab import LearnTab, LessonPanel, Welcome
from explorer.page.percolation.tab import PercolationTab
from explorer.page.race.tab import RaceTab
from explorer.page.sidebar.sidebar import Sidebar
from explorer.page.spin_glass.tab import SpinGlassTab
from explorer.session.state import State

TABS = {
    tab.key: tab
    for tab in (ExploreTab, PercolationTab, SpinGlassTab, CompareTab, HierarchyTab, RaceTab, ChallengeTab, LearnTab)
}
DIALOGS: dict[str, type[Importer | Exporter]] = {"import": Importer, "export": Exporter}


class Shell:
    """Tabs, dialogs and the lesson panel are built when they are first opened."""

    def __init__(self, state: State, height: str, *extras: Any) -> None:
        self._state, self._height = state, height
        self._tabs: dict[str, Box] = {}
        self._dialogs: dict[str, Importer | Exporter] = {}
        self._lesson: LessonPanel | None = None
        self._sidebar = Sidebar(state) if state.session.is_embedded else Sidebar(state, Welcome(state))
        self._left, self._body, self._overlays = box("loose", self._sidebar.panel), box("tabs"), box("loose")
        self._aside = markup(visible=False, styles={"padding-bottom": "8px"})
        self._desk = box("desk", self._left, self._body, Notice(state), *extras, Download(state), self._overlays)
        header = Header(state, {key: tab.title for key, tab in TABS.items()})
        self._page = box("page embedded" if state.session.is_embedded else "page", header, self._desk)
        state.param.watch(self._dress, ["dark", "presenting", "lesson", "tab", "puzzle", "request"])
        state.param.watch(self._begin_lesson, "lesson")
        state.param.watch(self._switch, "tab")
        state.param.watch(self._open_dialog, "dialog")
        self._resume_lesson()
        self._dress()
        self._switch()
        self.page = Tree(self._page)

    def _dress(self, *_: Any) -> None:
        state = self._state
        colours = {f"--{name}": colour for name, colour in palette(state.dark).items()}
        self._page.styles = colours | {"--height": self._height, "color-scheme": "dark" if state.dark else "light"}
        self._desk.classes = "desk presenting" if state.presenting else "desk"
        controls = () if state.tab == ChallengeTab.key and state.puzzle else TABS[state.tab].controls
        self._sidebar.panel.visible = bool(controls) and not (state.presenting or state.lesson)
        for name, section in self._sidebar.sections.items():
            section.visible = name in controls
        ignored = TABS[state.tab].ignores(state.request.question.variants) if controls else []
        text = f"This view is for the paper's plain problem. It ignores what you asked for: {', '.join(ignored)}."
        self._aside.param.update(object=paragraph(text, "warning") if ignored else "", visible=bool(ignored))
        if self._lesson:
            self._lesson.panel.visible = state.lesson is not None

    def _lesson_panel(self) -> LessonPanel:
        if self._lesson is None:
            self._lesson = LessonPanel(self._state)
            self._left.objects = [self._sidebar.panel, self._lesson.panel]
        return self._lesson

    def _begin_lesson(self, event: Any) -> None:
        if event.new:
            self._lesson_panel().begin()

    def _resume_lesson(self) -> None:
        if self._state.kept.lesson:
            self._lesson_panel().resume()

    def _open_dialog(self, event: Any) -> None:
        if event.new:
            if event.new not in self._dialogs:
                self._dialogs[event.new] = DIALOGS[event.new](self._state)
                self._overlays.objects = [each.dialog for each in self._dialogs.values()]
            self._dialogs[event.new].open()

    def _switch(self, *_: Any) -> None:
        key = self._state.tab
        with pn.io.hold():  # or the browser would show both tabs for a moment
            for other, panel in self._tabs.items():
                panel.visible = other == key
        if key not in self._tabs:
            tab = TABS[key](self._state)
            self._tabs[key] = box("tab", tab.build())
            tab.catch_up()
            self._body.objects = [self._aside, *self._tabs.values()]
