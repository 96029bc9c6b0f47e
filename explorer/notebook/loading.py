"""Bringing the browser's libraries into a notebook, unless its author has."""

import sys

import panel as pn


def load_panel() -> None:
    """Inline, so that it works without the Internet."""
    if _is_in_notebook() and not pn.extension._loaded:
        pn.extension(inline=True)


def load_holoviews() -> None:
    import holoviews as hv
    import holoviews.plotting.bokeh

    if _is_in_notebook() and not hv.extension._loaded:
        is_loaded = pn.extension._loaded
        hv.extension("bokeh", logo=False, inline=not is_loaded)
    elif not hv.extension._loaded and len(hv.Store.renderers) == 1:
        hv.Store.set_current_backend("bokeh")


def _is_in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")
