"""Compare's table: every method on this network, each judged by the best bound that any of them proved."""

import csv
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from explorer.exports.images import with_sizes
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from solvers.runs.methods import METHODS
from solvers.runs.run import Run
from solvers.support.progress import Progress
from solvers.support.wording import counted, duration

_SECONDS = 3.0
"""For the methods that search until they are stopped."""
_HEADER = "<tr><th>Method</th><th>Size</th><th>Best lower bound</th><th>Time</th><th>What it is</th></tr>"


@dataclass(frozen=True, eq=False)
class Table:
    """The runs that have finished so far on the network of `result`, by the names of their methods."""

    result: Result
    runs: Mapping[str, Run]

    def with_run(self, run: Run) -> "Table":
        return replace(self, runs={**self.runs, run.method: run})

    @property
    def seed(self) -> int:
        return self.result.request.seed

    @property
    def warning(self) -> str:
        """Empty once every method has finished."""
        missing = ", ".join(method.title for name, method in METHODS.items() if name not in self.runs)
        return missing and f"Not finished, and so without numbers in the table: {missing}."

    def _with_best_bound(self) -> dict[str, Run]:
        bound = max((run.lower_bound for run in self.runs.values()), default=0)
        return {name: replace(run, lower_bound=bound) for name, run in self.runs.items()}

    def as_html(self) -> str:
        runs = self._with_best_bound()
        smallest = min((run.size for run in runs.values() if run.dominating), default=None)
        whole, partial_rows = [], []
        for name, method in METHODS.items():
            run = runs.get(name)
            if run is None:
                whole.append(_row([method.title, "…", "…", "…", ""]))
            elif run.dominating:
                hedge = "" if smallest == run.lower_bound else "at most "
                worth = "proved minimum" if run.optimal else f"{hedge}{run.size - run.lower_bound:,} above the minimum"
                cells = [method.title, f"{run.size:,}", f"{run.lower_bound:,}", duration(run.seconds), worth]
                whole.append(_row(cells, "best" if run.size == smallest else ""))
            else:
                worth = f"no whole set: stops after {run.size:,}, with a core of {counted(run.core, 'node')} unobserved"
                partial_rows.append(_row([method.title, "–", "–", duration(run.seconds), worth], "help"))
        return f"<table>{_HEADER}{''.join(whole + partial_rows)}</table>"

    def as_csv(self) -> bytes:
        network = with_sizes(self.result.request.network.title, self.result.graph)
        text, problem = io.StringIO(), f"The plain problem, with no pins, on {network}."
        writer = csv.writer(text)
        titles = ["method", "size", "lower_bound", "dominating", "optimal", "seconds", "partial_size"]
        writer.writerow([*titles, "own_lower_bound", "seed", "finished", "problem"])
        runs = self._with_best_bound()
        for name in METHODS:
            if (run := runs.get(name)) is None:
                writer.writerow([name, *[""] * len(titles), self.seed, False, problem])
                continue
            size, partial_size = (run.size, "") if run.dominating else ("", run.size)
            cells = [name, size, run.lower_bound, run.dominating, run.optimal, run.seconds, partial_size]
            writer.writerow([*cells, self.runs[name].lower_bound, self.seed, True, problem])
        return text.getvalue().encode()


def _row(cells: list[str], classes: str = "") -> str:
    return f'<tr class="{classes}"><td>{"</td><td>".join(cells)}</td></tr>'


def solve_all(result: Result, is_fresh: bool, progress: Progress, send: Callable[[Run], None]) -> None:
    """All share the seed. Their other settings are the usual ones, since those on the page are for one method."""
    for name in METHODS:
        request = Request(result.request.network, name, seed=result.request.seed, time_limit=_SECONDS, is_plain=True)
        send(solved(request, result.graph, progress, is_fresh=is_fresh)[0].run)
