"""The way back from a worker thread to one browser tab, or to one output of a notebook."""

import asyncio
import ctypes
import gc
import sys
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import panel as pn

from solvers.support.limits import Limit

_SECONDS_UNTIL_COLLECTED = 6
"""Panel collects the garbage once no session has ended for five seconds. So one tab needs no collection of ours, which
would stall a class again. But while tabs keep closing, their pages would pile up."""
_pending = threading.Lock()
_closed = 0
_MOMENT = 0.06
_FIRST_PAUSE, _PAUSE = 0.02, 0.03
"""Seconds. A click is answered in several callbacks, and without a pause each would wait behind a piece of work."""
_IDLE_SHARE = 0.25
"""The loop is idle if it spent less than this share of a pause working."""
_LONGEST_WAIT = 1
"""Seconds. A loop that is never idle, as while a class plays Heat, still does one piece this often."""
_Piece = tuple[Callable[[], None], Callable[[], bool]]
_waiting: WeakKeyDictionary[asyncio.AbstractEventLoop, list[_Piece]] = WeakKeyDictionary()


def served_document() -> Any:
    """The document of the browser tab that a server is working for just now, or None."""
    document = pn.state.curdoc
    return document if document and document.session_context else None


def is_in_notebook() -> bool:
    """False while a server that was started from a notebook builds a page."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") and not served_document()


class Session:
    """What is posted before `open` waits, since a browser that is still building the page would miss it."""

    def __init__(self, *, is_embedded: bool = False) -> None:
        """An embedded explorer shares its browser tab with other content."""
        self.is_embedded = is_embedded
        self.limits: tuple[Limit, ...] = ()
        """Stricter ones, which hold for all the jobs that it starts from now on."""
        self._key = uuid.uuid4().hex[:8] if is_embedded else ""
        self._document: Any = None
        self._connections: Any = None
        self._loop: asyncio.AbstractEventLoop | None = None
        self._waiting: list[Callable[[], None]] = []
        self._idle_work: list[Callable[[], None]] = []
        self._lock, self._is_destroyed = threading.Lock(), False

    @property
    def closed(self) -> bool:
        """True as soon as the tab has gone, so that work stops before Bokeh destroys the session."""
        return self._is_destroyed or (self._connections is not None and self._connections.connection_count == 0)

    def channel(self, name: str) -> str:
        """A name by which the components of this explorer, and of no other, find each other in the browser."""
        return name + self._key

    def post(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop, and send the browser all its changes at once."""
        self._on_loop(partial(self._run, callback))

    def post_later(self, seconds: float, callback: Callable[[], None]) -> None:
        self._on_loop(lambda: asyncio.get_running_loop().call_later(seconds, self.post, callback))

    def post_when_idle(self, callback: Callable[[], None]) -> None:
        """Like `post`, for work that can wait. Call it on the event loop.

        All tabs share one queue of such work, which runs between their clicks. When this tab's turn comes, all the
        callbacks that it has posted run together.
        """
        self._idle_work.append(callback)
        if self._loop and len(self._idle_work) == 1:
            self._on_loop(self._join_idle_queue)

    def catch_up(self, is_more_to_come: Callable[[], bool] = lambda: False) -> None:
        """Run now what has been posted, or is within a moment. Before the page is sent, that spares changes to it."""
        latest = time.monotonic() + _MOMENT
        while self._waiting or (is_more_to_come() and time.monotonic() < latest):
            self._waiting.pop(0)() if self._waiting else time.sleep(0.002)

    def open(self) -> None:
        """Call it on the event loop, once the browser is ready."""
        self._document = served_document()
        self._connections = self._document and self._document.session_context.session
        with self._lock:
            self._loop = asyncio.get_running_loop()
            while self._waiting:
                self._loop.call_soon(self._waiting.pop(0))
        if self._idle_work:
            self._join_idle_queue()

    def close(self) -> None:
        self._is_destroyed, self._waiting, self._idle_work, self._connections = True, [], [], None
        _release_memory_soon()

    def _join_idle_queue(self) -> None:
        call_when_idle(partial(self.post, self._do_idle_work), lambda: self.closed)

    def _do_idle_work(self) -> None:
        try:
            for callback in self._idle_work:  # the list may grow meanwhile
                callback()
        finally:
            self._idle_work = []

    def _on_loop(self, callback: Callable[[], Any]) -> None:
        with self._lock, suppress(RuntimeError):  # the server has stopped
            if self._loop:
                self._loop.call_soon_threadsafe(callback)
            else:
                self._waiting.append(callback)

    def _run(self, callback: Callable[[], None]) -> None:
        def batched() -> None:
            with pn.io.hold(self._document):
                callback()

        if self._is_destroyed:
            return
        if self._document:
            self._document.add_next_tick_callback(batched)
        else:
            callback()


def _release_memory_soon() -> None:
    """Give the memory of closed tabs back to the system, once for all that close within a few seconds."""
    global _closed
    _closed += 1
    if _pending.acquire(blocking=False):
        timer = threading.Timer(_SECONDS_UNTIL_COLLECTED, _release)
        timer.daemon = True
        timer.start()


def _release() -> None:
    global _closed
    closed, _closed = _closed, 0
    _pending.release()
    if closed > 1:
        gc.collect()
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # only glibc has it, and only glibc holds on to freed memory so long
            ctypes.CDLL("libc.so.6").malloc_trim(0)


def call_when_idle(callback: Callable[[], None], is_stale: Callable[[], bool] = lambda: False) -> None:
    """Have the event loop, on which this is called, do one such piece of work at a time, between a class's clicks.

    Stale work is dropped at once, since it may be all that holds on to a closed tab.
    """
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
