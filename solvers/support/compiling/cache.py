"""The cache of compiled kernels. It has a folder for each version of each module that defines any."""

import hashlib
import os
import pickle
import re
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs
from numba.core.caching import UserProvidedCacheLocator

DAMAGE = (EOFError, pickle.UnpicklingError)
"""What Numba raises at a file that a crash or a full disk has cut short, or left filled with zeros."""

_DAYS_KEPT = 30
_COMPLETE = "complete"
_IMPORT = re.compile(r"^from ([\w.]+) import (\([^)]*\)|.*)|^import ([\w.]+)", re.MULTILINE)
_OWN_PACKAGES = ("solvers", "explorer")


def root() -> Path:
    return Path(numba.config.CACHE_DIR or platformdirs.user_cache_dir("domset-explorer")) / "kernels"


def enable(dispatcher: Any, module: str) -> Path | None:
    """Cache a kernel of this module, and return its folder. None means that nothing can be written."""
    folder = root() / f"{module}-{_fingerprint(module)}"
    chosen = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = str(folder), f"{__name__}.{_ByContent.__name__}"
    try:
        dispatcher.enable_caching()
        os.utime(folder)  # its last use, for `drop_old_versions`
    except (RuntimeError, OSError):
        return None
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = chosen
    return folder


def is_complete(folder: Path) -> bool:
    """Whether the module's kernels have been compiled for all their usual arguments."""
    return (folder / _COMPLETE).exists()


def has_any_version(folder: Path, name: str) -> bool:
    """Whether a kernel has been compiled for some arguments. Asking Numba would take it half a second to set up."""
    return any(_files_of(folder, name))


def discard(folder: Path, name: str) -> None:
    """Remove all versions of a kernel."""
    for file in list(_files_of(folder, name)):
        file.unlink(missing_ok=True)


def mark_complete(folder: Path) -> None:
    (folder / _COMPLETE).touch()


def drop_old_versions(cache_root: Path) -> None:
    """Remove the folders that have long gone unused. Each module keeps its latest, however old."""
    with suppress(OSError):  # another process may be doing the same
        folders = sorted((each.stat().st_mtime, each) for each in cache_root.iterdir() if each.is_dir())
        latest = {folder.name.rpartition("-")[0]: folder for _, folder in folders if "-" in folder.name}
        for used, folder in folders:
            if used < time.time() - _DAYS_KEPT * 86_400 and folder not in latest.values():
                shutil.rmtree(folder)


def _files_of(folder: Path, name: str) -> Iterator[Path]:
    return folder.glob(f"*.{name}-*")


class _ByContent(UserProvidedCacheLocator):
    """Leaves the source's path and date out of the cache, so that another installation of the same code reuses it."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""

    def get_source_stamp(self) -> str:
        return ""


@cache
def _fingerprint(module: str) -> str:
    """Hash a module with all that it imports from this project: Numba's cache misses edits to callees and constants."""
    text = Path(sys.modules[module].__file__ or "").read_text("utf-8")
    # The name counts too, since cached signatures refer to classes by their module.
    parts = [module, text, sys.version, numba.__version__, llvmlite.binding.get_host_cpu_name()]
    for origin, names, whole in _IMPORT.findall(text):
        for imported in (origin or whole, *(f"{origin}.{name}" for name in re.findall(r"\w+", names))):
            is_own = imported.partition(".")[0] in (*_OWN_PACKAGES, module.partition(".")[0])
            if is_own and imported in sys.modules and not hasattr(sys.modules[imported], "__path__"):
                parts.append(_fingerprint(imported))
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]
