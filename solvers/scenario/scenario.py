"""All that is asked, as one immutable value."""

import os
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

from solvers.errors import InputError
from solvers.formats.common.options import DataFile, ReadOptions, of_the_network
from solvers.graph import Graph, path_radius, settled
from solvers.measures import Reach
from solvers.networks.degrees import ARCS_CAVEAT, ArcDegrees, Degrees, degrees_of
from solvers.networks.examples import Example
from solvers.networks.models import ModelSpec
from solvers.networks.shuffling import shuffled
from solvers.problem.definition import Problem
from solvers.scenario.drawing import Drawing
from solvers.scenario.linking import within_reach
from solvers.scenario.options import (
    FOR_THEORIES,
    OPTIONS,
    VARIANTS,
    Asking,
    Linking,
    Reading,
    Solving,
    check_combination,
    names_in,
    option_named,
    refuse_others,
    with_answer,
)
from solvers.scenario.sources import PythonObject, Source, network_of
from solvers.support.progress import Progress, silent

_REACH, _NETWORK = names_in(Linking), names_in(Reading, Linking)
_SHUFFLING = ("shuffle", "seed", "directed")
"""What decides a shuffled copy."""
_OF_ALL_METHODS = ("method", "time_limit")


@dataclass(frozen=True)
class Scenario:
    """A source, how to read it, the reach, the problem by names, and the method with its options.

    `scenario[name]` gives any option of the table. Scenarios that ask the same are equal, so one can be a cache's key.
    Make one with `Scenario.of`.
    """

    source: Source | None
    """None while a link's network is still to be given."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Those that are not at their default, checked and in the order of the table."""

    @classmethod
    def of(cls, source: Source | None, **given: Any) -> "Scenario":
        return cls(source).changed(**given)

    @classmethod
    def of_object(cls, value: Any, given: Mapping[str, Any], group: type = Solving) -> "Scenario":
        """For a public function's argument and keywords. A `Graph` brings along what it was loaded with."""
        if isinstance(value, str | os.PathLike):
            raise InputError("expected a network; to read a file, an example or a model, use solvers.load")
        check_keywords(given, group)
        known = {**value.asked, **value.reach.given()} if isinstance(value, Graph) else {}
        # A keyword that is only passed on at its default must not undo the reach.
        given = {name: each for name, each in given.items() if not (name in _REACH and (each is None or each is False))}
        return cls.of(PythonObject(list(value) if isinstance(value, Iterator) else value), **known).answered(given)

    def __getitem__(self, name: str) -> Any:
        return self.options.get(name, OPTIONS[name].default)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.source, *self.options.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the hash, which another process would not share."""
        return Scenario, (self.source, self.options)

    def changed(self, **given: Any) -> "Scenario":
        """With these options, which are checked as they are typed. None sets one back to its default."""
        known = {**self.options, **{name: option_named(name).check(value) for name, value in given.items()}}
        if isinstance(self.source, Example) and known.get("radius") is None:
            known["radius"] = self.source.usual_radius
        if known.get("nodes") is not None and known.get("sites") is not None:
            raise InputError("a table of nodes goes with links, and one of sites with points; give only one of them")
        options = {name: known[name] for name, option in OPTIONS.items() if not option.is_default(known.get(name))}
        scenario = Scenario(self.source, options)
        scenario.reach.check()
        return scenario

    def answered(self, keywords: Mapping[str, Any]) -> "Scenario":
        """Like `changed`, but an option that is repeated keeps the entries that it has."""
        return self.changed(**with_answer(self.options, keywords))

    def without(self, *names: str) -> "Scenario":
        return replace(self, options={name: value for name, value in self.options.items() if name not in names})

    def only(self, *names: str) -> "Scenario":
        return replace(self, options={name: value for name, value in self.options.items() if name in names})

    def on(self, network: "Scenario") -> "Scenario":
        """The same problem and method, with the source of another scenario, read and linked as that one says."""
        return network.only(*_NETWORK).changed(**self.without(*_NETWORK).options)

    def with_reach(self, reach: Reach) -> "Scenario":
        return self.without(*_REACH).changed(**reach.given())

    @cached_property
    def network(self) -> "Scenario":
        """Only what decides the network."""
        return self.only(*_NETWORK, *_SHUFFLING * self["shuffle"])

    @cached_property
    def problem(self) -> "Scenario":
        """Without the method."""
        return self.without(*names_in(Solving), *["seed"] * (not self["shuffle"]))

    @property
    def nodes(self) -> Hashable:
        """Equal for scenarios about the same nodes, so that pins, costs and targets can go from one to the other."""
        source = self.source
        if isinstance(source, ModelSpec):
            return source.kind, source.values.get("n"), source.values.get("seed")
        return source.nodes if isinstance(source, Drawing) else (source, self["two_mode"])

    @property
    def title(self) -> str:
        return self.source.title + ", shuffled" * self["shuffle"] if self.source else "No network"

    @property
    def method(self) -> str:
        return str(self["method"])

    @property
    def method_options(self) -> dict[str, Any]:
        """Those that only some methods have."""
        return dict(self.only(*names_in(Solving)).without(*_OF_ALL_METHODS).options)

    @cached_property
    def reach(self) -> Reach:
        given = {name: self[name] for name in _REACH}
        has_unit = isinstance(given["radius"], str)
        given["radius"] = given["radius"].removesuffix("m") if has_unit else given["radius"]
        given |= {name: float(given[name]) for name in Reach.LIMITS if given[name] is not None}
        return Reach(**given, has_unit=has_unit)

    @property
    def reading(self) -> ReadOptions:
        given = {each.name: self[each.name] for each in fields(ReadOptions) if each.name in OPTIONS}
        return of_the_network(ReadOptions(**given, reach=self.reach))

    @property
    def has_points(self) -> bool:
        """As far as is known before the source is read."""
        source = self.source
        if isinstance(source, PythonObject):
            return isinstance(source.value, Graph) and source.value.points is not None
        return source.usual_radius is not None if isinstance(source, Example) else self["format"] == "points"

    @property
    def network_variants(self) -> list[str]:
        """What the network makes of any problem on it: one with "sites", or one with a "radius" along the links."""
        source = self.source
        has_own_sites = isinstance(source, PythonObject) and self.has_points and source.value.sites is not None
        if has_own_sites or self["two_mode"] or self["sites"] is not None:
            return ["sites"]
        return ["radius"] if self["radius"] is not None and not self.has_points else []

    @property
    def variants(self) -> list[str]:
        """The names of the variants that are asked for. Pins are not a variant."""
        return [name for name in self.options if name in VARIANTS] + self.network_variants

    @property
    def second_file(self) -> DataFile | None:
        return self["nodes"] or self["sites"]

    def graph(self, progress: Progress = silent) -> Graph:
        if self.source is None:
            raise InputError("the link does not carry its network")
        return self._shuffled(network_of(self.source, self.reading, self["sites"], progress), progress)

    def graph_after(self, earlier: "Scenario", graph: Graph, progress: Progress) -> Graph | None:
        """Its network, made of that of an earlier scenario. None if the source would have to be read again."""
        if earlier.network == self.network:
            return graph
        graph = graph.unshuffled if earlier["shuffle"] and graph.unshuffled else graph
        if earlier.only(*_NETWORK) != self.only(*_NETWORK):
            if graph.source is None or earlier.only(*names_in(Reading)) != self.only(*names_in(Reading)):
                return None
            graph = within_reach(graph, self.reach, progress)
        return self._shuffled(graph, progress)

    def _shuffled(self, graph: Graph, progress: Progress) -> Graph:
        return shuffled(graph, self["seed"], progress, follows_arcs=self["directed"]) if self["shuffle"] else graph

    def plain_graph(self, who: str, progress: Progress = silent, knows: Collection[str] = ()) -> Graph:
        """For what knows only the paper's problem and these variants, and must not pass over anything else."""
        advice = "; solve can" if knows else ", since it is for the paper's plain problem; solve can"
        refuse_others(who, self.only(*names_in(Asking)).options, knows, advice)
        graph = self.graph(progress)
        refuse_others(who, variants_of(graph), (), advice)
        return settled(graph, directed=self["directed"] if "directed" in knows else None)

    def for_theory(self, progress: Progress = silent) -> "Theorised":
        """A model without a size has no network, and is taken at N = ∞."""
        check_combination(self.only(*FOR_THEORIES).variants)
        problem, source = Problem(directed=self["directed"], demand=self["demand"]), self.source
        model = source if isinstance(source, ModelSpec) else None
        if model and not problem.directed:
            model.refuse_arcs("the theory without “directed”")
        if model and "n" not in model.values:
            refuse_others("the theory of a model", self.problem.options, FOR_THEORIES)
            return Theorised(model, None, problem, model.degree_distribution())
        graph = self.plain_graph("the theory", progress, FOR_THEORIES)
        return Theorised(model, graph, problem, degrees_of(graph, follows_arcs=problem.follows_arcs(graph)))


class Theorised(NamedTuple):
    """A scenario as the theories take it."""

    model: ModelSpec | None
    graph: Graph | None
    problem: Problem
    degrees: Degrees

    @property
    def caveat(self) -> str:
        """Where the network has more to it than the theory knows, and the user would not expect that."""
        if self.model:
            return self.model.model.caveat
        return ARCS_CAVEAT if isinstance(self.degrees, ArcDegrees) else ""


def variants_of(graph: Graph) -> list[str]:
    """What `Scenario.network_variants` turns out to be, once the source is read."""
    return ["sites"] if graph.sites is not None else ["radius"] * (path_radius(graph) is not None)


def check_keywords(given: Mapping[str, Any], group: type) -> None:
    refuse_others("this function", (option_named(name).name for name in given), group.__annotations__)
