"""How long computations report, and how they are stopped."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called between chunks of work with what is being done and the share done. It may raise `Cancelled`."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the computation that called it."""


WAITING = "Waiting for"
"""Begins a stage in which another process does the work."""


def silent(stage: str, share: float) -> None:
    """The callback of a caller who is not watching."""


def overall(progress: Progress, stage: str, share: float) -> Progress:
    """For one part of a longer task: whatever the part reports, pass on how the whole stands."""
    return lambda *_: progress(stage, share)
