"""Work on the event loop that can wait, and so runs one piece at a time, between the clicks of a whole class."""

import asyncio
import time
from collections.abc import Callable
from weakref import WeakKeyDictionary

_FIRST_PAUSE, _PAUSE = 0.02, 0.1
"""Seconds. A click is answered in several callbacks, and without a pause each would wait behind a piece of work."""
_IDLE_SHARE = 0.25
"""The loop is idle if it spent less than this share of a pause working."""
_LONGEST_WAIT = 1
"""Seconds. A loop that is never idle, as while a class plays Heat, still does one piece this often."""
_Piece = tuple[Callable[[], None], Callable[[], bool]]
_waiting: WeakKeyDictionary[asyncio.AbstractEventLoop, list[_Piece]] = WeakKeyDictionary()


def call_when_idle(callback: Callable[[], None], is_stale: Callable[[], bool] = lambda: False) -> None:
    """Call it on the event loop. Stale work is dropped at once, since it may be all that holds on to a closed tab."""
    loop = asyncio.get_running_loop()
    queue = _waiting.setdefault(loop, [])
    queue.append((callback, is_stale))
    if len(queue) == 1:
        _pause(loop, _FIRST_PAUSE, loop.time() + _LONGEST_WAIT)


def _pause(loop: asyncio.AbstractEventLoop, seconds: float, latest: float) -> None:
    began, worked = loop.time(), time.thread_time()

    def wake() -> None:
        _waiting[loop] = [(callback, is_stale) for callback, is_stale in _waiting[loop] if not is_stale()]
        if not _waiting[loop]:
            return
        is_busy = time.thread_time() - worked > _IDLE_SHARE * (loop.time() - began)
        if is_busy and loop.time() < latest:
            _pause(loop, seconds, latest)
            return
        loop.call_soon(_waiting[loop].pop(0)[0])
        if _waiting[loop]:
            _pause(loop, _PAUSE, loop.time() + _LONGEST_WAIT)

    loop.call_later(seconds, wake)
