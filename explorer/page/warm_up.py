"""Preparing the server: have ready, in the background, what later clicks would otherwise wait for."""

import gc
import sys
import threading
import time
from functools import cache

import explorer.warm_up
import solvers.warm_up
from explorer.drawing.raster import warm_up_datashader
from solvers.support import jit

_PAUSE = 2.5
"""Seconds that are left to the first page. Numba loads one thing at a time."""
_PACKAGES = {"solvers": solvers.warm_up.run_kernels, "explorer": explorer.warm_up.run_kernels}


@cache
def warm_up() -> None:
    # A worker needs the GIL between any two kernels, and would wait 5 ms each time for a busy event loop.
    sys.setswitchinterval(0.001)
    gc.freeze()  # the libraries stay, and the collection after each closed tab need not look through them
    gc.set_threshold(10_000)  # building a page makes many objects and little garbage
    threading.Thread(target=_load_all, name="domset-warm-up", daemon=True).start()


def _load_all() -> None:
    """Wait until other processes have filled the cache. If they cannot, this thread compiles."""
    jit.wait_for_cache(_PACKAGES)
    time.sleep(_PAUSE)
    # At normal priority, since it holds Numba's one compiler lock, for which a click may be waiting.
    for package, run_kernels in _PACKAGES.items():
        jit.compile_package(package, run_kernels)
    warm_up_datashader()
