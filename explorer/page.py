"""The shell of the page: header, sidebar and tabs around one state."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.address import read_address
from explorer.components.activity import Notice
from explorer.components.download import Download
from explorer.components.fields import button
from explorer.components.layout import Box, box
from explorer.drawing.palette import DARK, LIGHT, palette
from explorer.jobs import Session
from explorer.resources import ASSETS
from explorer.state import State
from explorer.views.compare import CompareTab
from explorer.views.explore import ExploreTab
from explorer.views.exporter import Exporter
from explorer.views.hierarchy import HierarchyTab
from explorer.views.importer import Importer
from explorer.views.percolation import PercolationTab
from explorer.views.sidebar import Sidebar
from explorer.views.spin_glass import SpinGlassTab
from explorer.views.tab import Tab
from explorer.warm_up import warm_up

TITLE = "Dominating Set Explorer"
TABS: tuple[type[Tab], ...] = (ExploreTab, PercolationTab, SpinGlassTab, CompareTab, HierarchyTab)
DIALOGS: dict[str, type[Importer | Exporter]] = {"import": Importer, "export": Exporter}

_HEADER_COLOUR = "#131f4d"
_PAGE_STYLE = {
    "& .MuiAppBar-root": {
        "backgroundColor": _HEADER_COLOUR,
        "color": "#fff",
        "backgroundImage": "none",
        "boxShadow": "none",
        "height": "52px",
    },
    "&& .MuiToolbar-root": {"minHeight": "52px", "height": "52px", "m": 0, "flex": "none"},
    "& .title": {"fontSize": "1.15rem", "whiteSpace": "nowrap", "display": {"xs": "none", "md": "block"}},
    "& .logo": {"height": "30px !important"},
    "& .main-content": {"padding": 0},
}
_MENU_STYLE = {
    "ml": {"md": 3},
    "& .MuiTab-root": {"color": "#c9d3f2", "fontSize": "0.95rem", "px": 1.5, "minWidth": 0},
}
_ACTION_STYLE = {"color": "#fff", "fontSize": "0.95rem"}


def _theme(colours: dict[str, str], primary: str, desk: str) -> dict[str, Any]:
    return {
        "palette": {
            "primary": {"main": primary},
            "background": {"default": desk, "paper": colours["paper"]},
            "text": {"primary": colours["ink"]},
        },
        "shape": {"borderRadius": 8},
        "typography": {"fontSize": 13, "button": {"textTransform": "none"}},
    }


_THEME = {"light": _theme(LIGHT, "#2144c4", "#eef1f6"), "dark": _theme(DARK, "#94adff", "#0c0f15")}


class _Shell:
    def __init__(self, state: State) -> None:
        self._state = state
        self._opened: dict[str, Box] = {}
        self._body = box("tabs")
        self._dialogs: dict[str, Importer | Exporter] = {}
        self._overlays = box("loose")
        self._desk = box("desk", Sidebar(state), self._body, Notice(state), Download(state), self._overlays)
        export = button("Export", partial(state.open_dialog, "export"), variant="text", sx=_ACTION_STYLE)
        self._menu = pmui.TabMenu(
            items=[tab.title for tab in TABS], active=0, variant="scrollable", margin=0, sx=_MENU_STYLE
        )
        self._menu.param.watch(lambda event: state.param.update(tab=TABS[event.new].key), "active")
        self.page = pmui.Page(
            title=TITLE,
            logo=ASSETS / "logo.svg",
            favicon=ASSETS / "logo.svg",
            site_url="",
            header=[box("bar", self._menu, export)],
            main=[self._desk],
            busy_indicator=None,
            theme_config=_THEME,
            sx=_PAGE_STYLE,
        )
        self.page.param.watch(lambda event: state.param.update(dark=event.new), "dark_theme")
        state.dark = self.page.dark_theme
        state.param.watch(self._paint, "dark")
        state.param.watch(self._switch, "tab")
        state.param.watch(self._open_dialog, "dialog")
        self._paint()
        self._switch()

    def _paint(self, *_: Any) -> None:
        self._desk.styles = {f"--{name}": colour for name, colour in palette(self._state.dark).items()}

    def _open_dialog(self, event: Any) -> None:
        if not event.new:
            return
        if event.new not in self._dialogs:
            self._dialogs[event.new] = DIALOGS[event.new](self._state)
            self._overlays.objects = [each.dialog for each in self._dialogs.values()]
        self._dialogs[event.new].open()

    def _switch(self, *_: Any) -> None:
        index, kind = next((index, tab) for index, tab in enumerate(TABS) if tab.key == self._state.tab)
        self._menu.active = index
        for key, panel in self._opened.items():
            panel.visible = key == kind.key
        if kind.key not in self._opened:
            tab = kind(self._state)
            self._opened[kind.key] = box("tab", tab)
            tab.catch_up()
            self._body.objects = list(self._opened.values())


def create_page() -> pmui.Page:
    """A new page with its own state, for the browser tab that is being served."""
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    warm_up()
    return _Shell(State(Session(), read_address(query))).page
