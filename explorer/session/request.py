"""What the controls ask for: a network, a method and a layout."""

import hashlib
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from explorer.background.scheduler import LARGE
from explorer.exports.sets import building_code, loading_code
from explorer.session.question import Question
from explorer.session.reach_scale import scale_of
from solvers.errors import InputError
from solvers.formats.common.options import ReadOptions
from solvers.formats.preview import Preview, preview
from solvers.formats.tabular.roles import TableOfPoints
from solvers.graph import Graph
from solvers.measures import Reach
from solvers.networks.examples import EXAMPLES
from solvers.networks.models import MODELS, ModelSpec
from solvers.networks.published import TABLE_1
from solvers.networks.textbook import FAMILIES, TextbookSpec
from solvers.networks.town import USUAL_REACH
from solvers.runs.methods import METHODS
from solvers.scenario.drawing import DrawnNetwork
from solvers.scenario.linking import within_reach
from solvers.scenario.sources import links_in, load_file, textbook_in
from solvers.support import limits
from solvers.support.parameters import SEED, Parameter, defaults
from solvers.support.progress import Progress, silent

PASTED = "Pasted links"


@dataclass(frozen=True)
class ModelNetwork:
    kind: str
    values: Mapping[str, Any]
    """As typed, so they may be impossible. `spec` checks them."""

    @classmethod
    def of(cls, kind: str, values: Mapping[str, Any]) -> "ModelNetwork":
        """Take those of `values` that the model has, and its defaults for the rest."""
        return cls(kind, {name: values.get(name, usual) for name, usual in defaults(MODELS[kind].parameters).items()})

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those that have a slider."""
        return tuple(each for each in MODELS[self.kind].parameters if each is not SEED)

    @property
    def main_parameter(self) -> Parameter:
        return MODELS[self.kind].shape[0]

    def with_value(self, name: str, value: Any) -> "ModelNetwork":
        return ModelNetwork(self.kind, {**self.values, name: value})

    @property
    def spec(self) -> ModelSpec:
        return ModelSpec.of(self.kind, self.values)

    @property
    def title(self) -> str:
        shape = ", ".join(f"{each.label[-1]} = {float(self.values[each.name]):g}" for each in MODELS[self.kind].shape)
        return f"{MODELS[self.kind].title}, {shape}"

    @property
    def source(self) -> str:
        return str(self.spec)

    @property
    def nodes(self) -> Any:
        """Equal for networks that differ only in their links."""
        return self.kind, self.values["n"], self.values["seed"]

    @property
    def is_large(self) -> bool:
        values = self.spec.values
        return bool(values["n"] * (1 + values.get("c", 3)) > LARGE)

    def load(self, progress: Progress) -> Graph:
        limits.PAGE_NODES.check(self.spec.values["n"], f"n = {self.spec.values['n']:,}")
        return self.spec.generate(progress)

    def loading(self) -> str:
        return loading_code(str(self.spec), ReadOptions())


@dataclass(frozen=True)
class TextbookNetwork:
    kind: str
    size: Any
    """As typed, so it may be impossible. `spec` checks it."""

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (self.main_parameter,)

    @property
    def main_parameter(self) -> Parameter:
        return FAMILIES[self.kind].size

    @property
    def values(self) -> Mapping[str, Any]:
        return {self.main_parameter.name: self.size}

    def with_value(self, name: str, value: Any) -> "TextbookNetwork":
        return TextbookNetwork(self.kind, value)

    @property
    def spec(self) -> TextbookSpec:
        return TextbookSpec.of(self.kind, self.size)

    @property
    def title(self) -> str:
        family = FAMILIES[self.kind]
        size = f"{self.size} × {self.size}" if family.size.name == "side" else f"{family.size.label[-1]} = {self.size}"
        return f"{family.title}, {size}"

    @property
    def source(self) -> str:
        return str(self.spec)

    @property
    def nodes(self) -> Any:
        return self

    @property
    def is_large(self) -> bool:
        nodes, links = FAMILIES[self.kind].counts(self.spec.size)
        return nodes + 2 * links > LARGE

    def load(self, progress: Progress) -> Graph:
        limits.PAGE_NODES.check(FAMILIES[self.kind].counts(self.spec.size)[0], self.source)
        progress("Building the graph", 0.0)
        return self.spec.build()

    def loading(self) -> str:
        return loading_code(self.source, ReadOptions())


@dataclass(frozen=True)
class ExampleNetwork:
    name: str
    reach: Reach = field(default_factory=Reach)

    @property
    def has_points(self) -> bool:
        return EXAMPLES[self.name].points is not None

    @property
    def title(self) -> str:
        return EXAMPLES[self.name].title

    @property
    def source(self) -> str:
        return self.name

    @property
    def nodes(self) -> Any:
        return self.name, self.reach.two_mode

    @property
    def is_large(self) -> bool:
        return self.name in TABLE_1 and TABLE_1[self.name].nodes + 2 * TABLE_1[self.name].links > LARGE

    def load(self, progress: Progress) -> Graph:
        return EXAMPLES[self.name].within(self.reach, progress)

    def loading(self) -> str:
        return loading_code(self.name, ReadOptions(), self.reach)


class _OwnNetwork:
    """A user's network. It has no source, so it can be neither linked to nor shared with other tabs."""

    source = None

    @property
    def nodes(self) -> Any:
        return self


