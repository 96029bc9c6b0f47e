"""From `view`'s arguments to an embedded explorer."""

from dataclasses import replace
from typing import Any

import panel as pn

from explorer.background.session import is_in_notebook
from explorer.notebook.loading import load_libraries
from explorer.page.components.widgets import EXTENSIONS
from explorer.page.embedded import Explorer
from explorer.session.request import GivenNetwork, Request
from explorer.session.solver_state import QUICK_SEARCH
from solvers.errors import answered_by_keywords
from solvers.runs.run import method_named
from solvers.scenario.sources import as_graph
from solvers.support import limits
from solvers.support.parameters import Parameter

_HEIGHT = Parameter("height", "Height", "", 720, low=620, high=10_000)


def view_of(given: Any, method: str | None, height: int, reading: dict[str, Any]) -> Explorer:
    with answered_by_keywords(reading):
        graph = as_graph(given, **reading)
    limits.PAGE_NODES.check(graph.node_count, "the network")
    title = getattr(given, "name", None)
    request = Request(GivenNetwork(title if title and isinstance(title, str) else "Your network", graph, graph.reach))
    if method is None:
        request = replace(request, **QUICK_SEARCH)
    else:
        method_named(method)
        request = replace(request, method=method)
    load_libraries()
    if not is_in_notebook():
        pn.extension(*EXTENSIONS)
    return Explorer(request, has_chosen_method=method is not None, height=_HEIGHT.check(height))
