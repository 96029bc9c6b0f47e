"""MATPOWER cases: buses, joined by the branches that are in service. The MATLAB code is never run."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import compress

import numpy as np

from solvers.errors import InputError
from solvers.formats.common.builder import Builder
from solvers.formats.common.cells import as_number
from solvers.formats.common.document import Document, fault
from solvers.formats.common.options import ReadOptions
from solvers.support import limits
from solvers.support.wording import counted, shortened

# The columns that shape the network, by MATPOWER's names for them and counted from 1.
COLUMNS = {"bus": {"BUS_I": 1, "BUS_TYPE": 2}, "branch": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 11}}
ZERO_INJECTION = "zero_injection"
"""The attribute that is 1 for a bus with no load, and no generator or DC line in service, and 0 for any other."""
LOADS_UNKNOWN = "code in the file changes its loads or generators, and was not run"
_INJECTING = {
    "bus": {"PD": 3, "QD": 4},
    "gen": {"GEN_BUS": 1, "GEN_STATUS": 8},
    "dcline": COLUMNS["branch"] | {"BR_STATUS": 3},
}
_FURTHER_INJECTING = {"storage": 1, "convdc": 2}
"""PowerModels' tables of batteries and of converters to a DC grid, with the column of their bus."""
TABLES = {*COLUMNS, *_INJECTING, *_FURTHER_INJECTING}
_LOADS, _GENERATOR_STATUS, _DC_STATUS = slice(2, 4), 7, 2
"""Columns, counted from 0."""
_ISOLATED = 4
_COLUMNS_IN_USE = COLUMNS["branch"]["BR_STATUS"]
_BUS_TITLES = ("id", "type", "Pd", "Qd", "Gs", "Bs", "area", "Vm", "Va", "baseKV", "zone", "Vmax", "Vmin")
_TABLE = r"(?:^|;)[ \t]*(?:\w+\.)?{}[ \t]*=[ \t]*\["
_COMMENT = re.compile(r"('[^'\n]*')|^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}|\Z)|[%#].*|(\.\.\.).*", re.MULTILINE)
_ASSIGNMENT = r"\b{}[ \t]*(?:\(([^=;\n]{{0,200}})\)[ \t]*)?=(?!=)([^;\n]{{0,200}})"


def recognises(document: Document) -> bool:
    return bool(re.search(_TABLE.format("bus"), document.head, re.MULTILINE))


def read(document: Document) -> Builder:
    code = _COMMENT.sub(_without_comment, document.data.decode())
    tables = {table: _table(code, table) for table in COLUMNS}
    if changed := [table for table in COLUMNS if _is_changed(code, table, COLUMNS[table])]:
        question = (
            f"Code in the file changes the {changed[0]} table, and is never run. MATPOWER's savecase writes the "
            "finished case. Are the tables to be read as they are written?"
        )
        document.options.reach.ask("code", question, "Yes, without the code's changes.")
    are_loads_known = not any(_is_changed(code, table, columns) for table, columns in _INJECTING.items())
    if are_loads_known or "code" in document.options.reach.accept:
        further = [table for table in TABLES - tables.keys() if re.search(_TABLE.format(table), code, re.MULTILINE)]
        with suppress(InputError):  # the network is sound without them, but what injects stays unknown
            tables |= {table: _table(code, table) for table in further}
    builder = grid(tables, (cells for _, cells in _cells(code, "bus")), document.options)
    if not are_loads_known:
        builder.notes.append(LOADS_UNKNOWN)
    if names := re.search(r"\bbus_name[ \t]*=[ \t]*\{([^}]*)", code):
        labels = re.findall(r"'((?:[^'\n]|'')*)'", names[1])
        if len(labels) == len(tables["bus"]):
            for node, label in enumerate(compress(labels, tables["bus"][:, 1] != _ISOLATED)):
                builder.label(node, " ".join(label.replace("''", "'").split()))
    if re.search(_TABLE.format("dcline") + r"\s*\d", code, re.MULTILINE):
        builder.notes.append("DC lines are no links, but inject at their ends")
    return builder


