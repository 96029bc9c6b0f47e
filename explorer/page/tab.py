"""What all tabs have in common."""

from typing import Any, ClassVar

from explorer.background.jobs import Job
from explorer.exports.offers import Offer
from explorer.session.result import Result
from explorer.session.view_state import ViewState
from solvers.scenario.options import FOR_THEORIES


class Tab:
    """A view that is built when first opened, and works only while it is the one in sight."""

    key: ClassVar[str]
    title: ClassVar[str]
    controls: ClassVar[tuple[str, ...]] = ("network", "problem", "method")
    """The sections of the sidebar that act on it. The rest are hidden. With "demand" it follows arcs too."""
    has_own_quick_controls: ClassVar[bool] = False
    """Whether it finds a place for `QuickControls` itself. Otherwise the shell puts them above it."""

    def __init__(self, state: ViewState) -> None:
        self.state, self.solver = state, state.solver
        self._shown: Result | None = None
        state.param.watch(self.catch_up, "tab")
        state.solver.param.watch(self.catch_up, "result")
        state.param.watch(lambda event: self.begin_lesson_step() if event.new and state.resume.lesson else None, "cue")

    def catch_up(self, *_: Any, is_forced: bool = False) -> None:
        if is_forced:
            self._shown = None
        result = self.solver.result
        if self.state.tab == self.key and result is not None and result is not self._shown:
            previous, self._shown = self._shown, result
            self.show(result, previous)

    def build(self) -> Any:
        raise NotImplementedError

    def show(self, result: Result, previous: Result | None) -> None:
        raise NotImplementedError

    def begin_lesson_step(self) -> None:
        """Bring back the parts that the tab opens with, since a lesson's task speaks of those."""

    def offer(self, level: int) -> Offer:
        """The files that Export can make of what is on show. `level` is the hierarchy's, for those that have one."""
        return Offer("This tab has nothing to export. Open another, and Export saves what that one shows.")

    @classmethod
    def ignores(cls, variants: list[str]) -> list[str]:
        """Those of the problem's variants, and "pins", that this view knows nothing of."""
        known = FOR_THEORIES if "demand" in cls.controls else ()
        return [] if "problem" in cls.controls else [name for name in variants if name not in known]

    def new_job(self) -> Job:
        """A job whose failure is shown on the page."""
        return Job(self.state.session, self.state.report)
