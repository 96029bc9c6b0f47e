"""The demand's slider, for the views that obey it while the sidebar's Problem section is out of sight."""

from typing import Any

from explorer.page.components.fields import field_for
from explorer.page.components.layout import reveal
from explorer.session.solver_state import SolverState
from solvers.scenario.options import OPTIONS, goes_with


class DemandSlider:
    def __init__(self, solver: SolverState) -> None:
        self._solver = solver
        self._field = field_for(
            OPTIONS["demand"],
            lambda value: solver.change(demand=value),
            lambda value: solver.drag_problem("demand", value),
        )
        self.panel = self._field.panel
        solver.param.watch(self._follow, "request")
        self._follow()

    def _follow(self, *_: Any) -> None:
        request = self._solver.request
        self._field.show(request.scenario["demand"])
        reveal(self.panel, goes_with("demand", request.variants))
