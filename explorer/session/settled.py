"""Answering a request that is not the page's own."""

import threading
from typing import Any

from explorer.session.request import Request
from explorer.session.result import Result, answer
from solvers.support.progress import Progress


def settled_result(request: Request, progress: Progress) -> Result:
    """Without the traces and sketches that come before it."""
    sent: list[Any] = []
    answer(request, None, threading.Event(), progress, sent.append)
    return sent[-1]
