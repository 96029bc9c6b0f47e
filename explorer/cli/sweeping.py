"""Running a sweep into its file, for `domset sweep` and for the paper's figures."""

from pathlib import Path

from explorer.charts.sweeps import cost_in_words
from explorer.cli.terminal import note, with_bar
from solvers.graph import Graph
from solvers.runs.methods import METHODS
from solvers.scenario.scenario import Scenario
from solvers.sweeps.findings import Findings
from solvers.sweeps.plan import gain_from_threads, usual_seconds
from solvers.sweeps.results import Finished, complete
from solvers.sweeps.rows import Runner
from solvers.sweeps.workers import Workers

_BRIEF_SECONDS = 15
"""On one core. Threads wait for each other between the kernels, which in longer work costs more than processes do."""


def completed(
    findings: Findings,
    path: Path,
    workers: Workers,
    known: tuple[Scenario, Graph] | None = None,
    *,
    is_timed: bool = False,
) -> Findings:
    """`known` is a network that has been read. Runs that are timed do not share a process."""

    def run(saved: Findings) -> Finished:
        tasks = saved.missing
        seconds = usual_seconds(tasks, known[1].node_count + known[1].link_count if known else 0)
        is_brief = seconds < _BRIEF_SECONDS and not (is_timed or workers.scheduler)
        chosen = Workers(1) if is_brief and not gain_from_threads(tasks, seconds) else workers
        # A method from a file runs in processes of its own, and no other process of ours would know it.
        is_brief |= any(METHODS[task.common.method].origin for task in tasks)
        if tasks:
            cores = 1 if workers.scheduler else min(chosen.cores, len(tasks))
            note(f"To do: {cost_in_words(tasks, seconds / cores)}{' on one core' * bool(workers.scheduler)}.")
        finished = chosen.map(Runner(known), tasks, is_brief=is_brief)
        return with_bar(finished, len(saved.tasks), len(saved.tasks) - len(tasks))

    return complete(findings, path, run)
