"""The few controls that stay within reach while Present or a lesson hides the sidebar."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.demand_slider import DemandSlider
from explorer.page.components.fields import Field, field_for
from explorer.page.components.layout import box, reveal, row
from explorer.page.components.reach_slider import ReachSlider
from explorer.session.view_state import ViewState
from solvers.networks.models import ModelSpec
from solvers.scenario.sources import Adjustable
from solvers.support.parameters import Parameter


class QuickControls:
    """The method and the main slider. A lesson is about its own network, so it gets no slider of a model."""

    def __init__(self, state: ViewState, sections: Callable[[], tuple[str, ...]], *, in_lesson: bool = False) -> None:
        """`sections` gives those of the sidebar's sections that it is to stand in for.

        During a lesson the controls stand under its text, where there is room. Otherwise they show in Present.
        """
        self._state, self._sections, self._in_lesson = state, sections, in_lesson
        self._method: Field | None = None
        self._sliders: dict[Parameter, Field] = {}
        self._reach: ReachSlider | None = None
        self._demand: DemandSlider | None = None
        self._demand_in: str | None = None
        self.panel = box("tight") if in_lesson else row(classes="card quick")
        state.param.watch(self._follow, ["resume", "tab", "puzzle"])
        state.solver.param.watch(self._follow, "request")
        self._follow()

    def _follow(self, *_: Any) -> None:
        state, request, parts = self._state, self._state.solver.request, []
        if self._in_lesson:
            is_wanted = bool(state.resume.lesson)
        else:
            is_wanted = state.resume.presenting and not state.resume.lesson
        sections = self._sections() if is_wanted else ()
        if "method" in sections:
            self._method = self._method or Field(widgets.select("Method", {}, "beside"), state.solver.choose_method)
            self._method.show(request.method, options=widgets.options_of(request.methods))
            parts.append(self._method.panel)
        source = request.scenario.source
        if (
            "network" in sections
            and isinstance(source, Adjustable)
            and not (self._in_lesson and isinstance(source, ModelSpec))
        ):
            if (parameter := source.main_parameter) not in self._sliders:
                adjust = partial(state.solver.adjust, parameter.name)
                self._sliders[parameter] = field_for(parameter, adjust, partial(adjust, is_dragging=True))
            self._sliders[parameter].show(source.values[parameter.name])
            parts.append(self._sliders[parameter].panel)
        # Once it is there, it must not vanish when it is dragged to 1.
        if request.scenario["demand"] != 1 and {"demand", "problem"} & {*sections}:
            self._demand, self._demand_in = self._demand or DemandSlider(state.solver), state.resume.lesson
        if self._demand and self._demand_in == state.resume.lesson and {"demand", "problem"} & {*sections}:
            parts.append(self._demand.panel)
        if sections and request.scenario.reach.limits:
            self._reach = self._reach or ReachSlider(state)
            parts.append(self._reach.panel)
        if parts and parts != self.panel.objects:
            self.panel.objects = parts
        reveal(self.panel, bool(parts))
