"""What a sample of rows shows about a table: its comments, its header, and the columns that hold the links.

Where the rows allow two readings that give different networks, these functions ask and do not guess.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import combinations

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.document import as_number
from solvers.formats.headers import is_attribute, named_ends, plain, sounds_like_header
from solvers.formats.options import ReadOptions
from solvers.formats.rows import COMMENT_SIGNS, Row
from solvers.support.wording import listed, shortened

_MOST_TITLE_ROWS = 20


@dataclass(frozen=True)
class Shape:
    header: Row | None
    first_line: int
    """Where the links begin."""
    ends: tuple[int, int]
    width: int


def is_remark(row: Row) -> bool:
    """Whether a row is a comment beyond doubt: its sign stands apart, as no name's does."""
    return row.is_marked and not re.match(r"[#%]\w", row.cells[0])


def marks_are_comments(rows: list[Row], *, is_csv: bool) -> bool:
    """Whether rows such as `#a b` are comments, or links from a node with a name like a hashtag."""
    doubtful = [row for row in rows if row.is_marked and not is_remark(row) and not named_ends(row.cells)]
    others = [row for row in rows if not row.is_marked and len(row.cells) > 1]
    if not doubtful:
        return True
    if not others:
        return not all(len(row.cells) > 1 and row.cells[1].startswith(COMMENT_SIGNS) for row in doubtful)
    if any(re.match(r"[#%]\w", cell) for row in others for cell in row.cells[:2]):
        return False
    names, widths = {cell for row in others for cell in row.cells}, {len(row.cells) for row in others}
    for row in doubtful:
        # `#3 4` is a link that was switched off, but `#news alice` may well be a link.
        is_link_like = len(row.cells) in widths and row.cells[0][1:] not in names and not row.cells[0][1:].isdigit()
        if is_link_like and (row.cells[1] in names or (is_csv and row.line > others[0].line)):
            question = f"line {row.line}: {shortened(row.cells[0])!r} may be a name or the start of a comment"
            raise ChoiceNeeded(f"{question}; say whether such lines are comments", "comments")
    return True


def without_title(rows: list[Row]) -> list[Row]:
    """Drop the rows at the top that hold a single cell of text, above a table that is wider."""
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if sum(map(bool, row.cells)) > 1:
            names = {cell for later in rows[index:] for cell in later.cells}
            titles = [re.split(r"[\s,;|]+", "".join(above.cells)) for above in rows[:index]]
            # A row that is half names is a link with the wrong separator, and is reported as that.
            is_title = all(2 * sum(word in names for word in title if word) < len(title) for title in titles)
            return rows[index:] if is_title else rows
    return rows


def find_shape(rows: list[Row], remarks: list[Row], options: ReadOptions, *, is_csv: bool) -> Shape:
    """`rows` is a sample without comments, and `remarks` are the comments above it."""
    header = _find_header(rows, options, is_csv)
    body = [row for row in rows if header is None or row.line > header.line]
    if not body:
        raise InputError("there is a header, but no links below it")
    width = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    if header is None and remarks:
        # STRING and SNAP put their header in a comment.
        cells = [cell for cell in (remarks[-1].cells[0].lstrip("#%/ "), *remarks[-1].cells[1:]) if cell]
        header = Row(remarks[-1].line, cells) if len(cells) == width and named_ends(cells) else None
    if header and len(header.cells) == width - 1 and len({row.cells[0] for row in body}) == len(body):
        if all(row.cells[-1] and row.cells[0].isdigit() for row in body):
            header = Row(header.line, ["", *header.cells])  # R leaves its row numbers without a title
    if options.columns:
        ends = _chosen_column(options.columns[0], header, width), _chosen_column(options.columns[1], header, width)
        if ends[0] == ends[1]:
            raise ChoiceNeeded("the two columns are the same one", "columns")
    else:
        ends = (header and named_ends(header.cells)) or _likely_ends(header, body, width)
    return Shape(header, body[0].line, ends, width)


def _find_header(rows: list[Row], options: ReadOptions, is_csv: bool) -> Row | None:
    if options.header is False:
        return None
    wanted = {plain(name) for name in options.columns or () if not name.isdigit()}
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if wanted and wanted <= set(map(plain, row.cells)):
            return row
        if (ends := named_ends(row.cells)) and _is_foreign(row, ends, rows[:index], rows[index + 1 :]):
            return row
    start = next((index for index, row in enumerate(rows) if _has_numbered_ends(row)), 0)
    if 0 < start <= min(_MOST_TITLE_ROWS, len(rows) / 2 + 1) and all(map(_has_numbered_ends, rows[start:])):
        if not any(cell.isdigit() for cell in rows[start - 1].cells[:2]):
            return rows[start - 1]
    first, rest = rows[0], rows[1:]
    if options.header:
        return first
    names, later = [cell for cell in first.cells if cell][:2], Counter(cell for row in rest for cell in row.cells)
    if len(names) < 2 and first.cells[0]:
        return None
    if not rest or any(later[name] or as_number(name) is not None for name in names):
        return first if first.cells[0] == "" and rest and _counts_up(rest) else None
    if sounds_like_header(first.cells) or _titles_a_number_column(first, rest):
        return first
    recurring = max(Counter(cell for row in rest for cell in row.cells[:2]).values()) > 1
    unlike = _style(names[0]) not in {_style(cell) for row in rest for cell in row.cells}
    if all(len(name) > 2 and not any(map(str.isdigit, name)) for name in names) and recurring and (is_csv or unlike):
        raise ChoiceNeeded(
            f"line {first.line}: {listed(names)} occur nowhere else, so they may be column titles or a link; "
            "say whether there is a header",
            "header",
        )
    return None


