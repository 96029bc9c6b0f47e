"""A column of numbers as people write them. Its format is settled from all its values, never from one cell."""

import re
from collections.abc import Sequence
from contextlib import suppress

from solvers.errors import Doubt, InputError, answer
from solvers.support.wording import listed, shortened

DECIMAL_MARKS = {"point": ".", "comma": ","}

_CURRENCY = r"%|min(?:ute)?s?|[A-Z]{0,2}[$¢-¥₠-⃀]|(?!MIO|MRD|TSD)[A-Z]{3}|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|元|円|원"
_AMOUNT = re.compile(rf"([-+]?)\s*(?:({_CURRENCY})\s*)?([-+]?[\d.,][-+\d.,'’\seE]*?)\s*({_CURRENCY})?")
_NO_MONEY = re.compile(rf"(?:{_CURRENCY}) [-–]|[$¢-¥₠-⃀][-–]|[-–] (?:{_CURRENCY})")
"""How a sheet's format for accounts writes 0."""
_NO_CENTS = re.compile(r"(?<=\d[.,])[-–—]{1,2}(?= |$)")
_SIGNS = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", "Fr.": "CHF"}
_SIGNS |= dict.fromkeys(("mins", "minute", "minutes"), "min")
_PLAIN = re.compile(r"[-+0-9.eE\n]*")
_SURE_POINT = re.compile(r"\.(?!\d{3}(?!\d))|\d{4}\.|(?<![\d.])0\.")
"""A point that cannot be a thousands mark."""
_POINT_SIGNS = ("$", "£", "¥", "₹")


def _form(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?:[{thousands}'’\s]\d{{3}})+"
    if thousands == ",":
        whole += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # India groups by two above the thousands
    return re.compile(rf"[-+]?(?=.*\d)(?:{whole})(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII)


_FORMS = {".": _form(".", ","), ",": _form(",", ".")}


def is_amount(cell: str) -> bool:
    """Whether it is a number in some format."""
    bare = _split(cell)[0]
    return any(form.fullmatch(bare) for form in _FORMS.values())


def read_numbers(
    cells: Sequence[str], decimal: str | None = None, *, has_semicolons: bool = False
) -> list[float | None]:
    """None stands for a cell that is no number in the column's format. `decimal` is a key of `DECIMAL_MARKS`.

    Programs separate columns by semicolons where the comma is the decimal mark. Raises `Doubt` if in doubt.
    """
    text = "\n".join(cells)
    if decimal != "comma" and _PLAIN.fullmatch(text) and (decimal or "." not in text or _SURE_POINT.search(text)):
        with suppress(ValueError):  # as programs write them, which is many times quicker to read
            return [float(cell) if cell else None for cell in cells]
    parts = list(map(_split, cells))
    bare = [number for number, _ in parts]
    if len(currencies := sorted({currency for _, currency in parts if currency})) > 1:
        raise InputError(f"a column of numbers mixes the currencies {listed(currencies)}; convert them to one")
    if currencies == ["%"] and any(number and not sign and number.strip("0.,") for number, sign in parts):
        raise InputError("a column of numbers has a percent sign in only some cells; give it to all or to none")
    if decimal or not any("," in cell or "." in cell for cell in bare):
        return _values(bare, DECIMAL_MARKS[decimal or "point"])
    by_point, by_comma = _values(bare, "."), _values(bare, ",")
    if by_point == by_comma or by_point.count(None) != by_comma.count(None):
        return min(by_point, by_comma, key=lambda values: values.count(None))
    usual = by_comma if has_semicolons else by_point
    differing = [place for place, pair in enumerate(zip(by_point, by_comma, strict=True)) if pair[0] != pair[1]]
    marked, unmarked = [bare[place] for place in differing], [abs(int(cell)) for cell in bare if cell.isdecimal()]
    # A program writes a fixed number of decimals in every cell, or else no zero at the end of any.
    is_typed = bool(unmarked) and any(cell.endswith("0") for cell in marked)
    largest = max(unmarked, default=0)
    suggests_thousands = 100 <= largest < 1000
    if all(usual[place] is not None for place in differing):
        if not any(("." if has_semicolons else ",") in cell for cell in marked):
            # Money seldom has three decimals.
            if not (suggests_thousands or set(currencies) - {"%", "min"} or (is_typed and 10 <= largest < 1000)):
                return usual
        elif (suggests_thousands and is_typed) or (not has_semicolons and "".join(currencies).endswith(_POINT_SIGNS)):
            return usual
    first = differing[0]
    answers = []
    for mark, value in (("point", by_point[first]), ("comma", by_comma[first])):
        number = "no number" if value is None else f"{value:.10g}"
        answers.append(answer(f"It is {number}: the decimal mark is a {mark}.", decimal=mark))
    raise Doubt(f"Which number is {shortened(cells[first])!r}?", *answers)


def _split(cell: str) -> tuple[str, str]:
    """The number and its currency. Both are empty for other text."""
    if cell.isascii() and cell.isdigit():
        return cell, ""
    text = _NO_CENTS.sub("00", " ".join(cell.replace("−", "-").split())) if len(cell) < 400 else ""
    if not (match := _AMOUNT.fullmatch(re.sub("[-–]", "0", text) if _NO_MONEY.fullmatch(text) else text)):
        return "", ""
    currency = match[2] or match[4] or ""
    return match[1] + match[3], _SIGNS.get(currency, currency)


def _values(cells: list[str], decimal: str) -> list[float | None]:
    form, marks = _FORMS[decimal], str.maketrans(dict.fromkeys(",.'’ ") | {decimal: "."})
    return [float(cell.translate(marks)) if form.fullmatch(cell) else None for cell in cells]
