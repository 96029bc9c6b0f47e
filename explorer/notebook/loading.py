"""Bringing the browser's libraries into a notebook."""

import sys
from functools import cache

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.io.state import curstate

from explorer.page.components.widgets import EXTENSIONS


@cache
def load_libraries() -> None:
    """Inline, so that the notebook works offline, unless its author has already loaded them from the Internet."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    backend = hv.Store.current_backend if len(hv.Store.renderers) > 1 else "bokeh"
    if hasattr(shell, "kernel"):
        pn.extension(*EXTENSIONS, inline=pn.config.inline or not curstate().notebook)
        hv.extension(backend, logo=False, inline=False)  # the libraries are there by now
    hv.Store.set_current_backend(backend)
