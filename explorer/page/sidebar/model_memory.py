"""The values with which a model opens when it is chosen."""

from collections import defaultdict
from contextlib import suppress
from typing import Any

from solvers.errors import InputError
from solvers.networks.models import MODELS, NODE_COUNT, ModelSpec
from solvers.support.parameters import SEED, defaults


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
