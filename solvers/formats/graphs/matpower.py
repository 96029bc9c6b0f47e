"""MATPOWER cases: buses, joined by the branches that are in service. The MATLAB code is never run."""

import re
from collections.abc import Iterable, Iterator
from itertools import compress

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.document import Document, as_number, fault
from solvers.support import limits
from solvers.support.wording import counted, shortened

# The columns that shape the network, by MATPOWER's names for them and counted from 1.
COLUMNS = {"bus": {"BUS_I": 1, "BUS_TYPE": 2}, "branch": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 11}}
ZERO_INJECTION = "zero_injection"
"""The attribute that is 1 for a bus with no load and no generator in service, and 0 for any other."""
_LOADS, _GENERATOR_STATUS = slice(2, 4), 7
"""Columns, counted from 0."""
_ISOLATED = 4
_BUS_TITLES = ("id", "type", "Pd", "Qd", "Gs", "Bs", "area", "Vm", "Va", "baseKV", "zone", "Vmax", "Vmin")
_TABLE = r"(?:^|;)[ \t]*(?:\w+\.)?{}[ \t]*=[ \t]*\["
_COMMENT = re.compile(r"('[^'\n]*')|^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}|\Z)|[%#].*|(\.\.\.).*", re.MULTILINE)
_ASSIGNMENT = r"\b{}[ \t]*(?:\(([^=;\n]{{0,200}})\)[ \t]*)?=(?!=)"


def recognises(document: Document) -> bool:
    return bool(re.search(_TABLE.format("bus"), document.head, re.MULTILINE))


def read(document: Document) -> Builder:
    code = _COMMENT.sub(_without_comment, document.data.decode())
    buses, branches = (np.array(list(_rows(code, table))).reshape(-1, len(COLUMNS[table])) for table in COLUMNS)
    builder = grid(buses, branches, (cells for _, cells in _cells(code, "bus")), _zero_injection_in(code))
    if names := re.search(r"\bbus_name[ \t]*=[ \t]*\{([^}]*)", code):
        labels = re.findall(r"'((?:[^'\n]|'')*)'", names[1])
        if len(labels) == len(buses):
            for node, label in enumerate(compress(labels, buses[:, 1] != _ISOLATED)):
                builder.label(node, " ".join(label.replace("''", "'").split()))
    if re.search(_TABLE.format("dcline") + r"\s*\d", code, re.MULTILINE):
        builder.notes.append("DC lines ignored")
    builder.warnings += [
        f"Code in the file changes the {table} table, but was not run. Save the finished case with MATPOWER's savecase."
        for table in COLUMNS
        if sum(_may_reshape(index, table) for index in re.findall(_ASSIGNMENT.format(table), code)) > 1
    ]
    return builder


def zero_injection(buses: np.ndarray, generators: np.ndarray) -> np.ndarray | None:
    """From the whole tables, a flag for each bus. Shunts are no load. None if the tables lack the columns."""
    if buses.shape[1] < _LOADS.stop or (len(generators) and generators.shape[1] <= _GENERATOR_STATUS):
        return None
    in_service = generators[generators[:, _GENERATOR_STATUS] > 0, 0] if len(generators) else np.empty(0)
    return (buses[:, _LOADS] == 0).all(axis=1) & ~np.isin(buses[:, 0], in_service)


def _zero_injection_in(code: str) -> np.ndarray | None:
    """A formula counts as a load, or as in service. A case without a sound table of generators does not say."""
    try:
        tables = [[list(map(as_number, cells)) for _, cells in _cells(code, table)] for table in ("bus", "gen")]
    except InputError:
        return None
    return zero_injection(*(np.nan_to_num(np.array(rows, float), nan=1) for rows in tables)) if tables[0] else None


