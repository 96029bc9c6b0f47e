"""What a source says of its links beside their ends."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from solvers.formats.common.cells import as_number
from solvers.formats.common.filters import is_filter, is_status
from solvers.formats.common.numbers import is_amount
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.titles import is_called, mentioned, plain
from solvers.measures import GivenLinks

VALUES_IGNORED = "weights ignored"
VALUES_OFFER = "to use the links' values, give “at_least”, “at_most” or “radius”"
SAMPLED_LINKS = 1000
_MOST_COLUMNS, _LONGEST_STATUS = 200, 60


def is_length(title: str) -> bool:
    return bool(mentioned(title, "length"))


class LinkValues:
    """Columns with a cell for each link. Without a reach, most are kept only for the first links."""

    def __init__(self, options: ReadOptions) -> None:
        self.keeps = bool(options.reach)
        self.columns: dict[str, list[Any]] = {}
        """By title. A column may end before the last link."""
        self.table_titles: Sequence[str] = ()
        self.lines = np.empty(0, np.int32)
        self.matrix: GivenLinks | None = None
        """If it keeps the values of a matrix, all its cells, which unlike the links include the zeros."""
        self.row_numbers: set[str] = set()
        """The titles of columns whose numbers are no values."""
        self.is_matrix = self.has_semicolons = False
        self._options, self._is_whole = options, dict[str, bool]()

    def is_filter(self, title: str) -> bool:
        return is_filter(title, self._options)

    def is_tie(self, title: str) -> bool:
        """Whether a 0 in this column may mean that there is no link."""
        return is_called(plain(title).removeprefix("is"), "tie") or (title == "3" and len(self.table_titles) == 3)

    def wants(self, link: int, title: str) -> bool:
        """The first links show which columns hold numbers, but any link may be out of service or weigh nothing."""
        if title not in self._is_whole:
            self._is_whole[title] = self.keeps or self.is_filter(title) or self.is_tie(title)
        return link < SAMPLED_LINKS or self._is_whole[title]

    def describe(self, link: int, fields: Mapping[Any, object]) -> None:
        for key, value in fields.items():
            title = str(key)
            if isinstance(value, str) and len(value) > _LONGEST_STATUS and not self._options.where and is_status(title):
                continue  # a long remark says nothing of service, and a million of them would fill the memory
            if self.wants(link, title) and (title in self.columns or len(self.columns) < _MOST_COLUMNS):
                column = self.columns.setdefault(title, [])
                column += [None] * (link + 1 - len(column))
                column[link] = value

    def keep_only(self, is_kept: np.ndarray) -> None:
        self.columns = {title: list(compress(cells, is_kept)) for title, cells in self.columns.items()}
        self.lines = self.lines[is_kept[: len(self.lines)]]

    @cached_property
    def titles(self) -> tuple[str, ...]:
        """Those under which the first links have numbers. It is fixed once it has been asked for."""
        return tuple(
            title
            for title, cells in self.columns.items()
            if not (is_called(title, "no value") or is_status(title) or title in self.row_numbers)
            and any(map(_is_number, cells[:SAMPLED_LINKS]))
        )

    def given_links(self, pairs: np.ndarray, is_two_way: np.ndarray, idle: np.ndarray) -> GivenLinks | None:
        """None unless it keeps."""
        if not self.keeps or self.matrix:
            return self.matrix
        columns = {title: cells + [None] * (len(pairs) - len(cells)) for title, cells in self.columns.items()}
        return GivenLinks(pairs, is_two_way, columns, self.table_titles, self.lines, None, self.has_semicolons, idle)


def _is_number(cell: object) -> bool:
    return as_number(cell) is not None or (isinstance(cell, str) and is_amount(cell))
