"""What Explore says of a run's result."""

from functools import partial

from explorer.background.jobs import Job
from explorer.page.components.buttons import Buttons
from explorer.page.components.layout import markup, paragraph, warning_box
from explorer.session.result import Result
from explorer.session.state import State
from explorer.session.theory_lines import rough_estimate
from explorer.story.sentences import estimated_minimum
from solvers.methods import METHODS
from solvers.run import Run, verdict
from solvers.support.wording import counted, duration
from solvers.theory.replica import Estimate


class Outcome:
    def __init__(self, state: State, job: Job) -> None:
        self._estimating, self._text = job, markup()
        finish = "Finish the job"
        self._finish = Buttons({finish: partial(state.choose_method, "hybrid")}, primary=finish, visible=False)
        self.parts = self._text, self._finish

    def show(self, result: Result, *, is_draft: bool) -> None:
        run, pins = result.recording.run, result.recording.pins
        title = f"Result of {METHODS[run.method].title}" + (", given your pins" if pins else "")
        self._text.object = paragraph(title, "help ruled") + _about(run) + warning_box(result.graph.warnings)
        self._finish.visible = not run.dominating
        self._estimating.stop()
        if result.follows_theory and run.dominating and not (run.optimal or pins or is_draft):
            self._estimating.start(partial(rough_estimate, result.ensemble), partial(self._add_estimate, result))

    def _add_estimate(self, result: Result, estimate: Estimate) -> None:
        text = f"Estimated minimum: {estimated_minimum(estimate, result.graph.node_count)}"
        self._text.object += paragraph(text, "help")


def _about(run: Run) -> str:
    if not run.dominating:
        headline = f"Not finished: {counted(run.core, 'node')} still unobserved"
        why = f"The safe moves ran out after {run.size:,} occupied. What they leave is called the core."
        return paragraph(headline, "verdict") + paragraph(why, "help")
    core = f"a core of {run.core:,}" if run.core else "no core"
    facts = f"Lower bound {run.lower_bound:,}, {duration(run.seconds)}. Leaf removal alone leaves {core}."
    return paragraph(verdict(run), "verdict proved" if run.optimal else "verdict") + paragraph(facts, "help")
