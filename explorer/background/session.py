"""The way back from a worker thread to one browser tab, or to one output of a notebook."""

import asyncio
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn
from panel.io.notebook import push
from panel.io.state import set_curdoc

from explorer.background.idle_queue import call_when_idle
from explorer.background.memory import release_memory_soon


class Session:
    def __init__(self, document: Any, comm: Any = None, *, is_embedded: bool = False) -> None:
        """A notebook has a `comm`. An embedded explorer shares its browser tab with others' content."""
        self.is_embedded = is_embedded
        self._document, self._comm = document, comm
        self._key = uuid.uuid4().hex[:8] if is_embedded else ""
        self._loop: asyncio.AbstractEventLoop | None = None
        with suppress(RuntimeError):  # a page that is only saved has none, and stays as it is
            self._loop = asyncio.get_running_loop()
        self._is_destroyed = False
        self._connections: Any = None
        # Changes made while the browser is still building the page would never reach it.
        self._waiting: list[Callable[[], None]] | None = []

    @property
    def closed(self) -> bool:
        """True as soon as the tab has gone, so that work stops before Bokeh destroys the session."""
        return self._is_destroyed or (self._connections is not None and self._connections.connection_count == 0)

    def channel(self, name: str) -> str:
        """A name by which components find each other in the browser, and no other explorer's."""
        return name + self._key

    def post(self, callback: Callable[[], None]) -> None:
        """Run `callback` on the event loop, and send the browser all its changes at once."""

        def batched() -> None:
            with pn.io.hold(self._document):
                callback()

        def schedule() -> None:
            if self._waiting is not None:
                self._waiting.append(callback)
            elif self._is_destroyed:
                return
            elif self._comm:
                with set_curdoc(self._document):
                    callback()
                self.flush()
            else:
                self._document.add_next_tick_callback(batched)

        if self._loop:
            with suppress(RuntimeError):  # the server has stopped
                self._loop.call_soon_threadsafe(schedule)

    def post_when_idle(self, callback: Callable[[], None]) -> None:
        """Like `post`, for what can wait: the chores of all tabs run one at a time, between other work."""
        if self._loop:
            self._loop.call_soon_threadsafe(call_when_idle, partial(self.post, callback))

    def flush(self) -> None:
        """A notebook sends the changes of plain Bokeh models only when it is told to."""
        if self._comm:
            push(self._document, self._comm)

    def open(self) -> None:
        """The browser is ready."""
        if self._document.session_context:
            self._connections = self._document.session_context.session
        waiting, self._waiting = self._waiting or [], None
        for callback in waiting:
            self.post(callback)

    def close(self) -> None:
        self._is_destroyed, self._waiting, self._connections = True, None, None
        release_memory_soon()
