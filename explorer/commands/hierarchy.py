"""Coarse-grain a network, level by level, until no link is left."""

import argparse

from explorer.commands import common
from solvers.hierarchy import build_hierarchy


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_source(parser)
    common.add_method(parser)


def run(arguments: argparse.Namespace) -> None:
    graph, options = common.load(arguments), common.method_options(arguments)
    with common.progress_line() as progress:
        hierarchy = build_hierarchy(graph, arguments.method, arguments.seed, options, progress)
    for text in hierarchy.notes:
        common.note(text)
    levels = [{"nodes": level.graph.node_count, "links": level.graph.link_count} for level in hierarchy.levels]
    lines = [f"{index:>5} {level['nodes']:>12,} {level['links']:>12,}" for index, level in enumerate(levels)]
    header = f"level {'nodes':>12} {'links':>12}"
    common.report(arguments, {"levels": levels, "notes": hierarchy.notes}, [header, *lines])
