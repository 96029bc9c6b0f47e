"""Telling the user that work is under way, or that it could not be done."""

from typing import Any

import param

from explorer.background.jobs import Job
from explorer.page.components.base import Component
from explorer.resources import script, style
from explorer.session.state import State


class Activity(Component):
    """The progress of the first running job, with Cancel. It appears once work has lasted 0.3 s."""

    stage = param.String("")
    share = param.Number(0.0)
    keeps_best = param.Boolean(False)

    _esm = script("dom", "activity")
    _stylesheets = [style("controls", "activity")]

    def __init__(self, *jobs: Job, **params: Any) -> None:
        super().__init__(**params)
        self._jobs: list[Job] = []
        self.also_follow(*jobs)

    def also_follow(self, *jobs: Job) -> None:
        self._jobs += jobs
        for job in jobs:
            job.param.watch(self._follow, ["running", "stage", "share", "finish_early"])
        self._follow()

    def _follow(self, *_: Any) -> None:
        job = next((job for job in self._jobs if job.running), None)
        self.param.update(
            stage=job.stage if job else "", share=job.share if job else 0.0, keeps_best=bool(job and job.finish_early)
        )

    def _handle_msg(self, message: Any) -> None:
        for job in self._jobs:
            job.cancel()


class Notice(Component):
    """The state's notice, as plain text with a button to dismiss it."""

    text = param.String("")

    _esm = script("dom", "notice")
    _stylesheets = [style("controls", "notice")]

    def __init__(self, state: State) -> None:
        super().__init__(text=state.notice)
        self._state = state
        state.param.watch(lambda event: self.param.update(text=event.new), "notice")

    def _handle_msg(self, message: Any) -> None:
        self._state.notice = ""
