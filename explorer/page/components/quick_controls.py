"""The few controls that stay within reach while Present or a lesson hides the sidebar."""

from collections.abc import Callable
from functools import partial
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.fields import Field, field_for
from explorer.page.components.layout import reveal, row
from explorer.session.request import ModelNetwork, Network
from explorer.session.view_state import ViewState
from solvers.networks.models import MODELS
from solvers.runs.methods import METHODS
from solvers.support.parameters import Parameter


def main_parameter(network: Network) -> Parameter | None:
    """The parameter of the network's main slider, if it has one."""
    return MODELS[network.kind].shape[0] if isinstance(network, ModelNetwork) else None


class QuickControls:
    """The method and the network's main slider. A lesson is about its own network, so it gets the method alone."""

    def __init__(self, state: ViewState, sections: Callable[[], tuple[str, ...]]) -> None:
        """`sections` gives those of the sidebar's sections that it is to stand in for."""
        self._state, self._sections = state, sections
        self._method: Field | None = None
        self._sliders: dict[Parameter, Field] = {}
        self.panel = row(classes="card quick")
        state.param.watch(self._follow, ["resume", "tab", "puzzle"])
        state.solver.param.watch(self._follow, "request")
        self._follow()

    def _follow(self, *_: Any) -> None:
        state, request, parts = self._state, self._state.solver.request, []
        sections = self._sections() if state.resume.presenting or state.resume.lesson else ()
        if "method" in sections:
            self._method = self._method or Field(widgets.select("Method", {}, "beside"), state.solver.choose_method)
            able = {name: each.title for name, each in METHODS.items() if not each.lacks(request.question.variants)}
            self._method.show(request.method, options=widgets.options_of(able))
            parts.append(self._method.panel)
        if "network" in sections and not state.resume.lesson and (parameter := main_parameter(request.network)):
            if parameter not in self._sliders:
                acts = (partial(self._set, act, parameter.name) for act in (state.solver.change, state.solver.drag))
                self._sliders[parameter] = field_for(parameter, *acts)
            self._sliders[parameter].show(request.network.values[parameter.name])
            parts.append(self._sliders[parameter].panel)
        if parts and parts != self.panel.objects:
            self.panel.objects = parts
        reveal(self.panel, bool(parts))

    def _set(self, act: Callable[..., None], name: str, value: Any) -> None:
        network = self._state.solver.request.network
        if isinstance(network, ModelNetwork):
            act(network=ModelNetwork(network.kind, {**network.values, name: value}))
