"""Splitting text into rows of cells, and telling which separator it uses."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from solvers.errors import InputError
from solvers.formats.common.cells import SHEET_ERRORS, as_number
from solvers.formats.common.document import fault
from solvers.formats.common.titles import named_ends

COMMENT_SIGNS = ("#", "%", "//")
SAMPLE_ROWS = 400

_WORD = re.compile(r""""((?>(?:[^"\\]|\\.|"")*))"(?!\S)|'([^']*+)'(?!\S)|“([^”]*+)”(?!\S)|(\S+)""")
_QUOTED_WORD = re.compile(r'(?<!\S)"[^"]*+"(?!\S)')
# Ways of typing links that no CSV reader covers, with their names.
ARROW = re.compile(r"(?:<?-+>|<?=+>|<-+|--+|[→←↔]|(?<=\s)[-–—](?=\s))")
_PATTERNS = {
    "arrows": ARROW,
    "runs of spaces": re.compile(r"\s{2,}"),
    "dashes": re.compile(r"[-–—]"),
}
_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces", ":": "colons"}
# How much each of these, inside a name, speaks against the separator that left it there.
_ODDNESS = (("\t", 1.0), (";", 0.8), ("|", 0.3), ('"', 0.4))
_RULE = re.compile(r"[-=+|: \t]*[-=]{3}[-=+|: \t]*")
_PAIR = re.compile(r"[(\[{]([^()\[\]{}]*,[^()\[\]{}]*)(?:\{[^{}]*\})?[)\]}]")
_PAIRS = re.compile(rf"[\s\[{{]*(?:{_PAIR.pattern}[\s,;]*)+[\s\]}}]*|\s*[\[\]]\s*")
# networkx writes the nodes of a grid as (0, 1), without quotes.
_TUPLES = re.compile(r"\s*(\([^()]*\))[\s,;]+(\([^()]*\))(?:[\s,;]+([^\s,;(].*))?\s*")
_TUPLE = re.compile(r"\([^()]*\)")
_ONLY_TUPLES = re.compile(rf"\s*(?:{_TUPLE.pattern}\s*)+")
BETWEEN_TUPLES = "the gaps between tuples"


class Row(NamedTuple):
    line: int
    cells: list[Any]
    """Text, except in the rows of a pandas table that are read as links."""
    is_marked: bool = False
    """Whether it starts like a comment."""
    text: str = ""
    """The line as it was written."""

    def cell(self, place: int, absent: str | None = "") -> Any:
        return self.cells[place] if place < len(self.cells) else absent

    def quotes(self, cell: str) -> bool:
        return f'"{cell}"' in self.text or f"'{cell}'" in self.text


def starts_like_comment(text: str) -> bool:
    start = text.lstrip()
    return start.startswith(COMMENT_SIGNS) and not start.startswith(SHEET_ERRORS)


def separator_name(separator: str) -> str:
    return separator if len(separator) > 1 else _NAMES.get(separator, repr(separator))


def words(text: str) -> list[str]:
    """Split at white space, keeping quoted names whole."""
    if '"' not in text and "'" not in text and "“" not in text:
        return text.split()
    found = []
    for match in _WORD.finditer(text):
        quoted = match[1] and match[1].replace('\\"', '"').replace('""', '"')
        found.append(quoted or match[match.lastindex or 0])
    return found


