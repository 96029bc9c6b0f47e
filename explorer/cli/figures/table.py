"""Table 1: the real networks."""

from explorer.cli.figures.parts import Context
from explorer.cli.terminal import note
from solvers.errors import InputError
from solvers.networks.published import TABLE_1
from solvers.runs.run import solve
from solvers.support.progress import silent

_MEASURES = ("core", "greedy", "hybrid", "bpd")
COLUMNS = ("network", "nodes", "links", "max_degree", *_MEASURES, *(f"paper_{name}" for name in _MEASURES))


def table_1(context: Context) -> list[list[object]]:
    """A network that cannot be had keeps its row, with the paper's numbers alone."""
    names = [name for name, each in TABLE_1.items() if each.nodes <= context.scale.largest_table_network]
    measured = context.each(_measure, names)
    for problem in measured.values():
        if isinstance(problem, str):
            note(f"Left out: {problem}.")
    if all(isinstance(each, str) for each in measured.values()):
        raise InputError("none of the table's networks could be loaded")
    return [
        [each.paper_name, *(ours if isinstance(ours := measured.get(name), list) else [None] * 7), *each.paper_row]
        for name, each in TABLE_1.items()
    ]


def _measure(name: str) -> list[int] | str:
    try:
        graph = TABLE_1[name].load(silent)
    except InputError as error:
        return str(error)
    runs = [solve(graph, method=method) for method in _MEASURES[1:]]
    return [graph.node_count, graph.link_count, int(graph.degrees.max()), runs[0].core, *(run.size for run in runs)]
