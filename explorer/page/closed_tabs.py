"""Ending a session as soon as its tab has closed, however the server was started.

Bokeh would wait up to half a minute. Pages that linger raise the peak of memory, which is never quite given back.
A page that loses its connection opens a new session, so nobody returns to the old one.

This uses a private method of Bokeh's. If that goes, Bokeh still ends the session in its own time.
"""

import asyncio
import sys
from contextlib import suppress
from typing import Any

from explorer.background.session import Session

_SECONDS_BETWEEN_CHECKS = 1
_watching: set[asyncio.Task[None]] = set()  # the event loop holds its tasks only weakly


def discard_when_closed(session: Session, context: Any) -> None:
    """Call it on the event loop, once the browser is connected. `context` is Bokeh's for the same tab."""
    task = asyncio.create_task(_watch(session, context.session, context.server_context.application_context))
    _watching.add(task)
    task.add_done_callback(_watching.discard)


async def _watch(session: Session, served: Any, application: Any) -> None:
    while not served.destroyed:
        await asyncio.sleep(_SECONDS_BETWEEN_CHECKS)
        if session.closed:
            served.request_expiration()
            with suppress(AttributeError, TypeError):
                await application._cleanup_sessions(sys.maxsize)  # so long a lifetime spares all that did not ask
