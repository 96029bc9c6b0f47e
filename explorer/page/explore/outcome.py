"""What Explore says of a run's result."""

from functools import partial

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.layout import at_the_end, box, markup, paragraph, reveal, row, warning_box
from explorer.session.result import Result
from explorer.session.theory_lines import rough_estimate
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import with_labels
from explorer.story.sentences import estimated_minimum
from solvers.runs.methods import METHODS
from solvers.runs.run import verdict
from solvers.support.wording import amount, counted, duration
from solvers.theory.replica import Estimate


class Outcome:
    def __init__(self, state: ViewState, job: Job) -> None:
        self._state, self._estimating, self._text = state, job, markup()
        self._shown: tuple[Result | None, str, bool] | None = None
        self._solver = solver = state.solver
        self._finish = widgets.button(
            "Finish the job",
            lambda: solver.choose_method("hybrid" if solver.result.is_plain else "best"),
            "primary fit ending",
        )
        reveal(self._finish, False)
        self._effect = markup(classes="wide")
        self._comparing = row(self._effect, widgets.button("Keep", state.keep, "small"), classes="row ending")
        self.panel = box("tight", self._text, self._finish, self._comparing)

    def show(self, result: Result | None, failure: str) -> None:
        """With a `failure`, the result is that of something else than what is asked, and is not told."""
        is_draft = result is not self._solver.result
        if (shown := (result, failure, is_draft)) == self._shown:
            return
        self._shown = shown
        reveal(
            self._comparing, result is not None and not (failure or self._state.resume.lesson or self._state.is_framed)
        )
        if failure or result is None:
            self._estimating.stop()
            reveal(self._finish, False)
            self._text.object = (
                paragraph("No solution", "verdict") + paragraph(with_labels(failure), "help") if failure else ""
            )
            return
        run, pins = result.recording.run, result.recording.problem.pins
        title = f"Result of {METHODS[run.method].title}" + (", given your pins" if pins else "")
        title = title if result.request.changed_node is None else "Another minimum set"
        title = "The best so far, while the search goes on" if result.is_preview else title
        self._write(title, result)
        self._effect.object = paragraph(self._solver.effect_of(result), "effect")
        reveal(self._finish, not run.dominating and run.upper_bound is None)
        self._estimating.stop()
        if result.follows_theory and result.is_plain and run.dominating and not (run.optimal or pins or is_draft):
            self._estimating.start(partial(rough_estimate, result.ensemble), partial(self._add_estimate, title, result))

    def _add_estimate(self, title: str, result: Result, estimate: Estimate) -> None:
        text = f"Estimated minimum: {estimated_minimum(estimate, result.recording)[1]}"
        self._write(title, result, paragraph(text, "help detail"))

    def _write(self, title: str, result: Result, more: str = "") -> None:
        outcome = at_the_end(_about(result) + more, "It appears at the last step. The counts above are those so far.")
        doubts = [with_labels(text) for text in result.graph.warnings]
        self._text.object = paragraph(title, "help ruled") + outcome + warning_box(doubts)


def _about(result: Result) -> str:
    run = result.recording.run
    if not run.dominating and run.upper_bound is None:
        headline = f"Not finished: {counted(run.core, 'node')} still unobserved"
        why = f"The safe moves ran out after {run.size:,} occupied. What they leave is called the core."
        return paragraph(headline, "verdict") + paragraph(why, "help detail")
    core = f"a core of {run.core:,}" if run.core else "no core"
    facts = f"Lower bound {run.lower_bound:,}. Took {duration(run.seconds)}. Leaf removal alone leaves {core}."
    if not result.is_plain:
        lower = f"Lower bound {amount(run.lower_bound)}"
        facts = lower if run.upper_bound is None else f"Upper bound {amount(run.upper_bound)}"
        facts += f". Took {duration(run.seconds)}. The paper's theory does not cover this problem."
    return paragraph(verdict(run), "verdict proved" if run.optimal else "verdict") + paragraph(facts, "help detail")
