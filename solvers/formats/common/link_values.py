"""What a source says of its links beside their ends: whether their values differ, and which are out of service."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache
from numbers import Number
from typing import Any

import numpy as np

from solvers.formats.common.cells import respelt
from solvers.formats.common.document import as_number
from solvers.formats.common.headers import plain
from solvers.support.wording import counted, shortened

_SAMPLED_LINKS = 1000
_NOT_VALUES = re.compile(r"(?:edge|link|row|osm|su)?id|key|index|source|target|label|name|t|time|timestamp|year")
_YES = frozenset({"1", "true", "t", "yes", "y", "on", "in"})
_NO = frozenset({"0", "false", "f", "no", "n", "off", "out"})
_IDLE = frozenset({
    "outofservice", "notinservice", "oos", "outage", "offline", "down", "inactive", "disabled", "disconnected",
    "retired", "decommissioned", "abandoned", "removed", "deleted", "planned", "proposed", "underconstruction",
})  # fmt: skip
# Titles, the cells below them that speak against a link, and whether that is beyond doubt.
_STATUSES = (
    ("inservice|inoperation|brstatus", _NO | _IDLE, True),
    ("outofservice|outserv", _YES, True),
    (r"\w*status|stat|service|active|enabled|online|operational|inuse|connected|energi[sz]ed", _NO | _IDLE, False),
    ("|".join(_IDLE), _YES, False),
    ("state|condition|open|closed|normallyopen", _IDLE, False),
)


@lru_cache(1024)
def _status(title: str) -> tuple[frozenset[str], bool]:
    name = plain(title).removeprefix("is")
    return next(
        ((words, is_sure) for titles, words, is_sure in _STATUSES if re.fullmatch(titles, name)), (frozenset(), False)
    )


@lru_cache(1024)
def _word(cell: str) -> str:
    return plain(respelt(cell.strip())) if not cell.startswith("-") else cell


def is_status(title: str) -> bool:
    """Whether a column or an attribute of this title may say that a link is out of service."""
    return bool(_status(title)[0])


class LinkValues:
    def __init__(self) -> None:
        self.differ = False
        self.is_matrix = False
        self.unused: list[int] = []
        """The links that are certainly out of service, counted in the order in which they were read."""
        self._first: dict[str, object] = {}
        self._words: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def weigh(self, value: object, title: str = "") -> None:
        """Note a number on a link that is no loop."""
        if self._first.setdefault(title, value) != value:
            self.differ = True

    def note_matrix(self, entries: np.ndarray) -> None:
        """`entries` are those that are links, without the diagonal."""
        self.is_matrix, self.differ = True, bool((entries != entries[:1]).any())

    def wants(self, link: int, title: str) -> bool:
        """The first links show whether values differ, but any link may be out of service."""
        return link < _SAMPLED_LINKS or is_status(title)

    def describe(self, link: int, fields: Mapping[Any, object], *, is_loop: bool = False) -> None:
        for title, value in fields.items():
            if is_status(str(title)):
                if self._rules_out(str(title), str(value)):
                    self.unused.append(link)
            elif link < _SAMPLED_LINKS and not is_loop:
                self.sample(str(title), value)

    def note_statuses(self, title: str, cells: list[bytes]) -> None:
        """A whole column at once."""
        if out := {cell for cell, count in Counter(cells).items() if self._rules_out(title, cell.decode(), count)}:
            self.unused += [link for link, cell in enumerate(cells) if cell in out]

    def _rules_out(self, title: str, cell: str, count: int = 1) -> bool:
        """Whether this status certainly does. Any other is counted, for the warnings."""
        (against, is_sure), word = _status(title), _word(cell)
        if is_sure and word in against:
            return True
        self._words[title][word] += count
        return False

    def sample(self, title: str, value: object) -> None:
        """Note any attribute of a link that is no loop."""
        number = value if isinstance(value, Number) and not isinstance(value, bool) else as_number(value)
        if number is not None and number == number and not (_NOT_VALUES.fullmatch(plain(title)) or is_status(title)):
            self.weigh(number, title)

    def notes(self) -> list[str]:
        return [f"{counted(len(set(self.unused)), 'link')} out of service left out"] if self.unused else []

    def warnings(self) -> list[str]:
        warnings = []
        for title, words in self._words.items():
            against, _ = _status(title)
            # An open switch is no link and neither is a closed road, so only a mixture tells.
            is_mixed = {"open", "closed"} <= words.keys() or (
                plain(title).endswith(("open", "closed")) and words.keys() & _YES and words.keys() & _NO
            )
            count = sum(words[word] for word in against)
            if count or is_mixed:
                warnings.append(
                    f"Going by {shortened(title)!r}, {counted(count, 'link') if count else 'some links'} may be out "
                    "of service, but all were kept. Remove any that should not count."
                )
        return warnings