def split_rows(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[Row]:
    """The rows that hold anything."""
    lines = iter(lines)
    for number, text in lines:
        is_marked = starts_like_comment(text)
        if separator == " ":
            cells = words(text)
            if not is_marked and "#" in cells and " # " in f" {' '.join(text.split())} ":
                cells = cells[: cells.index("#")]
        elif separator == "brackets":
            for pair in _PAIR.findall(text):
                yield Row(number, [_unquoted(cell) for cell in _delimited(number, pair, iter(()), ",")], is_marked)
            continue
        elif separator == BETWEEN_TUPLES and _ONLY_TUPLES.fullmatch(text):
            cells = _TUPLE.findall(text)
        elif separator == BETWEEN_TUPLES:
            tuples = _TUPLES.fullmatch(text)
            cells = [cell for cell in tuples.groups() if cell] if tuples else [text.strip()]
        elif separator in _PATTERNS:
            cells = [_unquoted(cell.strip()) for cell in _PATTERNS[separator].split(text.strip().rstrip(";,"))]
        elif '"' in text and not is_marked:
            cells = _delimited(number, text, lines, separator)
        else:
            cells = [cell.strip() for cell in text.split(separator)]
        if any(cells) and not (cells[0][:1] in "-=+|:" and _RULE.fullmatch(text)):
            yield Row(number, cells, is_marked, text)


def _delimited(number: int, text: str, following: Iterator[tuple[int, str]], separator: str) -> list[str]:
    """One record with quotes, which may take further lines."""
    taken = [text]

    def record() -> Iterator[str]:
        # Blanks after a closing quote are common in typed files, and an error to a strict reader.
        yield re.sub(rf'(?<=[^\s"{re.escape(separator)}]") +(?={re.escape(separator)}|$)', "", text) + "\n"
        for _, more in islice(following, 200):
            taken.append(more)
            yield more + "\n"

    escape = "\\" if re.search(rf'\\"[^{re.escape(separator)}"]', text) else None
    try:
        cells = next(csv.reader(record(), delimiter=separator, escapechar=escape, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise fault(number, f"a quotation mark is misplaced or never closed ({error})") from None
    whole = "\n".join(taken)
    return [cell if f'"{cell}"' in whole else cell.strip() for cell in cells]


def _unquoted(cell: str) -> str:
    return cell[1:-1] if len(cell) > 2 and cell[0] + cell[-1] in ('""', "''", "“”") else cell


def unquote_singles(rows: Iterable[Row]) -> Iterator[Row]:
    return (row._replace(cells=[_unquoted(cell) for cell in row.cells]) for row in rows)


def find_separator(lines: list[tuple[int, str]]) -> str:
    """The separator that splits a sample of lines most plausibly: a character, or a name from `_PATTERNS`."""
    unmarked = [line for line in lines if line[1].strip() and not starts_like_comment(line[1])]
    lines = unmarked or lines
    if _has_tuple_nodes(lines):
        return BETWEEN_TUPLES
    if all(len(text) < 10**6 and _PAIRS.fullmatch(text) for _, text in lines):
        return "brackets"
    # A sign that occurs only inside quoted words separates nothing.
    outside_quotes = "".join(_QUOTED_WORD.sub("", text) for _, text in lines)
    tables = {each: _try(lines, each) for each in ("\t", ";", ",", "|") if each in outside_quotes}
    tables["arrows"], spaced = _try(lines, "arrows"), _try(lines, " ")
    headed = [each for each, rows in tables.items() if any(named_ends(row) for row in rows[:20])]
    usable = headed or [each for each, rows in tables.items() if _coverage(rows) >= 0.5]
    if usable:
        best = max(usable, key=lambda each: _coverage(tables[each]) - _oddness(tables[each]))
        # Tabs on some lines and spaces on others, or a separator that belongs to a later column.
        mixed = best == "\t" and min(map(len, tables[best])) < 2 and len({len(row) for row in spaced}) == 1
        numbers = all(len(row) > 1 and row[0].isdigit() and row[1].isdigit() for row in spaced[1:] or spaced)
        if headed or not (mixed or (_is_rest_aside(spaced) and best != "\t") or (numbers and best != "\t")):
            return best
        return " "
    if len({len(row) for row in spaced}) > 1 or (spaced and len(spaced[0]) > 2):
        aligned = _try(lines, "runs of spaces")
        if len({len(row) for row in aligned}) == 1 and len(aligned[0]) > 1 and not as_number(spaced[-1][0]):
            return "runs of spaces"
    if _coverage(spaced) < 0.5:
        return next((each for each in (":", "dashes") if {len(row) for row in _try(lines, each)} == {2}), " ")
    return " "


def _has_tuple_nodes(lines: list[tuple[int, str]]) -> bool:
    """Several links on each line look the same, but a link would not come again or have data after it."""
    rows = _try(lines, BETWEEN_TUPLES)
    names = [cell for row in rows for cell in row if _TUPLE.fullmatch(cell)]
    if all(_TUPLES.fullmatch(text) for _, text in lines):
        return len(set(names)) < len(names) or any(len(row) > 2 for row in rows)
    are_lists = all(_ONLY_TUPLES.fullmatch(text) for _, text in lines) and len({row[0] for row in rows}) == len(rows)
    return are_lists and len(rows) > 1 and len(set(names)) <= 0.75 * len(names)


def _try(lines: list[tuple[int, str]], separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(InputError):  # the rows so far speak for or against it, and the real reading reports the fault
        rows.extend(row.cells for row in split_rows(lines, separator))
    return rows


def _coverage(rows: list[list[str]]) -> float:
    """The share of rows that are split at all, leaving aside a title at the top."""
    split = [len(row) > 1 for row in rows]
    title = min(split.index(True), 5, len(split) // 2 + 1) if True in split else 0
    return (sum(split) / (len(split) - title) - 0.01 * title) if any(split) else 0.0


def _oddness(rows: list[list[str]]) -> float:
    total = 0.0
    for row in rows:
        for cell in row[:2]:
            total += sum(weight for sign, weight in _ODDNESS if sign in cell)
            total += 0.1 if ", " in cell else 0.5 if "," in cell else 0.0
            total += 0.3 if " -> " in cell or " -- " in cell else 0.0
    uneven = 1 - Counter(map(len, rows)).most_common(1)[0][1] / len(rows)
    return 0.3 * total / len(rows) + 0.1 * uneven


def _is_rest_aside(rows: list[list[str]]) -> bool:
    """Whether all that follows two plain words is a number or is bracketed, as in `a b {'weight': 2, …}`."""
    return bool(rows) and all(
        len(row) > 1
        and not re.search(r"[,;|]", row[0] + row[1])
        and not _PATTERNS["arrows"].search(f" {row[0]} {row[1]} ")
        and (len(row) == 2 or row[2].startswith(("{", "[", "#")) or as_number(row[2]) is not None)
        for row in rows
    )
