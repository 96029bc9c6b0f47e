"""The replica-symmetric estimate of the minimum: for a model without n at N = ∞, otherwise from the degrees."""

import argparse
from typing import Any

from explorer.cli import flags, terminal
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.theory.bethe import propagate
from solvers.theory.replica import final_estimate, state_at


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_source_for_theory(parser)
    parser.add_argument("--x", help="also give w, f and s at this re-weighting")


def run(arguments: argparse.Namespace) -> None:
    x = None if arguments.x is None else REWEIGHTING.check(arguments.x)
    _, graph, problem, distribution = flags.load_for_theory(arguments)
    with terminal.progress_line() as progress:
        estimate = final_estimate(distribution, progress, demand=problem.demand)
        state = None if x is None else state_at(distribution, x, progress, demand=problem.demand)
        beliefs = None if x is None or graph is None else propagate(graph, x, progress, problem=problem)

    zero = estimate.zero_entropy_x
    fields: dict[str, Any] = {"minimum_density": estimate.minimum, "error": estimate.error, "zero_entropy_x": zero}
    reason = "the entropy stays positive" if zero is None else f"the entropy reaches zero at x = {zero:.2f}"
    lines = [f"minimum density  {estimate.minimum:.5f} ± {estimate.error:.5f} ({reason})"]
    if state:
        fields |= {"w": state.w, "f": state.f, "s": state.s}
        lines += [f"{name} at x = {x:<7g} {fields[name]:.5f} ± {getattr(state, f'{name}_error'):.5f}" for name in "wfs"]
    if beliefs:
        found = beliefs.state
        fields["bp"] = {"converged": beliefs.converged, "w": found.w, "f": found.f, "s": found.s}
        outcome = (
            f"w = {found.w:.5f}, f = {found.f:.5f}, s = {found.s:.5f}" if beliefs.converged else "does not converge"
        )
        lines.append(f"BP on it         {outcome}")
    terminal.report(arguments, fields, lines)
