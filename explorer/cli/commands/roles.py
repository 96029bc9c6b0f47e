"""Say which nodes are in every minimum set (critical), in some (intermittent), or in none (redundant)."""

import argparse

from explorer.cli import flags, output_flags, problem_flags, terminal
from solvers.analysis.node_roles import USUAL_TIME_LIMIT, Roles, role_title, roles_interruptibly
from solvers.runs.run import record_interruptibly

_LISTED_NAMES = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser)
    parser.add_argument(
        "--time-limit",
        metavar="SECONDS",
        help=f"what is not proved by then is undecided; default: {USUAL_TIME_LIMIT:g}",
    )
    problem_flags.add_problem(
        parser, "All combine freely, but there are no roles for --budget, --connected and --zero-injection."
    )
    output_flags.add_output(parser, default_level=0)


def run(arguments: argparse.Namespace) -> None:
    planned, graph = output_flags.planned_outputs(arguments), flags.load(arguments, is_plain=False)
    output_flags.check_fit(planned, graph)
    problem = problem_flags.problem_of(arguments, graph)
    with terminal.progress_line() as progress:
        found = roles_interruptibly(graph, problem, arguments.time_limit, progress)
        if planned:
            recording = record_interruptibly(
                graph, "exact", 1, {}, progress, time_limit=arguments.time_limit, problem=problem
            )
    if planned:
        output_flags.write_outputs(arguments, planned, graph, recording, found)
    if "-" in arguments.output:
        return
    fields = {role: [str(name) for name in names] for role, names in vars(Roles.of(graph, found)).items()}
    width = len(f"{graph.node_count:,}")
    lines = [
        f"{role_title(role):<24} {len(names):>{width},}  {', '.join(names[:_LISTED_NAMES])}".rstrip()
        + (", … (see --json)" if len(names) > _LISTED_NAMES else "")
        for role, names in fields.items()
    ]
    terminal.report(arguments, fields, lines)
