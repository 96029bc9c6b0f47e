"""The processes that fill the cache, where they hold neither our compiler lock nor our GIL.

There is one for each package. It runs the package's `warm_up` module, and ends with its parent by default.
"""

import atexit
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

from solvers.support.compiling import cache

ANOTHER_IS_AT_WORK = 3
"""The exit code of a process that has found its work taken."""
_SECONDS_BETWEEN_CHECKS = 2

_lock = threading.Lock()
_processes: dict[str, subprocess.Popen[bytes] | None] = {}
_next_check: dict[str, float] = {}


def lock_path(package: str) -> Path:
    """Whoever compiles the package holds this file's lock."""
    return cache.root() / f"{package}.lock"


def ensure_compiling(package: str) -> bool:
    """Start the package's process unless one is at work. Return False once there is none to wait for."""
    with _lock:
        if package in _processes:
            process = _processes[package]
            if process is None or process.poll() != ANOTHER_IS_AT_WORK:
                return process is not None and process.returncode is None
        if time.monotonic() > _next_check.get(package, 0):
            _next_check[package] = time.monotonic() + _SECONDS_BETWEEN_CHECKS
            try:
                if not _is_taken(package):
                    _processes[package] = started = _start(package)
                    threading.Thread(target=_reap, args=(started,), daemon=True).start()
            except OSError:
                _processes[package] = None
        return True


def let_finish() -> list[int]:
    """Let the processes outlive this one, and return their ids, for the caller to announce."""
    left = []
    with _lock:
        for package, process in _processes.items():
            if process and process.stdin and process.poll() is None:
                with suppress(OSError), process.stdin as lifeline:
                    lifeline.write(b"finish")
                left.append(process.pid)
                _processes[package], process.returncode = None, 0  # or Python would warn that it still runs
    return left


def _is_taken(package: str) -> bool:
    from filelock import FileLock, Timeout

    try:
        with FileLock(lock_path(package), timeout=0):
            return False
    except Timeout:
        return True


def _start(package: str) -> subprocess.Popen[bytes]:
    paths = [str(Path(__file__).parents[3]), *filter(None, sys.path)]
    settings = {"PYTHONPATH": os.pathsep.join(paths), "NUMBA_CACHE_DIR": str(cache.root().parent)}
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{package}.warm_up"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | settings,
        # Ctrl-C may only mean that a search should end. In a session of its own, Linux would ignore its low priority.
        process_group=0 if os.name == "posix" else None,
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _reap(process: subprocess.Popen[bytes]) -> None:
    process.wait()
    if process.stdin:
        process.stdin.close()


@atexit.register
def _end_all() -> None:
    for process in filter(None, _processes.values()):
        process.kill()
        _reap(process)
