"""Reading the rows of a table of links, once its columns have their roles."""

import re
from array import array
from collections.abc import Sequence
from itertools import chain, pairwise, repeat
from typing import Any

import numpy as np

from solvers.errors import Doubt, answer
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import MISSING, MISSING_SIGNS, as_number
from solvers.formats.common.checks import is_zero
from solvers.formats.common.document import fault
from solvers.formats.common.filters import conditions_in
from solvers.formats.common.link_values import SAMPLED_LINKS, LinkValues
from solvers.formats.common.numbered import scan_pairs
from solvers.formats.common.numbers import is_amount
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.rows import ARROW, Row, separator_name
from solvers.formats.common.titles import called, is_called, is_total, mentioned, names_a_direction, plain
from solvers.formats.tabular import announced
from solvers.formats.tabular.columns import column_at
from solvers.formats.tabular.header import Sample
from solvers.formats.tabular.roles import INTERACTION
from solvers.formats.tabular.table import Table
from solvers.support import limits
from solvers.support.wording import counted, listed, shortened

_TWO_WAY_KINDS = ("undirected", "mutual")
_KIND_WORDS = [re.compile(word, re.IGNORECASE) for word in (rb"\bdirected", rb"undirected|mutual")]
_MOST_COLUMNS = 200
_TOTALS = ("Total", "TOTAL")
_NOT_PLAIN = re.compile(r"""^[\s#%/'“=+|:-]|[^\S\n]$|["\\]""", re.MULTILINE)
"""In a name, what may be part of a comment, a rule or a quotation."""
_NO_ANSWER = re.compile(r"0|-\d+|9{2,}")

Columns = dict[int, list[Any]]
"""By their places, the lists that are to get a cell for each link."""


def read_links(table: Table, sample: Sample, ends: tuple[int, ...], counts: Sequence[Row] = ()) -> Builder:
    """`counts` are the rows above it that announce its size."""
    builder, titles, kinds = Builder(table.options), sample.titles, _kind_column(sample, ends)
    if len(ends) == 2 and sample.header and max(ends) < len(titles):
        builder.end_titles = [titles[end] for end in ends]
    _describe(table, sample, ends, kinds, builder)
    _check_top_row(sample, ends, builder)
    columns = value_columns(sample, ends, builder.values)
    if (pairs := _numbered_pairs(table, sample, ends, kinds, columns, builder)) is None:
        if table.is_bipartite or kinds is not None or not _read_named_pairs(table, sample, ends, columns, builder):
            _read_rows(table, sample, ends, kinds, columns, builder)
    elif table.konect or table.is_bipartite:
        announced.number_konect(table, pairs, builder)
    else:
        announced.number_nodes(pairs, list(counts), builder)
    announced.check_comment(table, builder)
    return builder


def value_columns(sample: Sample, ends: tuple[int, ...], values: LinkValues) -> Columns:
    """Those that are needed whole. Of the others, `values` gets the sample's cells."""
    titles, whole = sample.titles, Columns()
    values.table_titles = [called(titles, place) for place in range(len(titles))]
    for place, title in enumerate(values.table_titles[:_MOST_COLUMNS]):
        cells = [row.cell(place) for row in sample.body]
        is_titled = is_called(title, "value", "scenario", "unit") or mentioned(title, "length", "duration")
        is_value = is_titled or values.is_tie(title) or any(map(is_amount, cells))
        if values.is_filter(title) or (is_value and place not in ends):
            values.columns[title] = whole.setdefault(place, []) if values.wants(SAMPLED_LINKS, title) else cells
        if place < min(ends) and sample.column(place).rises and not is_called(title, "value"):
            values.row_numbers.add(title)
    return whole


