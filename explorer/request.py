"""What the controls ask for: a network, a method and a layout."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from explorer.exports.sets import loading_code
from solvers.errors import InputError
from solvers.graph import Graph
from solvers.networks.examples import EXAMPLES
from solvers.networks.formats.options import ReadOptions
from solvers.networks.formats.reading import read_network
from solvers.networks.models import MODELS, ModelSpec
from solvers.parameters import defaults
from solvers.progress import Progress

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
    def spec(self) -> ModelSpec:
        return ModelSpec.of(self.kind, self.values)

    @property
    def title(self) -> str:
        shape = ", ".join(f"{each.label[-1]} = {float(self.values[each.name]):g}" for each in MODELS[self.kind].shape)
        return f"{MODELS[self.kind].title}, {shape}"

    def load(self, progress: Progress) -> Graph:
        return self.spec.generate(progress)

    def loading(self) -> str:
        return loading_code(str(self.spec), ReadOptions())


@dataclass(frozen=True)
class ExampleNetwork:
    name: str

    @property
    def title(self) -> str:
        return EXAMPLES[self.name].title

    def load(self, progress: Progress) -> Graph:
        return EXAMPLES[self.name].load(progress)

    def loading(self) -> str:
        return loading_code(self.name, ReadOptions())


@dataclass(frozen=True, eq=False)
class UploadedNetwork:
    title: str
    data: bytes = field(repr=False)
    options: ReadOptions = field(default_factory=ReadOptions)

    def load(self, progress: Progress) -> Graph:
        return read_network(io.BytesIO(self.data), self.title, self.options, progress)

    def loading(self) -> str:
        return loading_code(self.data if self.title == PASTED else self.title, self.options)


Network = ModelNetwork | ExampleNetwork | UploadedNetwork


@dataclass(frozen=True)
class Request:
    network: Network = field(default_factory=lambda: ModelNetwork.of("er", {}))
    method: str = "glr"
    options: Mapping[str, Any] = field(default_factory=dict)
    seed: Any = 1
    layout: str = "own"

    @property
    def solving(self) -> tuple[Any, ...]:
        """All that decides the set."""
        return self.network, self.method, dict(self.options), self.seed


def named_network(source: str) -> Network:
    """A model or an example. Never a path or a URL: this text comes from whoever wrote the link."""
    if source.lower() in EXAMPLES:
        return ExampleNetwork(source.lower())
    if source.partition(":")[0].strip().lower() not in MODELS:
        raise InputError(f"{source!r} is neither a model nor an example")
    spec = ModelSpec.parse(source)
    return ModelNetwork.of(spec.kind, spec.values)
