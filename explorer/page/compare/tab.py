"""The Compare tab: a sweep of any knob, beside every method on the network on show."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import panel as pn

from explorer.charts.chart import Chart
from explorer.charts.sweeps import (
    against_the_copies,
    cost_in_words,
    heading_of,
    left_off_the_log_axes,
    sweep_chart,
    wanted_minima,
)
from explorer.exports.commands import ROWS_FILE, SCENARIO_FILE, needs_scenario_file, sweep_command
from explorer.exports.offers import NOTHING_YET, File, Offer, chart_files
from explorer.page.compare.plans import QUESTIONS, Plan, Question, fitting, plan_for
from explorer.page.compare.sentence import Sentence
from explorer.page.compare.table import Table, requests_for, solve_all
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.chart import ChartPane
from explorer.page.components.fields import Field
from explorer.page.components.layout import box, markup, paragraph, reveal, row
from explorer.page.tab import Tab
from explorer.session.address import read_address
from explorer.session.reach_scale import valid_values
from explorer.session.result import Result
from explorer.session.sweep_settings import SweepSettings
from explorer.session.sweeping import run_missing, threads_and_seconds, with_known_rows
from explorer.session.theory_lines import rough_estimate
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import with_labels
from solvers.networks.models import ModelSpec
from solvers.problem.definition import ALL
from solvers.runs.methods import METHODS
from solvers.runs.run import Run
from solvers.scenario.packing import as_file
from solvers.scenario.sources import PythonObject
from solvers.support import limits
from solvers.support.progress import Progress, overall
from solvers.support.wording import amount, counted
from solvers.sweeps.findings import MEASURES, Findings
from solvers.sweeps.plan import as_text
from solvers.theory.ensembles import Ensemble

_TITLE = "All methods on this network"
_MOST_SECONDS_UNASKED = 60
"""A sweep that may take longer waits for Start."""
_LOGS = {"log x": "x", "log y": "y"}


@dataclass(frozen=True, eq=False)
class _Shown:
    """All that the sweep's card shows, and that Export saves of it."""

    plan: Plan
    findings: Findings
    chart: Chart
    seconds_left: float
    """By the methods' usual pace."""
    verdict: str
    failures: str

    @classmethod
    def of(cls, plan: Plan, findings: Findings, _: Progress) -> "_Shown":
        plot, seconds = plan.plot, threads_and_seconds(findings.missing, plan.result, is_timed=plan.is_timed)[1]
        verdict = against_the_copies(findings, plot.measure)[0] if plan.is_null_model else ""
        reasons = [f"{f'At {point}: ' * bool(point.values)}{error}" for point, error in findings.failures]
        more = f" That and {counted(len(reasons) - 1, 'other point')} are left out." if len(reasons) > 1 else ""
        failures = with_labels(f"{reasons[0].removesuffix('.')}.{more}") if reasons else ""
        return cls(plan, findings, sweep_chart(findings, plot), seconds, verdict, failures)

    @property
    def about(self) -> str:
        """What a reader needs to know of the points."""
        sweep = self.findings.sweeps[-1]
        methods = [METHODS[name] for name in dict(sweep.lists).get("method", [sweep.scenario.method])]
        sentences = [*self.plan.notes, *[f"The method is {methods[0].title}."] * (len(methods) == 1)]
        if any(each.searches for each in methods) and "time_limit" not in dict(sweep.lists):
            sentences.append(f"A search gets {amount(sweep.scenario['time_limit'])} s.")
        if not all(each.complete for each in methods) and self.plan.plot.measure in ("size", "share"):
            sentences.append("Leaf removal stops at the core, so its sets may be partial.")
        if isinstance(model := sweep.scenario.source, ModelSpec) and any(
            each.mark != "dots" for each in self.chart.series
        ):
            sentences.append("" if self.plan.is_null_model else model.model.caveat)
        if hidden := left_off_the_log_axes(self.chart):
            sentences.append(f"A logarithmic axis cannot show 0, which leaves out {counted(hidden, 'point')}.")
        hint = (
            ""
            if self.plan.is_null_model
            else "Click a point to open its run, or drag across a range to sweep it finely."
        )
        return " ".join(filter(None, [*sentences, hint]))