def zero_injection(buses: np.ndarray, generators: np.ndarray, dc_lines: np.ndarray | None = None) -> np.ndarray | None:
    """From the whole tables, a flag for each bus. Shunts are no load. None if the tables do not say."""
    if buses.shape[1] < _LOADS.stop:
        return None
    flags = (buses[:, _LOADS] == 0).all(axis=1)
    for table, ends, status in ((generators, 1, _GENERATOR_STATUS), (dc_lines, 2, _DC_STATUS)):
        if table is not None and table.size:
            if table.shape[1] <= status or np.isnan(table[:, :ends]).any():
                return None
            is_off = table[:, status] <= 0  # a formula is NaN, and so counts as in service
            flags &= ~np.isin(buses[:, 0], table[~is_off, :ends])
    return flags


def grid(tables: Mapping[str, np.ndarray], bus_rows: Iterable[Iterable[str]], options: ReadOptions) -> Builder:
    """The network of a case's `TABLES`. `bus_rows` are the cells that become the buses' attributes."""
    buses, branches = (_shaping_columns(tables[table], table) for table in COLUMNS)
    limits.NODES.check(len(buses), "the network")
    limits.LINKS.check(len(branches), "the network")
    if not len(buses):
        raise InputError("the table of buses is empty")
    if not (np.abs(buses) < 2**53).all() or (buses % 1).any() or not np.isfinite(branches).all():
        raise InputError("the number, type or status of a bus or branch is not a whole number")
    builder, names = Builder(options), buses[:, 0].astype(np.int64)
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
    is_between = is_kept[pairs].all(axis=1)
    builder.names = names[is_kept]
    builder.join_all((np.cumsum(is_kept) - 1)[pairs[is_between]].astype(np.int32))
    builder.values.columns["BR_STATUS"] = branches[is_between, 2].tolist()
    for node, cells in enumerate(compress(bus_rows, is_kept)):
        builder.describe(node, dict(zip(_BUS_TITLES, cells, strict=False)))
    if "gen" in tables and (flags := zero_injection(tables["bus"], tables["gen"], tables.get("dcline"))) is not None:
        for table, column in _FURTHER_INJECTING.items():
            flags &= ~np.isin(names, tables[table][:, column - 1 : column] if table in tables else [])
        for node, flag in enumerate(flags[is_kept].tolist()):
            builder.describe(node, {ZERO_INJECTION: str(int(flag))})
    if dropped := int(np.count_nonzero(~is_kept)):
        builder.notes.append(f"{counted(dropped, 'bus', 'buses')} of type 4 (isolated) left out")
    return builder


def _shaping_columns(whole: np.ndarray, table: str) -> np.ndarray:
    columns = [column - 1 for column in COLUMNS[table].values()]
    if whole.shape[1] <= max(columns):
        raise InputError(f"the {table} table of a MATPOWER case needs at least {max(columns) + 1} full columns")
    return whole[:, columns].astype(float)


def _without_comment(match: re.Match[str]) -> str:
    """Keep texts, continuation marks and the numbering of lines."""
    return match[1] or match[2] or "\n" * match[0].count("\n")


def _table(code: str, table: str) -> np.ndarray:
    """The columns that shape the network must hold numbers. In the others, a formula is NaN."""
    rows = []
    for line, cells in _cells(code, table):
        rows.append(list(map(as_number, cells[:_COLUMNS_IN_USE])))
        if broken := [cells[at - 1] for at in COLUMNS.get(table, {}).values() if rows[-1][at - 1] is None]:
            raise fault(line, f"expected a number, but found {shortened(broken[0])!r}; a case's code is not run")
    return np.array(rows, float) if rows else np.empty((0, _COLUMNS_IN_USE))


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


def _is_changed(code: str, table: str, columns: dict[str, int]) -> bool:
    """Whether code after the table may change these of its columns. Many cases only convert their units."""
    wanted = {*columns, *map(str, columns.values())}
    for index, value in re.findall(_ASSIGNMENT.format(table), code)[1:]:
        named = re.fullmatch(r"[^,]*,[ \[]*([A-Z\d][A-Z\d_, ]*)\]? *", index)
        is_scaled = index.lstrip().startswith(":") and re.match(rf" *[\w.]*{table}\(:[^()]*\) *\.?[*/][^+]*$", value)
        if not is_scaled and (not named or not wanted.isdisjoint(re.findall(r"\w+", named[1]))):
            return True
    return False
