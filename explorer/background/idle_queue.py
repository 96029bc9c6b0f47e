"""Work on the event loop that can wait, and so runs one piece at a time, between the clicks of a whole class."""

import asyncio
from collections import deque
from collections.abc import Callable
from weakref import WeakKeyDictionary

_PAUSE_SECONDS = 0.02
_MOST_PAUSES = 30
_SECONDS_BETWEEN_PIECES = 0.7
"""A click is answered in several callbacks. Without this gap, each of them would wait behind a piece of idle work."""
_waiting: WeakKeyDictionary[asyncio.AbstractEventLoop, deque[Callable[[], None]]] = WeakKeyDictionary()


def call_when_idle(callback: Callable[[], None]) -> None:
    """Call it on the event loop."""
    loop = asyncio.get_running_loop()
    queue = _waiting.setdefault(loop, deque())
    queue.append(callback)
    if len(queue) == 1:
        _pause(loop, _MOST_PAUSES)


def _pause(loop: asyncio.AbstractEventLoop, pauses_left: int) -> None:
    due = loop.time() + _PAUSE_SECONDS

    def wake() -> None:
        is_busy = loop.time() > due + _PAUSE_SECONDS
        if is_busy and pauses_left:
            _pause(loop, pauses_left - 1)
            return
        loop.call_soon(_waiting[loop].popleft())
        if _waiting[loop]:
            loop.call_later(_SECONDS_BETWEEN_PIECES, _pause, loop, _MOST_PAUSES)

    loop.call_at(due, wake)