class CompareTab(Tab):
    key, title = "compare", "Compare"

    def __init__(self, state: ViewState) -> None:
        super().__init__(state)
        self._table: Table | None = None
        self._plan: Plan | None = None
        self._findings: Findings | None = None
        """The plan's latest. `_view` follows once its chart is made."""
        self._view: _Shown | None = None
        self._started: tuple[float, float] | None = None
        """When the sweep was last started, and how long it then seemed to take."""
        self._jobs = self._solving, self._planning, self._sweeping, self._predicting = [
            self.new_job() for _ in range(4)
        ]
        self._charting = self.new_job()
        self._title, self._rows, self._verdict = markup(f"<h2>{_TITLE}</h2>", "wide"), markup(), markup()
        self._sentence, self._summary = Sentence(self._ask, state.report), markup(classes="grow")
        self._logs = Field(widgets.toggle_group(_LOGS, "quiet small"), self._choose_logs)
        self._pane = ChartPane(state, self._logs.panel, on_tap=self._open_point, on_range=self._refine)
        self._pane.heading = lambda: heading_of(self._view.findings) if self._view else ""
        self._go = widgets.button("Start", self._start_or_stop, "primary")
        self._sweeping.param.watch(lambda _: self._describe(), "running")
        self._planning.param.watch(self._keep_what_was_typed, "problem")
        self._cards = row(classes="pair charted")
        state.param.watch(self._plan_anew, "sweeps")
        state.solver.param.watch(self._follow_search, "preview")
        state.param.watch(self._follow_search, "tab")
        state.solver.param.watch(self._mark_staleness, "request")

    def build(self) -> Any:
        asking = (
            widgets.button(title, partial(self._take_up, each), "quiet small") for title, each in QUESTIONS.items()
        )
        top = box("card", self._sentence.panel, row(*asking, classes="row questions"))
        sweep = box("card grow charted", self._verdict, self._pane.panel, row(self._summary, self._go))
        save = widgets.button("Save: All methods", self._save_table, "icon save")
        again = widgets.button("Run again", self._run_again, "fit")
        table = box("card beside-chart scrolling", row(self._title, save, classes="chart-header"), self._rows, again)
        self._cards.objects = [sweep, table]
        return box("centre", top, self._cards, Activity(self.solver.job, *self._jobs).panel)

    def offer(self, level: int) -> Offer:
        table, view = self._table, self._view
        if table is None:
            return NOTHING_YET
        title = table.result.request.network.title
        files = [
            File("Table of the methods (CSV)", f"methods {title[:50]}.csv", lambda file, _: file.write(table.as_csv()))
        ]
        if view is None:
            return Offer(f"Every method on {title}.", files, table.warning)
        done, planned = len(view.findings.rows), len(view.findings.tasks)
        warning = f"The sweep has only {done:,} of its {planned:,} runs so far." * bool(view.findings.missing)
        files += [*chart_files([view.chart], "sweep", heading_of(view.findings)), *_files_to_go_on(view)]
        return Offer(f"The sweep, and every method on {title}.", files, f"{table.warning} {warning}".strip())

    @property
    def _latest(self) -> Result | None:
        """Nothing here needs the sidebar's own search, so its first set will do."""
        return self.solver.preview or self.solver.result

    def show(self, result: Result, previous: Result | None) -> None:
        result = self._latest or result
        if self._table is None or requests_for(self._table.result) != requests_for(result):
            self._start_table(result)
        self._plan_anew()

    def _follow_search(self, *_: Any) -> None:
        preview = self.solver.preview
        if preview and self.state.tab == self.key and not (self._plan and self._plan.result.request == preview.request):
            self.show(preview, None)

    def _mark_staleness(self, *_: Any) -> None:
        is_stale = self._view is not None and self._view.plan.result.request.asked != self.solver.request.asked
        self._cards.styles = {"opacity": "0.4", "transition": "opacity 0s 0.3s"} if is_stale else {}

    def _run_again(self) -> None:
        if self._table:
            self._start_table(self._table.result, is_fresh=True)

    def _start_table(self, result: Result, *, is_fresh: bool = False) -> None:
        self._show_table(Table(result, {}))
        self._solving.stream(partial(solve_all, result, is_fresh), self._take_run)

    def _take_run(self, outcome: tuple[str, Run | str]) -> None:
        if self._table:
            self._show_table(self._table.with_outcome(*outcome))

    def _show_table(self, table: Table) -> None:
        self._table = table
        self._title.object, self._rows.object = f"<h2>{_TITLE}, with seed {table.seed}</h2>", table.as_html()

    def _save_table(self) -> None:
        if self._table:
            self.state.save_file("methods.csv", self._table.as_csv())

    def _ask(self, settings: SweepSettings) -> None:
        self.state.notice = ""
        self.state.sweep_as(self.key, settings)

    def _take_up(self, question: Question) -> None:
        if self._latest and (settings := fitting(question, self._latest)):
            self._ask(settings)
        elif self._latest:
            self.solver.edited = True
            self.state.go_to(replace(read_address(f"{question.network}&tab={self.key}"), sweeps=question.settings))
            self.solver.announcement = "That question needs another network. Back returns to yours."

    def _choose_logs(self, axes: list[str]) -> None:
        if self._plan:
            self._ask(replace(self._plan.settings, log="".join(sorted(axes)) or None))

    def _refine(self, low: float, high: float) -> None:
        if (plan := self._plan) and (vary := plan.plot.vary):
            top = next((each.place_along(vary) for each in plan.findings.points if each.values[vary] == ALL), math.inf)
            is_log = "x" in plan.plot.log
            values = valid_values(plan.result.request.asked, vary, low, min(high, top - 1), 16, is_log=is_log) + (
                ALL,
            ) * (high >= top)
            if len(values) > 1:
                self._ask(replace(plan.settings, over=as_text(values)))

    @pn.io.hold()  # so that Back undoes it all at once
    def _open_point(self, x: float, y: float) -> None:
        if (view := self._view) and (near := view.chart.nearest(x, y)):
            point, sweep = near[0].subjects[near[1]], view.findings.sweeps[-1]
            task = view.findings.typical_task(point, MEASURES[view.plan.plot.measure].of)
            # The run brings a seed of its own, which must not draw the other samples anew.
            self._ask(replace(view.plan.settings, sample_seed=sweep.scenario["seed"]))
            self.state.open_run(task, sweep, view.findings.outcomes.get(task.key))

    def _plan_anew(self, *_: Any) -> None:
        result = self._latest
        if self.state.tab == self.key and result and (result.is_preview or not self.state.is_arriving):
            self._planning.start(partial(plan_for, result, self.state.sweeps[self.key]), self._take_plan)
        elif self.state.tab != self.key:
            self._shown = None

    def _keep_what_was_typed(self, event: Any) -> None:
        if event.new and self._plan:
            self._sentence.show(self._plan, self.state.sweeps[self.key])
        elif event.new:
            self.state.sweep_as(self.key, SweepSettings())

    def _take_plan(self, plan: Plan) -> None:
        """Runs that are done are kept, so that more samples, another measure or a finer range cost only what is new."""
        before, findings = self._findings, plan.findings if plan.is_timed else with_known_rows(plan.findings)
        # Runs that shared the cores took longer than they would alone.
        may_stay = self._plan is not None and self._plan.is_timed >= plan.is_timed
        if before:
            kept = [(key, row) for key, row in before.outcomes.items() if isinstance(row, dict) and may_stay]
            findings = replace(findings, minima=before.minima).with_outcomes(kept[-limits.PAGE_RUNS.value :])
        is_same = may_stay and before is not None and plan.findings.sweeps == before.sweeps
        self._plan, self._findings = plan, before if is_same and before else findings
        self._sentence.show(plan)
        self._logs.show(list(plan.plot.log), visible=not plan.is_null_model)
        if not is_same:
            self._sweeping.stop()
            self._started = None
        self._charting.start(partial(_Shown.of, plan, self._findings), partial(self._show_sweep, is_new=not is_same))
        wanted = wanted_minima(self._findings, plan.plot.measure) if plan.plot.vary else []
        self._predicting.stream(
            partial(_predict, [each for each in wanted if each not in findings.minima]), self._take_minimum
        )

    def _start_or_stop(self) -> None:
        self.state.lift_limits()
        if self._sweeping.running:
            self._sweeping.stop()
        else:
            self._start()

    def _start(self) -> None:
        if (plan := self._plan) and self._findings and self._view:
            self._started = time.monotonic(), self._view.seconds_left
            work = partial(run_missing, self._findings, plan.result, is_timed=plan.is_timed)
            self._sweeping.stream(work, lambda outcomes: self._learn(lambda known: known.with_outcomes(outcomes)))

    def _take_minimum(self, found: dict[Ensemble, tuple[float, float]]) -> None:
        self._learn(lambda known: replace(known, minima={**known.minima, **found}))

    def _learn(self, change: Callable[[Findings], Findings]) -> None:
        if self._plan and self._findings:
            self._findings = change(self._findings)
            self._charting.start_when_free(partial(_Shown.of, self._plan, self._findings), self._show_sweep)

    def _show_sweep(self, view: _Shown, *, is_new: bool = False) -> None:
        self._view = view
        self._mark_staleness()
        self._pane.show(view.chart)
        self._verdict.object = paragraph(view.verdict, "verdict")
        reveal(self._verdict, view.plan.is_null_model)
        if is_new and view.findings.missing and view.seconds_left <= _MOST_SECONDS_UNASKED:
            self._start()
        self._describe()

    def _describe(self) -> None:
        if (view := self._view) is None:
            return
        missing, planned, seconds = view.findings.missing, len(view.findings.tasks), view.seconds_left
        if self._started and self._sweeping.running and (used := time.monotonic() - self._started[0]) > 2:
            seconds *= min(used / max(self._started[1] - seconds, 1e-9), 10)  # this machine's own pace
        standing = f"{planned - len(missing):,} of {counted(planned, 'run')} done."
        standing += f" To do: {cost_in_words(missing, seconds)}." if missing else ""
        failures = paragraph(view.failures, "warning") if view.failures else ""
        self._summary.object = failures + f"<p>{standing}</p>" + paragraph(view.about, "help detail")
        self._go.label = "Stop" if self._sweeping.running else "Continue" if self._started else "Start"
        reveal(self._go, bool(missing))


