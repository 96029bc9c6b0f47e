"""Describe a network."""

import argparse

from explorer.cli import arguments as common
from solvers.graph import mean_degree

add_arguments = common.add_source


def run(arguments: argparse.Namespace) -> None:
    graph = common.load(arguments)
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
    common.report(arguments, fields, lines)
