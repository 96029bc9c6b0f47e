"""Statistics of a sample of rows: what each column holds, and how many names two columns share."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from solvers.formats.common.cells import MISSING, is_measurement, is_plain_whole, respelt
from solvers.formats.common.document import as_number
from solvers.formats.common.headers import is_attribute
from solvers.formats.common.rows import SAMPLE_ROWS, Row

_MOST_COLUMNS = 40


@dataclass(eq=False)
class Column:
    place: int
    title: str | None
    cells: list[str]
    """One for each row. A missing value is empty, and a whole number is in plain digits."""
    is_complete: bool
    """Whether the sample is the whole table."""

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def names(self) -> set[str]:
        return set(self.filled)

    @cached_property
    def numbers(self) -> list[int]:
        """Empty unless it holds only whole numbers."""
        return [int(cell) for cell in self.filled] if all(map(is_plain_whole, self.names)) else []

    @cached_property
    def may_hold_nodes(self) -> bool:
        if is_attribute(self.title or "") or all(name.startswith("{") for name in self.names):
            return False
        measured = sum(map(is_measurement, self.names))
        return measured == 0 or measured + sum(map(is_plain_whole, self.names)) < len(self.names) / 2

    @cached_property
    def is_measured(self) -> bool:
        """Whether it holds numbers, most of them fractions."""
        are_numbers = all(as_number(name) is not None for name in self.names)
        return are_numbers and sum(map(is_measurement, self.names)) > max(len(self.names) / 2, 1)

    @cached_property
    def rises(self) -> bool:
        return len(self.names) > 1 and bool(self.numbers) and all(low <= high for low, high in pairwise(self.numbers))

    @property
    def is_distinct(self) -> bool:
        return len(self.names) == len(self.cells)

    @property
    def is_constant_number(self) -> bool:
        return bool(self.numbers) and len(self.names) == 1

    @property
    def is_like_index(self) -> bool:
        # In a small sample of a large network, the ends too are all distinct.
        return bool(self.numbers) and self.is_distinct and (self.is_complete or self.rises)

    @cached_property
    def span(self) -> tuple[int, int] | None:
        """Where most of its numbers lie, if the sample can have met only a few of them."""
        if self.is_complete or not self.numbers or 4 * len(self.names) < len(self.filled):
            return None
        ordered = sorted(map(int, self.names))
        return ordered[len(ordered) // 10], ordered[-1 - len(ordered) // 10]


@dataclass(eq=False)
class Pair:
    first: Column
    second: Column

    def __contains__(self, column: Column) -> bool:
        return column in (self.first, self.second)

    @property
    def places(self) -> tuple[int, int]:
        return self.first.place, self.second.place

    @cached_property
    def names(self) -> set[str]:
        return self.first.names | self.second.names

    @cached_property
    def links(self) -> list[tuple[str, str]]:
        return [(one, other) for one, other in zip(self.first.cells, self.second.cells, strict=True) if one and other]

    @cached_property
    def loop_share(self) -> float:
        return sum(one == other for one, other in self.links) / len(self.links) if self.links else 1.0

    @property
    def is_simple(self) -> bool:
        """Without loops and repeats, which two unrelated columns soon produce."""
        return self.loop_share == 0 and len(set(self.links)) == len(self.links)

    @property
    def is_apart(self) -> bool:
        """Whether hardly a name stands in both columns, and the first does not come in runs as in a sorted list."""
        shared, fewer = self.first.names & self.second.names, min(len(self.first.names), len(self.second.names))
        is_long = len(self.first.cells) >= SAMPLE_ROWS - 1
        return len(shared) <= fewer / 10 and not (is_long and 2 * len(self.first.names) < len(self.first.cells))

    @property
    def ascends(self) -> bool:
        """Whether the smaller number always comes first, as programs list the links of a graph."""
        return self.is_numbered and all(int(one) < int(other) for one, other in self.links)

    @property
    def is_numbered(self) -> bool:
        return bool(self.first.numbers and self.second.numbers)

    @property
    def is_worded(self) -> bool:
        return not (self.first.numbers or self.second.numbers)

    @property
    def has_index(self) -> bool:
        """An index runs through the nodes' numbers, so it shares them without meaning them."""
        return self.is_numbered and (self.first.is_like_index or self.second.is_like_index) and not self.is_chain

    @property
    def is_chain(self) -> bool:
        """Whether each link starts where the last one ended."""
        return self.first.cells[1:] == self.second.cells[:-1]

    @cached_property
    def affinity(self) -> float:
        """From 0, for columns with nothing in common, to 1 for the same names and never the same in one row."""
        overlap = len(self.first.names & self.second.names) / max(len(self.names), 1)
        if self.first.span and self.second.span:
            lows, highs = zip(self.first.span, self.second.span, strict=True)
            overlap = max(overlap, (min(highs) - max(lows)) / max(max(highs) - min(lows), 1))
        return overlap * (1 - self.loop_share) ** 2 if overlap else 0.0

    def determines(self, other: "Pair") -> bool:
        """Whether the other columns only say something about these ends, such as their classes or other names."""
        if self.first in other or self.second in other:
            return False
        ends = self.first.cells + self.second.cells
        for remarks in (other.first.cells + other.second.cells, other.second.cells + other.first.cells):
            said = [(end, remark) for end, remark in zip(ends, remarks, strict=True) if end and remark]
            nodes = len(dict(said))
            # Without names that come again, anything would pass.
            if len(set(said)) == nodes and len(said) - nodes >= max(2, len(said) / 20):
                return True
        return False


def column_at(place: int, titles: list[str] | None, rows: list[Row], *, is_complete: bool = True) -> Column:
    texts = (row.cells[place] if place < len(row.cells) else "" for row in rows)
    cells = ["" if text in MISSING else respelt(text) for text in texts]
    return Column(place, titles[place] if titles and place < len(titles) else None, cells, is_complete)


def columns_in_use(titles: list[str] | None, rows: list[Row], width: int, *, is_complete: bool = True) -> list[Column]:
    places = range(min(width, _MOST_COLUMNS))
    used = [place for place in places if any(place < len(row.cells) and row.cells[place] for row in rows)]
    return [column_at(place, titles, rows, is_complete=is_complete) for place in used]
