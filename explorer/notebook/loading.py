"""Bringing the browser's libraries into a notebook."""

import sys
from functools import cache

import holoviews as hv
import holoviews.plotting.bokeh
import panel as pn
from bokeh.io import curstate

from explorer.page.components.widgets import EXTENSIONS


@cache
def load_libraries() -> None:
    """Inline, so that the notebook works offline, unless its author has already loaded them from the Internet."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    has_own_backend = bool(curstate().notebook or len(hv.Store.renderers) > 1)
    if hasattr(shell, "kernel"):
        pn.extension(*EXTENSIONS, inline=pn.config.inline or not curstate().notebook)
    if not has_own_backend:
        hv.Store.set_current_backend("bokeh")
