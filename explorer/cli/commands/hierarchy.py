"""Coarse-grain a network, level by level, until no link is left."""

import argparse

from explorer.cli import flags, output_flags, terminal
from solvers.runs.run import record


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser)
    flags.add_method(parser, default="bpd")
    output_flags.add_output(parser, default_level=1)


def run(arguments: argparse.Namespace) -> None:
    planned, graph = output_flags.planned_outputs(arguments), flags.load(arguments)
    output_flags.check_fit(planned, graph)
    with terminal.progress_line() as progress:
        recording = record(graph, arguments.method, arguments.seed, flags.method_options(arguments), progress)
        hierarchy = output_flags.write_outputs(arguments, planned, graph, recording).hierarchy
    for text in hierarchy.notes:
        terminal.note(text)
    levels = [{"nodes": level.graph.node_count, "links": level.graph.link_count} for level in hierarchy.levels]
    lines = [f"{index:>5} {level['nodes']:>12,} {level['links']:>12,}" for index, level in enumerate(levels)]
    header = f"level {'nodes':>12} {'links':>12}"
    if "-" not in arguments.output:
        terminal.report(arguments, {"levels": levels, "notes": hierarchy.notes}, [header, *lines])
