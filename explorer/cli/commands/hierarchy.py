"""Coarse-grain a network, level by level, until no link is left."""

import argparse

from explorer.cli import flags, output_flags, terminal
from solvers.problem.definition import Problem
from solvers.runs.methods import METHODS
from solvers.runs.run import record_scenario
from solvers.scenario.options import Solving, names_in


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser)
    parser.add_argument(
        "--method",
        choices=[name for name, each in METHODS.items() if not each.is_judged],
        default="bpd",
        help="default: %(default)s",
    )
    flags.add_options(parser, (name for name in names_in(Solving) if name not in ("method", "time_limit", "members")))
    output_flags.add_output(parser, default_level=1)


def run(arguments: argparse.Namespace) -> None:
    planned, scenario = output_flags.planned_outputs(arguments), flags.scenario_of(arguments)
    output_flags.check_fit(planned, graph := flags.load(arguments, scenario, "the hierarchy"))
    with terminal.progress_line() as progress:
        recording = record_scenario(scenario, graph, Problem(), progress)
        hierarchy = output_flags.write_outputs(arguments, planned, scenario, recording).hierarchy
    for text in hierarchy.notes:
        terminal.note(text)
    levels = [{"nodes": level.graph.node_count, "links": level.graph.link_count} for level in hierarchy.levels]
    lines = [f"{index:>5} {level['nodes']:>12,} {level['links']:>12,}" for index, level in enumerate(levels)]
    header = f"level {'nodes':>12} {'links':>12}"
    if "-" not in arguments.output:
        terminal.report(arguments, {"levels": levels, "notes": hierarchy.notes}, [header, *lines])
