"""The controls: which network, which problem, and which method."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.page.components.buttons import Buttons
from explorer.page.components.fields import Choice, Field, field_for
from explorer.page.components.layout import Box, box, heading, markup, paragraph
from explorer.page.components.upload import Upload
from explorer.page.sidebar.model_memory import ModelMemory
from explorer.page.sidebar.problem import ProblemSection
from explorer.session.address import PRESETS, SEARCH_TIME, page_options, read_address
from explorer.session.request import ExampleNetwork, ModelNetwork, Network, Request, UploadedNetwork
from explorer.session.result import MOST_NODES_MOVE_BY_MOVE
from explorer.session.state import State
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS
from solvers.runs.methods import METHODS
from solvers.support.parameters import SEED, Parameter

_OWN = "own"
_ONE_MOVE = Parameter("one_move", "One move at a time", "Leaf removal gets a step for each node.", False)
_REQUEST_FIELDS = (SEED.name, SEARCH_TIME.name, _ONE_MOVE.name)
"""Settings of the request itself, as against options of its method."""


class Sidebar:
    def __init__(self, state: State, *footer: Any) -> None:
        self._state = state
        self._memory = ModelMemory()
        self._own: Network | None = None
        self._fields: dict[tuple[str, Parameter], Field] = {}
        self._is_advanced = False

        self._network = Choice("Network", {}, self._choose, css_classes=["titled"])
        self._network.offer_groups(self._groups())
        self._shape, self._about, self._actions = box("stack"), markup(), Buttons({})
        upload = Upload(
            lambda name, content: state.open_network(UploadedNetwork(name, content)),
            lambda problem: state.param.update(notice=problem),
        )
        titles = {name: method.title for name, method in METHODS.items()}
        self._method = Choice("Method", titles, state.choose_method, css_classes=["titled"])
        self._options, self._pins, self._more = box("stack"), markup(), Buttons({}, kind="quiet")
        network = (self._network.widget, self._shape, self._about, self._actions, upload)
        method = (self._method.widget, self._options, self._pins, self._more)
        self.sections = {
            "network": box("stack", heading("Network"), *network),
            "problem": ProblemSection(state).panel,
            "method": box("stack", heading("Method"), *method),
        }
        self.panel = box("card sidebar", *self.sections.values(), *footer)
        state.param.watch(self._follow, ["request", "result"])
        self._follow()

    def _groups(self) -> dict[str, dict[str, str]]:
        groups = {
            "Random models": {name: model.title for name, model in MODELS.items()},
            "Presets": {title: title for title in PRESETS},
            "Examples": {name: each.title for name, each in EXAMPLES.items() if not each.is_downloaded},
            "The paper's (downloaded)": {name: each.title for name, each in EXAMPLES.items() if each.is_downloaded},
        }
        return groups | ({"Yours": {_OWN: "Your network"}} if self._own else {})

    def _follow(self, *_: Any) -> None:
        self._follow_network(self._state.request)
        self._follow_method(self._state.request)

    def _follow_network(self, request: Request) -> None:
        network, result, about = request.network, self._state.result, ""
        actions: dict[str, Callable[[], None]] = {"Paste links": partial(self._state.open_dialog, "import")}
        if isinstance(network, ModelNetwork):
            self._memory.note(network)
            self._network.show(network.kind)
            shape = [each for each in MODELS[network.kind].parameters if each is not SEED]
            self._fill(self._shape, "model", shape, network.values, self._set_value)
            about = MODELS[network.kind].caveat
            actions = {"New sample": self._next_sample, **actions}
        elif isinstance(network, ExampleNetwork):
            self._network.show(network.name)
            about = f"{EXAMPLES[network.name].credit}."
        elif result and result.request.network == network:
            self._own = network
            self._network.offer_groups(self._groups())
            self._network.show(_OWN)
            about = f"{network.title}: {'; '.join(result.graph.notes)}." if result.graph.notes else ""
        if self._state.upload:
            actions["Reading options"] = actions["Paste links"]
        self._shape.visible = isinstance(network, ModelNetwork)
        self._about.param.update(object=paragraph(about, "help"), visible=bool(about))
        self._actions.offer(actions)

    def _follow_method(self, request: Request) -> None:
        method, result = METHODS[request.method], self._state.result
        variants = request.question.variants
        self._method.offer({name: each.title for name, each in METHODS.items() if not each.lacks(variants)})
        others = " The methods that cannot do this problem are left out." if variants else ""
        self._method.show(request.method, help=method.help + others)
        is_small = not variants and (result is None or result.graph.node_count <= MOST_NODES_MOVE_BY_MOVE)
        parameters = [replace(SEARCH_TIME, default=float(method.time_limit))] if method.searches else []
        if is_small and request.method != "greedy" and (request.method == "glr" or self._is_advanced):
            parameters.append(_ONE_MOVE)
        if self._is_advanced:
            parameters += [*page_options(request.method), SEED]
        own = {name: value for name in _REQUEST_FIELDS if (value := getattr(request, name)) is not None}
        self._fill(self._options, "method", parameters, {**request.options, **own}, self._set_option)
        self._options.visible = bool(parameters)

        has_pins = bool(request.occupied or request.forbidden)
        text = f"{len(request.occupied)} pinned as occupied, {len(request.forbidden)} forbidden."
        text += "" if method.takes_pins(variants) else " Only Best and Exact obey pins."
        self._pins.param.update(object=paragraph(text, "help"), visible=has_pins)
        clear = {"Clear pins": partial(self._state.change, occupied=(), forbidden=())} if has_pins else {}
        self._more.offer({"Advanced": self._toggle_advanced, **clear}, ["Advanced"] if self._is_advanced else [])

    def _fill(
        self,
        holder: Box,
        group: str,
        parameters: list[Parameter],
        values: Mapping[str, Any],
        setter: Callable[..., None],
    ) -> None:
        widgets = []
        for parameter in parameters:
            if (group, parameter) not in self._fields:
                self._fields[group, parameter] = field_for(
                    parameter, *(partial(setter, act, parameter.name) for act in (self._state.change, self._state.drag))
                )
            self._fields[group, parameter].show(values.get(parameter.name, parameter.default))
            widgets.append(self._fields[group, parameter].widget)
        if widgets != holder.objects:
            holder.objects = widgets

    def _choose(self, key: str) -> None:
        if key in MODELS:
            self._state.open_network(self._memory.recall(key))
        elif key in PRESETS:
            self._state.go_to(read_address(PRESETS[key]))
            self._follow()
        elif key in EXAMPLES:
            self._state.open_network(ExampleNetwork(key))
        elif self._own:
            self._state.open_network(self._own)

    def _set_value(self, act: Callable[..., None], name: str, value: Any) -> None:
        network = self._state.request.network
        if isinstance(network, ModelNetwork):
            act(network=ModelNetwork(network.kind, {**network.values, name: value}))

    def _next_sample(self) -> None:
        self._set_value(self._state.change, SEED.name, (self._memory.seed + 1) % int(SEED.high))

    def _set_option(self, act: Callable[..., None], name: str, value: Any) -> None:
        if name in _REQUEST_FIELDS:
            act(**{name: value})
        else:
            act(options={**self._state.request.options, name: value})

    def _toggle_advanced(self) -> None:
        self._is_advanced = not self._is_advanced
        self._follow()
