"""A table with a row for each node: of their details, their costs, or just some of their names.

Files, pasted text and pandas objects all come here, so that they are read with the same care.
"""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import MISSING, NO, YES, as_number, respelt
from solvers.formats.common.numbers import is_amount
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import called, folded, is_called, is_name_title, is_total, place_of
from solvers.formats.tabular.header import MOST_TITLE_ROWS, with_row_names, without_heading
from solvers.support.wording import listed, shortened

TICKS = YES | {"x", "✓", "✔"}
_MOST_FOOTER_ROWS, _MOST_FLAG_SPELLINGS = 6, 8


@dataclass(frozen=True)
class KeyedTable:
    titles: list[str]
    """They are empty if the table has none."""
    rows: list[Row]
    known: Collection[str]
    """How the network's nodes are spelt."""
    skipped: tuple[str, ...] = ()
    """What was left out, in words."""

    @classmethod
    def of(cls, rows: list[Row], known: Collection[str]) -> "KeyedTable":
        """Without comments, a title above it, a row of units and a row of totals."""
        rows = [row for row in rows if not row.is_marked or row.cells[0][1:2].isalnum() or row.cells[0] == "#"] or rows
        if rows[0].cells[0] == "#" and len(rows) > 1 and len(rows[0].cells) != len(rows[1].cells):
            return cls.of(rows[1:], known)
        rows = rows[:1] + [row for row in rows[1:] if row.cells[0] != "#" or "#" in known]
        # pandas gives its index no title.
        has_index = len(rows) > 1 and not rows[0].cells[0] and all(row.cells[0] for row in rows[1:-1] or rows[1:])
        if has_index and len(rows[0].cells) == len(rows[1].cells) and all(rows[0].cells[1:]):
            return cls(rows[0].cells, rows[1:], known).without_units_and_totals()
        if len(rows) > 1 and len(rows[0].cells) == 1 and rows[0].quotes(rows[0].cells[0]):  # R's table of one column
            if (header := with_row_names(rows[0], rows[1:])) != rows[0]:
                return cls(header.cells, rows[1:], known).without_units_and_totals()
        if sum(row.text.strip() in known for row in rows) > sum(row.cells[0] in known for row in rows):
            rows = [row._replace(cells=[row.text.strip()]) for row in rows]  # a list, split at the spaces in its names
        elif not is_called("".join(rows[0].cells), "key"):
            rows = _without_preamble(without_heading(rows), known)
        has_data = any(cell in known or is_amount(cell) for cell in rows[0].cells)
        if len(rows) > 1 and (_titles_in(rows[0], known) or (len(rows[0].cells) > 1 and not has_data)):
            return cls(with_row_names(rows[0], rows[1:]).cells, rows[1:], known).without_units_and_totals()
        return cls([""] * len(rows[0].cells), rows, known).without_units_and_totals()

    def without_units_and_totals(self) -> "KeyedTable":
        rows, skipped = self.rows, []
        if len(rows) > 1 and any(self.titles) and not any(cell in self.known for cell in rows[0].cells):
            under = zip(rows[0].cells, rows[1].cells, strict=False)
            has_units = any(cell and cell not in MISSING and is_amount(below) for cell, below in under)
            if has_units and not any(map(is_amount, rows[0].cells)):
                rows, skipped = rows[1:], ["a row of units"]
        if (end := self._start_of_totals(rows)) < len(rows):
            rows, skipped = rows[:end], [*skipped, "a row of totals" + " with those below it" * (end < len(rows) - 1)]
        return replace(self, rows=rows, skipped=tuple(skipped))

    def _start_of_totals(self, rows: list[Row]) -> int:
        """Averages and footnotes may follow them. Without known names to go by, only a plain last row counts."""
        end = len(rows)
        for place in range(len(rows) - 1, 0, -1)[: _MOST_FOOTER_ROWS if self.known else 1]:
            cells = rows[place].cells
            words = [cell for cell in cells if cell and not is_amount(cell)]
            if any(word in self.known for word in words) or cells[0] in self.known:
                break
            is_bare = not (words or cells[0]) and sum(map(bool, cells)) == 1 and any(self.titles)
            is_sum = bool(words) and is_total(words[0]) and (bool(self.known) or not all(cells) or _adds_up(rows))
            if is_sum or (is_bare and all(row.cells[0] for row in rows[:place])):
                end = place
        return end

    def column(self, place: int) -> list[str]:
        """A missing value is empty, unless a node is called so."""
        cells = ((row, row.cell(place)) for row in self.rows)
        return ["" if cell in MISSING and not (cell in self.known or row.quotes(cell)) else cell for row, cell in cells]

    def called(self, place: int) -> str:
        return called(self.titles, place)

    @property
    def names(self) -> list[str]:
        """What options call the columns."""
        return [self.called(place) for place in range(len(self.titles))]

    @cached_property
    def has_semicolons(self) -> bool:
        return bool(self.rows) and all(";" in row.text for row in self.rows[:20])

    @cached_property
    def overlong_row(self) -> Row | None:
        """One with more cells than there are columns, as when 1,200 stands without quotes."""
        return next((row for row in self.rows if any(row.cells[len(self.titles) :])), None)

    def split_number_row(self, place: int) -> Row | None:
        """One that is longer than others, since a number in this column has lost its last digits to the next."""
        shortest = min(len(row.cells) for row in self.rows)
        longer = (row for row in self.rows if len(row.cells) > shortest and row.text)
        pairs = ((row, ",".join(row.cells[place : place + 2])) for row in longer)
        return next((row for row, pair in pairs if re.fullmatch(r"\D?\d{1,3},\d{3}", pair) and pair in row.text), None)

    def flags(self, place: int) -> list[bool] | None:
        """None unless the column says yes in some rows, and no or nothing in the others."""
        cells = self.column(place)
        words = {cell: respelt(cell).lower() for cell in set(cells)} if len(set(cells)) <= _MOST_FLAG_SPELLINGS else {}
        said = set(words.values())
        if not (said <= TICKS | NO | {""} and said & TICKS and said - TICKS):
            return None
        return [words[cell] in TICKS for cell in cells]

    def counts_rows(self, place: int) -> bool:
        cells = self.column(place)
        return len(cells) > 1 and any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))

    @cached_property
    def found(self) -> list[int]:
        """For each column, how many of the nodes it names."""
        known = {folded(respelt(name)) for name in self.known}
        return [
            len(known.intersection(folded(respelt(cell)) for cell in self.column(place)))
            for place in range(len(self.titles))
        ]

    def name_columns(self) -> list[int]:
        """The columns that may hold the names, the likeliest first. Row numbers or ages may match some by chance."""
        places = [place for place, count in enumerate(self.found) if count]
        places = [place for place in places if len(self.rows) < 3 or not self.flags(place)] or places
        titled = [place for place in places if is_name_title(self.titles[place])]
        places = [place for place in places if not is_called(self.titles[place], "cost", "weight")] or places
        most = max((self.found[place] for place in places), default=0)
        places = [place for place in places if 2 * self.found[place] >= most]
        # What is left of an index after filtering may be row numbers, but also the nodes' own.
        places = [place for place in places if not (self.is_row_number(place) and self.counts_rows(place))] or places
        places = [place for place in places if place in titled] or places
        return sorted(places, key=lambda place: -self.found[place] * (1 + is_called(self.titles[place], "key")))

    def name_column(self, chosen: object = None) -> int:
        """Raises `Doubt` if the user has not `chosen` one, and more than one could be meant."""
        if chosen is not None:
            return place_of(self.titles, chosen)
        places = self.name_columns()
        titled = [place for place, title in enumerate(self.titles) if is_name_title(title) and not self.flags(place)]
        if places and self.is_row_number(places[0]):  # then a column of names is there, and they are all unknown
            places += titled
        if not places:
            if titled or len(self.titles) == 1:
                return (titled or [0])[0]
            raise InputError(f"no column holds the names of the nodes, such as {listed(sorted(self.known), 3)}")
        first = list(map(respelt, self.column(places[0])))
        rivals = [place for place in places if list(map(respelt, self.column(place))) != first]
        # An id beside its label names the same nodes, unless both are numbers.
        if is_called(self.titles[places[0]], "key"):
            are_numbers = self._is_numeric(places[0])
            labels = [place for place in rivals if is_called(self.titles[place], "key")]
            rivals = [place for place in rivals if place not in labels or (are_numbers and self._is_numeric(place))]
        if rivals:
            raise self.question("the nodes' names", "name_column", [places[0], *rivals])
        return places[0]

    def question(self, what: str, option: str, places: list[int]) -> Doubt:
        names = [self.called(place) for place in sorted(places)]
        answers = (answer(f"The column {shortened(name)!r}.", **{option: name}) for name in names)
        return Doubt(f"{what} may be in any of the columns {listed(names)}. Which is it?", *answers)

    def is_row_number(self, place: int) -> bool:
        title = self.titles[place].strip("#")
        is_so_titled = not title or is_called(title, "row number")
        return any(self.titles) and is_so_titled and (not title or self.counts_rows(place)) and self._is_numeric(place)

    def _is_numeric(self, place: int) -> bool:
        return all(map(is_amount, filter(None, self.column(place)[:100])))


def _adds_up(rows: list[Row]) -> bool:
    """Whether a number in the last row is the sum of those above it. Total is also the name of a company."""
    columns = zip(*([as_number(cell) or 0 for cell in row.cells] for row in rows), strict=False)
    return any(last and math.isclose(sum(above), last, rel_tol=1e-4) for *above, last in columns)


def _titles_in(row: Row, known: Collection[str]) -> int:
    return sum(
        is_name_title(cell) or is_called(cell, "cost", "weight") for cell in row.cells if cell and cell not in known
    )


def _without_preamble(rows: list[Row], known: Collection[str]) -> list[Row]:
    """Lines such as "Date:, 1 May" above the titles."""
    top = list(takewhile(lambda row: not any(cell in known for cell in row.cells), rows[:-1][:MOST_TITLE_ROWS]))
    counts = [_titles_in(row, known) if len(row.cells) > 1 else 0 for row in top]
    return rows[counts.index(max(counts)) :] if counts and max(counts) > 1 else rows
