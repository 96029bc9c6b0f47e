"""Tokens against the linear program and the clock, and checking large sets: python -m benchmarks.proofs"""

import math

import numpy as np
from scipy import sparse

import solvers
from benchmarks.common import show, table, timed
from solvers.problem.cost_units import CostUnits
from solvers.runs.run import Recording
from solvers.search.cover import remainder
from solvers.search.relaxation import Relaxation
from solvers.support.progress import silent
from solvers.variants.instance import CoverInstance
from solvers.variants.proofs import proof_for

MOST_LOOKS = 1500
CASES = [
    *((f"er:n=10000,c={degree},seed=5", {}) for degree in (2, 4, 8, 20, 50)),
    *((source, {}) for source in ("regular:n=10000,c=3", "ba:n=10000,c=6", "geometric:n=10000,c=12", "grid:side=99")),
    ("smallworld:n=10000,c=6,p=0.05", {}),
    ("lattice:n=10000,c=3.5", {"distance": 2}),
    ("directed:n=10000,c=10", {"directed": True}),
    ("regular:n=10000,c=5", {"total": True}),
    ("er:n=10000,c=6", {"costs": np.random.default_rng(1).integers(1, 10, 10_000)}),
]


def ceiling_of_the_optimum(recording, bound):
    """By a cover in shares, which no tokens can exceed. It is refined until it meets `bound`, or for a long while."""
    instance = CoverInstance.of(
        recording.graph, recording.problem, CostUnits.of(recording.graph, recording.problem.costs), silent
    )
    cover, least = remainder(instance.cover, instance.pinned), math.inf
    rows = sparse.csr_array((np.ones(len(cover.element_candidates)), cover.element_candidates, cover.element_ptr))
    costs = 1 if cover.costs is None else cover.costs
    for _, (_, shares) in zip(range(MOST_LOOKS), Relaxation(cover).converging(), strict=False):
        if (covered := (rows @ shares).min()) > 0:
            least = min(least, math.ceil((costs * shares).sum() / covered - 1e-6))
        if least <= bound:
            break
    return least


def main():
    row, worst, short = table("Network", "Tokens", "Bound", "Linear program, at most", "Seconds"), 0, 0
    for source, asked in CASES:
        recording = Recording(solvers.solve(solvers.load(source), method="greedy", **asked))
        seconds, proof = timed(lambda of=recording: proof_for(of.graph, of.problem, of.replay), 1)
        optimum = ceiling_of_the_optimum(recording, proof.bound)
        row(" ".join([source, *asked]), f"{float(proof.total):.2f}", proof.bound, optimum, f"{seconds:.2f}")
        worst, short = max(worst, seconds), short + (proof.bound < optimum)
    show("The slowest proof of 10,000 nodes", worst, "s", at_most=2)
    show("Proofs that may fall short of the linear program", short, at_most=0)
    for count in (10**4, 10**6):
        graph = solvers.load(f"er:n={count},c=5")
        seconds, run = timed(lambda graph=graph: solvers.solve(graph, method="hybrid"), 1)
        show(f"The hybrid on {count:,} nodes", seconds, "s")
        show("  checking its set", timed(lambda of=(graph, run.members): solvers.check(*of).needless, 1)[0], "s")
        show("  its tokens", timed(lambda run=run: run.proof, 1)[0], "s")
        show("  the method hubs", timed(lambda graph=graph: solvers.solve(graph, method="hubs"), 1)[0], "s")


if __name__ == "__main__":
    main()
