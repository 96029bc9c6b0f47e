"""One description of a setting, from which its check, its flag and its widget all follow."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from solvers.errors import InputError

_SWITCH_WORDS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Parameter:
    """A setting whose type is that of its default, unless `kind` names another."""

    name: str
    label: str
    help: str
    default: Any
    low: float = -math.inf
    high: float = math.inf
    low_excluded: bool = False
    choices: tuple[str, ...] = ()
    stops: tuple[float, ...] = ()
    """The values worth dragging a slider through."""
    kind: type | None = None
    top: str = ""
    """A word that it takes as a value past all numbers, and which is its slider's last stop."""

    @property
    def value_type(self) -> type:
        return self.kind or type(self.default)

    @property
    def subject(self) -> str:
        """What a message calls it."""
        return self.name

    def check(self, value: Any) -> Any:
        """Convert a value or its text, or raise `InputError`."""
        if self.value_type is bool:
            if (word := str(value).strip().lower()) not in _SWITCH_WORDS:
                raise InputError(f"{self.subject} must be true or false, not {value!r}")
            return _SWITCH_WORDS[word]
        if self.value_type is str:
            if self.choices and value not in self.choices:
                raise InputError(f"{self.subject} must be one of {', '.join(self.choices)}, not {value!r}")
            return str(value)
        if self.top and str(value).strip().lower() == self.top:
            return self.top
        number = self._number(value)
        if number < self.low or (self.low_excluded and number == self.low):
            relation = "greater than" if self.low_excluded else "at least"
            raise InputError(f"{self.subject} must be {relation} {self.low:,.16g}, not {value}")
        if number > self.high:
            raise InputError(f"{self.subject} must be at most {self.high:,.16g}, not {value}")
        return number

    def _number(self, value: Any) -> float:
        try:
            if isinstance(value, bool) or not isinstance(value, str | Real):
                raise ValueError
            number = float(value)
        except (ValueError, OverflowError):
            raise InputError(
                f"{self.subject} must be a number{self.top and f' or {self.top}'}, not {value!r}"
            ) from None
        if not math.isfinite(number):
            raise InputError(f"{self.subject} must be a finite number, not {value}")
        if self.value_type is float:
            return number
        if not number.is_integer():
            raise InputError(f"{self.subject} must be a whole number, not {value}")
        return int(number)


def evenly(start: float, end: float, step: float) -> tuple[float, ...]:
    return tuple(round(start + index * step, 6) for index in range(round((end - start) / step) + 1))


def check_all(parameters: Iterable[Parameter], given: Mapping[str, Any], owner: str) -> dict[str, Any]:
    """Check the given values, and refuse names that `owner` does not take."""
    known = {parameter.name: parameter for parameter in parameters}
    for name in given:
        if name not in known:
            raise InputError(f"{owner} has no setting {name!r}; it takes {', '.join(known) or 'none'}")
    return {name: known[name].check(value) for name, value in given.items()}


def defaults(parameters: Iterable[Parameter]) -> dict[str, Any]:
    return {parameter.name: parameter.default for parameter in parameters}


# The largest seed is the last integer that a browser's numbers hold exactly.
SEED = Parameter("seed", "Seed", "The same seed gives the same result.", 1, low=0, high=2**53 - 1)
