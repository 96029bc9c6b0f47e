"""Finding a table's header row, if it has one."""

import re
from collections import Counter

from solvers.errors import ChoiceNeeded
from solvers.formats.common.cells import MISSING, is_moment, respelt
from solvers.formats.common.document import as_number
from solvers.formats.common.headers import are_alike, named_ends, plain, sounds_like_header
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.tabular.columns import column_at
from solvers.formats.tabular.table_source import Table
from solvers.support.wording import listed

MOST_TITLE_ROWS = 20
_ENOUGH_ROWS = 6


def find_header(table: Table, rows: list[Row], options: ReadOptions, ends: tuple[int, int] | None) -> Row | None:
    """`ends` are the columns of the links, as far as they are known. Where it stays open, the user is asked."""
    if options.header is False:
        return None
    if titled := _row_of_known_titles(rows, options):
        return titled
    first, rest = rows[0], rows[1:]
    if options.header:
        return first
    if rest and (_is_above_row_numbers(first, rest) or _has_column_numbers(first, rest, table.is_csv)):
        return first
    if ends is None or max(ends) >= len(first.cells):
        names = [cell for cell in first.cells if cell][:2]
    else:
        names = [first.cells[end] for end in ends if first.cells[end]]
    if len(names) < 2 and first.cells[0]:
        return None
    if not rest or is_like_link(names, rest):
        return None
    if sounds_like_header(first.cells) or _titles_measured_column(first, rest) or _titles_categories(first, rest):
        return first
    below = [[row.cells[end] for end in ends or (0, 1) if end < len(row.cells)] for row in rest]
    if len(names) == 2 and _are_numbered_titles(names, below):
        return first
    is_exported = table.is_csv or all(map(first.quotes, names))
    if names and _may_be_titles(names, below, is_exported) and not any(map(table.repeats, names)):
        raise ChoiceNeeded(
            f"line {first.line}: {listed(names)} occur nowhere else, so they may be column titles or a link; "
            "say whether there is a header",
            "header",
        )
    return None


def is_like_link(names: list[str], rest: list[Row]) -> bool:
    """Whether some of these cells of the top row are numbers, or come again below."""
    later = {cell for row in rest for cell in row.cells}
    return any(name in later or as_number(name) is not None for name in names)


def counts_columns(row: Row) -> bool:
    """Whether it reads 0, 1, 2 and so on, as pandas titles the columns that have no names."""
    titles = row.cells[1:] if row.cells[0] == "" else row.cells
    return len(titles) > 1 and titles == [str(place) for place in range(len(titles))]


def _row_of_known_titles(rows: list[Row], options: ReadOptions) -> Row | None:
    wanted = {plain(name) for name in options.columns or () if not name.isdigit()}
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if wanted and wanted <= set(map(plain, row.cells)):
            return row
        if (ends := named_ends(row.cells)) and _is_foreign(row, ends, rows[:index], rows[index + 1 :]):
            return row
    start = next((index for index, row in enumerate(rows) if _has_numbered_ends(row)), 0)
    if 0 < start <= min(MOST_TITLE_ROWS, len(rows) / 2 + 1) and all(map(_has_numbered_ends, rows[start:])):
        if not any(cell.isdigit() for cell in rows[start - 1].cells[:2]):
            return rows[start - 1]
    return None


def _is_foreign(row: Row, ends: tuple[int, int], above: list[Row], below: list[Row]) -> bool:
    """Whether title-like words are not simply nodes, as `source` or `node1` can be."""
    cells = {cell for other in below + above if other.cells != row.cells for cell in other.cells}
    titles = [row.cells[end] for end in ends]
    names_below = {cell for other in below for cell in other.cells if cell}
    links_above = any(len(other.cells) == len(row.cells) and other.cells[ends[0]] in names_below for other in above)
    return cells.isdisjoint(titles) and not _is_one_of_many(titles[0], cells) and not links_above


