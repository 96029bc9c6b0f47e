"""Reading a table's links row by row, allowing for missing ends and for numbers spelt both as 2 and as 2.0."""

from collections import Counter, defaultdict
from itertools import chain, pairwise, repeat

from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import MISSING, MISSING_SIGNS, is_plain_whole, respelt
from solvers.formats.common.document import fault
from solvers.formats.common.headers import is_total
from solvers.formats.common.rows import ARROW, Row
from solvers.formats.tabular.other_columns import ValueColumns, status_columns
from solvers.formats.tabular.table_shape import INTERACTION, Shape
from solvers.formats.tabular.table_source import Table
from solvers.support.wording import counted, shortened

TWO_WAY_KINDS = ("undirected", "mutual")


def read_link_rows(
    table: Table, shape: Shape, builder: Builder, values: ValueColumns, kinds: int | None, *, two_sided: bool
) -> None:
    """`kinds` is the column that says whether each link is directed."""
    (first, second), lone = shape.ends, 0
    needed, titles = max(shape.ends), shape.titles
    markers, statuses = _Markers(table, shape), status_columns(titles, shape.ends)
    for row in table.rows(shape.first_line):
        line, cells = row.line, row.cells
        if len(cells) <= needed:
            raise fault(line, f"a link needs two names, but found only {shortened(' '.join(cells))!r}")
        if cells == titles:  # tables joined end to end
            continue
        one, other = (cells[first], cells[second]) if first != second else _interacting(cells[first], line)
        if one in MISSING or other in MISSING:
            one, other = markers.name_in(row, one), markers.name_in(row, other)
            if not (one or other):
                continue
        if table.separator == "arrows" and (all(cells) if len(cells) > 2 else one and other):
            _link_by_arrows(cells if len(cells) > 2 else [one, other], row.text, builder)
        elif one and other:
            kind = cells[kinds].lower() if kinds is not None and kinds < len(cells) else ""
            builder.link(*((f"L{one}", f"R{other}") if two_sided else (one, other)), kind in TWO_WAY_KINDS)
            values.add(row)
            builder.directed |= kind == "directed"
            if statuses:
                builder.describe_link({title: cells[place] for place, title in statuses.items() if place < len(cells)})
        elif is_total(one or other):
            builder.notes.append(f"the totals in line {line} skipped")
        elif one or other:
            builder.node(one or other)
            lone += 1
        else:
            raise fault(line, f"columns {first + 1} and {second + 1} should hold the ends of a link, but are empty")
    if not builder.link_count:
        raise fault(shape.first_line, f"no row has names in both of the columns {first + 1} and {second + 1}")
    if lone:
        builder.notes.append(f"{counted(lone, 'row')} with a missing end read as a node without that link")
    builder.warnings += markers.warnings()
    unify_numbers(builder)


def _link_by_arrows(names: list[str], text: str, builder: Builder) -> None:
    for (one, other), arrow in zip(pairwise(names), chain(ARROW.findall(text), repeat("")), strict=False):
        ends = builder.node(one), builder.node(other)
        points_back, points_on = "<" in arrow or "←" in arrow, ">" in arrow or "→" in arrow
        builder.join(*(ends[::-1] if points_back else ends), points_back == points_on)


def _interacting(cell: str, line: int) -> tuple[str, str]:
    if match := INTERACTION.fullmatch(cell):
        return match[1], match[2]
    raise fault(line, f"expected a link such as 'a (pp) b', but found {shortened(cell)!r}")


class _Markers:
    """Tells a marker of a missing value from a node of that name, and keeps count of the doubtful cases."""

    def __init__(self, table: Table, shape: Shape) -> None:
        self._told = table.options.missing
        self._rows = [row for row in table.sample if row.line >= shape.first_line and len(row.cells) > max(shape.ends)]
        self._ends = shape.ends
        named = [(row, row.cells[end]) for row in self._rows for end in shape.ends]
        named = [(row, name) for row, name in named if name and name not in MISSING]
        # R quotes every name, and never its NA.
        self._quotes_names = bool(named) and all(row.quotes(name) or '"' in name for row, name in named)
        self._numbers_nodes = bool(named) and all(is_plain_whole(respelt(name)) for _, name in named)
        self._tally = Counter(name for _, name in named)
        self._verdicts: dict[str, bool] = {}
        self._doubts: defaultdict[tuple[str, bool], list[int]] = defaultdict(list)

    def name_in(self, row: Row, cell: str) -> str:
        """The cell, or nothing if it marks a missing value."""
        if cell not in MISSING:
            return cell
        if self._told is not None:
            return "" if self._told else cell
        if row.quotes(cell):
            is_missing, is_sure = False, cell not in MISSING_SIGNS and not self._numbers_nodes
        elif self._quotes_names:
            is_missing = is_sure = True
        else:
            if cell not in self._verdicts:
                self._verdicts[cell] = cell in MISSING_SIGNS or self._numbers_nodes or self._pads_lone_nodes(cell)
            is_missing, is_sure = self._verdicts[cell], False
        if not is_sure:
            self._doubts[cell, is_missing].append(row.line)
        return "" if is_missing else cell

    def _pads_lone_nodes(self, marker: str) -> bool:
        """Whether it comes again and again, and only beside nodes that have no other row."""
        links = [(row.cells[self._ends[0]], row.cells[self._ends[1]]) for row in self._rows]
        padded = [link for link in links if marker in link]
        partners = [name for link in padded for name in link if name != marker]
        return 1 < len(padded) < len(links) and all(self._tally[name] == 1 for name in partners)

    def warnings(self) -> list[str]:
        warnings = []
        for (marker, is_missing), lines in self._doubts.items():
            where = f"{marker!r} is an end in {counted(len(set(lines)), 'row')}, from line {lines[0]} on,"
            if is_missing:
                warnings.append(f"{where} and was taken as missing. If it is a name, turn the option “missing” off.")
            else:
                warnings.append(f"{where} and was read as a node. If it marks a gap, turn the option “missing” on.")
        return warnings


def unify_numbers(builder: Builder) -> None:
    """pandas writes 2.0 in a column with a gap, and R writes 1e+05. Among whole numbers, these are no other names."""
    names = builder.known_names
    if not all(is_plain_whole(respelt(name)) for name in names):
        return
    floats = [name for name in names if not is_plain_whole(name)]
    if 0 < len(floats) < len(names):
        builder.notes.append(f"numbers such as {floats[0]} read as {respelt(floats[0])}")
        builder.rename(respelt)
