"""Find a small dominating set."""

import argparse

from explorer.cli import flags, output_flags, terminal
from explorer.exports.kinds import EXPORTS
from explorer.story.sentences import estimated_minimum
from solvers.graph import Graph
from solvers.networks.sources import model_in
from solvers.problem import Pins
from solvers.run import record_interruptibly, verdict
from solvers.theory.replica import ROUGH, Estimate, final_estimate

_LISTED_MEMBERS = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser)
    flags.add_method(parser)
    parser.add_argument(
        "--time-limit", metavar="SECONDS", help="default: 10 for best, 60 for exact, and none otherwise"
    )
    for flag, meaning in (("--occupy", "must be in the set"), ("--forbid", "must not be")):
        parser.add_argument(flag, metavar="NAMES", action="append", default=[], help=f"nodes that {meaning}, as a,b,c")
    output_flags.add_output(parser, default_level=0)


def run(arguments: argparse.Namespace) -> None:
    planned = output_flags.planned_outputs(arguments)
    graph, options = flags.load(arguments), flags.method_options(arguments)
    if arguments.source == "-" and not (planned or arguments.json) and graph.notes[0].startswith("Read as PACE"):
        arguments.output, planned = ["-"], [("-", EXPORTS["pace"])]  # as a PACE solver does
    pins = Pins.named(graph, _names(graph, arguments.occupy), _names(graph, arguments.forbid))
    with terminal.progress_line() as progress:
        recording = record_interruptibly(
            graph, arguments.method, arguments.seed, options, progress, time_limit=arguments.time_limit, pins=pins
        )
    output_flags.write_outputs(arguments, planned, graph, recording)
    result = recording.run
    if "-" in arguments.output:
        terminal.note(f"Set size: {verdict(result)}.")
        return
    estimate = None if pins or result.optimal or not result.dominating else _estimate(arguments.source)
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
        "estimated_minimum": estimate and estimate.minimum * graph.node_count,
    }
    more = f", and {result.size - _LISTED_MEMBERS:,} more (see --json)" if result.size > _LISTED_MEMBERS else ""
    lines = [
        f"size         {verdict(result)}",
        f"lower bound  {result.lower_bound:,}",
        *([f"estimate     {estimated_minimum(estimate, graph.node_count)}"] if estimate else []),
        f"core         {result.core:,} of {graph.node_count:,} nodes",
        f"method       {result.method}, seed {result.seed}, {result.seconds:.3g} s",
        f"members      {', '.join(members[:_LISTED_MEMBERS])}{more}",
    ]
    terminal.report(arguments, fields, lines)


def _estimate(source: str) -> Estimate | None:
    spec = model_in(source)
    if spec is None or spec.model.beyond_theory:
        return None
    with terminal.progress_line() as progress:
        return final_estimate(spec.degree_distribution(), progress, ROUGH)


def _names(graph: Graph, given: list[str]) -> list[str]:
    """Split at commas, unless the whole text is a node's name."""
    known = set(map(str, graph.names)) if any("," in text for text in given) else set()
    return [name for text in given for name in ([text] if text in known else map(str.strip, text.split(",")))]
