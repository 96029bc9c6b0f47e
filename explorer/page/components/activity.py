"""Telling the user that work is under way."""

import time
from typing import Any

from explorer.background.jobs import Job
from explorer.page.components import widgets
from explorer.page.components.layout import markup, paragraph, reveal, row

_SECONDS_UNSEEN = 0.3


class Activity:
    """A strip with the progress of the first running job, and Cancel. It fills once work has lasted 0.3 s."""

    def __init__(self, *jobs: Job) -> None:
        self.panel = row(classes="activity")
        self._jobs: list[Job] = []
        self._due: float | None = None
        self._strip: Any = None
        self.also_follow(*jobs)

    def also_follow(self, *jobs: Job) -> None:
        self._jobs += jobs
        for job in jobs:
            job.param.watch(self._follow, ["running", "stage", "share", "finish_early"])
        self._follow()

    def _follow(self, *_: Any) -> None:
        job = next((job for job in self._jobs if job.running), None)
        if job is None:
            self._due = None
            if self._strip is not None:
                reveal(self._strip, False)
        elif self._due is None:
            self._due = time.monotonic() + _SECONDS_UNSEEN
            job.session.post_later(_SECONDS_UNSEEN + 0.02, self._follow)
        elif time.monotonic() >= self._due:
            self._show(job)

    def _show(self, job: Job) -> None:
        if self._strip is None:  # most work is too quick to need it
            self._strip = row(markup(), widgets.progress_bar(), widgets.button("Cancel", self._cancel), classes="strip")
            self.panel.append(self._strip)
        stage, bar, cancel = self._strip
        stage.object, bar.value = paragraph(f"{job.stage}…", "clipped"), min(round(100 * job.share), 100) or -1
        cancel.label = "Cancel and keep the best" if job.finish_early else "Cancel"
        reveal(self._strip, True)

    def _cancel(self) -> None:
        for job in self._jobs:
            job.cancel()
