"""The few controls that stay within reach while Present or a lesson hides the sidebar."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.fields import Field, field_for
from explorer.page.components.layout import reveal, row
from explorer.page.components.reach_slider import ReachSlider
from explorer.session.request import AdjustableNetwork
from explorer.session.view_state import ViewState
from solvers.runs.methods import METHODS
from solvers.support.parameters import Parameter


class QuickControls:
    """The method and the main slider. A lesson is about its own network, so it gets no slider of a model."""

    def __init__(self, state: ViewState, sections: Callable[[], tuple[str, ...]]) -> None:
        """`sections` gives those of the sidebar's sections that it is to stand in for."""
        self._state, self._sections = state, sections
        self._method: Field | None = None
        self._sliders: dict[Parameter, Field] = {}
        self._reach: ReachSlider | None = None
        self.panel = row(classes="card quick")
        state.param.watch(self._follow, ["resume", "tab", "puzzle"])
        state.solver.param.watch(self._follow, "request")
        self._follow()

    def _follow(self, *_: Any) -> None:
        state, request, parts = self._state, self._state.solver.request, []
        sections = self._sections() if state.resume.presenting or state.resume.lesson else ()
        if "method" in sections:
            self._method = self._method or Field(widgets.select("Method", {}, "beside"), state.solver.choose_method)
            able = {name: each.title for name, each in METHODS.items() if not each.lacks(request.variants)}
            self._method.show(request.method, options=widgets.options_of(able))
            parts.append(self._method.panel)
        if "network" in sections and not state.resume.lesson and isinstance(request.network, AdjustableNetwork):
            if (parameter := request.network.main_parameter) not in self._sliders:
                adjust = partial(state.solver.adjust, parameter.name)
                self._sliders[parameter] = field_for(parameter, adjust, partial(adjust, is_dragging=True))
            self._sliders[parameter].show(request.network.values[parameter.name])
            parts.append(self._sliders[parameter].panel)
        if sections and request.reach.limits and request.question.budget is None:  # a budget's curve needs the room
            self._reach = self._reach or ReachSlider(state)
            parts.append(self._reach.panel)
        if parts and parts != self.panel.objects:
            self.panel.objects = parts
        reveal(self.panel, bool(parts))
