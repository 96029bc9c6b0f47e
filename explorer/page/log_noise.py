"""Keeping the complaints of Panel and Bokeh that mean no harm out of the server's log."""

import logging
import traceback
import warnings
from functools import cache

from tornado.websocket import WebSocketClosedError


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