def _predict(
    ensembles: list[Ensemble], progress: Progress, send: Callable[[dict[Ensemble, tuple[float, float]]], None]
) -> None:
    for done, ensemble in enumerate(ensembles):
        estimate = rough_estimate(ensemble, overall(progress, "Population dynamics", done / len(ensembles)))
        send({ensemble: (estimate.minimum, estimate.error)})


def _files_to_go_on(view: _Shown) -> list[File]:
    """The rows, and the command that resumes them. A network from a program has no source to name."""
    sweep, plot = view.findings.sweeps[-1], view.plan.plot
    rows = (
        replace(view.findings, sweeps=(sweep,), tasks=Findings.planned(sweep).tasks)
        if view.plan.is_null_model
        else view.findings
    )
    files = [File("Rows of the sweep (CSV)", ROWS_FILE, lambda file, _: file.write(rows.as_csv()))]
    if isinstance(sweep.scenario.source, PythonObject):
        return files
    chart = [f"--{name}={value}" for name, value in plot._asdict().items() if value]
    beside = ROWS_FILE + f" and {SCENARIO_FILE}" * needs_scenario_file(sweep)
    script = (
        f"# Run this beside {beside}. It adds the rows that are missing.\n"
        "# Raise --samples for more, and add --scheduler tcp://HOST:8786 for a Dask cluster.\n"
        f"{sweep_command(sweep, '--plot=sweep.png', *chart)}\n"
    )
    files.append(File("Command that continues the sweep", "sweep.sh", lambda file, _: file.write(script.encode())))
    if needs_scenario_file(sweep):
        files.append(
            File("Scenario for that command", SCENARIO_FILE, lambda file, _: file.write(as_file(sweep.scenario)))
        )
    return files
