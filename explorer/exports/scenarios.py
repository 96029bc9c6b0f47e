"""What was asked, as a scenario file and as the Python that repeats the run."""

import ast
import math
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.graph import Attribute, Graph, distinct_arcs, path_radius
from solvers.scenario.options import Asking, names_in
from solvers.scenario.packing import as_file
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import PASTED, STANDARD_INPUT, PythonObject


def write_scenario(subject: Subject, file: IO[bytes]) -> None:
    file.write(as_file(subject.by_names))


def write_python(subject: Subject, file: IO[bytes]) -> None:
    scenario, run, graph = subject.by_names, subject.recording.run, subject.graph
    asked, is_built = dict(scenario.only(*names_in(Asking)).options), isinstance(scenario.source, PythonObject)
    if scenario["shuffle"] and not is_built:
        asked |= {"shuffle": True, "seed": run.seed}
    if is_built:  # otherwise these are asked as the network is loaded
        asked |= _given_reach(graph)
    method = {"method": run.method, "seed": run.seed, **scenario.without(*scenario.problem.options).options}
    if origin := subject.recording.method.origin:
        del method["method"]
    loading, shown = (
        _building_code(graph) if is_built else _loading_code(scenario.without("shuffle").network),
        ("size", "lower_bound"),
    )
    if "budget" in asked:
        shown = ("observed_weight" if "weights" in asked else "observed", "upper_bound")
    elif "costs" in asked:
        shown = ("cost", "lower_bound")
    values = {f"run.{name}": str(getattr(run, name)) for name in (*shown, "optimal")}
    lines = [
        *(["import io", ""] if loading.startswith("solvers.load(io.") else []),
        *(["import networkx", ""] if is_built else []),
        "import solvers",
        *([f"from {origin[0].stem} import {origin[1]} as method"] if origin else []),
        "",
        f"graph = {loading}",
        f"run = solvers.solve(graph{', method=method' * bool(origin)}{_keywords(method | asked)})",
        f"print({', '.join(values)})  # {' '.join(values.values())}",
        "print(run.members)" + (f"  # {subject.shortfall}" if subject.shortfall else ""),
        *(["print(run.proof)"] if subject.recording.proof else []),
        *([] if subject.roles is None else [f"print(solvers.roles(graph{_keywords(asked)}))"]),
    ]
    file.write("".join(f"{line}\n" for line in lines).encode())


def _given_reach(graph: Graph) -> dict[str, Any]:
    """What the links of `_building_code` cannot say by themselves."""
    radius, answers = path_radius(graph), {"accept": graph.reach.accept} if graph.reach.accept else {}
    if graph.sites is not None:
        return answers | {"two_mode": True}
    return answers | ({} if radius is None else {"radius": radius, "ways": "either"})


def _loading_code(network: Scenario) -> str:
    """Data that has no file of its own stands in the script."""
    source = network.source
    if not isinstance(source, DataFile):
        argument = repr(str(source))
    elif not source.has_own_file:
        return f"solvers.load(io.BytesIO({as_file(network)!r}))"
    elif source.name == PASTED:
        argument = f"io.BytesIO({source.content!r})"
    else:
        argument = repr("-" if source.name == STANDARD_INPUT else source.name)
    return f"solvers.load({argument}{_keywords(network.options)})"


def _building_code(graph: Graph) -> str:
    """The expression that builds a network which came from no file."""
    names, nodes = graph.names_of(np.arange(graph.node_count)), []
    try:
        ast.literal_eval(repr(names))
    except (ValueError, SyntaxError):
        raise InputError("the nodes of this network are objects that a script cannot spell") from None
    for node, name in enumerate(names):
        own = {title: values[node] for title, values in graph.attributes.items()}
        nodes.append({title: value for title, value in own.items() if _is_spelt(value)} | {"id": name})
    pairs, is_directed = graph.links if graph.arcs is None else distinct_arcs(graph), graph.arcs is not None
    lengths: list[dict[str, float]] = [{}] * len(pairs)
    if graph.valued and path_radius(graph) is not None:
        (pairs, values), is_directed = graph.valued.arcs(follows_arcs=True), True
        lengths = [{"length": value} for value in values.tolist()]
    ends = ({"source": names[tail], "target": names[head]} for tail, head in pairs.tolist())
    links = [link | length for link, length in zip(ends, lengths, strict=True)]
    is_directed |= graph.sites is not None  # the sites come first, and so are the tails
    data = {"directed": is_directed, "multigraph": any(lengths), "nodes": nodes, "edges": links}
    return f"networkx.node_link_graph({data!r}, edges='edges')"


def _is_spelt(value: Attribute) -> bool:
    return math.isfinite(value) if isinstance(value, float) else value is not None


def _keywords(values: Mapping[str, Any]) -> str:
    return "".join(f", {name}={_plain(name, value)!r}" for name, value in values.items())


def _plain(option: str, value: Any) -> Any:
    """As people would type it."""
    if isinstance(value, tuple):
        return dict(value) if option in ("costs", "weights") else list(value)
    return value.name if isinstance(value, DataFile) else value
