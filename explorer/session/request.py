"""What the controls ask for: a scenario, and how its answer is to be laid out."""

import io
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from explorer.background.scheduler import LARGE
from explorer.session.reach_scale import scale_of
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.formats.preview import Preview, preview
from solvers.formats.tabular.roles import TableOfPoints
from solvers.graph import Graph
from solvers.networks.models import ModelSpec
from solvers.runs.methods import METHODS, method_named, methods_for, without_other_methods
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import OPTIONS, PINS, PRIVATE, Option
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Public
from solvers.support import limits
from solvers.support.progress import Progress

OPENING = Scenario.of(ModelSpec.completed("er", {}), method="glr")
SEARCH_TIME = replace(OPTIONS["time_limit"], high=3600)


@dataclass(frozen=True)
class Request:
    scenario: Scenario = OPENING
    """It also keeps what does not count just now, such as another method's options, for when it counts again."""
    lacks: tuple[str, ...] = ()
    """What its link could not carry beside its network, each as `Option.private_as` calls it."""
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

    @classmethod
    def plain(cls, network: Scenario, **method: Any) -> "Request":
        return cls(network.changed(**method), is_plain=True)

    def changed(self, **options: Any) -> "Request":
        return replace(self, scenario=self.scenario.changed(**options))

    @cached_property
    def asked(self) -> Scenario:
        """What counts of the scenario."""
        scenario = self.scenario
        idle = [name for name in scenario.options if (needed := OPTIONS[name].needs) and needed not in scenario.options]
        scenario, method = without_other_methods(scenario.without(*idle)), METHODS[scenario.method]
        idle = [*PINS * (not method.takes_pins(scenario.variants)), *["time_limit"] * (method.time_limit == math.inf)]
        return scenario.without(*idle)

    @property
    def network(self) -> Scenario:
        return self.scenario.network

    @property
    def method(self) -> str:
        return self.scenario.method

    @property
    def variants(self) -> list[str]:
        return [] if self.is_plain else self.asked.variants

    @property
    def has_moves(self) -> bool:
        """Whether its run may hold moves of leaf removal, which can be shown one at a time."""
        method = METHODS[self.method]
        is_on_board = self.variants in ([], ["demand"]) or not method.searches
        return is_on_board and self.method != "greedy" and not method.is_judged

    @property
    def methods(self) -> dict[str, str]:
        """The titles of those that can do what is asked."""
        return methods_for([*self.variants, *self.scenario.only("members").options])

    @property
    def solving(self) -> tuple[Scenario, bool, bool]:
        """All that decides the run on a given network."""
        return replace(self.asked, source=None), self.one_move, self.is_plain

    @property
    def is_waiting(self) -> bool:
        """Nothing is solved while its network or anything else is lacking."""
        return bool(self.lacks) or self.scenario.source is None


def page_options(method: str) -> list[Option]:
    """A visitor does not get to choose how many of the server's cores to take."""
    return [option for option in METHODS[method].options if option.name != "workers"]


def for_the_page(scenario: Scenario) -> Scenario:
    """One from a link or a file. A model gets all its values, and the options that the page does not take go."""
    method_named(scenario.method)
    SEARCH_TIME.check(scenario["time_limit"])
    if isinstance(model := scenario.source, ModelSpec):
        scenario = replace(scenario, source=ModelSpec.completed(model.kind, model.values))
    return scenario.without("workers", "by_number")


def still_lacking(lacks: Collection[str], scenario: Scenario) -> tuple[str, ...]:
    """Those that the scenario has not been given, in the order of the table."""
    return tuple(word for word, name in PRIVATE.items() if word in lacks and name not in scenario.options)


def as_saved(scenario: Scenario) -> Scenario:
    """In the page, a row of costs or weights goes by the order of the nodes."""
    has_amounts = any(isinstance(scenario[name], tuple) for name in ("costs", "weights"))
    return scenario.changed(by_number=False) if has_amounts else scenario


def has_places(scenario: Scenario) -> bool:
    return isinstance(scenario.source, Drawing) and scenario.source.places is not None and not scenario["shuffle"]


def is_upload(scenario: Scenario) -> bool:
    return isinstance(scenario.source, DataFile)


def limits_of(scenario: Scenario) -> tuple[limits.Limit, ...]:
    """Those for reading a file that came in a link."""
    is_linked = isinstance(scenario.source, DataFile) and scenario.source.is_linked
    return limits.FOR_A_FILE_IN_AN_ADDRESS if is_linked else ()


def takes_long_to_load(scenario: Scenario) -> bool:
    if isinstance(source := scenario.source, Public):
        return source.counts[0] + 2 * source.counts[1] > LARGE
    files = (each for each in (source, scenario.second_file) if isinstance(each, DataFile))
    return sum(len(each.content or b"") for each in files) > 2 * LARGE


class RadiusNeeded(InputError):
    def __init__(self, suggestion: Scenario) -> None:
        """The suggestion is the same upload, read as points and with a radius to start from."""
        super().__init__("these are points, which need a radius")
        self.suggestion = suggestion


def load(network: Scenario, progress: Progress) -> Graph:
    """Within the page's limits. Points that come with no radius raise `RadiusNeeded`."""
    if isinstance(source := network.source, Public):
        limits.PAGE_NODES.check(source.counts[0], str(source))
    with limits.applying(limits_of(network)):
        try:
            graph = network.graph(progress)
        except TableOfPoints:
            points = network.without("values", "at_least", "at_most", "two_mode").changed(format="points", radius=0)
            scale = scale_of(points.graph(progress), points.reach, "radius", progress)
            raise RadiusNeeded(points.changed(radius=scale.usual)) from None
    limits.PAGE_NODES.check(graph.node_count, network.title)
    return graph


def preview_of(upload: Scenario, progress: Progress) -> Preview | None:
    file = upload.source
    assert isinstance(file, DataFile)
    with limits.applying(limits_of(upload)):
        return preview(io.BytesIO(file.content or b""), file.name, upload.reading, progress)
