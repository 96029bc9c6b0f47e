"""Processor instructions that kernels need and Numba does not offer."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from solvers.support.compiling.interpreter import plain_forms

LINE_WORDS = 8
"""The 64-bit words in a cache line."""


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Of the item that a contiguous array and an index, the first two arguments, name."""
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [context.cast(builder, arguments[1], signature.args[1], numba.intp)])


@intrinsic
def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, arguments), cgutils.voidptr_t)
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, flag, flag, flag])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, flag(0), flag(2), flag(1)])  # a read, into the second cache, of data
        return context.get_dummy_value()

    return numba.void(array, index), generate


@intrinsic
def _take_ticket(typing_context: Any, counters: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.atomic_rmw("add", _address(context, builder, signature, arguments), ir.IntType(64)(1), "acq_rel")

    return numba.int64(counters, index), generate


@intrinsic
def _read_counter(typing_context: Any, counters: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8)

    return numba.int64(counters, index), generate


@intrinsic
def _multiply_add(typing_context: Any, first: Any, second: Any, third: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return numba.float64(numba.float64, numba.float64, numba.float64), generate


@intrinsic
def _unite_lines(typing_context: Any, target: Any, target_start: Any, source: Any, source_start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        line = ir.VectorType(ir.IntType(64), LINE_WORDS).as_pointer()
        into, taken = (
            builder.bitcast(_address(context, builder, numba.void(*signature.args[at:]), arguments[at:]), line)
            for at in (0, 2)
        )
        builder.store(builder.or_(builder.load(into, align=8), builder.load(taken, align=8)), into, align=8)
        return context.get_dummy_value()

    return numba.void(target, target_start, source, source_start), generate


@intrinsic
def _lowest_bit(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.false_bit)

    return numba.int64(numba.uint64), generate


prefetch: Callable[[Any, Any], None] = _prefetch
"""Start loading an item that will be needed soon. Any index is safe."""
take_ticket: Callable[[Any, int], int] = _take_ticket
"""Add one to an int64 counter that threads share, and return its old value."""
read_counter: Callable[[Any, int], int] = _read_counter
multiply_add: Callable[[float, float, float], float] = _multiply_add
"""a·b + c with one rounding, which is the same on every processor."""
unite_lines: Callable[[Any, int, Any, int], None] = _unite_lines
"""target[i : i + LINE_WORDS] |= source[j : j + LINE_WORDS], for arrays of uint64, as one vector."""
lowest_bit: Callable[[Any], int] = _lowest_bit
"""The position of the lowest bit that is set in a uint64."""


def _plain_unite_lines(target: Any, target_start: int, source: Any, source_start: int) -> None:
    target[target_start : target_start + LINE_WORDS] |= source[source_start : source_start + LINE_WORDS]


def _plain_lowest_bit(word: Any) -> int:
    return (int(word) & -int(word) or 1 << 64).bit_length() - 1


# The others serve only BP, which is quicker to compile than to interpret on any network.
plain_forms[id(prefetch)] = lambda: lambda array, index: None
plain_forms[id(unite_lines)] = lambda: _plain_unite_lines
plain_forms[id(lowest_bit)] = lambda: _plain_lowest_bit
