"""What the text of one cell may stand for: a missing value, a whole number, or a measurement."""

import re
from decimal import Decimal
from numbers import Real

SHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#NV")
MISSING_SIGNS = frozenset({*SHEET_ERRORS, "-", "--", "–", "—", "?", ".", "\\N", "<NA>"})
MISSING_WORDS = frozenset({"NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None"})
"""Unlike the signs, these can be names: NA is Namibia."""
MISSING = MISSING_SIGNS | MISSING_WORDS
INFINITIES = frozenset(sign + word for sign in ("", "+", "-") for word in ("inf", "Inf", "INF", "Infinity", "∞"))
NO_VALUE = MISSING - set(SHEET_ERRORS) | {"#N/A", ""} | INFINITIES
"""A sheet's other errors mean a broken formula, whose value may well have been a link."""
# A spreadsheet writes its truth values in its own language.
YES = frozenset({"1", "true", "t", "yes", "y", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "vero", "waar"})
NO = frozenset({"0", "false", "f", "no", "n", "falsch", "nein", "faux", "non", "falso", "onwaar"})

_PLAIN_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,30}")
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]{0,30})(?:[.,][0-9]{1,30})?(?:[eE][-+]?[0-9]{1,2})?")
_MOMENT = re.compile(r"(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4}|\d\d?:\d\d)(?:[T :.][\d:. +TZAPM-]*)?")


def as_number(cell: object) -> float | None:
    """The value of a number, which may have a decimal comma or a percent sign. None for anything else."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, Real) and not isinstance(cell, bool) and cell == cell else None
    if "_" in cell or not any(map(str.isdigit, cell)):
        return None
    try:
        return float(cell.replace(",", ".").replace("−", "-").removesuffix("%"))
    except ValueError:
        return None


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100


def is_plain_whole(cell: str) -> bool:
    """Whether this is how a program prints an integer, which `007` and `7.0` are not."""
    return _PLAIN_WHOLE.fullmatch(cell) is not None


def respelt(cell: str) -> str:
    """A whole number that was written as a float, such as `2.0` or `1e+05`, in plain digits. Other text as it is."""
    may_be_whole = not cell.isdigit() and (cell.endswith("0") or "e" in cell or "E" in cell)
    if not (may_be_whole and _FLOAT.fullmatch(cell)) or re.search(r"[.,]\d{3}$", cell):  # 2,000 may be two thousand
        return cell
    value = Decimal(cell.replace(",", "."))
    return str(int(value)) if value == int(value) else cell


def is_moment(cell: str) -> bool:
    """Whether it is a date or a time of day."""
    return _MOMENT.fullmatch(cell) is not None


def is_measurement(cell: str) -> bool:
    """Whether it is a fraction, a date or a time, which nodes are seldom called."""
    number = as_number(cell)
    return is_moment(cell) if number is None else not number.is_integer()
