"""The set itself, and the Python that finds it again."""

import ast
import math
import re
from collections.abc import Mapping
from typing import IO, Any

import numpy as np

from explorer.exports.labels import legible
from explorer.exports.subject import Subject
from explorer.story.problem_sentence import attribute_of, nodes_with
from solvers.errors import InputError
from solvers.formats.common.options import ReadOptions
from solvers.graph import Attribute, Graph, distinct_arcs, path_radius
from solvers.measures import Reach
from solvers.problem.definition import Problem
from solvers.support.wording import shortened


def write_pace(subject: Subject, file: IO[bytes]) -> None:
    remarks = [] if subject.is_plain else [subject.question(), subject.outcome]
    write_solution(subject.graph, subject.recording.nodes, remarks, file)


def write_solution(graph: Graph, nodes: np.ndarray, remarks: list[str], file: IO[bytes]) -> None:
    """PACE's form: comments, the size, and then one node number a line."""
    lines = [f"c {legible(remark)}" for remark in remarks]
    is_numbered = isinstance(graph.names, range) and graph.names.start == 1
    if is_numbered or all(re.fullmatch("[1-9][0-9]*", str(name)) for name in graph.names):
        members = graph.names_of(nodes)
    else:
        lines.append("c nodes are numbered from 1, in the order of the node table")
        members = (nodes + 1).tolist()
    file.write("".join(f"{line}\n" for line in [*lines, len(nodes), *members]).encode())


def write_names(subject: Subject, file: IO[bytes]) -> None:
    write_list(subject.graph, subject.recording.nodes, file)


def write_list(graph: Graph, nodes: np.ndarray, file: IO[bytes]) -> None:
    """Nothing but names, since whoever reads it would take a remark for one."""
    names = [str(name) for name in graph.names_of(nodes)]
    if broken := next((name for name in names if "\n" in name or "\r" in name), None):
        raise InputError(f"the name {shortened(broken)!r} holds a line break; export the node table instead")
    file.write("".join(f"{name}\n" for name in names).encode())


def write_python(subject: Subject, file: IO[bytes]) -> None:
    run, loading = subject.recording.run, subject.loading()
    asked = _problem_keywords(subject.graph, subject.recording.problem)
    if loading.startswith("networkx."):  # otherwise these are asked as the network is loaded
        asked |= _given_reach(subject.graph)
    settings = _keywords({"method": run.method, "seed": run.seed, **subject.options, **asked})
    shown = ("size", "lower_bound", "optimal")
    if "budget" in asked or "costs" in asked:
        observed = "observed_weight" if "weights" in asked else "observed"
        shown = (observed, "upper_bound", "optimal") if "budget" in asked else ("cost", *shown[1:])
    lines = [
        *(["import io", ""] if loading.startswith("solvers.load(io.") else []),
        *(["import networkx", ""] if loading.startswith("networkx.") else []),
        "import solvers",
        "",
        f"graph = {loading}",
        f"run = solvers.solve(graph{settings})",
        f"print({', '.join(f'run.{name}' for name in shown)})  # {' '.join(str(getattr(run, name)) for name in shown)}",
        "print(run.members)" + (f"  # {subject.shortfall}" if subject.shortfall else ""),
        *([] if subject.roles is None else [f"print(solvers.roles(graph{_keywords(asked)}))"]),
    ]
    file.write("".join(f"{line}\n" for line in lines).encode())


def _problem_keywords(graph: Graph, problem: Problem) -> dict[str, Any]:
    keywords = {name: getattr(problem, name) for name in problem.variants if name not in ("radius", "sites")}
    for kind in {"costs", "weights"}.intersection(keywords):
        nodes = np.flatnonzero(nodes_with(kind, graph, problem))
        own = dict(zip(graph.names_of(nodes), keywords[kind][nodes].tolist(), strict=True))
        keywords[kind] = attribute_of(kind, graph, problem) or own
    for kind in {"targets", "zero_injection"}.intersection(keywords):
        keywords[kind] = graph.names_of(np.flatnonzero(keywords[kind]))
    if "zero_injection" in keywords:
        keywords["rule"] = problem.rule
    return keywords | {name: graph.names_of(sorted(nodes)) for name, nodes in vars(problem.pins).items() if nodes}


def _given_reach(graph: Graph) -> dict[str, Any]:
    """What the links of `building_code` cannot say by themselves."""
    radius, answers = path_radius(graph), {"accept": accept} if (accept := graph.reach.given().get("accept")) else {}
    if graph.sites is not None:
        return answers | {"two_mode": True}
    return answers | ({} if radius is None else {"radius": radius, "ways": "either"})


def loading_code(source: str | bytes, options: ReadOptions, reach: Reach | None = None) -> str:
    """The call that loads a SOURCE, or pasted text."""
    argument = f"io.BytesIO({source!r})" if isinstance(source, bytes) else repr(source)
    return f"solvers.load({argument}{_keywords(options.given() | (reach or Reach()).given())})"


def building_code(graph: Graph) -> str:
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
    return "".join(f", {name}={value!r}" for name, value in values.items())
