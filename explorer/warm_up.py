"""Compile, in the background, what the first large network would otherwise wait for."""

import sys
import threading
from functools import cache

from explorer.drawing.raster import warm_up_datashader


@cache
def warm_up() -> None:
    # A worker needs the GIL between any two kernels, and would wait 5 ms each time for a busy event loop.
    sys.setswitchinterval(0.0005)
    # The delay leaves the processor to the first page.
    timer = threading.Timer(4, warm_up_datashader)
    timer.daemon = True
    timer.start()
