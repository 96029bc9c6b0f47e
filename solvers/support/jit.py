"""The Numba defaults that every kernel shares. Some are private to Numba, whose version is therefore capped."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import UserProvidedCacheLocator

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGES = ("solvers.", "explorer.")


def kernel(function: Function) -> Function:
    """Compile a function that only fills arrays. It releases the GIL, and cannot allocate."""
    return _compile(function, fastmath=False)


def vector_kernel(function: Function) -> Function:
    """A `kernel` whose sums may be reordered, so its last digits can depend on the processor."""
    return _compile(function, fastmath=True)


def inlined(function: Function) -> Function:
    """A helper that is pasted into the kernels that call it. Unlike them, it may return a slice."""
    return cast(Function, numba.njit(function, inline="always"))


def _compile(function: Function, *, fastmath: bool) -> Function:
    # Without Numba's runtime, passing arrays between kernels costs no reference counting.
    # No kernel is passed as a value, so none needs the wrapper for that, which takes time to compile.
    compiled = numba.njit(
        function, nogil=True, error_model="numpy", fastmath=fastmath, _nrt=False, no_cfunc_wrapper=True
    )
    chosen = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    root = Path(chosen[0] or platformdirs.user_cache_dir("domset-explorer"))
    numba.config.CACHE_DIR = str(root / "kernels" / _fingerprint(function.__module__))
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_ByContent.__name__}"
    try:
        with suppress(RuntimeError, AttributeError):  # nothing is writable, or the JIT is switched off
            compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES = chosen
    return cast(Function, compiled)


class _ByContent(UserProvidedCacheLocator):
    """Leaves the source's path out of the cache's, so that another installation of the same code reuses it."""

    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        return ""


@cache
def _fingerprint(module_name: str) -> str:
    """Hash a module with all that it imports from this project: Numba's cache misses edits to callees."""
    module = sys.modules[module_name]
    # The name counts too, since cached signatures refer to classes by their module.
    digest = hashlib.sha256(module_name.encode() + Path(module.__file__ or "").read_bytes())
    origins = {str(getattr(value, "__module__", "")) for value in vars(module).values()}
    for origin in sorted(origins - {module_name}):
        if origin.startswith(_PACKAGES):
            digest.update(_fingerprint(origin).encode())
    return digest.hexdigest()[:16]
