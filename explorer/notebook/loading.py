"""Bringing the browser's libraries into a notebook."""

from functools import cache

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.io.state import curstate

from explorer.background.session import is_in_notebook
from explorer.page.components.widgets import EXTENSIONS


@cache
def load_libraries() -> None:
    """Inline, so that the notebook works offline, unless its author has already loaded them from the Internet."""
    backend = hv.Store.current_backend if len(hv.Store.renderers) > 1 else "bokeh"
    if is_in_notebook():
        inline = pn.config.inline or not curstate().notebook
        pn.extension(*EXTENSIONS, inline=inline)
        hv.extension(backend, logo=False, inline=inline)
    hv.Store.set_current_backend(backend)
