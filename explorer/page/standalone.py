"""The explorer as a page of its own."""

from functools import partial
from urllib.parse import urlencode

import panel as pn

from explorer.background.session import Session
from explorer.page.closed_tabs import discard_when_closed, quieten_log
from explorer.page.components.widgets import EXTENSIONS
from explorer.page.header import LOGO, TITLE
from explorer.page.shell import Shell
from explorer.page.warm_up import warm_up
from explorer.resources import ASSETS
from explorer.session.address import address_on_arrival

_TEMPLATE = (ASSETS / "page.html").read_text("utf-8")


def create_page() -> pn.Column:
    """A new page with its own state, for the browser tab that is being served."""
    warm_up()
    pn.extension(*EXTENSIONS)
    quieten_log()
    document, is_dark = pn.state.curdoc, pn.config.theme == "dark"
    document.template = _TEMPLATE
    path = document.session_context.server_context.application_context.url
    document.template_variables.update(app_title=TITLE, app_favicon=LOGO, app_path=path, is_dark=is_dark)
    session = Session()
    pn.state.onload(session.open)
    pn.state.onload(partial(discard_when_closed, session, document.session_context))
    pn.state.on_session_destroyed(lambda _: session.close())
    return Shell(session, address_on_arrival(urlencode(pn.state.session_args, doseq=True)), "100dvh").first_page()
