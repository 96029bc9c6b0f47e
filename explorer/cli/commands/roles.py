"""Say which nodes are in every minimum set (critical), in some (intermittent), or in none (redundant)."""

import argparse

import numpy as np

from explorer.cli import flags, output_flags, terminal
from solvers.analysis.node_roles import (
    ROLE_ORDER,
    USUAL_TIME_LIMIT,
    Roles,
    about_lone_nodes,
    role_title,
    roles_interruptibly,
)
from solvers.graph import labels_of
from solvers.runs.run import record_interruptibly
from solvers.scenario.options import Asking, Listing

_LISTED_NAMES = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser, Asking, Listing)
    parser.set_defaults(takes_problem=True)
    text = f"what is not proved by then is undecided; default: {USUAL_TIME_LIMIT:g}"
    parser.add_argument("--time-limit", metavar="SECONDS", help=text)
    output_flags.add_output(parser, default_level=0)


def run(arguments: argparse.Namespace) -> None:
    planned = output_flags.planned_outputs(arguments)
    scenario = flags.scenario_of(arguments).problem.changed(method="exact", time_limit=arguments.time_limit)
    output_flags.check_fit(planned, graph := flags.load(arguments, scenario))
    scenario, problem = flags.with_problem(arguments, scenario, graph)
    with terminal.progress_line() as progress:
        found = roles_interruptibly(graph, problem, scenario["time_limit"], progress)
        recording = record_interruptibly(scenario, graph, problem, progress) if planned else None
    if recording:
        output_flags.write_outputs(arguments, planned, scenario, recording, found)
    if "-" in arguments.output:
        return
    fields = {role: [str(name) for name in names] for role, names in vars(Roles.of(graph, found)).items()}
    width = len(f"{graph.node_count:,}")
    lines = []
    for role in ROLE_ORDER:
        nodes = np.flatnonzero(found == role)
        names = ", ".join(labels_of(graph, nodes[:_LISTED_NAMES])) + ", … (see --json)" * (len(nodes) > _LISTED_NAMES)
        lines.append(f"{role_title(role.name.lower()):<24} {len(nodes):>{width},}  {names}".rstrip())
    lines += filter(None, [about_lone_nodes(graph, found)])
    terminal.report(arguments, fields, lines)
