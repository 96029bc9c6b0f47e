"""Speed of the theory and of sweeps: python -m benchmarks.theory"""

import tempfile
import time

import numpy as np

from benchmarks.common import process, show, timed
from solvers.networks.models import ModelSpec
from solvers.theory.ensembles import percolation_curve
from solvers.theory.replica import estimates


def main():
    for source, end, limit in (("er:c=1", 6, 50), ("static:c=1,lambda=3", 10, 300)):
        spec, values = ModelSpec.parse(source), np.linspace(0, end, 200)
        seconds, _ = timed(lambda spec=spec, values=values: percolation_curve(spec, values))
        show(f"200-point theory curve, {spec.model.title}", 1000 * seconds, "ms", at_most=limit)

    next(estimates(ModelSpec.parse("er:c=1").degree_distribution()))
    started = time.perf_counter()
    *_, estimate = estimates(ModelSpec.parse("er:c=10").degree_distribution())
    show("Population dynamics to its end, ER c = 10", time.perf_counter() - started, "s", at_most=15)
    show("  distance of w0 from 0.120", abs(estimate.minimum - 0.12), at_most=0.001)

    with tempfile.TemporaryDirectory() as folder:
        sweep = ("-m", "explorer", "sweep", "er:n=50000,c=10", "--samples", 20)
        one, two = (process(*sweep, "--workers", count, "--output", f"{folder}/{count}.csv")[0] for count in (1, 2))
    show("Sweep of 60 runs on one core", one, "s")
    show("  speed-up on two", one / two, "times", at_least=1.7)


if __name__ == "__main__":
    main()
