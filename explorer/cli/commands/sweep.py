"""Run models × parameters × methods × samples into a tidy CSV file. Run it again to resume."""

import argparse
from pathlib import Path

from explorer.cli import arguments as common
from solvers.methods import METHODS
from solvers.run import TIME_LIMIT
from solvers.support.parameters import SEED, Parameter
from solvers.sweeps.plan import Row, Task, expand, open_results, plan, run_task
from solvers.sweeps.workers import Workers

_SAMPLES = Parameter("samples", "Samples", "", 1, low=1)
_WORKERS = Parameter("workers", "Workers", "", 1, low=1, high=1024)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models",
        metavar="MODEL",
        nargs="+",
        help="a model whose values may be ranges or lists: er:n=100000,c=1:10:0.5 or static:n=1000,c=4,lambda=2.5/3",
    )
    parser.add_argument("--methods", default="greedy,hybrid,bpd", help=f"of {', '.join(METHODS)}; default: %(default)s")
    parser.add_argument("--samples", default=1, help="networks for each point; default: %(default)s")
    parser.add_argument("--seed", default=SEED.default, help="another one gives other networks; default: %(default)s")
    parser.add_argument("--time-limit", metavar="SECONDS", help="for each run")
    parser.add_argument("--output", metavar="FILE", default="sweep.csv", help="default: %(default)s")
    add_workers(parser)
    common.add_json(parser)
    common.add_method_options(parser, without="workers")


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--workers", help="local processes; default: one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")


def chosen_workers(arguments: argparse.Namespace) -> Workers:
    return Workers(None if arguments.workers is None else _WORKERS.check(arguments.workers), arguments.scheduler)


def run(arguments: argparse.Namespace) -> None:
    tasks = plan(
        [spec for text in arguments.models for spec in expand(text)],
        [name.strip() for name in arguments.methods.split(",")],
        _SAMPLES.check(arguments.samples),
        SEED.check(arguments.seed),
        common.method_options(arguments, without="workers"),
        None if arguments.time_limit is None else TIME_LIMIT.check(arguments.time_limit),
    )
    rows = complete(tasks, Path(arguments.output), chosen_workers(arguments))
    common.report(
        arguments, {"output": arguments.output, "rows": len(rows)}, [f"{len(rows):,} rows in {arguments.output}"]
    )


def complete(tasks: list[Task], path: Path, workers: Workers) -> list[Row]:
    """Run the tasks that the file lacks, and return the rows of all."""
    with open_results(path) as results:
        missing = [task for task in tasks if task.key not in results.rows]
        for _, row in common.with_bar(workers.map(run_task, missing), len(tasks), len(tasks) - len(missing)):
            results.add(row)
        return [results.rows[task.key] for task in tasks]
