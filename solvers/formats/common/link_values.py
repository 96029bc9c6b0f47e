"""What a source says of its links beside their ends: their values, and which are out of service."""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from numbers import Number
from typing import Any

import numpy as np

from solvers.formats.common.cells import NO, YES, respelt
from solvers.formats.common.document import as_number
from solvers.formats.common.headers import plain, title_words
from solvers.measures import GivenLinks
from solvers.support.wording import counted, shortened

VALUES_IGNORED = "weights ignored"
VALUES_OFFER = "to use the links' values, give “at_least”, “at_most” or “radius”"
LENGTH_WORDS = frozenset({"length", "len", "distance", "dist", "m", "metres", "meters", "km", "mi", "miles"})

_SAMPLED_LINKS, _MOST_COLUMNS = 1000, 200
_NOT_VALUES = re.compile(r"(?:edge|link|row|osm|su)?id|key|index|source|target|label|name|t|time|timestamp|year")
_YES = YES | {"on", "in"}
_NO = NO | {"off", "out"}
_IDLE = frozenset({
    "outofservice", "notinservice", "oos", "outage", "offline", "down", "inactive", "disabled", "disconnected",
    "retired", "decommissioned", "abandoned", "removed", "deleted", "planned", "proposed", "underconstruction",
    "unavailable", "notavailable",
})  # fmt: skip
# Titles, the cells below them that speak against a link, and whether that is beyond doubt.
_STATUSES = (
    ("inservice|inoperation|brstatus", _NO | _IDLE, True),
    ("outofservice|outserv", _YES, True),
    (r"\w*status|stat|service|active|enabled|online|inuse|connected|energi[sz]ed|available", _NO | _IDLE, False),
    ("operational|operating|(?:in)?betrieb|enservice", _NO | _IDLE, False),
    ("|".join(_IDLE), _YES, False),
    ("state|condition|open|closed|normallyopen|remarks?|notes?|comments?", _IDLE | {"off"}, False),
)


@lru_cache(1024)
def _status(title: str) -> tuple[frozenset[str], bool]:
    name = plain(title).removeprefix("is")
    for titles, words, is_sure in _STATUSES:
        if re.fullmatch(titles, name):
            return words, is_sure
    return frozenset(), False


@lru_cache(1024)
def _word(cell: str) -> str:
    return plain(respelt(cell.strip())) if not cell.startswith("-") else cell


def is_status(title: str) -> bool:
    """Whether a column or an attribute of this title may say that a link is out of service."""
    return bool(_status(title)[0])


def is_length(title: str) -> bool:
    return not LENGTH_WORDS.isdisjoint(title_words(title))


