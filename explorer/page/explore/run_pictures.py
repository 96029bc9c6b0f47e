"""Which picture Explore shows of a run. For BPD that depends on where the player stands."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import param

from explorer.background.jobs import Job
from explorer.drawing.pictures import ReplayPicture
from explorer.page.explore.sweeps import SweepPicture, Sweeps, sweeps_of
from explorer.session.answering import ungathered
from explorer.session.result import Result
from explorer.story.timeline import timeline_of
from solvers.analysis.needs import Rounds
from solvers.support.progress import Progress, silent
from solvers.variants.proofs import Proof, proof_for, why_no_proof


class Shown(NamedTuple):
    """All that Explore shows. Its picture, its cards, its table and its exports are all made of this."""

    solved: Result
    result: Result
    """The same run in the layout that is on show, and with its proof if that is."""
    picture: ReplayPicture

    @property
    def sweeps(self) -> Sweeps | None:
        return self.picture.sweeps if isinstance(self.picture, SweepPicture) else None


class OnShow(param.Parameterized):
    """Lets the cards beside the picture follow it. They skip the drafts of a drag, which are too quick for them."""

    result = param.ClassSelector(class_=Result)
    proof = param.ClassSelector(class_=Proof)


class RunPictures:
    """The Domains layout sorts the nodes by the answer and hides links, so by default BPD gets it only at its end."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._ungathered: tuple[Result, Result] | None = None
        self._rounds: tuple[object, Rounds] | None = None
        self._proved: tuple[Result, Result] | None = None

    def rounds_of(self, result: Result) -> Rounds:
        if self._rounds is None or self._rounds[0] is not result.recording:
            self._rounds = (
                result.recording,
                Rounds(
                    result.graph,
                    result.recording.run.seed,
                    result.request.asked.method_options,
                    result.recording.problem,
                ),
            )
        return self._rounds[1]

    def find(
        self,
        result: Result,
        then: Callable[[Shown], None],
        *,
        is_at_end: bool,
        frame: int | None = None,
        proves: bool = False,
    ) -> None:
        """With a frame, the picture is of the sweeps that led to it. `then` is called at once if there is no work."""
        self.job.stop()
        if not result.recording.replay.beliefs:
            self._ungathered = self._rounds = None
        if proves and frame is None and not why_no_proof(result.recording.problem):
            self.job.start(partial(self._with_proof, result), then)
            return
        rounds = None if frame is None else self.rounds_of(result)
        is_gathered = not result.gathers_at_the_end or (is_at_end and frame is None)

        def make(progress: Progress) -> Shown:
            laid_out = result if is_gathered else self._in_usual_layout(result, progress)
            if rounds is None or frame is None:
                return Shown(result, laid_out, laid_out.picture)
            sweeps = sweeps_of(result.graph, result.recording.replay, result.timeline, rounds, frame, progress)
            picture = SweepPicture.showing(result.graph, laid_out.placement, sweeps)
            picture.domains.prepare()
            return Shown(result, laid_out, picture)

        if frame is None and (is_gathered or (self._ungathered and self._ungathered[0] is result)):
            then(make(silent))
        else:
            self.job.start(make, then)

    def _with_proof(self, result: Result, progress: Progress) -> Shown:
        """A proof is about the links, which the Domains layout hides. So that is used only if it was chosen."""
        if (known := self._proved) is None or known[0] is not result:
            recording, limit = result.recording, result.request.asked["time_limit"]
            proof = known[1].recording.proof if known and known[0].recording is recording else None
            recording = recording.with_proof(
                proof or proof_for(result.graph, recording.problem, recording.replay, progress, limit)
            )
            is_gathered = result.layout == "domains" and result.request.layout is None
            laid_out = self._in_usual_layout(result, progress) if is_gathered else result
            self._proved = known = (
                result,
                replace(laid_out, recording=recording, timeline=timeline_of(result.graph, recording)),
            )
            known[1].picture.domains.prepare()
        return Shown(result, known[1], known[1].picture)

    def _in_usual_layout(self, result: Result, progress: Progress) -> Result:
        if (known := self._ungathered) is None or known[0] is not result:
            self._ungathered = known = result, ungathered(result, progress)
        return known[1]
