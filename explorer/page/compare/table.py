"""Every method on the network and the problem on show."""

import csv
import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from html import escape

from explorer.exports.images import with_sizes
from explorer.session.request import Request
from explorer.session.result import Result
from explorer.session.solving import solved
from explorer.story.problem_sentence import MOST_NAMES, whole_problem
from solvers.errors import InputError
from solvers.runs.methods import METHODS, methods_for
from solvers.runs.run import Run, verdict
from solvers.scenario.options import PINS
from solvers.support.progress import Progress
from solvers.support.wording import amount, counted, duration

_SEARCH_SECONDS, _MOST_FOR_PYTHON = 3.0, 200_000
"""Past so many nodes and links, methods that are written in plain Python run only when they are chosen."""


def requests_for(result: Result) -> dict[str, Request]:
    """All share the seed. Their other settings are the usual ones, since those on the page are for one method."""
    asked, variants = result.request.asked, result.request.variants
    has_pins, common = bool(asked.only(*PINS).options), asked.problem.changed(seed=asked["seed"])
    able = (name for name in methods_for(variants) if not has_pins or METHODS[name].takes_pins(variants))
    is_large = result.graph.node_count + result.graph.link_count > _MOST_FOR_PYTHON
    able = (name for name in able if not (is_large and METHODS[name].is_judged))
    requests = {name: Request(common.changed(method=name, time_limit=_SEARCH_SECONDS)) for name in able}
    return requests | ({asked.method: Request(asked)} if asked["members"] is not None else {})


def solve_all(
    result: Result, is_fresh: bool, progress: Progress, send: Callable[[tuple[str, Run | str]], None]
) -> None:
    """A function of somebody's own that fails is told in its row, and the others go on."""
    for name, request in requests_for(result).items():
        try:
            send((name, solved(request, result.graph, progress, is_fresh=is_fresh)[0].run))
        except InputError as error:
            if not METHODS[name].is_judged:
                raise
            send((name, str(error)))


@dataclass(frozen=True, eq=False)
class Table:
    """The runs that have finished so far on the network of `result`, by the names of their methods."""

    result: Result
    runs: Mapping[str, Run]
    failures: Mapping[str, str] = field(default_factory=dict)

    def with_outcome(self, name: str, outcome: Run | str) -> "Table":
        if isinstance(outcome, str):
            return replace(self, failures={**self.failures, name: outcome})
        return replace(self, runs={**self.runs, name: outcome})

    @property
    def seed(self) -> int:
        return int(self.result.request.scenario["seed"])

    @property
    def warning(self) -> str:
        """Empty once every method has finished."""
        missing = ", ".join(METHODS[name].title for name in requests_for(self.result) if name not in self.runs)
        return missing and f"Not finished, and so without numbers in the table: {missing}."

    def _with_best_bound(self) -> dict[str, Run]:
        """Under a budget, each run's lower bound is for what it observes itself, so only the upper one is shared."""
        if uppers := [run.upper_bound for run in self.runs.values() if run.upper_bound is not None]:
            return {name: replace(run, upper_bound=min(uppers)) for name, run in self.runs.items()}
        bound = max((run.lower_bound for run in self.runs.values()), default=0)
        return {name: replace(run, lower_bound=bound) for name, run in self.runs.items()}

    def as_html(self) -> str:
        runs, asked = self._with_best_bound(), self.result.request.asked
        cheapest = min((run.cost for run in runs.values() if run.valid), default=None)
        whole, partial_rows, has_budget = [], [], asked["budget"] is not None
        for name in requests_for(self.result):
            run, title = runs.get(name), METHODS[name].title
            if name in self.failures or (run and not run.valid and METHODS[name].is_judged):
                worth = verdict(run) if run else self.failures[name]
                partial_rows.append(_row([title, "–", "–", "–", worth], "help"))
            elif run is None:
                whole.append(_row([title, "…", "…", "…", ""]))
            elif run.upper_bound is not None:
                worth = verdict(run).partition(", ")[2]
                whole.append(_row([title, amount(run.cost), amount(run.upper_bound), duration(run.seconds), worth]))
            elif run.dominating:
                hedge = "" if cheapest == run.lower_bound else "at most "
                gap = f"{hedge}{amount(run.cost - run.lower_bound)} above the minimum"
                cells = [title, amount(run.cost), amount(run.lower_bound), duration(run.seconds)]
                whole.append(_row([*cells, "proved minimum" if run.optimal else gap], "best" * (run.cost == cheapest)))
            else:
                worth = f"no whole set: stops after {run.size:,}, with a core of {counted(run.core, 'node')} unobserved"
                partial_rows.append(_row([title, "–", "–", duration(run.seconds), worth], "help"))
        size, bound = "Size" if asked["costs"] is None else "Cost", "upper" if has_budget else "lower"
        header = f"<tr><th>Method</th><th>{size}</th><th>Best {bound} bound</th><th>Time</th><th>What it is</th></tr>"
        return f'<table class="methods">{header}{"".join(whole + partial_rows)}</table>'

    def as_csv(self) -> bytes:
        result, runs = self.result, self._with_best_bound()
        network, problem = with_sizes(result.request.network.title, result.graph), result.recording.problem
        about = f"The plain problem, with no pins, on {network}."
        if problem.variants or problem.pins:
            about = f"On {network}. {whole_problem(result.graph, problem, MOST_NAMES)}"
        more = ("cost", "observed", "observed_weight", "upper_bound") if problem.variants else ()
        writer = csv.writer(text := io.StringIO())
        titles = ["method", "size", "lower_bound", "dominating", "optimal", "seconds", "partial_size"]
        writer.writerow([*titles, "own_lower_bound", "seed", "finished", "problem", *more])
        for name in requests_for(result):
            if (run := runs.get(name)) is None:
                writer.writerow([name, *[""] * len(titles), self.seed, False, about, *[""] * len(more)])
                continue
            size, partial_size = (run.size, "") if run.valid else ("", run.size)
            cells = [name, size, run.lower_bound, run.dominating, run.optimal, run.seconds, partial_size]
            further = (getattr(run, each) for each in more)
            writer.writerow([*cells, self.runs[name].lower_bound, self.seed, True, about, *further])
        return text.getvalue().encode()


def _row(cells: list[str], classes: str = "") -> str:
    return f'<tr class="{classes}"><td>{"</td><td>".join(map(escape, cells))}</td></tr>'
