"""Find a small dominating set."""

import argparse

from explorer.cli import flags, output_flags, terminal
from explorer.exports.kinds import EXPORTS
from explorer.story.problem_sentence import full_verdict
from explorer.story.sentences import estimated_minimum
from solvers.runs.run import record_interruptibly
from solvers.scenario.options import Asking, Listing, Solving
from solvers.support.wording import amount
from solvers.sweeps.findings import ensemble_for
from solvers.theory.ensembles import Ensemble
from solvers.theory.replica import ROUGH, Estimate, final_estimate


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source(parser, Asking, Listing, Solving)
    parser.set_defaults(takes_problem=True)
    flags.add_methods_from(parser)
    output_flags.add_proof(parser)
    output_flags.add_output(parser, default_level=0)


def run(arguments: argparse.Namespace) -> None:
    planned = output_flags.planned_outputs(arguments)
    graph = flags.load(arguments, scenario := flags.scenario_of(arguments))
    if arguments.source == "-" and not (planned or arguments.json) and graph.notes[0].startswith("Read as PACE"):
        arguments.output, planned = ["-"], [("-", EXPORTS["pace"])]  # as a PACE solver does
    output_flags.check_fit(planned, graph)
    scenario, problem = flags.with_problem(arguments, scenario, graph)
    with terminal.progress_line() as progress:
        recording = output_flags.proved(arguments, record_interruptibly(scenario, graph, problem, progress), progress)
    output_flags.write_outputs(arguments, planned, scenario, recording)
    result = recording.run
    if "-" in arguments.output:
        terminal.note(f"Set size: {full_verdict(recording)}.")
        return
    estimate = _estimate(ensemble_for(scenario)) if result.dominating and not result.optimal else None
    estimated, about_estimate = estimated_minimum(estimate, recording) if estimate else (None, "")
    members = [str(name) for name in result.members]
    buses = [str(name) for name in result.zero_injection or ()]
    fields = {
        "method": result.method,
        "seed": result.seed,
        "size": result.size,
        "cost": result.cost,
        "observed": result.observed,
        **({} if result.observed_weight is None else {"observed_weight": result.observed_weight}),
        **({} if result.upper_bound is None else {"upper_bound": result.upper_bound}),
        **({} if result.rule is None else {"rule": result.rule, "zero_injection": buses}),
        "dominating": result.dominating,
        "core": result.core,
        "lower_bound": result.lower_bound,
        "optimal": result.optimal,
        "seconds": result.seconds,
        "members": members,
        "estimated_minimum": estimated,
    }
    rows = {"size": full_verdict(recording)}
    if result.upper_bound is None:
        rows["lower bound"] = amount(result.lower_bound)
    else:
        rows["upper bound"] = amount(result.upper_bound)
    if estimate:
        rows["estimate"] = about_estimate
    if problem.is_for_the_board:
        rows["core"] = f"{result.core:,} of {graph.node_count:,} nodes"
        rows["core"] += ", without the pins" * bool(problem.pins and recording.method.complete)
    rows["method"] = f"{result.method}, seed {result.seed}, {result.seconds:.3g} s"
    rows["members"] = terminal.listed(members)
    if result.rule:
        rows["rule"], rows["at buses"] = result.rule, terminal.listed(buses) or "none"
    proof_fields, proof_rows = output_flags.about_proof(arguments, recording)
    fields |= {"valid": result.valid} if recording.method.is_judged else {}
    terminal.report(
        arguments, fields | proof_fields, [f"{title:<13}{text}" for title, text in (rows | proof_rows).items()]
    )


def _estimate(ensemble: Ensemble | None) -> Estimate | None:
    if ensemble is None or ensemble.spec.model.beyond_theory:
        return None
    with terminal.progress_line() as progress:
        return final_estimate(ensemble.spec.degree_distribution(), progress, ROUGH, ensemble.demand)
