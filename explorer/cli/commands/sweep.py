"""Run models × parameters × methods × samples into a tidy CSV file. Run it again to resume."""

import argparse
from pathlib import Path

from explorer.cli import flags, terminal
from solvers.runs.methods import METHODS
from solvers.scenario.options import OPTIONS
from solvers.support.parameters import SEED
from solvers.sweeps.plan import expand, plan
from solvers.sweeps.results import complete

_METHOD_OPTIONS = [option.name for method in METHODS.values() for option in method.options if option.name != "workers"]
"""Here `--workers` counts the processes of the sweep."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "models",
        metavar="MODEL",
        nargs="+",
        help=f"a model ({flags.model_forms()}) whose values may be ranges or lists: "
        "er:n=100000,c=1:10:0.5 or static:n=1000,c=4,lambda=2.5/3",
    )
    parser.add_argument("--methods", default="greedy,hybrid,bpd", help=f"of {', '.join(METHODS)}; default: %(default)s")
    parser.add_argument("--samples", default=1, help="networks for each point; default: %(default)s")
    parser.add_argument("--seed", default=SEED.default, help="another one gives other networks; default: %(default)s")
    parser.add_argument("--time-limit", metavar="SECONDS", help="for each run")
    parser.add_argument("--output", metavar="FILE", default="sweep.csv", help="default: %(default)s")
    flags.add_workers(parser)
    flags.add_json(parser)
    flags.add_options(parser.add_argument_group("options of single methods"), _METHOD_OPTIONS)


def run(arguments: argparse.Namespace) -> None:
    tasks = plan(
        [spec for text in arguments.models for spec in expand(text)],
        [name.strip() for name in arguments.methods.split(",")],
        flags.SAMPLES.check(arguments.samples),
        SEED.check(arguments.seed),
        {name: value for name, value in vars(arguments).items() if name in _METHOD_OPTIONS},
        OPTIONS["time_limit"].check(arguments.time_limit),
    )
    rows = complete(tasks, Path(arguments.output), flags.chosen_workers(arguments), terminal.with_bar)
    terminal.report(
        arguments, {"output": arguments.output, "rows": len(rows)}, [f"{len(rows):,} rows in {arguments.output}"]
    )
