"""The bar at the top, with the tabs and the actions on the whole page, and the notice below it."""

from functools import partial
from html import escape
from typing import Any
from urllib.parse import quote

from panel.custom import JSComponent

from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import markup, row
from explorer.resources import ASSETS, script, style
from explorer.session.view_state import ViewState

TITLE = "Dominating Set Explorer"
LOGO = f"data:image/svg+xml,{quote((ASSETS / 'logo.svg').read_text('utf-8'))}"


class WayOut(JSComponent):
    """A framed view has no header, but this link, which opens the same view in the whole explorer."""

    _esm = script("way_out")
    _stylesheets = [style("text")]


def header(state: ViewState, titles: dict[str, str]) -> Any:
    """`titles` are those of the tabs, by their keys."""
    tabs = Field(widgets.radio_group(widgets.options_of(titles), "in-bar tablist"), partial(setattr, state, "tab"))
    present = Field(widgets.toggle("Present", "in-bar present"), lambda value: state.remember(presenting=value))

    def follow(*_: Any) -> None:
        tabs.show(state.tab)
        present.show(state.resume.presenting)

    follow()
    state.param.watch(follow, ["tab", "resume"])
    share = widgets.button("Share", None, "in-bar", visible=not state.session.is_embedded)
    share.js_on_click(code="window.dispatchEvent(new Event('domset-share'))")  # only a click may write to the clipboard
    export = widgets.button("Export", partial(state.open_dialog, "export"), "in-bar")
    export.js_on_click(code="window.dispatchEvent(new Event('domset-hold'))")  # a player tells its step as it pauses
    theme = widgets.button("Toggle theme", lambda: state.param.update(dark=not state.dark), "in-bar icon theme")
    title = markup(f'<div class="brand"><img src="{LOGO}" alt=""><h1>{TITLE}</h1></div>')
    return row(title, tabs.panel, present.panel, share, export, theme, classes="bar")


def notice(state: ViewState) -> Any:
    """The state's notice as plain text, with a button that dismisses it."""
    panel = row(classes="notice at-foot", visible=False)

    def follow(*_: Any) -> None:
        if state.notice and not panel.objects:  # most visits never see one
            retry = widgets.button("Say how to read it", partial(state.open_dialog, "refused"), "fit")
            panel.objects = [
                markup(classes="wide"),
                retry,
                widgets.button("Dismiss", partial(state.report, ""), "icon close"),
            ]
        if panel.objects:
            refused = state.solver.refused_upload
            panel[1].visible = refused is not None and state.notice.startswith(refused.title)
            panel[0].object, panel.visible = f'<p role="alert">{escape(state.notice)}</p>', bool(state.notice)

    follow()
    state.param.watch(follow, "notice")
    return panel
