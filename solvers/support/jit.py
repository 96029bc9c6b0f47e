"""Kernels: the Numba defaults that all share, and whether a call is compiled or, until then, interpreted.

Some of the defaults are private to Numba, whose version is therefore capped.
"""

import functools
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

import numba
from numba.extending import models, register_model, typeof_impl

from solvers.support.compiling import background, cache, interpreter, listeners
from solvers.support.compiling.clock import lost_time
from solvers.support.progress import silent

Function = TypeVar("Function", bound=Callable[..., Any])

_MOST_INTERPRETED_ITEMS = 200_000
"""In all of a call's arrays together."""
_SECONDS_PER_PART = 0.12
"""A kernel is interpreted for about half as long in all as it would take to compile, with those that it calls."""
_SECONDS_BETWEEN_LOOKS = 1
"""Whether the other process has compiled a kernel yet."""

# With NUMBA_DISABLE_JIT, Numba would hand back plain functions. Those cannot stand in for all kernels, since some use
# the processor's own instructions, and others count on Numba to widen their integers.
numba.config.DISABLE_JIT = False

_kernels: list["Kernel"] = []
_own = threading.local()
_drop_old_versions_once = functools.cache(cache.drop_old_versions)


def kernel(function: Function) -> Function:
    """Compile a function that only fills arrays. It releases the GIL, and cannot allocate."""
    return cast(Function, Kernel(function, lambda: interpreter.plain_form(function)))


def wrapping_kernel(function: Function) -> Function:
    """A `kernel` whose integers overflow on purpose, as in a hash."""
    return cast(Function, Kernel(function, lambda: interpreter.plain_form(function, wraps=True)))


def hot_kernel(function: Function) -> Function:
    """A `kernel` that has so much to do, even on a small network, that it is never worth interpreting."""
    return cast(Function, Kernel(function, lambda: interpreter.give_up))


def vector_kernel(function: Function) -> Function:
    """A `kernel` whose sums may be reordered, so its last digits depend on the processor. It is always compiled."""
    return cast(Function, Kernel(function, lambda: interpreter.give_up, fastmath=True))


def inlined(function: Function) -> Function:
    """A helper that is pasted into the kernels that call it. Unlike them, it may return a slice."""
    compiled = numba.njit(function, inline="always")
    interpreter.plain_forms[id(compiled)] = lambda: interpreter.plain_form(function)
    return cast(Function, compiled)


class Kernel:
    def __init__(
        self, function: Callable[..., Any], plain_form: Callable[[], Callable[..., Any]], *, fastmath: bool = False
    ) -> None:
        functools.update_wrapper(self, function)
        # Without Numba's runtime, passing arrays between kernels costs no reference counting.
        # No kernel is passed as a value, so none needs the wrapper for that, which takes time to compile.
        options = {"error_model": "numpy", "fastmath": fastmath, "_nrt": False, "no_cfunc_wrapper": True}
        self.dispatcher = numba.njit(function, nogil=True, **options)
        self.callee = numba.njit(function, no_cpython_wrapper=True, **options)
        """What other kernels call. Unpacking Python's arguments is most of what a small kernel takes to compile."""
        self.package = function.__module__.partition(".")[0]
        self.folder = cache.enable(self.dispatcher, function.__module__)
        listeners.held_back.add(self.dispatcher)
        self.plain_form = interpreter.plain_forms[id(self)] = plain_form
        self.is_ready = False
        self._name, self._interpreted, self._next_look = function.__name__, 0.0, 0.0
        _kernels.append(self)

    def __call__(self, *arguments: Any) -> Any:
        may_interpret = not self.is_ready and self._may_interpret(arguments)
        if not may_interpret or self._may_be_cached():
            try:
                return self.dispatcher(*arguments)
            except (listeners.NotCached, *cache.DAMAGE):
                self._next_look = time.monotonic() + _SECONDS_BETWEEN_LOOKS
        if may_interpret:
            with suppress(interpreter.GaveUp):
                return self._interpret(arguments)
            self.is_ready = True
        with listeners.compiling(self.folder, self._name):
            self._compile(tuple(map(numba.typeof, arguments)))
        return self.dispatcher(*arguments)

    def _compile(self, signature: tuple[Any, ...]) -> None:
        try:
            self.dispatcher.compile(signature)
        except cache.DAMAGE:
            assert self.folder
            cache.discard(self.folder, self._name)
            self.dispatcher.compile(signature)

    def _may_be_cached(self) -> bool:
        if time.monotonic() < self._next_look:
            return False
        if self.dispatcher.signatures:
            return True
        return bool(self.folder and not listeners.is_compiler_busy() and cache.has_any_version(self.folder, self._name))

    def _may_interpret(self, arguments: tuple[Any, ...]) -> bool:
        if self.folder:
            _drop_old_versions_once(self.folder.parent)
            self.is_ready = cache.is_complete(self.folder)
        if self.is_ready or self.package in getattr(_own, "compiled", ()):
            return False
        if self.folder and getattr(_own, "may_start", True):
            background.ensure_compiling(self.package)
        return sum(array.size for array in interpreter.arrays_in(arguments)) <= _MOST_INTERPRETED_ITEMS

    def _interpret(self, arguments: tuple[Any, ...]) -> Any:
        plain, began = self.plain_form(), time.perf_counter()
        allowed = _SECONDS_PER_PART * len(interpreter.parts_of(plain))
        try:
            return interpreter.interpret(plain, arguments, allowed - self._interpreted)
        finally:
            seconds = time.perf_counter() - began
            self._interpreted += seconds
            lost_time().interpreting += seconds


class _CalleeType(numba.types.Dispatcher):
    """Numba would compile a callee anew for each constant that it is given, and for each width of an integer."""

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        kinds = map(numba.types.unliteral, arguments)
        widened = tuple(numba.int64 if kind == numba.int32 else kind for kind in kinds)
        return super().get_call_type(context, widened, keywords)


register_model(_CalleeType)(models.OpaqueModel)
typeof_impl.register(Kernel, lambda value, _: _CalleeType(value.callee))


@contextmanager
def compiled_only(packages: tuple[str, ...] = ("solvers", "explorer")) -> Iterator[None]:
    """This thread interprets no kernel of these packages, and starts no process to compile any."""
    outer = dict(vars(_own))
    _own.compiled, _own.may_start = packages, False
    try:
        yield
    finally:
        vars(_own).clear()
        vars(_own).update(outer)


def is_compiled(package: str) -> bool:
    """Whether the cache holds all of the package's kernels that have been imported."""
    return all(each.folder and cache.is_complete(each.folder) for each in _kernels if each.package == package)


def wait_for_cache(packages: Collection[str]) -> None:
    """Have other processes compile these packages, and return when they have done what they can."""
    while [package for package in packages if not is_compiled(package) and background.ensure_compiling(package)]:
        time.sleep(0.5)


def compile_package(package: str, run_kernels: Callable[[], None]) -> None:
    """Compile or load the package's kernels by running them all, and note that they need no more interpreting."""
    with compiled_only((package,)), listeners.reporting_to(silent):
        run_kernels()
    for each in _kernels:
        if each.package == package:
            each.is_ready = True
            if each.folder:
                with suppress(OSError):
                    cache.mark_complete(each.folder)
