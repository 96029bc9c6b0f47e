"""What a sample of rows shows of each column, and how much two columns overlap."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from solvers.formats.common.cells import MISSING, as_number, is_measurement, is_plain_whole, respelt
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.common.titles import is_called, mentioned

_MOST_COLUMNS = 40


@dataclass(eq=False)
class Column:
    place: int
    title: str
    cells: list[str]
    """One for each row. A missing value is empty, and a whole number is in plain digits."""
    is_complete: bool = True
    """Whether the sample is the whole table."""

    @cached_property
    def names(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def numbers(self) -> list[int]:
        """Empty unless it holds only whole numbers."""
        return [int(cell) for cell in self.cells if cell] if all(map(is_plain_whole, self.names)) else []

    @cached_property
    def has_numbers(self) -> bool:
        """Whether at least half of what it holds are numbers, whole or not."""
        return 0 < len(self.names) <= 2 * sum(as_number(name) is not None for name in self.names)

    @cached_property
    def may_hold_nodes(self) -> bool:
        """Unless it is titled as a value, or holds fractions, dates or attributes in braces."""
        if is_called(self.title, "value") or mentioned(self.title, "duration") or all(n[0] == "{" for n in self.names):
            return False
        measured = sum(map(is_measurement, self.names))
        return measured == 0 or measured + sum(map(is_plain_whole, self.names)) < len(self.names) / 2

    @cached_property
    def rises(self) -> bool:
        return len(self.names) > 1 and bool(self.numbers) and all(low <= high for low, high in pairwise(self.numbers))

    @property
    def is_distinct(self) -> bool:
        return len(self.names) == len(self.cells)

    @property
    def counts_rows(self) -> bool:
        return self.rises and self.is_distinct

    @cached_property
    def span(self) -> tuple[int, int] | None:
        """Where most of its numbers lie, if the sample can have met only a few of them."""
        if self.is_complete or not self.numbers or 4 * len(self.names) < len(self.numbers):
            return None
        ordered = sorted(map(int, self.names))
        return ordered[len(ordered) // 10], ordered[-1 - len(ordered) // 10]


def links_between(first: Column, second: Column) -> list[tuple[str, str]]:
    return [(one, other) for one, other in zip(first.cells, second.cells, strict=True) if one and other]


def overlap(first: Column, second: Column) -> float:
    """The share of their names that stand in both, lessened by the rows in which both have the same name."""
    share = len(first.names & second.names) / max(len(first.names | second.names), 1)
    if first.span and second.span:
        lows, highs = zip(first.span, second.span, strict=True)
        share = max(share, (min(highs) - max(lows)) / max(max(highs) - min(lows), 1))
    links = links_between(first, second)
    return share * (sum(one != other for one, other in links) / len(links)) ** 2 if links else 0.0


def is_chain(first: Column, second: Column) -> bool:
    """Whether each of the first links starts where the last one ended."""
    return first.cells[1 : SAMPLE_ROWS // 2] == second.cells[: SAMPLE_ROWS // 2][:-1]


def column_at(place: int, titles: list[str], rows: list[Row], *, is_complete: bool = True) -> Column:
    cells = ["" if row.cell(place) in MISSING else respelt(row.cell(place)) for row in rows]
    return Column(place, titles[place] if place < len(titles) else "", cells, is_complete)


def columns_in_use(titles: list[str], rows: list[Row], *, is_complete: bool = True) -> list[Column]:
    places = range(min(max(len(row.cells) for row in rows), _MOST_COLUMNS))
    used = [place for place in places if any(row.cell(place) for row in rows)]
    return [column_at(place, titles, rows, is_complete=is_complete) for place in used]
