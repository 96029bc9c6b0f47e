"""What a process that `background` has started does."""

import os
import sys
import threading
from collections.abc import Callable

from solvers.support import jit
from solvers.support.compiling import background

_NICENESS = 16
"""Below even the slow jobs of a server, since somebody is waiting for those."""


def fill_cache(package: str, run_kernels: Callable[[], None], run_first: Callable[[], None] | None = None) -> None:
    """Compile the package's kernels, or exit if another process is doing that.

    A first pass, through `run_first` if that is given, compiles just what cannot be interpreted, which others wait for.
    """
    from filelock import FileLock, Timeout

    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    # On Windows, a library cannot be loaded while a thread waits on the standard input itself.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_follow_parent, args=(lifeline,), daemon=True).start()
    try:
        with FileLock(background.lock_path(package), timeout=0):
            with jit.compiled_only(()):
                (run_first or run_kernels)()
            jit.compile_package(package, run_kernels)
    except Timeout:
        sys.exit(background.ANOTHER_IS_AT_WORK)


def _follow_parent(lifeline: int) -> None:
    """The pipe closes when the parent ends, even if that is killed. A byte in it means that this one may go on."""
    if not os.read(lifeline, 1):
        os._exit(1)
