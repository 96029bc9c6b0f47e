"""All that faces a person: the command line, the page, and its two ways into a notebook.

`plot` and `view` are the whole public interface. They load their libraries when they are first called.
"""

from typing import Any

__all__ = ["plot", "view"]


def plot(run: Any, positions: Any = None, step: int | None = None) -> Any:
    """Draw a `solvers.Run` as the page does, and return a HoloViews object. Datashader draws it if it is large.

    `positions` is a mapping from name to (x, y), as networkx's layouts give, or an array of shape (N, 2). The plot is
    in their units, so it can lie over others. `step` is one of the player's: 0 is the start, and −1 or None the end.

    >>> run = solvers.solve([("a", "b"), ("b", "c")])
    >>> picture = explorer.plot(run, {"a": (0, 0), "b": (1, 1), "c": (2, 0)})
    >>> import holoviews
    >>> isinstance(picture, holoviews.Overlay)
    True
    """
    from explorer.notebook.plotting import plot_of

    return plot_of(run, positions, step)


def view(graph: Any, *, method: str | None = None, height: int = 720, **reading: Any) -> Any:
    """Return the whole app as a Panel object, for a notebook or for an app of your own.

    `graph` and its `reading` options are as for `solvers.solve`. By default Best solves it, for up to 2 s. `height` is
    in pixels, and at least 620.

    >>> import panel
    >>> len(panel.Column("# The karate club", explorer.view(solvers.load("karate"), height=640)))
    2
    """
    from explorer.notebook.viewing import view_of

    return view_of(graph, method, height, reading)
