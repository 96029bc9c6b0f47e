"""Find a small dominating set."""

import argparse

from explorer.commands import common, output
from solvers.run import record, verdict

_LISTED_MEMBERS = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_source(parser)
    common.add_method(parser)
    parser.add_argument("--time-limit", metavar="SECONDS", help="after this long, bpd finishes greedily")
    output.add_output(parser, default_level=0)


def run(arguments: argparse.Namespace) -> None:
    planned = output.planned_outputs(arguments)
    graph, options = common.load(arguments), common.method_options(arguments)
    with common.progress_line() as progress:
        recording = record(graph, arguments.method, arguments.seed, options, progress, time_limit=arguments.time_limit)
    output.write_outputs(arguments, planned, graph, recording)
    result = recording.run
    if "-" in arguments.output:
        common.note(f"Set size: {verdict(result)}.")
        return
    members = [str(name) for name in result.members]
    fields = {
        "method": result.method,
        "seed": result.seed,
        "size": result.size,
        "dominating": result.dominating,
        "core": result.core,
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        "seconds": result.seconds,
        "members": members,
    }
    more = f", and {result.size - _LISTED_MEMBERS:,} more (see --json)" if result.size > _LISTED_MEMBERS else ""
    lines = [
        f"size         {verdict(result)}",
        f"lower bound  {result.lower_bound:,}",
        f"core         {result.core:,} of {graph.node_count:,} nodes",
        f"method       {result.method}, seed {result.seed}, {result.seconds:.3g} s",
        f"members      {', '.join(members[:_LISTED_MEMBERS])}{more}",
    ]
    common.report(arguments, fields, lines)
