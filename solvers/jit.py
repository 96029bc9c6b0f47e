"""The Numba defaults that every kernel shares."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGES = ("solvers.", "explorer.")


def kernel(function: Function) -> Function:
    """Compile a function that only fills arrays. It releases the GIL, and cannot allocate."""
    return _compile(function, fastmath=False)


def vector_kernel(function: Function) -> Function:
    """A `kernel` whose sums may be reordered, so its last digits can depend on the processor."""
    return _compile(function, fastmath=True)


def _compile(function: Function, *, fastmath: bool) -> Function:
    # Without Numba's runtime, passing arrays between kernels costs no reference counting.
    compiled = numba.njit(function, nogil=True, error_model="numpy", fastmath=fastmath, _nrt=False)
    chosen = numba.config.CACHE_DIR
    root = Path(chosen or platformdirs.user_cache_dir("domset-explorer"))
    numba.config.CACHE_DIR = str(root / "kernels" / _fingerprint(function.__module__))
    try:
        with suppress(RuntimeError, AttributeError):  # nothing is writable, or the JIT is switched off
            compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = chosen
    return cast(Function, compiled)


@cache
def _fingerprint(module_name: str) -> str:
    """Hash a module with all that it imports from this project: Numba's cache misses edits to callees."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
    origins = {str(getattr(value, "__module__", "")) for value in vars(module).values()}
    for origin in sorted(origins - {module_name}):
        if origin.startswith(_PACKAGES):
            digest.update(_fingerprint(origin).encode())
    return digest.hexdigest()[:16]


@intrinsic
def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], signature.args[1], numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(3), flag(1)])  # a read, into every cache, of data
        return context.get_dummy_value()

    return numba.void(array, index), generate


prefetch: Callable[[Any, int], None] = _prefetch
"""In a kernel, start loading an item of a contiguous array that will be needed soon. Any index is safe."""
