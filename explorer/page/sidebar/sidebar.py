"""The controls: which network, which problem, and which method."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.page.components import widgets
from explorer.page.components.demand_slider import DemandSlider
from explorer.page.components.fields import Field, field_for
from explorer.page.components.layout import box, markup, paragraph, reveal, row
from explorer.page.components.reach_slider import ReachSlider
from explorer.page.components.upload import Upload
from explorer.page.sidebar.problem import ProblemSection
from explorer.session.address import ONE_MOVE, PRESETS, read_address
from explorer.session.request import SEARCH_TIME, Request, is_upload, page_options
from explorer.session.solving import MOST_NODES_MOVE_BY_MOVE
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import with_labels
from solvers.errors import InputError
from solvers.formats.common.link_values import VALUES_OFFER
from solvers.graph import DIRECTIONS_OFFER
from solvers.networks.examples import EXAMPLES, Example
from solvers.networks.models import MODELS, NODE_COUNT, ModelSpec
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.runs.methods import METHODS
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import OPTIONS
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Adjustable
from solvers.support.parameters import SEED, Parameter, defaults

_OWN, _DRAWING, _ABSENT = "own", "drawing", "absent"


class ModelMemory:
    """All models share N and the seed. The paper's share c and λ too, and each of the others keeps its own."""

    def __init__(self) -> None:
        self._common = defaults((NODE_COUNT, SEED))
        self._shapes: dict[str, dict[str, Any]] = defaultdict(dict)

    @property
    def seed(self) -> int:
        return int(self._common[SEED.name])

    def note(self, network: ModelSpec) -> None:
        for name, value in network.values.items():
            (self._common if name in self._common else self._shape_of(network.kind))[name] = value

    def recall(self, kind: str) -> ModelSpec:
        """As much of what was noted as is possible for this model, and its defaults for the rest."""
        shape = dict(self._shape_of(kind))
        for parameter in MODELS[kind].shape:
            if isinstance(parameter.default, int) and isinstance(shape.get(parameter.name), float):
                shape[parameter.name] = round(shape[parameter.name])
        for values in (self._common | shape, self._common):
            with suppress(InputError):
                (network := ModelSpec.completed(kind, values)).check_size()
                return network
        return ModelSpec.completed(kind, {SEED.name: self.seed})

    def _shape_of(self, kind: str) -> dict[str, Any]:
        return self._shapes[kind if MODELS[kind].beyond_theory else "paper"]


