"""The set itself."""

from typing import IO

import numpy as np

from explorer.exports.labels import legible
from explorer.exports.subject import Subject
from solvers.errors import InputError
from solvers.formats.node_values import is_numbered_from_1
from solvers.graph import Graph
from solvers.support.wording import shortened


def write_pace(subject: Subject, file: IO[bytes]) -> None:
    remarks = [] if subject.is_plain else [subject.question(), subject.outcome]
    write_solution(subject.graph, subject.recording.nodes, remarks, file)


def write_solution(graph: Graph, nodes: np.ndarray, remarks: list[str], file: IO[bytes]) -> None:
    """PACE's form: comments, the size, and then one node number a line."""
    lines = [f"c {legible(remark)}" for remark in remarks]
    if is_numbered_from_1(graph):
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