def grid(
    buses: np.ndarray, branches: np.ndarray, bus_rows: Iterable[Iterable[str]], flags: np.ndarray | None
) -> Builder:
    """The network of two tables that have just the columns in `COLUMNS`. `bus_rows` have all columns.

    `flags` are those of `zero_injection`.
    """
    limits.NODES.check(len(buses), "the network")
    limits.LINKS.check(len(branches), "the network")
    if not len(buses):
        raise InputError("the table of buses is empty")
    if not (np.abs(buses) < 2**53).all() or (buses % 1).any() or not np.isfinite(branches).all():
        raise InputError("the number, type or status of a bus or branch is not a whole number")
    builder, names = Builder(), buses[:, 0].astype(np.int64)
    numbers, first_rows, repeats = np.unique(names, return_index=True, return_counts=True)
    if repeats.max() > 1:
        raise InputError(f"the bus number {numbers[repeats.argmax()]} is used twice")
    ends = branches[:, :2]
    if len(unknown := ends[~np.isin(ends, numbers)]):
        raise InputError(f"a branch ends at bus {unknown[0]:.15g}, which is not in the table of buses")
    pairs = first_rows[np.searchsorted(numbers, ends)]
    is_kept = buses[:, 1] != _ISOLATED
    if not is_kept.any():
        raise InputError("every bus is of type 4, which is out of service")
    in_service = (branches[:, 2] != 0) & is_kept[pairs].all(axis=1)
    builder.names = names[is_kept]
    builder.join_all((np.cumsum(is_kept) - 1)[pairs[in_service]].astype(np.int32))
    for node, cells in enumerate(compress(bus_rows, is_kept)):
        builder.describe(node, dict(zip(_BUS_TITLES, cells, strict=False)))
    for node, flag in enumerate(() if flags is None else flags[is_kept].tolist()):
        builder.describe(node, {ZERO_INJECTION: str(int(flag))})
    if dropped := int(np.count_nonzero(~is_kept)):
        builder.notes.append(f"{counted(dropped, 'bus', 'buses')} of type 4 (isolated) left out")
    if unused := len(pairs) - int(in_service.sum()):
        builder.notes.append(f"{counted(unused, 'branch', 'branches')} out of service left out")
    return builder


def _without_comment(match: re.Match[str]) -> str:
    """Keep texts, continuation marks and the numbering of lines."""
    return match[1] or match[2] or "\n" * match[0].count("\n")


def _rows(code: str, table: str) -> Iterator[list[float]]:
    """Only the columns that matter are taken as numbers, since others may hold formulas."""
    for line, cells in _cells(code, table):
        yield [_number(cells[column - 1], line) for column in COLUMNS[table].values()]


def _cells(code: str, table: str) -> Iterator[tuple[int, list[str]]]:
    start = re.search(_TABLE.format(table), code, re.MULTILINE)
    if not start:
        raise InputError(f"it has no table 'mpc.{table} = [ … ]' as a MATPOWER case has, and its code is not run")
    line, end = code.count("\n", 0, start.end()) + 1, code.find("]", start.end())
    if end < 0:
        raise fault(line, f"the {table} table is never closed")
    columns, width = COLUMNS.get(table, {}).values(), 0
    for row in re.findall(r"(?:\.\.\.\n|[^;\n])+|\n", code[start.end() : end]):
        if cells := row.replace("...", " ").replace(",", " ").split():
            width = width or max([len(cells), *columns])
            if len(cells) != width:
                raise fault(line, f"this row of the {table} table has {len(cells)} values, where {width} are needed")
            yield line, cells
        line += row.count("\n")


def _number(cell: str, line: int) -> float:
    if (value := as_number(cell)) is None:
        raise fault(line, f"expected a number, but found {shortened(cell)!r}; a case's code is not run")
    return value


def _may_reshape(index: str, table: str) -> bool:
    """Whether assigning to `table(index)` could change the network. Many cases only convert their units."""
    columns = re.fullmatch(r"[^,]*,[ \[]*([A-Z\d][A-Z\d_, ]*)\]? *", index)
    shaping = {*COLUMNS[table], *map(str, COLUMNS[table].values())}
    return not columns or not shaping.isdisjoint(re.findall(r"\w+", columns[1]))
