"""Running a kernel as the plain Python that it is written in, which on a small input is quicker than compiling it.

The outcome has to be the compiled one. So a run is undone at anything in which the two could differ: an overflow, a
division by zero, a sum that the compiler may reorder, or an instruction that has no stand-in.
"""

import threading
import time
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

plain_forms: dict[int, Callable[[], Callable[..., Any]]] = {}
"""By the id of a kernel or an intrinsic, what gives the function that interpreted code calls in its place."""

_parts: dict[Any, set[Any]] = {}
_own = threading.local()


class GaveUp(Exception):
    """The kernel has to be compiled. Its arguments are as they were."""


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...], seconds: float) -> Any:
    """Call the plain form of a kernel, or raise `GaveUp` if that fails or outlasts `seconds`."""
    saved = [(array, array.copy()) for array in arrays_in(arguments) if array.flags.writeable]
    # Beside single precision, NumPy would narrow Python's own floats.
    arguments = tuple(np.float64(each) if isinstance(each, float) else each for each in arguments)
    _own.ends = time.perf_counter() + seconds
    try:
        with np.errstate(all="ignore", over="raise"):
            return _as_python(function(*arguments))
    except (GaveUp, ArithmeticError, IndexError, NotImplementedError, TypeError, ValueError) as error:
        for array, before in saved:
            if array.tobytes() != before.tobytes():  # other threads may be reading what it only read
                array[...] = before
        raise GaveUp from error


def arrays_in(value: Any) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from arrays_in(part)


@cache
def plain_form(function: Any, *, wraps: bool = False) -> Callable[..., Any]:
    """A copy of the function that calls the plain forms of kernels. If it `wraps`, its integers may overflow."""
    names = function.__globals__
    called = {name: plain_forms[id(names[name])]() for name in _kernels_named(function)}
    copy = FunctionType(function.__code__, names | called, function.__name__, function.__defaults__)
    body = np.errstate(over="ignore")(copy) if wraps else copy

    def checked(*arguments: Any) -> Any:
        if time.perf_counter() > _own.ends:
            raise GaveUp
        return body(*arguments)

    _parts[checked] = {checked}.union(*map(parts_of, called.values()))
    return checked


def parts_of(plain: Any) -> set[Any]:
    """A kernel's plain form, with those of all the kernels that it calls."""
    return _parts.get(plain, set())


def give_up(*_: Any) -> None:
    """The plain form of what must not be interpreted."""
    raise GaveUp


def _kernels_named(function: Any) -> list[str]:
    return [name for name in function.__code__.co_names if id(function.__globals__.get(name)) in plain_forms]


def _as_python(outcome: Any) -> Any:
    if isinstance(outcome, tuple):
        return tuple(map(_as_python, outcome))
    return outcome.item() if isinstance(outcome, np.generic) else outcome