def _numbered_pairs(
    table: Table, sample: Sample, ends: tuple[int, ...], kinds: int | None, columns: Columns, builder: Builder
) -> np.ndarray | None:
    """The fast path, for lines that start with two whole numbers. None if the rows have to be read one by one."""
    document, values, line = table.document, builder.values, sample.body[0].line
    if not document or ends not in ((0, 1), (1, 0)) or len(table.separator) > 1 or not table.separator.isascii():
        return None
    if columns.keys() & ends or (kinds is not None and all(word.search(document.data) for word in _KIND_WORDS)):
        return None
    zeros, comments = np.zeros(max(columns, default=1) - 1, bool), b"#%" if table.has_comments else b""
    if (pairs := scan_pairs(document, line, comments=comments, separator=table.separator, zeros=zeros)) is None:
        return None
    # Weights that are not used matter only if one of them is 0.
    wanted = [at for at in columns if values.keeps or values.is_filter(values.table_titles[at]) or zeros[at - 2]]
    if wanted:
        lines, cells = table.columns(line, wanted)
        if len(lines) != len(pairs):
            return None
        values.lines = lines
        for place, column in zip(wanted, cells, strict=True):
            columns[place] += column
    for place in columns.keys() - wanted:
        columns[place] += [row.cells[place] for row in sample.body if place < len(row.cells)]
    return pairs if ends == (0, 1) else pairs[:, ::-1]