class LinkValues:
    def __init__(self, keeps: bool = False) -> None:
        """Unless it `keeps` every value, it only looks at those of the first links."""
        self.keeps = keeps
        self.columns: dict[str, list[object]] = {}
        self.table_titles: Sequence[str] = ()
        self.lines = array("i")
        """These three are filled only if it keeps. A column may end before the last link."""
        self._matrix: GivenLinks | None = None
        self._cells = array("i"), array("d")
        self.differ = False
        self.is_matrix = self.has_semicolons = False
        self.unused: list[int] = []
        """The links that are certainly out of service, counted in the order in which they were read."""
        self._first: dict[str, object] = {}
        self._words: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def weigh(self, value: object, title: str = "value") -> None:
        """Note a number on a link that is no loop."""
        if self._first.setdefault(title, value) != value:
            self.differ = True

    def note_matrix(self, entries: np.ndarray) -> None:
        """`entries` are those that are links, without the diagonal."""
        self.is_matrix, self.differ = True, bool((entries != entries[:1]).any())
        if (entries != 1).any():
            self._first["value"] = entries[0]

    @property
    def titles(self) -> tuple[str, ...]:
        """Under which the first links have numbers."""
        return tuple(self._first)

    def keep_cell(self, row: int, column: int, value: float) -> None:
        """One of a matrix, by its two nodes. Unlike the links, the cells include the zeros."""
        if self.keeps:
            self._cells[0].extend((row, column))
            self._cells[1].append(value)

    def end_matrix(self, rows: Sequence[int], columns: Sequence[int], *, is_half: bool = False) -> None:
        """After `keep_cell`. The rows and columns are given by their nodes."""
        pairs = np.array(self._cells[0], np.int32).reshape(-1, 2)
        self.keep_matrix(pairs, np.array(self._cells[1]), rows, columns, is_half=is_half)

    def keep_matrix(
        self,
        pairs: np.ndarray,
        entries: np.ndarray,
        rows: Sequence[int],
        columns: Sequence[int],
        *,
        is_half: bool = False,
    ) -> None:
        """All cells at once. `is_half` is for a symmetric matrix of which one triangle is written."""
        if not self.keeps:
            return
        is_known = np.isfinite(entries)
        pairs, entries = pairs[is_known].astype(np.int32), entries[is_known]
        onward, back = (np.lexsort((entries.real, *ends.T)) for ends in (pairs, pairs[:, ::-1]))
        if np.array_equal(pairs[onward], pairs[back, ::-1]) and np.array_equal(entries[onward], entries[back]):
            is_upper = pairs[:, 0] <= pairs[:, 1]
            pairs, entries, is_half = pairs[is_upper], entries[is_upper], True
        sides = np.asarray(rows, np.intp), np.asarray(columns, np.intp)
        is_apart = not np.intersect1d(*sides).size
        self._matrix = GivenLinks(pairs, np.full(len(pairs), is_half and not is_apart), {"value": entries}, sides=sides)

    def given_links(self, pairs: np.ndarray, is_two_way: np.ndarray) -> GivenLinks | None:
        """None unless it keeps. `pairs` are without the links that are out of service."""
        if not self.keeps or self._matrix:
            return self._matrix
        unused = set(self.unused)
        count = len(pairs) + len(unused)

        def in_use(cells: Sequence[Any]) -> list[Any]:
            whole = [*cells, *[None] * (count - len(cells))]
            return [cell for link, cell in enumerate(whole) if link not in unused] if unused else whole

        columns = {title: in_use(cells) for title, cells in self.columns.items()}
        lines = np.array(in_use(self.lines) if self.lines else [], np.int32)
        return GivenLinks(pairs, is_two_way, columns, self.table_titles, lines, has_semicolons=self.has_semicolons)

    def wants(self, link: int, title: str) -> bool:
        """The first links show whether values differ, but any link may be out of service."""
        return self.keeps or link < _SAMPLED_LINKS or is_status(title)

    def describe(self, link: int, fields: Mapping[Any, object], *, is_loop: bool = False) -> None:
        for title, value in fields.items():
            if is_status(str(title)):
                if self._rules_out(str(title), str(value)):
                    self.unused.append(link)
                continue
            if link < _SAMPLED_LINKS and not is_loop:
                self.sample(str(title), value)
            if self.keeps and (str(title) in self.columns or len(self.columns) < _MOST_COLUMNS):
                column = self.columns.setdefault(str(title), [])
                column += [None] * (link + 1 - len(column))
                column[link] = value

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
            against, is_sure = _status(title)
            # An open switch is no link and neither is a closed road, so only a mixture tells.
            is_mixed = {"open", "closed"} <= words.keys() or (
                plain(title).endswith(("open", "closed")) and words.keys() & _YES and words.keys() & _NO
            )
            # Such a column exists to say yes or no, so any other word in it is a doubt.
            unclear = (word for word in words if word.isalpha() and word not in _YES | _NO | {"inservice"})
            count = sum(words[word] for word in (unclear if is_sure else against))
            if count or is_mixed:
                warnings.append(
                    f"Going by {shortened(title)!r}, {counted(count, 'link') if count else 'some links'} may be out "
                    "of service, but all were kept. Remove any that should not count."
                )
        return warnings
