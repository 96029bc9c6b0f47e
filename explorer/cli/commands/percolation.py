"""Predict what leaf removal does: for a model without n at N = ∞, and otherwise from the network's degrees."""

import argparse

from explorer.cli import flags, terminal
from solvers.algorithms.leaf_removal import measure_core
from solvers.problem.definition import ALL
from solvers.theory.ensembles import ensemble_threshold
from solvers.theory.percolation import predict

add_arguments = flags.add_source_for_theory


def run(arguments: argparse.Namespace) -> None:
    spec, graph, problem, degrees = flags.load_for_theory(arguments)
    prediction = predict(degrees, graph.node_count if graph else None, problem.demand)
    measured = (
        dict(zip(("measured_core", "measured_occupied"), measure_core(graph, problem), strict=True)) if graph else {}
    )
    if not spec:
        terminal.note("The theory assumes no degree correlations and no short loops; real networks have both.")
    threshold = ensemble_threshold(spec, problem.demand) if spec else None
    occupied = "not known" if prediction.occupied is None else f"{prediction.occupied:.6f}"
    lines = [f"core       {prediction.core:.6f}", f"occupied   {occupied}"]
    for row, value in enumerate(measured.values()):
        lines[row] += f" in theory, {value:.6f} measured"
    lines.append("threshold  none" if threshold is None else f"threshold  c = {threshold:.5g}")
    ordinary = ensemble_threshold(spec, ALL) if spec and not spec.model.has_arcs else None
    if ordinary and problem.demand != ALL:
        lines[-1] += f" (ordinary leaf removal: {ordinary:.5g})"
    fields = {
        "core": prediction.core,
        "occupied": prediction.occupied,
        "threshold": threshold,
        "ordinary_threshold": ordinary,
        **measured,
    }
    terminal.report(arguments, fields, lines)
