"""The table of random network models, and the text that names one: `er:n=1000,c=3,seed=1`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph, with_arcs
from solvers.networks import attachment, degrees, planar, random_links, random_wiring, small_world
from solvers.support import limits
from solvers.support.parameters import SEED, Parameter, check_all, evenly
from solvers.support.progress import Progress, silent
from solvers.support.randomness import stream

_SIZES = (*(lead * 10**power for power in range(5) for lead in (10, 15, 20, 30, 40, 50, 70)), 1_000_000)
NODE_COUNT = Parameter("n", "Nodes, N", "From a handful to a million.", 400, low=0, stops=_SIZES)
MEAN_DEGREE = Parameter(
    "c", "Mean degree, c", "Neighbours per node, on average.", 3.0, low=0, high=1e6, stops=evenly(0, 12, 0.05)
)
DEGREE = replace(MEAN_DEGREE, label="Degree, c", help="Neighbours of every node.", default=3, stops=evenly(0, 12, 1))
EXPONENT = Parameter(
    "lambda",
    "Exponent, λ",
    "The nearer to 2, the larger the hubs.",
    3.0,
    low=2,
    low_excluded=True,
    stops=evenly(2.05, 6, 0.05),
)
REWIRING = Parameter(
    "p", "Rewiring, p", "The share of links turned into shortcuts.", 0.1, low=0, high=1, stops=evenly(0, 1, 0.01)
)
_ARC_DEGREE = replace(MEAN_DEGREE, help="Arcs in and out per node, on average.")
_FIELD_DEGREE = replace(MEAN_DEGREE, default=9.0, stops=evenly(0, 20, 0.1))
_LATTICE_DEGREE = replace(MEAN_DEGREE, high=planar.LATTICE_DEGREE, stops=evenly(0, planar.LATTICE_DEGREE, 0.05))
_RING_DEGREE = replace(MEAN_DEGREE, default=4.0, stops=evenly(2, 12, 0.1))
# From c = 4 on a grown network has no leaves, so leaf removal would have nothing to show.
_GROWTH_DEGREE = replace(_RING_DEGREE, default=3.0)


@dataclass(frozen=True)
class Model:
    title: str
    shape: tuple[Parameter, ...]
    """The parameters besides size and seed. Percolation is plotted against the first."""
    check: Callable[..., None]
    """Takes N and the shape's values, and refuses those that do not go together."""
    links: Callable[..., np.ndarray]
    """Takes N (or the places, if it has any), the shape's values, a random stream and a progress callback."""
    degrees: Callable[..., degrees.Degrees]
    """Takes the shape's values, and describes N = ∞."""
    has_threshold: bool
    """Whether a core is born continuously as the first parameter grows."""
    places: Callable[[int, np.ndarray], np.ndarray] | None = None
    """Takes N and a random stream, and gives the nodes' coordinates."""
    beyond_theory: str = ""
    """What it has that the paper's theory, which knows only degrees, leaves out."""
    in_order: Callable[..., np.ndarray] | None = None
    """Like `links`, in an order whose first links are the network at any smaller c. Not every model has one."""
    has_arcs: bool = False

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (NODE_COUNT, *self.shape, SEED)

    @property
    def caveat(self) -> str:
        """Why the theory is off for this model. Empty for the paper's own."""
        if not self.beyond_theory:
            return ""
        return f"The theory knows only this model's degrees, and misses its {self.beyond_theory}."


# fmt: off
MODELS = {
    "er": Model("Erdős–Rényi", (MEAN_DEGREE,),
                random_links.check_mean_degree, random_links.erdos_renyi, degrees.poisson, has_threshold=True,
                in_order=random_links.erdos_renyi),
    "regular": Model("Random regular", (DEGREE,),
                     random_wiring.check_regular, random_wiring.random_regular, degrees.regular, has_threshold=False),
    "static": Model("Scale-free (static)", (MEAN_DEGREE, EXPONENT),
                    random_links.check_mean_degree, random_links.static_scale_free, degrees.static, has_threshold=True,
                    in_order=random_links.static_scale_free),
    "pure": Model("Scale-free (pure)", (EXPONENT,),
                  random_wiring.check_pure, random_wiring.pure_scale_free, degrees.power_law, has_threshold=False),
    "geometric": Model("Geometric (sensors)", (_FIELD_DEGREE,),
                       random_links.check_mean_degree, planar.closest_pairs, degrees.poisson, has_threshold=True,
                       places=planar.scattered_points, beyond_theory="short loops and degree correlations",
                       in_order=planar.closest_first),
    "lattice": Model("Square lattice", (_LATTICE_DEGREE,),
                     planar.check_lattice, planar.diluted_lattice, degrees.diluted_lattice, has_threshold=True,
                     places=planar.lattice_points, beyond_theory="short loops", in_order=planar.diluted_lattice),
    "smallworld": Model("Small world", (_RING_DEGREE, REWIRING),
                        random_links.check_mean_degree, small_world.watts_strogatz, degrees.small_world,
                        has_threshold=True, beyond_theory="short loops"),
    "ba": Model("Barabási–Albert", (_GROWTH_DEGREE,),
                random_links.check_mean_degree, attachment.barabasi_albert, degrees.preferential,
                has_threshold=True, beyond_theory="degree correlations"),
    "directed": Model("Directed random", (_ARC_DEGREE,),
                      random_links.check_arcs, random_links.random_arcs, degrees.random_arcs, has_threshold=True,
                      in_order=random_links.random_arcs, has_arcs=True),
}
# fmt: on


