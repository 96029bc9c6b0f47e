"""Showing a long search's best set now and then, while the search goes on."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

_FIRST_AFTER_SECONDS, _SECONDS_BETWEEN = 0.5, 1.5
_REST_PER_WORK = 5
"""Laying out a large network takes seconds, which must not come out of the search's time."""


class Previews:
    """It works on a thread of its own, so that whoever follows the search can still hear Cancel."""

    def __init__(self, show: Callable[[Any], None], *, is_urgent: bool = False) -> None:
        """If it is urgent, as after an edit of a drawing, the first set is shown as soon as there is one."""
        self._show, self._pool = show, ThreadPoolExecutor(1, "domset-preview")
        self._latest: Any = None
        self._shown: Any = None
        self._work: Future[None] | None = None
        self._due = time.monotonic() + (0 if is_urgent else _FIRST_AFTER_SECONDS)

    def offer(self, latest: Any) -> None:
        self._latest = latest

    def show_if_due(self) -> None:
        if self._latest is self._shown or time.monotonic() < self._due:
            return
        if self._work:
            self._work.result()  # raises what went wrong
        self._shown, self._due = self._latest, float("inf")
        self._work = self._pool.submit(self._timed, self._shown)

    def close(self) -> None:
        """Wait for the one under way, so that it cannot arrive after the result."""
        self._pool.shutdown()

    def _timed(self, latest: Any) -> None:
        began = time.monotonic()
        try:
            self._show(latest)
        finally:
            self._due = time.monotonic() + max(_SECONDS_BETWEEN, _REST_PER_WORK * (time.monotonic() - began))
