"""From `view`'s arguments to an embedded explorer."""

from dataclasses import replace
from typing import Any

import panel as pn

from explorer.background.session import is_in_notebook
from explorer.notebook.loading import load_libraries
from explorer.page.components.widgets import EXTENSIONS
from explorer.page.embedded import Explorer
from explorer.session.request import Request, for_the_page
from explorer.session.side_effects import QUICK_SEARCH
from solvers.scenario.options import Reading, Shuffling, answered_by_keywords
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import PythonObject
from solvers.support import limits
from solvers.support.parameters import Parameter

_HEIGHT = Parameter("height", "Height", "", 720, low=620, high=10_000)


def view_of(given: Any, method: str | None, height: int, reading: dict[str, Any]) -> Explorer:
    with answered_by_keywords(reading):
        scenario = Scenario.of_object(given, reading, Shuffling)
        graph = scenario.without("shuffle").graph()
    limits.PAGE_NODES.check(graph.node_count, "the network")
    title = name if isinstance(name := getattr(given, "name", None), str) and name else PythonObject.title
    # It is read once, here, and the page then holds its reading options no more.
    scenario = replace(scenario.without(*Reading.__annotations__), source=PythonObject(graph, title))
    has_method = method is not None or bool(getattr(given, "asked", None))
    request = Request(
        for_the_page(scenario.changed(**{"method": method} if method else {} if has_method else QUICK_SEARCH))
    )
    load_libraries()
    if not is_in_notebook():
        pn.extension(*EXTENSIONS)
    return Explorer(request, has_chosen_method=has_method, height=_HEIGHT.check(height))
