"""Which rows of a table, or which links of a file, count: by the option `where`, and by columns such as in_service."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import NO, YES, respelt
from solvers.formats.common.options import ReadOptions, entries_for
from solvers.formats.common.titles import folded, plain
from solvers.support.wording import counted, listed, shortened

_ON, _OFF = YES | {"on", "in", "inservice"}, NO | {"off", "out"}
_IDLE = frozenset({
    "outofservice", "notinservice", "oos", "outage", "offline", "down", "inactive", "disabled", "disconnected",
    "retired", "decommissioned", "abandoned", "removed", "deleted", "planned", "proposed", "underconstruction",
    "unavailable", "notavailable",
})  # fmt: skip
# Titles, the cells below them that speak against a row, and whether that is beyond doubt.
_STATUSES = (
    ("inservice|inoperation|brstatus", _OFF | _IDLE, True),
    ("outofservice|outserv", _ON, True),
    ("locationtype", frozenset("234"), True),  # in a GTFS table of stops: entrances, stairs and boarding areas
    (r"\w*status|stat|service|active|enabled|online|inuse|connected|energi[sz]ed|available", _OFF | _IDLE, False),
    ("operational|operating|(?:in)?betrieb|enservice", _OFF | _IDLE, False),
    ("|".join(_IDLE), _ON, False),
    ("state|condition|open|closed|normallyopen|remarks?|notes?|comments?", _IDLE | {"off"}, False),
)
_MOST_ANSWERS = 8


@dataclass(frozen=True)
class Condition:
    """What `where` asks of one column. If it names no value, the user is asked for one."""

    wanted: frozenset[str]
    unwanted: frozenset[str]

    def passes(self, cell: object) -> bool:
        word = _spelt(cell)
        return word not in self.unwanted and (not self.wanted or word in self.wanted)


def conditions_in(where: Sequence[str]) -> dict[str, Condition]:
    """By the plain title of their column. Of several values that one column is to have, any will do."""
    values: dict[str, tuple[set[str], set[str]]] = {}
    for entry in entries_for("", where):
        title, is_equation, value = entry.partition("=")
        own = values.setdefault(plain(title), (set(), set()))
        if is_equation:
            own[title.endswith("!")].add(_spelt(value))
    return {title: Condition(*map(frozenset, own)) for title, own in values.items()}


def _spelt(cell: object) -> str:
    """The same for 0, 0.0 and -0, and for TRUE and true."""
    return folded(respelt("" if cell is None else str(cell).strip()))


@lru_cache(1024)
def _status(title: str) -> tuple[frozenset[str], bool]:
    name = plain(title).removeprefix("is")
    return next(
        ((words, is_sure) for titles, words, is_sure in _STATUSES if re.fullmatch(titles, name)), (frozenset(), False)
    )


def is_status(title: str) -> bool:
    """Whether a column or an attribute of this title may say that its row is out of service."""
    return bool(_status(title)[0])


def is_filter(title: str, options: ReadOptions) -> bool:
    return is_status(title) or plain(title) in conditions_in(options.where)


def left_out(
    columns: Mapping[str, Sequence[Any]], count: int, options: ReadOptions, noun: str, notes: list[str]
) -> np.ndarray:
    """Flag those of `count` rows that do not count, or raise a `Doubt`. A column may end before the last row."""
    conditions, is_out = conditions_in(options.where), np.zeros(count, bool)
    if absent := conditions.keys() - set(map(plain, columns)):
        known = f", but only {listed(list(columns))}" if columns else ""
        raise InputError(f"“where” finds no column {shortened(min(absent))!r}{known}")
    for title in sorted(columns, key=lambda title: plain(title) not in conditions):
        if not is_filter(title, options):
            continue
        cells = ["" if cell is None else str(cell) for cell in columns[title]] + [""] * (count - len(columns[title]))
        spellings = dict.fromkeys(cells if not is_out.any() else (cells[row] for row in np.flatnonzero(~is_out)))
        if condition := conditions.get(plain(title)):
            if not (condition.wanted or condition.unwanted):
                raise Doubt(f"Which {noun}s count, going by {shortened(title)!r}?", *_choices(title, list(spellings)))
            out = {cell for cell in spellings if not condition.passes(cell)}
        else:
            out = _out_of_service(title, list(spellings), options, noun)
        if out:
            flags = np.fromiter(map(out.__contains__, cells), bool, count)
            reason = f"by {shortened(title)!r}" if condition or plain(title) == "locationtype" else "out of service"
            notes.append(f"{counted(int(np.count_nonzero(flags & ~is_out)), noun)} {reason} left out")
            is_out |= flags
    if conditions and count and is_out.all() and any(each.wanted for each in conditions.values()):
        raise InputError(f"no {noun} has what “where” asks for")
    return is_out


def _choices(title: str, spellings: list[str]) -> list[Any]:
    return [
        answer(f"Only those where it is {shortened(cell)!r}.", where=f"{title}={cell}")
        for cell in spellings[:_MOST_ANSWERS]
    ]


def _out_of_service(title: str, spellings: list[str], options: ReadOptions, noun: str) -> set[str]:
    """The cells of a status that certainly rule their rows out. Any that only may do so are asked about."""
    against, is_sure = _status(title)
    words = {cell: cell if cell.startswith("-") else plain(respelt(cell.strip())) for cell in spellings}
    said, ruling = set(words.values()), [cell for cell in spellings if words[cell] in against]
    # An open switch is no link and neither is a closed road, so only a mixture tells, and either may be meant.
    is_mixed = {"open", "closed"} <= said or (plain(title).endswith(("open", "closed")) and said & _ON and said & _OFF)
    is_sure = is_sure and len(ruling) < len(spellings)  # a file of topology alone has zeros in every column
    if is_sure:  # such a column exists to say yes or no, so any other word in it is a doubt
        suspects = [[cell for cell in spellings if words[cell].isalpha() and words[cell] not in _ON | _OFF | against]]
    elif is_mixed:
        suspects = [[cell for cell in spellings if words[cell] in each] for each in (_OFF | {"open"}, _ON | {"closed"})]
    else:
        suspects = [ruling]
    if suspects[0]:
        answers = []
        for cells in suspects:
            where = tuple(f"{title}!={cell}" for cell in dict.fromkeys(cells + ruling))
            answers.append(answer(f"Leave out those with {listed(cells, 3)}.", where=where))
        subject = f"Every {noun} has" if len(suspects[0]) == len(spellings) else f"Some {noun}s have"
        said_of = " and others ".join(listed(cells, 3) for cells in suspects)
        question = f"{subject} {said_of} as {shortened(title)!r}. Do they count?"
        options.reach.ask("rows", question, "They count like any other.", *answers)
    return set(ruling) if is_sure else set()
