"""Giving the memory of closed tabs back to the system."""

import ctypes
import gc
import sys
import threading
from contextlib import suppress

_SECONDS_UNTIL_COLLECTED = 6
"""Panel collects the garbage once no session has ended for five seconds. So one tab needs no collection of ours, which
would stall a class again. But while tabs keep closing, their pages would pile up."""
_pending = threading.Lock()
_closed = 0


def release_memory_soon() -> None:
    """Once for all the tabs that close within a few seconds."""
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