@dataclass(frozen=True)
class UploadedNetwork(_OwnNetwork):
    title: str
    data: bytes = field(repr=False)
    options: ReadOptions = field(default_factory=ReadOptions)
    reach: Reach = field(default_factory=Reach)

    @property
    def has_points(self) -> bool:
        return self.options.format == "points"

    @cached_property
    def key(self) -> str:
        """The name under which the browser keeps it. The same files, read in the same way, get the same."""
        second, digest = self.options.second_file, hashlib.sha256(repr((self.title, self.options.given())).encode())
        for content in (self.data, (second and second.content) or b""):
            digest.update(content)
        return digest.hexdigest()[:24]

    @property
    def nodes(self) -> Any:
        return self.key, self.reach.two_mode

    @property
    def is_large(self) -> bool:
        second = self.options.second_file
        return len(self.data) + len(second.content or b"" if second else b"") > 2 * LARGE

    def load(self, progress: Progress) -> Graph:
        """Points that come with no radius raise `RadiusNeeded`."""
        if self.has_points and self.reach.radius is None:
            raise self._radius_needed(progress)
        try:
            graph = load_file(self.data, self.title, self.options, self.reach, progress)
        except TableOfPoints:
            raise self._radius_needed(progress) from None
        limits.PAGE_NODES.check(graph.node_count, self.title)
        return graph

    def _radius_needed(self, progress: Progress) -> "RadiusNeeded":
        options = replace(self.options, format="points")
        reach = replace(self.reach, values=None, at_least=None, at_most=None, radius=0.0, two_mode=False)
        scale = scale_of(load_file(self.data, self.title, options, reach, progress), reach, "radius", progress)
        return RadiusNeeded(replace(self, options=options, reach=replace(reach, radius=scale.usual)))

    def preview(self, progress: Progress) -> Preview | None:
        return preview(io.BytesIO(self.data), self.title, replace(self.options, reach=self.reach), progress)

    def loading(self) -> str:
        return loading_code(self.data if self.title == PASTED else self.title, self.options, self.reach)


class RadiusNeeded(InputError):
    def __init__(self, suggestion: UploadedNetwork) -> None:
        """The suggestion is the same upload, read as points and with a radius to start from."""
        super().__init__("these are points, which need a radius")
        self.suggestion = suggestion


@dataclass(frozen=True)
class GivenNetwork(_OwnNetwork):
    """One that a program had in hand."""

    title: str
    graph: Graph
    reach: Reach = field(default_factory=Reach)
    is_large = False  # there is nothing to load

    @property
    def has_points(self) -> bool:
        return self.graph.points is not None

    @property
    def nodes(self) -> Any:
        return self.graph, self.reach.two_mode

    def load(self, progress: Progress) -> Graph:
        return within_reach(self.graph, self.reach, progress)

    def loading(self) -> str:
        return building_code(self.load(silent))


