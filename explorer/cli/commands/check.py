"""Check a set of your own. The exit status is 0 if it is a solution, and 1 if it is not."""

import argparse

from explorer.cli import flags, output_flags, terminal
from explorer.story.problem_sentence import full_verdict
from solvers.runs.methods import METHODS
from solvers.runs.run import record_scenario
from solvers.scenario.options import Asking, Listing
from solvers.support.wording import amount


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser, Asking, Listing)
    parser.add_argument("members", metavar="SET", help="a file, which may be a PACE solution, or names with commas")
    parser.set_defaults(takes_problem=True)
    text = f"for the search that bounds the minimum; default: {METHODS['check'].time_limit:g}"
    parser.add_argument("--time-limit", metavar="SECONDS", help=text)
    output_flags.add_proof(parser)
    output_flags.add_output(parser, default_level=0)


def run(arguments: argparse.Namespace) -> int:
    planned, scenario = output_flags.planned_outputs(arguments), flags.scenario_of(arguments)
    scenario = scenario.problem.changed(method="check", time_limit=arguments.time_limit, seed=scenario["seed"])
    output_flags.check_fit(planned, graph := flags.load(arguments, scenario))
    scenario, problem = flags.with_problem(arguments, scenario, graph)
    with terminal.progress_line() as progress:
        recording = output_flags.proved(arguments, record_scenario(scenario, graph, problem, progress), progress)
    output_flags.write_outputs(arguments, planned, scenario, recording)
    result = recording.run
    unobserved, needless = ([str(name) for name in names] for names in (result.unobserved, result.needless))
    fields = {"valid": result.valid, "size": result.size, "cost": result.cost}
    lists = {"unobserved": unobserved, "needless": needless}
    bounds = {"lower_bound": result.lower_bound} | (
        {} if result.upper_bound is None else {"upper_bound": result.upper_bound}
    )
    rows = {"solution": "yes" if result.valid else "no", "size": full_verdict(recording)}
    rows |= {title: terminal.listed(names) or "none" for title, names in lists.items()}
    title, bound = [*bounds.items()][-1]
    rows[title.replace("_", " ")] = amount(bound)
    proof_fields, proof_rows = output_flags.about_proof(arguments, recording)
    if "-" not in arguments.output:
        lines = [f"{title:<13}{text}" for title, text in (rows | proof_rows).items()]
        terminal.report(arguments, {**fields, **lists, **bounds, "optimal": result.optimal, **proof_fields}, lines)
    return int(not result.valid)
