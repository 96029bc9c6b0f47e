"""Sizes past which a network is refused before its memory is taken."""

import os
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.support.parameters import Parameter


@dataclass(frozen=True)
class Limit:
    """A ceiling that an environment variable can move."""

    variable: str
    default: int
    unit: str
    ceiling: int = 2**52

    @property
    def value(self) -> int:
        setting = Parameter(self.variable, "", "", self.default, low=0, high=self.ceiling)
        return int(setting.check(os.environ.get(self.variable, self.default)))

    def check(self, amount: int, subject: str) -> None:
        if amount > self.value:
            raise self.refusal(subject)

    def refusal(self, subject: str) -> InputError:
        return InputError(
            f"{subject} is over the limit of {self.value:,} {self.unit} (set {self.variable} to raise it)"
        )


# The ceilings keep every index of a graph within 32 bits.
NODES = Limit("DOMSET_MAX_NODES", 20_000_000, "nodes", ceiling=10**9)
LINKS = Limit("DOMSET_MAX_LINKS", 60_000_000, "links", ceiling=10**9)
PAIRS = Limit("DOMSET_MAX_PAIRS", 150_000_000, "pairs of a node and one that it observes", ceiling=2 * 10**9)
PAGE_NODES = Limit("DOMSET_MAX_PAGE_NODES", 3_000_000, "nodes in the page")
UPLOAD_BYTES = Limit("DOMSET_MAX_UPLOAD_BYTES", 256 * 2**20, "bytes")
UNPACKED_BYTES = Limit("DOMSET_MAX_UNPACKED_BYTES", 2**30, "bytes")
ARCHIVE_NESTING = Limit("DOMSET_MAX_NESTING", 4, "layers of packing", ceiling=50)
DEPTH = Limit("DOMSET_MAX_DEPTH", 100, "nested levels", ceiling=500)
CACHE_BYTES = Limit("DOMSET_CACHE_BYTES", 256 * 2**20, "bytes")
