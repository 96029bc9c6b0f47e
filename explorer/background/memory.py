"""Giving the memory of closed tabs back to the system."""

import ctypes
import sys
import threading
from contextlib import suppress

_SECONDS_UNTIL_COLLECTED = 8
"""Panel collects the garbage five seconds after a session has ended. A second collection would only stall a class."""
_pending = threading.Lock()


def release_memory_soon() -> None:
    """Once for all the tabs that close within a few seconds."""
    if _pending.acquire(blocking=False):
        timer = threading.Timer(_SECONDS_UNTIL_COLLECTED, _release)
        timer.daemon = True
        timer.start()


def _release() -> None:
    _pending.release()
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # only glibc has it, and only glibc holds on to freed memory so long
            ctypes.CDLL("libc.so.6").malloc_trim(0)
