"""Describe a network."""

import argparse

from explorer.cli import flags, terminal
from solvers.graph import mean_degree

add_arguments = flags.add_source


def run(arguments: argparse.Namespace) -> None:
    graph = flags.load(arguments, flags.scenario_of(arguments))
    largest = int(graph.degrees.max(initial=0))
    fields = {
        "nodes": graph.node_count,
        "links": graph.link_count,
        "max_degree": largest,
        "notes": graph.notes,
    }
    lines = [
        f"nodes           {graph.node_count:,}",
        f"links           {graph.link_count:,}",
        f"mean degree     {mean_degree(graph):.4g}",
        f"largest degree  {largest:,}",
    ]
    terminal.report(arguments, fields, lines)