class Sidebar:
    def __init__(self, state: ViewState, footer: Any) -> None:
        self._state = state
        self._memory = ModelMemory()
        self._sizes = {kind: family.size.default for kind, family in FAMILIES.items()}
        self._fields: dict[tuple[str, Parameter], Field] = {}

        solver = state.solver
        self._network = Field(widgets.grouped_select("Network", self._groups()), self._choose)
        self._shape, self._about = box("stack"), markup()
        self._new_sample = widgets.button("New sample", self._next_sample)
        open_importer = partial(state.open_dialog, "import")
        self._reading = widgets.button("Reading options", open_importer)
        draw = widgets.button("Draw", partial(state.draw, is_empty=True))
        edit = widgets.button("Edit", partial(state.draw, is_empty=False))
        paste = widgets.button("Paste links", open_importer)
        upload = Upload(solver.open_file, state.report)
        self._shuffle = Field(widgets.toggle(OPTIONS["shuffle"].label), partial(self._set_option, "shuffle"))
        making = row(self._new_sample, edit, draw, self._shuffle.panel, classes="buttons snug")
        bringing = row(paste, upload, self._reading, classes="buttons")
        self._method = Field(widgets.select("Method", {}, "titled"), solver.choose_method, "")
        self._options, self._pins, self._advanced = box("stack"), markup(), widgets.toggle("Advanced", "quiet")
        self._clear_pins = widgets.button("Clear pins", partial(solver.change, occupied=(), forbidden=()), "quiet")
        more = row(self._advanced, self._clear_pins)
        self._reach: ReachSlider | None = None
        self._reach_holder = box("stack")
        self._sections = {
            "network": box(
                "stack",
                self._network.panel,
                self._shape,
                self._reach_holder,
                self._about,
                box("tight", making, bringing),
            ),
            "demand": box("stack"),
            "problem": ProblemSection(state).panel,
            "method": box("stack", self._method.panel, self._options, self._pins, more),
        }
        self.panel = box("card sidebar", *self._sections.values(), footer)
        self._advanced.param.watch(self._follow, "value")
        solver.param.watch(self._follow, ["request", "result", "graph", "refused_upload", "inquiry"])
        state.param.watch(self._follow, "desk_restored")
        self._follow()

    def show_sections(self, names: tuple[str, ...]) -> None:
        """Without the Problem section, a threshold's slider goes with the network that it makes."""
        for name, section in self._sections.items():
            reveal(section, name in names)
        if "demand" in names and not self._sections["demand"].objects:
            self._sections["demand"].append(DemandSlider(self._state.solver).panel)
        request = self._state.solver.request
        has_slider = "problem" not in names and bool(request.scenario.reach.limits) and "radius" not in request.variants
        if has_slider and self._reach is None:
            self._reach = ReachSlider(self._state)
            self._reach_holder.append(self._reach.panel)
        reveal(self._reach_holder, has_slider)

    def _groups(self) -> dict[str, dict[str, str]]:
        groups = {
            "Random models": {name: model.title for name, model in MODELS.items()},
            "Textbook graphs": {f"{kind}:": family.title for kind, family in FAMILIES.items()},  # `grid` is an example
            "Presets": {title: title for title in PRESETS},
            "Examples": {name: each.title for name, each in EXAMPLES.items() if not each.is_downloaded},
            "The paper's (downloaded)": {name: each.title for name, each in EXAMPLES.items() if each.is_downloaded},
        }
        solver = self._state.solver
        own = {
            _OWN: (solver.desk.own or is_upload(solver.scenario)) and "Your network",
            _DRAWING: solver.desk.drawing and Drawing.title,
            _ABSENT: solver.scenario.source is None and solver.scenario.title,
        }
        if yours := {key: title for key, title in own.items() if title}:
            groups["Yours"] = yours
        return {name: widgets.options_of(titles) for name, titles in groups.items()}

    def _follow(self, *_: Any) -> None:
        self._follow_network(self._state.solver.request)
        self._follow_method(self._state.solver.request)

    def _follow_network(self, request: Request) -> None:
        solver, source, about = self._state.solver, request.scenario.source, ""
        if isinstance(source, ModelSpec):
            self._memory.note(source)
            self._show_choice(source.kind)
            about = source.model.caveat
        elif isinstance(source, TextbookSpec):
            self._show_choice(f"{source.kind}:")
            self._sizes[source.kind] = source.size if solver.graph else self._sizes[source.kind]
        elif isinstance(source, Drawing | None):
            self._show_choice(_DRAWING if source else _ABSENT)
        elif isinstance(source, Example):
            self._show_choice(str(source))
            about = f"{source.credit}."
        else:
            self._show_choice(_OWN)
            # The Problem section makes these offers, with their controls.
            notes = [
                note for note in getattr(solver.graph, "notes", ()) if note not in (DIRECTIONS_OFFER, VALUES_OFFER)
            ]
            about = f"{source.title}: {with_labels('; '.join(notes))}." if notes else ""
        if request.scenario["shuffle"]:
            about = "Its links are shuffled, and every degree is kept. Another seed gives another copy."
        self._shuffle.show(request.scenario["shuffle"])
        # A model is random already.
        reveal(self._shuffle.panel, request.scenario["shuffle"] or not isinstance(source, ModelSpec | None))
        self._reading.visible = solver.upload is not None or solver.inquiry is not None
        if isinstance(source, Adjustable):
            self._fill(self._shape, "network", source.parameters, source.values, solver.adjust)
        reveal(self._shape, isinstance(source, Adjustable))
        reveal(self._new_sample, isinstance(source, ModelSpec))
        self._about.object = paragraph(about, "help")
        reveal(self._about, bool(about))

    def _show_choice(self, key: str) -> None:
        self._network.show(key, groups=self._groups())

    def _follow_method(self, request: Request) -> None:
        method, result = METHODS[request.method], self._state.solver.result
        variants = request.variants
        others = " The methods that cannot do this problem are left out." if variants else ""
        self._method.show(request.method, options=widgets.options_of(request.methods))
        self._method.explain(method.help + others)
        is_small = result is None or result.graph.node_count <= MOST_NODES_MOVE_BY_MOVE
        parameters: list[Parameter] = (
            [replace(SEARCH_TIME, default=float(method.time_limit))] if method.time_limit < math.inf else []
        )
        if is_small and request.has_moves and (request.method == "glr" or self._advanced.value):
            parameters.append(ONE_MOVE)
        if self._advanced.value:
            parameters += [*page_options(request.method), SEED]
        values = {**request.scenario.options, ONE_MOVE.name: request.one_move}
        self._fill(self._options, "method", parameters, values, self._set_option)
        reveal(self._options, bool(parameters))

        occupied, forbidden = len(request.scenario["occupied"]), len(request.scenario["forbidden"])
        text, has_pins = f"{occupied} pinned as occupied, {forbidden} forbidden.", bool(occupied or forbidden)
        text += "" if method.takes_pins(variants) else " Only Best and Exact obey pins."
        self._pins.param.update(object=paragraph(text, "help"), visible=has_pins)
        self._clear_pins.visible = has_pins

    def _fill(
        self,
        holder: Any,
        group: str,
        parameters: Sequence[Parameter],
        values: Mapping[str, Any],
        setter: Callable[..., None],
    ) -> None:
        panels = []
        for parameter in parameters:
            if (group, parameter) not in self._fields:
                change = partial(setter, parameter.name)
                self._fields[group, parameter] = field_for(parameter, change, partial(change, is_dragging=True))
            self._fields[group, parameter].show(values.get(parameter.name, parameter.default))
            panels.append(self._fields[group, parameter].panel)
        if panels != holder.objects:
            holder.objects = panels

    def _choose(self, key: str) -> None:
        solver, desk = self._state.solver, self._state.solver.desk
        if key in MODELS:
            solver.open_network(Scenario(self._memory.recall(key)))
        elif key in PRESETS:
            self._state.go_to(read_address(PRESETS[key]))
            self._follow()
        elif key in EXAMPLES:
            solver.open_network(desk.as_left(EXAMPLES[key]))
        elif (kind := key.removesuffix(":")) in FAMILIES:
            solver.open_network(Scenario(TextbookSpec(kind, self._sizes[kind])))
        elif key == _DRAWING and desk.drawing:
            solver.open_network(Scenario(desk.drawing))
        elif key == _OWN and desk.own and desk.own.source:
            solver.open_network(desk.own)
        elif key == _OWN:
            self._state.wants_own = True

    def _next_sample(self) -> None:
        self._state.solver.adjust(SEED.name, (self._memory.seed + 1) % int(SEED.high))

    def _set_option(self, name: str, value: Any, *, is_dragging: bool = False) -> None:
        (self._state.solver.drag if is_dragging else self._state.solver.change)(**{name: value})
