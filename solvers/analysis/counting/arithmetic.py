"""The numbers that an elimination works with, and the seconds that an ordinary core needs for each operation.

They are all `Decimal`, which multiplies numbers of millions of digits far faster than `int` does.
"""

import decimal
import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

Polynomial = list[str]
"""The digits of each coefficient, from the power 0 upwards."""

_WORD_DIGITS = 19
_CALL_SECONDS = 1.5e-7
_WORD_SUM_SECONDS = 3e-9
_WORD_PRODUCT_SECONDS = 7e-9
_WORD_TRANSFORM_SECONDS = 3.5e-7
_DIGIT_SECONDS = 1e-8
_MOST_SCHOOLBOOK_WORDS = 256
"""If both factors are longer, `Decimal` multiplies them by a number-theoretic transform."""
_WIDE_SLOT = 3 * _WORD_DIGITS
_MOST_TERMS = 30


@dataclass(frozen=True)
class Packed:
    """A polynomial in z as its exact value at z = 10^slot, where each coefficient has a slot of digits to itself.

    A `size` is a polynomial's degree, which is the number of nodes that have been summed over.
    """

    node_count: int

    @cached_property
    def slot(self) -> int:
        digits = int(self.node_count * math.log10(2)) + 1
        # Shifting by whole words is only a copy.
        return digits if digits < _WIDE_SLOT else math.ceil(digits / _WORD_DIGITS) * _WORD_DIGITS

    def context(self, width: int = 0) -> decimal.Context:
        return _context(decimal.MAX_PREC)

    def pack(self, polynomial: Polynomial) -> Decimal:
        return Decimal("".join(each.zfill(self.slot) for each in reversed(polynomial)))

    def unpack(self, value: Decimal, size: int) -> Polynomial:
        digits = f"{value:f}".zfill((size + 1) * self.slot)
        return [digits[end - self.slot : end].lstrip("0") or "0" for end in range(len(digits), 0, -self.slot)]

    def occupy(self, values: np.ndarray) -> np.ndarray:
        return _shift(values, self.slot)

    def multiply(self, small: np.ndarray, large: np.ndarray, small_size: int) -> np.ndarray:
        if not self._goes_by_terms(small_size):
            return small * large
        return np.frompyfunc(lambda few, many: self._multiply_by_terms(few, many, small_size), 2, 1)(small, large)

    def words(self, size: int, width: int) -> float:
        return 1 + size * self.slot / _WORD_DIGITS

    def product_seconds(self, small_size: int, large_size: int, width: int) -> float:
        small, large = self.words(small_size, width), self.words(large_size, width)
        if self._goes_by_terms(small_size):
            return (small_size + 1) * (10 * _CALL_SECONDS + (small + large) * _WORD_PRODUCT_SECONDS)
        return _product_seconds(small, large)

    def text_seconds(self, size: int) -> float:
        """The time to pack and unpack."""
        return (size + 1) * (10 * _CALL_SECONDS + self.slot * _DIGIT_SECONDS)

    def _goes_by_terms(self, small_size: int) -> bool:
        """A short polynomial in wide slots is nearly all zeros, which a plain product would work through."""
        return self.slot >= _WIDE_SLOT and small_size <= _MOST_TERMS

    def _multiply_by_terms(self, small: Decimal, large: Decimal, small_size: int) -> Decimal:
        terms = [
            (large if digits == "1" else large * Decimal(digits)).scaleb(power * self.slot)
            for power, digits in enumerate(self.unpack(small, small_size))
            if digits != "0"
        ]
        return sum(terms[1:], terms[0]) if terms else Decimal(0)


@dataclass(frozen=True)
class Rounded:
    """Weights at z = exp(−x), with enough digits to outlast the cancelling of signs.

    Excusing one node from being observed multiplies the total weight by at most 1 + 1/z, and the node has two empty
    states. So the terms of a table exceed their signed sum by at most a factor 2 + 2/z for each of its nodes.
    """

    x: float

    @cached_property
    def z(self) -> Decimal:
        return Decimal(math.exp(-self.x))

    def context(self, width: int) -> decimal.Context:
        return _context(self._digits(width))

    def occupy(self, values: np.ndarray) -> np.ndarray:
        return values * self.z

    def multiply(self, small: np.ndarray, large: np.ndarray, small_size: int) -> np.ndarray:
        return small * large

    def words(self, size: int, width: int) -> float:
        return 1 + self._digits(width) / _WORD_DIGITS

    def product_seconds(self, small_size: int, large_size: int, width: int) -> float:
        return _product_seconds(self.words(small_size, width), self.words(large_size, width))

    def _digits(self, width: int) -> int:
        return 25 + math.ceil((width + 1) * math.log10(2 + 2 * math.exp(self.x)))


Arithmetic = Packed | Rounded


def sum_seconds(words: float) -> float:
    return _CALL_SECONDS + words * _WORD_SUM_SECONDS


def number_bytes(words: float) -> float:
    return 112 + 8 * words


def _product_seconds(small: float, large: float) -> float:
    if small <= _MOST_SCHOOLBOOK_WORDS:
        return _CALL_SECONDS + small * large * _WORD_PRODUCT_SECONDS
    return (small + large) * _WORD_TRANSFORM_SECONDS


def _context(digits: int) -> decimal.Context:
    return decimal.Context(digits, decimal.ROUND_HALF_EVEN, decimal.MIN_EMIN, decimal.MAX_EMAX, clamp=0, traps=[])


_shift = np.frompyfunc(Decimal.scaleb, 2, 1)
