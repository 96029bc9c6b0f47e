"""Sizes past which a network is refused before its memory is taken."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.support.parameters import Parameter

_stricter: ContextVar[tuple["Limit", ...]] = ContextVar("stricter", default=())


@dataclass(frozen=True)
class Limit:
    """A ceiling that an environment variable can move."""

    variable: str
    default: int
    unit: str
    ceiling: int = 2**52
    lowers: "Limit | None" = None
    """The limit whose place it takes within `applying`, if it is the lower of the two."""

    @property
    def value(self) -> int:
        return self._binding._own_value

    @property
    def _binding(self) -> "Limit":
        return min((self, *(each for each in _stricter.get() if each.lowers is self)), key=lambda each: each._own_value)

    @property
    def _own_value(self) -> int:
        setting = Parameter(self.variable, "", "", self.default, low=0, high=self.ceiling)
        return int(setting.check(os.environ.get(self.variable, self.default)))

    def check(self, amount: int, subject: str) -> None:
        if amount > self.value:
            raise self.refusal(subject)

    def check_if_applied(self, amount: int, subject: str) -> None:
        """For a limit that holds only within `applying`."""
        if self in _stricter.get():
            self.check(amount, subject)

    def refusal(self, subject: str) -> InputError:
        limit = self._binding
        return InputError(
            f"{subject} is over the limit of {limit.value:,} {limit.unit} (set {limit.variable} to raise it)"
        )


@contextmanager
def applying(stricter: tuple[Limit, ...]) -> Iterator[None]:
    """Hold this thread's work to these limits too. A thread that it starts needs a copy of its context."""
    token = _stricter.set((*_stricter.get(), *stricter))
    try:
        yield
    finally:
        _stricter.reset(token)


# The ceilings keep every index of a graph within 32 bits.
NODES = Limit("DOMSET_MAX_NODES", 20_000_000, "nodes", ceiling=10**9)
LINKS = Limit("DOMSET_MAX_LINKS", 60_000_000, "links", ceiling=10**9)
PAIRS = Limit("DOMSET_MAX_PAIRS", 150_000_000, "pairs of a node and one that it observes", ceiling=2 * 10**9)
BP_TABLE = Limit("DOMSET_MAX_BP_TABLE", 50_000_000, "for a node's degree times its demand")
PAGE_NODES = Limit("DOMSET_MAX_PAGE_NODES", 3_000_000, "nodes in the page")
UPLOAD_BYTES = Limit("DOMSET_MAX_UPLOAD_BYTES", 256 * 2**20, "bytes")
UNPACKED_BYTES = Limit("DOMSET_MAX_UNPACKED_BYTES", 2**30, "bytes")
ARCHIVE_NESTING = Limit("DOMSET_MAX_NESTING", 4, "layers of packing", ceiling=50)
DEPTH = Limit("DOMSET_MAX_DEPTH", 100, "nested levels", ceiling=500)
RUNS = Limit("DOMSET_MAX_RUNS", 5_000_000, "runs")
PAGE_RUNS = Limit("DOMSET_MAX_PAGE_RUNS", 50_000, "runs in the page", lowers=RUNS)
CACHE_BYTES = Limit("DOMSET_CACHE_BYTES", 256 * 2**20, "bytes")

# Anybody can write an address, and the page acts on it unasked, so it may ask for less than a person at the controls.
_BY_ADDRESS = "that an address can ask for"
ADDRESS_NODES = Limit("DOMSET_MAX_ADDRESS_NODES", 1_500_000, f"nodes {_BY_ADDRESS}", lowers=NODES)
ADDRESS_LINKS = Limit("DOMSET_MAX_ADDRESS_LINKS", 6_000_000, f"links {_BY_ADDRESS}", lowers=LINKS)
ADDRESS_PAIRS = Limit("DOMSET_MAX_ADDRESS_PAIRS", 20_000_000, f"observing pairs {_BY_ADDRESS}", lowers=PAIRS)
ADDRESS_BELIEFS = Limit("DOMSET_MAX_ADDRESS_BELIEFS", 200_000_000, f"recorded probabilities {_BY_ADDRESS}")
ADDRESS_GRID = Limit("DOMSET_MAX_ADDRESS_GRID", 500_000, f"nodes and links with zero injection {_BY_ADDRESS}")
ADDRESS_SECONDS = Limit("DOMSET_MAX_ADDRESS_SECONDS", 240, f"seconds of computing {_BY_ADDRESS}")
ADDRESS_BYTES = Limit("DOMSET_MAX_ADDRESS_BYTES", 2**20, "bytes that an address can hold", lowers=UNPACKED_BYTES)
FOR_AN_ADDRESS = (ADDRESS_NODES, ADDRESS_LINKS, ADDRESS_PAIRS, ADDRESS_BELIEFS, ADDRESS_GRID, ADDRESS_SECONDS)
FOR_A_FILE_IN_AN_ADDRESS = (*FOR_AN_ADDRESS, ADDRESS_BYTES)
