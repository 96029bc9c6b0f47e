"""The explorer as a page of its own."""

from functools import partial
from urllib.parse import urlencode

import panel as pn

from explorer.background.session import Session
from explorer.page.closed_tabs import discard_when_closed
from explorer.page.components.connection import Connection
from explorer.page.components.tree import Tree
from explorer.page.header import LOGO, TITLE
from explorer.page.log_noise import ignore_closing_tabs
from explorer.page.shell import Shell
from explorer.page.warm_up import warm_up
from explorer.resources import ASSETS
from explorer.session.address import read_address
from explorer.session.state import State

_TEMPLATE = (ASSETS / "page.html").read_text("utf-8")


def create_page() -> Tree:
    """A new page with its own state, for the browser tab that is being served."""
    warm_up()
    ignore_closing_tabs()
    document, is_dark = pn.state.curdoc, pn.config.theme == "dark"
    document.template = _TEMPLATE
    document.template_variables.update(app_title=TITLE, app_favicon=LOGO, is_dark=is_dark)
    session = Session(document)
    pn.state.onload(session.open)
    session.post(partial(discard_when_closed, session, document.session_context))
    pn.state.on_session_destroyed(lambda _: session.close())
    state = State(session, read_address(urlencode(pn.state.session_args, doseq=True)), dark=is_dark)
    return Shell(state, "100dvh", Connection(state)).page
