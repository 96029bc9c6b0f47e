"""Coarse-grain a network, level by level, until no link is left."""

import argparse

from explorer.cli import arguments as common
from explorer.cli import output_flags as output
from solvers.run import record


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_source(parser)
    common.add_method(parser, default="bpd")
    output.add_output(parser, default_level=1)


def run(arguments: argparse.Namespace) -> None:
    planned, graph = output.planned_outputs(arguments), common.load(arguments)
    with common.progress_line() as progress:
        recording = record(graph, arguments.method, arguments.seed, common.method_options(arguments), progress)
        hierarchy = output.write_outputs(arguments, planned, graph, recording).hierarchy
    for text in hierarchy.notes:
        common.note(text)
    levels = [{"nodes": level.graph.node_count, "links": level.graph.link_count} for level in hierarchy.levels]
    lines = [f"{index:>5} {level['nodes']:>12,} {level['links']:>12,}" for index, level in enumerate(levels)]
    header = f"level {'nodes':>12} {'links':>12}"
    if "-" not in arguments.output:
        common.report(arguments, {"levels": levels, "notes": hierarchy.notes}, [header, *lines])
