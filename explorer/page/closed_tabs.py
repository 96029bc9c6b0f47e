"""Ending a session as soon as its tab has closed, and keeping the harmless complaints about that out of the log.

Bokeh would wait up to half a minute. Pages that linger raise the peak of memory, which is never quite given back.
A page that loses its connection opens a new session, so nobody returns to the old one.

`_watch` uses a private method of Bokeh's. If that goes, Bokeh still ends the session in its own time.
"""

import asyncio
import logging
import sys
import traceback
import warnings
from contextlib import suppress
from functools import cache
from typing import Any

from tornado.websocket import WebSocketClosedError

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


@cache
def quieten_log() -> None:
    # The first message of a component that joined the page later spells out its model, which the server knows.
    warnings.filterwarnings("ignore", "reference already known")
    for name in ("asyncio", "bokeh.server.protocol_handler", "tornado.application"):
        logging.getLogger(name).addFilter(_is_worth_logging)
    logging.getLogger("bokeh.server.views.ws").addFilter(lambda record: "connection was closed" not in str(record.msg))


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """False for a message that was on its way to a tab, or from it, as the tab closed."""
    if not record.exc_info:
        return True
    _, error, trace = record.exc_info
    if isinstance(error, AssertionError) and trace:
        *_, (frame, _) = traceback.walk_tb(trace)
        return frame.f_globals["__name__"] != "bokeh.server.connection"
    return not isinstance(error, WebSocketClosedError)