@dataclass(frozen=True)
class AbsentNetwork(_OwnNetwork):
    """Stands for the network that an address does not carry. Nothing is solved while it is asked for."""

    key: str = ""
    """That of the upload, if the address comes from the browser that keeps it."""
    was_abandoned: bool = False
    """Whether the network was there, and its first solving was cancelled or failed."""
    reach: Reach = field(default_factory=Reach)
    """What the address asks of it."""
    title = "No network"
    is_large = False

    def load(self, progress: Progress) -> Graph:
        raise InputError("the link does not carry its network")

    def loading(self) -> str:
        raise InputError("the link does not carry its network")


AdjustableNetwork = ModelNetwork | TextbookNetwork
PublicNetwork = AdjustableNetwork | ExampleNetwork
"""One that anybody can make again from its name."""
Network = PublicNetwork | DrawnNetwork | UploadedNetwork | GivenNetwork | AbsentNetwork
MeasuredNetwork = ExampleNetwork | UploadedNetwork | GivenNetwork
"""One that may have values or points, and so a reach."""


def reach_of(network: Network) -> Reach:
    return network.reach if isinstance(network, MeasuredNetwork | AbsentNetwork) else Reach()


def with_reach(network: Network, reach: Reach) -> Network:
    if not isinstance(network, MeasuredNetwork | AbsentNetwork):
        return network
    other = replace(network, reach=reach)
    if isinstance(network, UploadedNetwork):
        vars(other)["key"] = network.key  # or a large file would be hashed again at each move of a slider
    return other


def variants_of(network: Network) -> list[str]:
    """What its reach makes of any problem on it: one with "sites", or one with a "radius" along the links."""
    if not isinstance(network, MeasuredNetwork):
        return []
    has_sites = (isinstance(network, UploadedNetwork) and network.options.sites is not None) or (
        isinstance(network, GivenNetwork) and network.has_points and network.graph.sites is not None
    )
    if has_sites or network.reach.two_mode:
        return ["sites"]
    return ["radius"] if network.reach.radius is not None and not network.has_points else []


def example(name: str) -> ExampleNetwork:
    """Points start out with a usual radius."""
    return ExampleNetwork(name, USUAL_REACH if EXAMPLES[name].points else Reach())


@dataclass(frozen=True)
class Request:
    network: Network = field(default_factory=lambda: ModelNetwork.of("er", {}))
    method: str = "glr"
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: Any = 1
    time_limit: Any = None
    occupied: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()
    """The limit counts only for the methods that search, and the pins for those that take any."""
    question: Question = field(default_factory=Question)
    changed_node: str | None = None
    """Show instead a minimum set that differs from the method's in this node."""
    layout: str | None = None
    """None leaves it to the network."""
    one_move: bool = False
    """Whether leaf removal gets a step for each node."""
    origin: Mapping[str, Any] = field(default_factory=dict)
    """The model's values and the method's options for which the nodes were placed, where they differ from these."""
    is_plain: bool = False
    """Whether it is for a view that knows only the paper's problem, and so passes over sites and a radius."""

    @property
    def reach(self) -> Reach:
        return reach_of(self.network)

    @property
    def variants(self) -> list[str]:
        return self.question.variants + ([] if self.is_plain else variants_of(self.network))

    @property
    def solving(self) -> tuple[Any, ...]:
        """All that decides the run on a given network."""
        method = METHODS[self.method]
        searching = (self.time_limit,) if method.searches else ()
        options = tuple((defaults(method.options) | dict(self.options)).items())
        return (
            self.method,
            options,
            self.seed,
            self.one_move,
            self.question,
            self.reach,
            tuple(self.variants),
            self.pins,
            *searching,
        )

    @property
    def pins(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Those that count: the occupied and the forbidden."""
        return (self.occupied, self.forbidden) if METHODS[self.method].takes_pins(self.variants) else ((), ())


def named_network(source: str) -> Network:
    """Any source but a path or a URL, since this text comes from whoever wrote the link."""
    if source.lower() in EXAMPLES:
        return example(source.lower())
    if textbook := textbook_in(source):
        return TextbookNetwork(textbook.kind, textbook.size)
    if links := links_in(source):
        return DrawnNetwork(links, None if links.names else ())
    if source.partition(":")[0].strip().lower() not in MODELS:
        raise InputError(f"{source!r} is neither a model nor an example")
    spec = ModelSpec.parse(source)
    network = ModelNetwork.of(spec.kind, spec.values)
    network.spec.check_size()
    return network