def settings_in(text: str) -> tuple[str, dict[str, str]]:
    """The kind and the unchecked values of a text such as `er:n=1000,c=3`."""
    kind, _, settings = text.partition(":")
    given: dict[str, str] = {}
    for setting in filter(str.strip, settings.split(",")):
        name, equals, value = (part.strip() for part in setting.lower().partition("="))
        if not equals:
            raise InputError(f"write each setting of a model as name=value, not {setting!r}")
        name = "lambda" if name == "λ" else name
        if name in given:
            raise InputError(f"{name} is given twice in {text!r}")
        given[name] = value
    return kind.strip().lower(), given


@dataclass(frozen=True)
class ModelSpec:
    """A model with checked values. With `n` it names one network, and without it the ensemble at N = ∞."""

    kind: str
    values: Mapping[str, Any]

    @classmethod
    def of(cls, kind: str, given: Mapping[str, Any]) -> "ModelSpec":
        if kind not in MODELS:
            raise InputError(f"there is no model {kind!r}; choose from {', '.join(MODELS)}")
        model = MODELS[kind]
        values = check_all(model.parameters, given, f"the model {kind}")
        for parameter in model.shape:
            if parameter.name not in values:
                raise InputError(f"the model {kind} needs a value such as {parameter.name}={parameter.default:g}")
        return cls(kind, {each.name: values[each.name] for each in model.parameters if each.name in values})

    @classmethod
    def parse(cls, text: str) -> "ModelSpec":
        return cls.of(*settings_in(text))

    @classmethod
    def completed(cls, kind: str, values: Mapping[str, Any]) -> "ModelSpec":
        """With those of `values` that the model has, and its defaults for the rest."""
        return cls.of(kind, {each.name: values.get(each.name, each.default) for each in MODELS[kind].parameters})

    def __hash__(self) -> int:
        return hash((self.kind, *self.values.items()))

    @property
    def title(self) -> str:
        return f"{self.model.title}, " + ", ".join(
            f"{each.label[-1]} = {self.values[each.name]:g}" for each in self.model.shape
        )

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those that have a slider."""
        return NODE_COUNT, *self.model.shape

    @property
    def main_parameter(self) -> Parameter:
        return self.model.shape[0]

    @property
    def counts(self) -> tuple[int, int]:
        """Its numbers of nodes and, roughly, of links."""
        count = round(self.values["n"] ** 0.5) ** 2 if self.model.places is planar.lattice_points else self.values["n"]
        return count, round(count * self.values.get("c", 3) / 2)

    @property
    def model(self) -> Model:
        return MODELS[self.kind]

    @property
    def shape_values(self) -> list[Any]:
        return [self.values[parameter.name] for parameter in self.model.shape]

    def changed(self, values: Mapping[str, Any]) -> "ModelSpec":
        return ModelSpec.of(self.kind, {**self.values, **values})

    def check_size(self) -> None:
        if "n" not in self.values:
            raise InputError(f"give the model a size, as in {self.changed({'n': 1000})}")
        limits.NODES.check(self.values["n"], f"n = {self.values['n']:,}")
        self.model.check(self.values["n"], *self.shape_values)

    def as_solved(self, *, is_directed: bool) -> "ModelSpec":
        """Without their directions, random arcs are the links of Erdős–Rényi."""
        return replace(self, kind="er") if self.model.has_arcs and not is_directed else self

    def refuse_arcs(self, subject: str) -> None:
        """For what ignores directions, and would put this model's name to results that are not its own."""
        if self.model.has_arcs:
            raise InputError(
                f"{subject} ignores directions, so it says nothing of the model {self.kind}; use er for the same "
                "links without directions, or add “directed”"
            )

    def generate(self, progress: Progress = silent) -> Graph:
        node_count, links, places = self.draw(self.model.links, progress)
        graph = replace(Graph.from_links(node_count, links, names=range(1, node_count + 1)), coordinates=places)
        return with_arcs(graph, links) if self.model.has_arcs else graph

    def draw(self, linking: Callable[..., np.ndarray], progress: Progress) -> tuple[int, np.ndarray, np.ndarray | None]:
        """The number of nodes, the links that `linking` gives them, and their places."""
        self.check_size()
        node_count = self.values["n"]
        random = stream(self.values.get("seed", SEED.default), self.kind)
        places = self.model.places(node_count, random) if self.model.places else None
        links = linking(node_count if places is None else places, *self.shape_values, random, progress)
        return node_count if places is None else len(places), links, places

    def degree_distribution(self) -> degrees.Degrees:
        return self.model.degrees(*self.shape_values)

    def __str__(self) -> str:
        settings = (f"{name}={str(value).removesuffix('.0')}" for name, value in self.values.items())
        return f"{self.kind}:{','.join(settings)}"
