"""Whether a proof comes under twice the time that it takes: python -m benchmarks.exact [idle] [busy] [open]

With `busy`, another process runs on the same core throughout.
"""

import subprocess
import sys

import psutil

import solvers
from benchmarks.common import data_folder, show, table

LONG_LIMIT, LEAST_LIMIT = 60, 0.5
MODELS = (
    "lattice:n=2500,c=3", "lattice:n=3600,c=2.9,seed=11", "lattice:n=900,c=3.1,seed=12",
    "geometric:n=3000,c=8.5,seed=13", "geometric:n=1200,c=10,seed=14",
    "smallworld:n=500,c=4,p=0.1,seed=15", "smallworld:n=1500,c=3,p=0.1,seed=16",
)  # fmt: skip
OPEN = ("geometric:n=5000,c=9", "smallworld:n=1000,c=4,p=0.1")


def outcome(run):
    return f"{run.size:,}, proved in {run.seconds:.1f} s" if run.optimal else f"{run.size:,}, bound {run.lower_bound:,}"


def idle(sources=None):
    row, held = table("network", f"limit of {LONG_LIMIT} s", "limit of twice that time"), []
    for source in sources or (*MODELS, *sorted((data_folder() / "pace").glob("exact_*.gr"))):
        graph = solvers.load(source)
        long = solvers.solve(graph, method="exact", time_limit=LONG_LIMIT)
        short = long.optimal and solvers.solve(graph, method="exact", time_limit=max(2 * long.seconds, LEAST_LIMIT))
        row(getattr(source, "stem", source), outcome(long), outcome(short) if short else "")
        held += [short.optimal] if short else []
    show(f"Of {len(held)} proofs, those that came again", sum(held), at_least=len(held))


def busy():
    psutil.Process().cpu_affinity(psutil.Process().cpu_affinity()[-1:])
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as rival:
        try:
            idle((*MODELS, *(data_folder() / "pace" / f"exact_0{number}.gr" for number in (19, 27, 43))))
        finally:
            rival.kill()


def still_open():
    for source in OPEN:
        print(source, outcome(solvers.solve(solvers.load(source), method="exact", time_limit=300)), flush=True)


if __name__ == "__main__":
    solvers.solve(solvers.load("er:n=300,c=6"), method="exact", time_limit=2)  # loads the kernels
    for part in sys.argv[1:] or ("idle", "busy", "open"):
        {"idle": idle, "busy": busy, "open": still_open}[part]()