def _is_foreign(row: Row, ends: tuple[int, int], above: list[Row], below: list[Row]) -> bool:
    """Whether title-like words are not simply nodes, as `source` or `node1` can be."""
    cells = {cell for other in below + above if other.cells != row.cells for cell in other.cells}
    titles = [row.cells[end] for end in ends]
    stem = titles[0].rstrip("0123456789")
    is_one_of_many = stem != titles[0] and any(re.fullmatch(rf"{re.escape(stem)}\d+", cell) for cell in cells)
    names_below = {cell for other in below for cell in other.cells if cell}
    links_above = any(len(other.cells) == len(row.cells) and other.cells[ends[0]] in names_below for other in above)
    return cells.isdisjoint(titles) and not is_one_of_many and not links_above


def _has_numbered_ends(row: Row) -> bool:
    return len(row.cells) > 1 and as_number(row.cells[0]) is not None and as_number(row.cells[1]) is not None


def _titles_a_number_column(first: Row, rest: list[Row]) -> bool:
    for column, title in enumerate(first.cells[:50]):
        values = [row.cells[column] for row in rest if column < len(row.cells) and row.cells[column]]
        is_word = as_number(title) is None and plain(title) not in ("", "na", "nan", "null", "none", "inf")
        if is_word and len(values) > (column < 2) and all(as_number(value) is not None for value in values):
            return True
    return False


def _style(name: str) -> tuple[bool, ...]:
    return name[:1].isupper(), name.isupper(), any(map(str.isdigit, name))


def _counts_up(rows: list[Row], column: int = 0) -> bool:
    values = [row.cells[column] for row in rows]
    return any(values == [str(start + index) for index in range(len(values))] for start in (0, 1))


def _chosen_column(name: str, header: Row | None, width: int) -> int:
    titles = header.cells if header else []
    if name.isascii() and name.isdigit() and len(name) < 9 and 1 <= int(name) <= max(width, len(titles)):
        return int(name) - 1
    for form in (str, plain):
        if form(name) in (forms := [form(title) for title in titles]):
            return forms.index(form(name))
    known = f"the columns are {listed(titles)}" if titles else f"there are {width} columns, counted from 1"
    raise ChoiceNeeded(f"there is no column {name!r}; {known}", "columns")


def _likely_ends(header: Row | None, body: list[Row], width: int) -> tuple[int, int]:
    """The first two columns in use, unless the rows suggest otherwise."""
    values = [{row.cells[column] for row in body if column < len(row.cells)} - {""} for column in range(min(width, 30))]
    used = [column for column, found in enumerate(values) if found]
    if len(used) < 2:
        return (0, 1)
    is_text = [any(as_number(cell) is None for cell in found) for found in values]
    title = plain(header.cells[used[0]]) if header and used[0] < len(header.cells) else None
    is_serial = title in ("", "id", "edge", "edgeid", "link", "linkid", "index", "no", "nr", "row")
    if len(used) > 2 and (is_serial or (is_text[used[1]] and is_text[used[2]])):
        if all(len(row.cells) > used[0] for row in body) and _counts_up(body, used[0]):
            used = used[1:]
    first, second = used[:2]
    if not values[first] & values[second]:
        for one, other in combinations(used, 2):
            if any(as_number(cell) is None for cell in values[one] & values[other]) or (is_serial and first == 0 < one):
                raise ChoiceNeeded(
                    f"line {body[0].line}: the links may be in columns {first + 1} and {second + 1}, or in "
                    f"{one + 1} and {other + 1}; say which columns to use",
                    "columns",
                )
    if header and (odd := next((title for title in header.cells[first : second + 1] if is_attribute(title)), None)):
        raise ChoiceNeeded(
            f"line {header.line}: the column {odd!r} hardly holds nodes; say which columns to use", "columns"
        )
    if header is None:
        _refuse_uneven_rows(body, second + 1, values[first] | values[second])
    return first, second


def _refuse_uneven_rows(body: list[Row], needed: int, names: set[str]) -> None:
    """Rows of differing length may be lists of neighbours, or hold names with the separator in them."""
    rests = [[cell for cell in row.cells[needed:] if cell] for row in body]
    if len(set(map(len, rests))) == 1:
        return
    each_node_once = len({row.cells[0] for row in body}) == len(body)
    for row, rest in zip(body, rests, strict=True):
        if rest and not rest[0].startswith(("{", "[", "#")):
            is_neighbour = rest[0] in names and (each_node_once or as_number(rest[0]) is None)
            if is_neighbour or (as_number(rest[0]) is None and min(map(len, rests)) == 0):
                raise ChoiceNeeded(
                    f"line {row.line}: the rows differ in length, so {shortened(rest[0])!r} may be a further neighbour "
                    "(format adjlist), part of a name that needs quotes, or an extra column; say which columns to use",
                    "columns",
                )