def _read_named_pairs(table: Table, sample: Sample, ends: tuple[int, ...], columns: Columns, builder: Builder) -> bool:
    """The fast path for a long table in which every row has two plain names. False if it has others."""
    line, number, pairs = sample.body[0].line, dict[Any, int](), array("i")
    cells = {place: list[Any]() for place in columns}
    for frame in table.frames(line, [*ends, *columns]) if len(ends) == 2 and columns.keys().isdisjoint(ends) else ():
        pairs.extend([number.setdefault(name, len(number)) for name in frame[list(ends)].to_numpy().ravel().tolist()])
        limits.LINKS.check(len(pairs) // 2, "the network")
        for place, column in cells.items():
            column += frame[place].tolist()
    if not pairs or len(pairs) // 2 != table.line_count() - line + 1 or _NOT_PLAIN.search("\n".join(number)):
        return False
    if any(name in number for name in ("", *_TOTALS, *MISSING, *builder.end_titles)):
        return False
    builder.join_all(np.frombuffer(pairs, np.intc).reshape(-1, 2), number)
    builder.values.lines = line + np.arange(len(pairs) // 2, dtype=np.int32)
    for place, column in columns.items():
        column += cells[place]
    return True


def _read_rows(
    table: Table, sample: Sample, ends: tuple[int, ...], kinds: int | None, columns: Columns, builder: Builder
) -> None:
    options, titles, lines, skipped = table.options, sample.header and sample.header.cells, array("i"), list[int]()
    conditions, gaps = conditions_in(options.where), _Gaps(table, sample, ends)
    filters = {end: plain(builder.values.table_titles[end]) for end in columns.keys() & ends}
    on_ends = {end: conditions[title] for end, title in filters.items() if title in conditions}
    needed, has_arrows = max(ends[:2]) if len(ends) < 3 else ends[0], table.separator == "arrows"
    are_pairs = len(ends) == 2 and kinds is None and not (on_ends or has_arrows or table.is_bipartite)
    unusual, node = {"", *_TOTALS, *gaps.suspects, *builder.end_titles}, builder.node
    above: Any = ""
    fills_down = len(ends) == 2 and not has_arrows and _fills_down(sample, ends, options)

    are_used = builder.values.keeps or any(builder.values.is_filter(builder.values.table_titles[at]) for at in columns)

    def keep_values(row: Row) -> None:
        """Past the first links, weights that are not used matter only where they are 0."""
        lines.append(row.line)
        for place, column in columns.items():
            cell = row.cell(place, None)
            column.append(cell if are_used or len(column) < SAMPLED_LINKS or is_zero(cell) else None)

    for row in table.link_rows(sample.body[0].line):
        cells = row.cells
        # Nearly every row is two plain names, and the care below would double the time that it takes.
        if are_pairs and len(cells) > needed and cells[ends[0]] not in unusual and cells[ends[1]] not in unusual:
            builder.join(node(above := cells[ends[0]]), node(cells[ends[1]]))
            if columns:
                keep_values(row)
            continue
        if cells == titles or (on_ends and not all(on_ends[end].passes(row.cell(end)) for end in on_ends)):
            continue  # tables joined end to end repeat their titles
        names = [row.cell(end) for end in ends] if len(ends) > 1 else _interacting(row, *ends)
        if fills_down and names[0] == "" != names[1]:
            names[0] = above
        if not gaps.suspects.isdisjoint(names):
            names = [gaps.name_in(row, name) for name in names]
        if _is_footer(row, names, is_below_totals=bool(skipped)):
            skipped.append(row.line)
            continue
        if len(builder.end_titles) == 2 and names[1] in _TOTALS and builder.values.columns:
            question = f"line {row.line}: {names[1]!r} stands where a node's name would. Is it one?"
            subtotals = answer("No, such rows are subtotals.", where=f"{builder.end_titles[1]}!={names[1]}")
            options.reach.ask("names", question, "Yes, it is a node.", subtotals)
        above = names[0]
        if len(cells) <= needed:
            raise fault(row.line, f"a link needs two names, but found only {shortened(' '.join(cells))!r}")
        if has_arrows and all(cells):
            _link_by_arrows(cells if len(cells) > 2 else names, row.text, builder)
            continue
        if table.is_bipartite:
            names = [f"{'R' if place else 'L'}{name}" if name != "" else "" for place, name in enumerate(names)]
        own, *named = [builder.node(name) if name != "" else -1 for name in names]
        kind = str(row.cell(kinds)).lower() if kinds is not None else ""
        if len(named) == 1 and min(own, named[0]) < 0 <= max(own, named[0]):
            builder.lone_ends.append((own, named[0]))
        for other in named:
            if own >= 0 and other >= 0:
                builder.join(own, other, kind in _TWO_WAY_KINDS)
                builder.directed |= kind == "directed"
                if columns:
                    keep_values(row)
    builder.values.lines = np.array(lines if table.separator != "frame" else [], np.int32)
    if not builder.link_count:
        raise fault(sample.body[0].line, f"no row has names in both of the columns {ends[0] + 1} and {ends[-1] + 1}")
    if builder.lone_ends:
        builder.notes.append(
            f"{counted(len(builder.lone_ends), 'row')} with a missing end read as a node without that link"
        )
    builder.notes += [
        f"{counted(len(skipped), 'row')} of totals or remarks skipped, from line {line}" for line in skipped[:1]
    ]


def _fills_down(sample: Sample, ends: tuple[int, ...], options: ReadOptions) -> bool:
    """Merged cells and pivot tables name a first end only in the first of its rows. A lone node has no values."""
    if options.fill_down is not None or options.missing is not None or not sample.body[0].cell(ends[0]):
        return bool(options.fill_down)
    blanks = [row for row in sample.body if not row.cell(ends[0]) and row.cell(ends[1])]
    named = [name for row in sample.body if (name := row.cell(ends[0]))]
    has_values = any(as_number(cell) is not None for row in blanks for cell in row.cells[max(ends) + 1 :])
    if has_values or (len(blanks) > 1 and len(set(named)) == len(named)):
        raise Doubt(
            f"line {blanks[0].line}: the first end is empty. What does that mean?",
            answer("It is the same as in the row above.", fill_down=True),
            answer("It is missing, so there is no link.", fill_down=False),
        )
    return False


def _is_footer(row: Row, names: list[Any], *, is_below_totals: bool) -> bool:
    """A row of totals, or a remark such as "Source: ERP", where no link is."""
    first, last = names[0], names[-1]
    if first != "" and last != "":
        return first in _TOTALS and (last == first or (as_number(last) is not None and bool(row.text)))
    label = str(next(cell for cell in row.cells if cell != ""))
    is_summary = is_total(label) or (is_called(label, "average") and any(row.cells[2:]))
    return is_summary or (bool(row.text) and ": " in label) or (is_below_totals and " " in label)


def _link_by_arrows(names: list[str], text: str, builder: Builder) -> None:
    for (one, other), arrow in zip(pairwise(names), chain(ARROW.findall(text), repeat("")), strict=False):
        ends = builder.node(one), builder.node(other)
        points_back, points_on = "<" in arrow or "←" in arrow, ">" in arrow or "→" in arrow
        builder.join(*(ends[::-1] if points_back else ends), points_back == points_on)


def _interacting(row: Row, place: int) -> list[Any]:
    if match := INTERACTION.fullmatch(cell := str(row.cell(place))):
        return [match[1], match[2]]
    raise fault(row.line, f"expected a link such as 'a (pp) b', but found {shortened(cell)!r}")


class _Gaps:
    """Tells what marks a missing end, as far as a table shows it. `Builder` asks about any word that is left."""

    def __init__(self, table: Table, sample: Sample, ends: tuple[int, ...]) -> None:
        self._told, reach = table.options.missing, table.options.reach
        named = [(row, name) for row in sample.body for end in ends if (name := row.cell(end)) and name not in MISSING]
        # R quotes every name, and never its NA. In a survey, most rows have empty places.
        self._is_gap = len(ends) > 2 or (bool(named) and all(row.quotes(name) or '"' in name for row, name in named))
        self._codes = {form for code in reach.no_link if len(ends) > 2 for form in (code, f"{code:g}", repr(code))}
        self.suspects = MISSING | self._codes
        own, *others = (sample.column(end).names for end in ends)
        if len(ends) > 2 and (codes := sorted(filter(_NO_ANSWER.fullmatch, set().union(*others) - own - self._codes))):
            question = f"{listed(codes[:1])} is named by others, but has no row of its own. What does it mean?"
            reach.ask("names", question, "It is a node.", answer("It stands for no answer.", no_link=int(codes[0])))

    def name_in(self, row: Row, cell: Any) -> Any:
        """The cell, or nothing if it marks a missing end."""
        if cell not in MISSING:
            return "" if cell in self._codes else cell
        if self._told is not None:
            return "" if self._told else cell
        return "" if (self._is_gap or cell in MISSING_SIGNS) and not row.quotes(cell) else cell


def _check_top_row(sample: Sample, ends: tuple[int, ...], builder: Builder) -> None:
    top, *rest = sample.body
    if not sample.header or len(rest) < 2 or not all(column_at(end, [], rest).numbers for end in ends):
        return
    names, title = [top.cell(end) for end in ends], called(sample.titles, ends[0])
    are_words = all(name and name not in MISSING and as_number(name) is None for name in names)
    if are_words and not builder.values.is_filter(title):
        question = f"line {top.line}: {listed(names)} stand above numbered nodes. Are they units or further titles?"
        skipped = answer("Yes, so skip that row.", where=f"{title}!={names[0]}")
        builder.options.reach.ask("names", question, "No, they are a link.", skipped)


def _kind_column(sample: Sample, ends: tuple[int, ...]) -> int | None:
    """Gephi says of each link whether it is directed."""
    body = [row.cells for row in sample.body]
    for place in range(min(map(len, body))):
        if place not in ends and {cells[place].lower() for cells in body} <= {"directed", *_TWO_WAY_KINDS}:
            return place
    return None


def _describe(table: Table, sample: Sample, ends: tuple[int, ...], kinds: int | None, builder: Builder) -> None:
    """Note how the table is read, and what it says of directions."""
    titles, notes = sample.titles, builder.notes
    builder.values.has_semicolons = table.separator == ";"
    notes += [f"separated by {separator_name(table.separator)}"] * bool(table.document)
    first, *others = (repr(shortened(called(titles, end))) if sample.header else str(end + 1) for end in ends)
    if len(others) == 1:
        notes.append(f"links from the columns {first} and {others[0]}" + ("" if sample.header else ", with no header"))
    else:
        notes.append(f"links from the column {first}" + (f" to each of {', '.join(others[:8])}" if others else ""))
    if above := sum(row.line < sample.body[0].line and row.line != sample.line for row in table.sample):
        notes.append(f"{counted(above, 'row')} at the top skipped")
    notes += ["bipartite, so the two sides' names were prefixed with L and R"] * table.is_bipartite
    remarks = " ".join(cell for row in table.remarks for cell in row.cells).lower()
    is_directed = kinds is not None and any(row.cells[kinds].lower() == "directed" for row in sample.body)
    builder.directed = is_directed or bool(re.search(r"\b(directed|asym)\b", remarks))
    builder.is_ordered = kinds is None and not re.search(r"\b(undirected|sym|bip)\b", remarks)
    builder.sounds_directed = table.separator == "arrows" or names_a_direction(titles)
