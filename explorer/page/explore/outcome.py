"""What Explore says of a run's result."""

from functools import partial
from html import escape
from typing import Any

import numpy as np

from explorer.background.jobs import Job
from explorer.drawing.scene import MOST_NODE_GLYPHS
from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import at_the_end, box, markup, paragraph, reveal, row, warning_box
from explorer.page.explore.run_pictures import Shown
from explorer.session.result import Result
from explorer.session.theory_lines import rough_estimate
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import names_in_a_row, with_labels
from explorer.story.proof_sentences import why_not_fewer
from explorer.story.sentences import estimated_minimum
from solvers.algorithms.replay import NEVER
from solvers.runs.run import Recording, verdict
from solvers.support.wording import amount, counted, duration
from solvers.theory.ensembles import Ensemble
from solvers.theory.replica import Estimate
from solvers.variants.proofs import why_no_proof

_MOST_NAMED = 8
_INVITATION_TO_A_VARIANT = paragraph("Play on to the last step, and it appears here.", "help")
_INVITATION = paragraph("How few will do?", "invitation") + paragraph(
    "An occupied node observes itself and its neighbours. Play on until all are observed.", "help detail"
)


class Outcome:
    def __init__(self, state: ViewState, job: Job) -> None:
        self._state, self._estimating, self._text = state, job, markup()
        self._shown: tuple[Any, ...] | None = None
        self._solver = solver = state.solver
        self._finish = widgets.button(
            "Finish the job",
            partial(solver.choose_method, "hybrid"),
            "primary fit ending",
        )
        reveal(self._finish, False)
        self._effect = markup(classes="ending")
        self._why = Field(widgets.toggle("Why not fewer?", "small"), state.show_proof)
        check = widgets.button("Check a set", partial(state.open_dialog, "set"), "small")
        self._comparing = row(check, widgets.button("Keep", state.keep, "small ending"), classes="buttons snug")
        self._buttons = row(self._why.panel, self._comparing, classes="buttons snug")
        self.panel = box("tight", self._text, self._finish, self._effect, self._buttons)

    def show(self, view: Shown | None, failure: str) -> None:
        """With a `failure`, the result is that of something else than what is asked, and is not told."""
        is_draft, wants_proof = view is None or view.solved is not self._solver.result, self._state.wants_proof
        result = view and (view.result if view.result.recording.proof else view.solved)
        if (shown := (result, failure, is_draft, wants_proof)) == self._shown:
            return
        self._shown = shown
        self._why.show(wants_proof)
        reveal(self._buttons, result is not None and not failure)
        reveal(
            self._comparing, result is not None and not (failure or self._state.resume.lesson or self._state.is_framed)
        )
        if failure or result is None:
            self._estimating.stop()
            reveal(self._finish, False)
            reveal(self._effect, False)
            self._text.object = (
                paragraph("No solution", "verdict") + paragraph(with_labels(failure), "help") if failure else ""
            )
            return
        run, pins = result.recording.run, result.recording.problem.pins
        title = f"Result of {result.recording.method.title}" + (", given your pins" if pins else "")
        title = result.recording.method.title if "members" in result.recording.method.supports else title
        title = title if result.request.changed_node is None else "Another minimum set"
        title = "The best so far, while the search goes on" if result.is_preview else title
        self._write(title, result)
        effect = "" if self._state.resume.lesson or self._state.is_framed else self._solver.effect_of(result)
        self._effect.object = paragraph(effect, "effect")
        reveal(self._effect, bool(effect))
        reveal(self._finish, result.recording.stops_at_core)
        self._estimating.stop()
        if (
            result.follows_theory
            and result.is_for_the_board
            and run.dominating
            and not (run.optimal or pins or is_draft or wants_proof)
        ):
            self._estimating.start(
                partial(rough_estimate, Ensemble(result.ensemble, result.demand)),
                partial(self._add_estimate, title, result),
            )

    def _add_estimate(self, title: str, result: Result, estimate: Estimate) -> None:
        text = f"Estimated minimum: {estimated_minimum(estimate, result.recording)[1]}"
        self._write(title, result, paragraph(text, "help detail"))

    def _write(self, title: str, result: Result, more: str = "") -> None:
        if self._state.wants_proof:
            more = _about_the_proof(result.recording)
        outcome = at_the_end(_about(result) + more, _INVITATION if result.is_plain else _INVITATION_TO_A_VARIANT)
        doubts = [with_labels(text) for text in result.graph.warnings]
        self._text.object = paragraph(title, "help ruled") + outcome + warning_box(doubts)


def _about_the_proof(recording: Recording) -> str:
    if reason := why_no_proof(recording.problem):
        return paragraph(f"There is no such picture here: {with_labels(reason)}.", "help")
    if (proof := recording.proof) is None:
        return ""
    question, answer = why_not_fewer(recording)
    hint = "Point at a node to add up what it would collect."
    hint = "Zoom in to see the tokens." if np.count_nonzero(proof.parts) > MOST_NODE_GLYPHS else hint
    return f"<p><b>{question}</b> {escape(answer)}</p>{paragraph(hint, 'help detail')}"


def _about_the_check(recording: Recording) -> str:
    """What somebody's own set misses, and what it could do without."""
    if not recording.method.is_judged:
        return ""
    graph, is_unobserved = recording.graph, recording.replay.observed_at == NEVER
    missed = np.flatnonzero(is_unobserved & recording.problem.target_flags(graph))
    lists = {"Unobserved": missed, "Needless, each on its own": recording.facts.needless}
    told = (f"{title}: {names_in_a_row(graph, nodes, _MOST_NAMED)}." for title, nodes in lists.items() if len(nodes))
    return paragraph(" ".join(told) or "No member is needless.", "help")


def _about(result: Result) -> str:
    run = result.recording.run
    if result.recording.stops_at_core:
        headline = f"Not finished: {counted(run.core, 'node')} still unobserved"
        why = f"The safe moves ran out after {run.size:,} occupied. What they leave is called the core."
        return paragraph(headline, "verdict") + paragraph(why, "help detail")
    bound = (
        f"Lower bound {amount(run.lower_bound)}"
        if run.upper_bound is None
        else f"Upper bound {amount(run.upper_bound)}"
    )
    facts = f"{bound}. Took {duration(run.seconds)}."
    if result.is_about_cores:
        pins = ", without the pins" * bool(result.recording.problem.pins and result.recording.method.complete)
        facts += f" Leaf removal alone leaves {f'a core of {run.core:,}' if run.core else 'no core'}{pins}."
    return (
        paragraph(verdict(run), "verdict proved" if run.optimal else "verdict")
        + _about_the_check(result.recording)
        + paragraph(facts, "help detail") * (not result.recording.proof)
    )
