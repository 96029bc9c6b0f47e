"""Work on the event loop that can wait, and so runs one piece at a time, between the clicks of a whole class."""

import asyncio
import time
from collections import deque
from collections.abc import Callable
from weakref import WeakKeyDictionary

_FIRST_PAUSE, _PAUSE = 0.02, 0.1
"""Seconds. A click is answered in several callbacks, and without a pause each would wait behind a piece of work."""
_IDLE_SHARE = 0.25
"""The loop is idle if it spent less than this share of a pause working."""
_LONGEST_WAIT = 4
_waiting: WeakKeyDictionary[asyncio.AbstractEventLoop, deque[Callable[[], None]]] = WeakKeyDictionary()


def call_when_idle(callback: Callable[[], None]) -> None:
    """Call it on the event loop."""
    loop = asyncio.get_running_loop()
    queue = _waiting.setdefault(loop, deque())
    queue.append(callback)
    if len(queue) == 1:
        _pause(loop, _FIRST_PAUSE, loop.time() + _LONGEST_WAIT)


def _pause(loop: asyncio.AbstractEventLoop, seconds: float, latest: float) -> None:
    began, worked = loop.time(), time.thread_time()

    def wake() -> None:
        is_busy = time.thread_time() - worked > _IDLE_SHARE * (loop.time() - began)
        if is_busy and loop.time() < latest:
            _pause(loop, seconds, latest)
            return
        loop.call_soon(_waiting[loop].popleft())
        if _waiting[loop]:
            _pause(loop, _PAUSE, loop.time() + _LONGEST_WAIT)

    loop.call_later(seconds, wake)
