"""The controls: which network, and which method."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.components.fields import WIDE, Field, button, choice, field_for
from explorer.components.layout import Box, box, heading, markup, paragraph
from explorer.components.upload import Upload
from explorer.request import ExampleNetwork, ModelNetwork, UploadedNetwork
from explorer.state import State
from solvers.algorithms.methods import METHODS
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS
from solvers.parameters import SEED, Parameter

_UPLOAD = "upload"


class Sidebar(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._remembered: dict[str, Any] = {}
        self._upload: UploadedNetwork | None = None
        self._fields: dict[tuple[str, Parameter], Field] = {}

        self._network = Field(pmui.Select(label="Network", groups=self._groups(), size="small", **WIDE), self._choose)
        self._shape, self._about = box("stack"), markup()
        self._sample = button("New sample", self._next_sample, **WIDE)
        self._file = Upload(
            lambda name, content: state.open_network(UploadedNetwork(name, content)),
            lambda problem: state.param.update(notice=problem),
        )
        self._paste = button("Paste links, or reading options", partial(state.open_dialog, "import"), variant="text")

        titles = {name: method.title for name, method in METHODS.items()}
        self._method = choice("Method", titles, lambda name: state.change(method=name, options={}))
        self._advanced = box("stack", visible=False)
        self._more = button("Advanced", self._toggle_advanced, variant="text", icon="chevron_right")
        state.param.watch(self._follow, ["request", "result"])
        self._follow()

    def __panel__(self) -> Box:
        network = (self._network.widget, self._shape, self._about, self._sample, self._file, self._paste)
        method = (self._method.widget, self._more, self._advanced)
        return box("card sidebar", heading("Network"), *network, heading("Algorithm"), *method)

    def _groups(self) -> dict[str, dict[str, str]]:
        groups = {
            "Random models": {model.title: name for name, model in MODELS.items()},
            "Examples": {each.title: name for name, each in EXAMPLES.items() if not each.is_downloaded},
            "The paper's (downloaded)": {each.title: name for name, each in EXAMPLES.items() if each.is_downloaded},
        }
        return groups | ({"Yours": {"Your file": _UPLOAD}} if self._upload else {})

    def _follow(self, *_: Any) -> None:
        request, result = self._state.request, self._state.result
        network, about = request.network, ""
        if isinstance(network, ModelNetwork):
            self._remembered |= network.values
            self._network.show(network.kind)
            shape = [each for each in MODELS[network.kind].parameters if each is not SEED]
            self._fill(self._shape, "model", shape, network.values, self._set_value)
        elif isinstance(network, ExampleNetwork):
            self._network.show(network.name)
            about = f"{EXAMPLES[network.name].credit}."
        elif result and result.request.network == network:
            self._upload = network
            self._network.show(_UPLOAD, groups=self._groups())
            about = f"{network.title}: {'; '.join(result.graph.notes)}."
        self._shape.visible = self._sample.visible = isinstance(network, ModelNetwork)
        self._about.param.update(object=paragraph(about, "help"), visible=bool(about))

        method = METHODS[request.method]
        self._method.show(request.method, helper_text=method.help)
        if self._advanced.visible:
            values = {**request.options, SEED.name: request.seed}
            self._fill(self._advanced, "method", [*method.options, SEED], values, self._set_option)

    def _fill(
        self, holder: Box, group: str, parameters: list[Parameter], values: Any, setter: Callable[..., None]
    ) -> None:
        widgets = []
        for parameter in parameters:
            if (group, parameter) not in self._fields:
                self._fields[group, parameter] = field_for(parameter, partial(setter, parameter.name))
                if group == "model":
                    self._fields[group, parameter].widget.param.watch(partial(self._preview, parameter.name), "dragged")
            self._fields[group, parameter].show(values.get(parameter.name, parameter.default))
            widgets.append(self._fields[group, parameter].widget)
        if widgets != holder.objects:
            holder.objects = widgets

    def _choose(self, key: str) -> None:
        if key in MODELS:
            values = dict(self._remembered)
            for parameter in MODELS[key].shape:
                if isinstance(parameter.default, int) and isinstance(values.get(parameter.name), float):
                    values[parameter.name] = round(values[parameter.name])
            self._state.open_network(ModelNetwork.of(key, values))
        elif key in EXAMPLES:
            self._state.open_network(ExampleNetwork(key))
        elif self._upload:
            self._state.open_network(self._upload)

    def _set_value(self, name: str, value: Any) -> None:
        network = self._state.request.network
        if isinstance(network, ModelNetwork):
            self._state.change(network=ModelNetwork(network.kind, {**network.values, name: value}))

    def _preview(self, name: str, event: Any) -> None:
        if name != "n":
            self._state.preview = {name: event.new}

    def _next_sample(self) -> None:
        self._set_value(SEED.name, (self._remembered[SEED.name] + 1) % int(SEED.high))

    def _set_option(self, name: str, value: Any) -> None:
        if name == SEED.name:
            self._state.change(seed=value)
        else:
            self._state.change(options={**self._state.request.options, name: value})

    def _toggle_advanced(self) -> None:
        self._advanced.visible = not self._advanced.visible
        self._more.icon = "expand_more" if self._advanced.visible else "chevron_right"
        self._follow()