def _is_one_of_many(name: str, cells: set[str]) -> bool:
    stem = name.rstrip("0123456789")
    return stem != name and any(re.fullmatch(rf"{re.escape(stem)}\d+", cell) for cell in cells)


def _has_numbered_ends(row: Row) -> bool:
    return len(row.cells) > 1 and all(as_number(cell) is not None or cell in MISSING for cell in row.cells[:2])


def _has_column_numbers(first: Row, rest: list[Row], is_csv: bool) -> bool:
    """Whether a first row of 0, 1, … holds the titles that pandas gave, and not the link from 0 to 1."""
    if not counts_columns(first):
        return False
    columns = [column_at(place, None, rest) for place in range(min(len(first.cells), 50))]
    if first.cells[0] == "" or any(column.names and not any(map(str.isdigit, column.names)) for column in columns):
        return True
    if not is_csv or len(rest) < _ENOUGH_ROWS:
        return False
    ends = Counter(columns[0].filled + columns[1].filled)
    is_out_of_place = (not ends["0"] and ends["1"] != 1) or columns[0].cells[0] not in ("0", "1")
    if is_out_of_place or len(columns) > 2:
        raise ChoiceNeeded(
            f"line {first.line}: {listed(first.cells)} may be a link, or the numbers that pandas gives to columns; "
            "say whether there is a header",
            "header",
        )
    return False


def _is_above_row_numbers(first: Row, rest: list[Row]) -> bool:
    has_corner = len(first.cells) > 2 and first.cells[0] == "" and all(first.cells[1:3])
    return has_corner and all(row.cells[0].isdigit() for row in rest)


def _titles_measured_column(first: Row, rest: list[Row]) -> bool:
    """Whether a word stands above a column of numbers or dates."""

    def is_measured(cell: str) -> bool:
        return as_number(cell) is not None or is_moment(cell)

    for place, title in enumerate(first.cells[:50]):
        values = column_at(place, None, rest).filled
        is_word = not is_measured(title) and plain(title) not in ("", "na", "nan", "null", "none", "inf")
        if is_word and title not in MISSING and len(values) > (place < 2) and all(map(is_measured, values)):
            return True
    return False


def _titles_categories(first: Row, rest: list[Row]) -> bool:
    """Whether nothing in the top row comes again, though in several further columns every value below does."""
    if len(rest) < 3 or is_like_link([cell for cell in first.cells if cell], rest):
        return False
    tallies = [Counter(column_at(place, None, rest).filled) for place in range(2, min(len(first.cells), 50))]
    return sum(bool(tally) and min(tally.values()) > 1 for tally in tallies) > 1


def _are_numbered_titles(names: list[str], below: list[list[str]]) -> bool:
    """Whether these are R's V1 and V2, or the like, above names of another sort."""
    cells = {cell for ends in below for cell in ends}
    is_numbered = all(re.fullmatch(r"(?:V|X|Var|Column ?)\d\d?", name) for name in names)
    return is_numbered and are_alike(*names) and not _is_one_of_many(names[0], cells)


def _may_be_titles(names: list[str], below: list[list[str]], is_exported: bool) -> bool:
    """Whether two names that occur nowhere else would be odd as a link."""
    tally = Counter(respelt(cell) for ends in below for cell in ends if cell)
    is_long = len(below) >= SAMPLE_ROWS - 1
    if max(tally.values(), default=0) < 2 and not is_long:
        return False
    styles = set(map(_style, tally))
    if any((len(name) <= 2 or any(map(str.isdigit, name))) and _style(name) in styles for name in names):
        return False
    attached = sum(any(tally[respelt(cell)] > 1 for cell in ends) for ends in below)
    are_lone_links_rare = len(below) >= _ENOUGH_ROWS and attached >= 0.75 * len(below)
    return is_exported or is_long or are_lone_links_rare or _style(names[0]) not in styles


def _style(name: str) -> tuple[bool, ...]:
    has_digits = any(map(str.isdigit, name))
    return name[:1].isupper(), name.isupper(), has_digits, len(name) <= 2 and not has_digits
