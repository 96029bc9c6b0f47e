"""The links' values under a threshold or a radius: which column holds them, and whether they mean what they say."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from solvers.errors import Doubt, InputError, answer
from solvers.formats.common.cells import NO_VALUE, SHEET_ERRORS, as_number
from solvers.formats.common.checks import column_called, threshold_answers
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.titles import is_called, mentioned, title_in, title_words
from solvers.graph import Graph
from solvers.measures import LENIENCY, GivenLinks, Reach, ValuedLinks, metres_in
from solvers.support.wording import amount, counted, listed, shortened

_SPANS = ("length", "duration")


def likely_titles(titles: Sequence[str], reach: Reach) -> list[str]:
    """Those of the columns with numbers that may be meant: for a radius the lengths, of STRING's the full score."""
    kinds = ("length",) if reach.has_unit else _SPANS
    lengths = [title for title in titles if mentioned(title, *kinds)] if reach.radius is not None else []
    return lengths or [title for title in titles if is_called(title, "full score")] or list(titles)


def chosen_title(graph: Graph, given: GivenLinks, reach: Reach) -> str:
    """The one that is asked for, or else the only one that can be meant."""
    known = f"its links have {listed(list(graph.value_titles))}" if graph.value_titles else "its links have no numbers"
    if (wanted := reach.values) is not None:
        if wanted.isdecimal() and wanted not in given.columns and 1 <= int(wanted) <= len(given.titles):
            wanted = given.titles[int(wanted) - 1]
        if title := title_in(list(given.columns), wanted):
            return title
        raise InputError(f"values: the network has no values {shortened(str(reach.values))!r}; {known}")
    # A column that is titled so is meant even if it holds no number, which is then refused by its row.
    usual = (title for title in given.columns if given.sides or is_called(title, "tie") or mentioned(title, *_SPANS))
    titles = likely_titles(list(dict.fromkeys((*graph.value_titles, *usual))), reach)
    if not titles:
        titles = [title for title, cells in given.columns.items() if as_number(cells[0]) is not None]
        if not titles:
            raise InputError(f"{' and '.join(reach.limits)} needs points or values on the links, but {known}")
    if len(titles) > 1 or is_called(titles[0], "no value"):
        answers = (answer(f"In {column_called(title)}.", values=title) for title in titles)
        raise Doubt(f"The links' values may be in {listed(titles)}. Where are they?", *answers)
    return titles[0]


def valued_links(
    whole: Graph, given: GivenLinks, pairs: np.ndarray, rows: np.ndarray, reach: Reach
) -> tuple[ValuedLinks, list[Doubt]]:
    """`pairs` are these `rows` of the given links. An empty or infinite value is no link."""
    title = chosen_title(whole, given, reach)
    values = _checked_values(whole, given, title, rows, reach)
    values = np.where(np.isin(values, reach.no_link), np.inf, values) * (_unit_in(title) if reach.has_unit else 1)
    is_link = np.isfinite(values) & (bool(reach.limits) or not given.sides or values != 0)
    if reach.at_least is not None:
        is_link &= values >= reach.at_least
    if reach.at_most is not None:
        is_link &= values <= reach.at_most
    if reach.radius is not None and reach.two_mode:
        is_link &= values <= LENIENCY * reach.radius
    valued = ValuedLinks(pairs, given.is_two_way[rows] | reach.two_mode, values, is_link, title)
    if not reach.limits:
        answers = threshold_answers(values[np.isfinite(values)], title, is_named=False)
        question = f"“values” only says where the values are. Which pairs are links, going by {column_called(title)}?"
        return valued, [Doubt(question, *answers)] * (not reach.no_link)
    is_apart = given.pairs[rows, 0] != given.pairs[rows, 1]
    doubts = [
        *_scenarios(given, reach),
        *_fillers(valued, reach),
        *_zeros(valued, is_apart, bool(given.sides), reach),
        *_other_scale(valued, reach),
    ]
    valued, one_way = _with_ways(valued, whole, bool(given.sides), reach)
    return valued, doubts + one_way


def _checked_values(graph: Graph, given: GivenLinks, title: str, rows: np.ndarray, reach: Reach) -> np.ndarray:
    cells, what = given.columns[title], "value" if reach.radius is None else "length"
    if (title, reach.decimal) not in given.numbers:
        given.numbers[title, reach.decimal] = _as_numbers(cells, reach.decimal, given.has_semicolons)
    values = given.numbers[title, reach.decimal][rows]

    def about(links: np.ndarray, fault: str) -> str:
        first, second = (shortened(str(name)) for name in graph.names_of(given.pairs[links[0]]))
        line = f"line {given.lines[links[0]]}: " if len(given.lines) else ""
        others = f" ({counted(len(links) - 1, 'other link')} too)" if len(links) > 1 else ""
        return f"{line}the link from {first!r} to {second!r} {fault}{others}"

    unknown = rows[np.isnan(values)]
    if len(broken := unknown[[cells[link] is not None for link in unknown.tolist()]]):
        problem = about(broken, f"has the {what} {shortened(text := str(cells[broken[0]]))!r}, which is not a number")
        if text in SHEET_ERRORS or any(map(str.isdigit, text)) or 2 * len(broken) > len(rows) + 1:
            raise InputError(problem)
        raise Doubt(f"{problem}. What does it mean?", answer("There is no link.", where=f"{title}!={text}"))
    if len(unknown):  # some formats have a default, so this is not the same as an empty cell
        reach.ask("gaps", about(unknown, f"has no {what}") + ". Is that meant?", "Yes: such pairs are not linked.")
    if reach.radius is not None and len(negative := np.flatnonzero((values < 0) & ~np.isin(values, reach.no_link))):
        code = float(values[negative[0]])
        problem = about(rows[negative], f"has the length '{amount(code)}', which is negative")
        raise Doubt(f"{problem}. What does that mean?", answer("There is no route.", no_link=code))
    return values


def _as_numbers(cells: Sequence[Any] | np.ndarray, decimal: str | None, has_semicolons: bool) -> np.ndarray:
    """Infinity stands for an empty cell, and NaN for an absent one or one that holds no number."""
    if isinstance(cells, np.ndarray):
        return cells.astype(float)
    texts = [cell.strip() if isinstance(cell, str) and cell not in NO_VALUE else "" for cell in cells]
    values = np.array(read_numbers(texts, decimal, has_semicolons=has_semicolons), float)
    for link in np.flatnonzero(np.isnan(values)).tolist():
        if isinstance(cell := cells[link], Real):
            values[link] = float(cell) if cell == cell else np.inf
        elif isinstance(cell, str) and not texts[link]:
            values[link] = np.inf
    return values


def _unit_in(title: str) -> float:
    """The length of a column's unit, if its title names one, as `length_km` does."""
    for word in title_words(title):
        if unit := metres_in(word):
            return unit
    raise InputError(f"the radius has a unit, but the values {shortened(title)!r} name none; give a bare number")


def _scenarios(given: GivenLinks, reach: Reach) -> list[Doubt]:
    """A table may list each pair once for each mode of travel, or for each year. The best value would then count."""
    for title in (each for each in given.columns if is_called(each, "scenario", "unit")):
        kinds = list(dict.fromkeys(str(cell) for cell in given.columns[title] if cell))
        if len(kinds) > 1 and is_called(title, "unit"):
            raise InputError(f"the values have different units, {listed(kinds, 3)}; convert them to one")
        if len(kinds) > 1 and 1.5 * len(np.unique(given.pairs, axis=0)) < len(given.pairs):
            answers = (answer(f"Only those with {shortened(kind)!r}.", where=f"{title}={kind}") for kind in kinds[:8])
            question = f"Pairs are listed again for each {shortened(title)!r}. Which rows count?"
            return reach.doubts("repeats", question, "All: it is enough that one of them is in reach.", *answers)
    return []


def _fillers(valued: ValuedLinks, reach: Reach) -> list[Doubt]:
    """Codes such as -1 or 9999, which lie apart from all other values and yet make links."""
    known, doubts = np.unique(valued.values[np.isfinite(valued.values)]), []
    if len(known) < 2:
        return []
    low, high = known[[0, -1]].tolist()
    is_low_code = low < 0 and low % 1 == 0 and (known[1] >= 0 or low < 10 * known[1] - 10)
    is_high_code = high >= 99 and set(f"{high:.0f}") == {"9"} and high % 1 == 0 and high > 10 * abs(known[-2])
    for check, code, is_code in (("negatives", low, is_low_code), ("fillers", high, is_high_code)):
        if is_code and valued.is_link[valued.values == code].any() and code <= (reach.radius or np.inf):
            question = f"Some values are {amount(code)}, unlike all others. What does that mean?"
            none = answer("There is no link, or the value is unknown.", no_link=code)
            doubts += reach.doubts(check, question, "It is a value like any other.", none)
    return doubts


def _zeros(valued: ValuedLinks, is_apart: np.ndarray, is_matrix: bool, reach: Reach) -> list[Doubt]:
    """Where most pairs are listed, 0 may fill the gaps. Two nodes that truly are 0 apart lie alike to all others."""
    is_zero = valued.is_link & (valued.values == 0) & is_apart
    if not is_zero.any():
        return []
    pairs, zeros = valued.pairs, valued.pairs[is_zero]
    firsts, seconds, nodes = (len(np.unique(ends)) for ends in (pairs[:, 0], pairs[:, 1], pairs))
    possible = firsts * seconds if firsts + seconds == nodes else nodes * (nodes - 1) / 2
    is_sparse = min(firsts, seconds) < 2 or nodes < 4 or len(np.unique(np.sort(pairs), axis=0)) < 0.8 * possible
    if is_sparse and not is_matrix:
        return []
    sums = np.bincount(pairs.ravel(), np.repeat(np.nan_to_num(valued.values, posinf=0), 2))
    are_alike = np.allclose(sums[zeros[:, 0]], sums[zeros[:, 1]], rtol=0.05)
    may_be_true = len(np.unique(zeros)) == zeros.size if reach.two_mode else are_alike
    if may_be_true and 3 * len(zeros) < np.count_nonzero(is_apart):
        return []
    question = f"{counted(len(zeros), 'pair has', 'pairs have')} the value 0. What does that mean?"
    none = answer("There is no link, or the value is unknown.", no_link=0)
    return reach.doubts("zeros", question, "It is a value like any other, so they are linked.", none)


def _other_scale(valued: ValuedLinks, reach: Reach) -> list[Doubt]:
    """A limit that lets no link through, or every one by far, may be in percent or in another unit."""
    values = valued.values[np.isfinite(valued.values) & (valued.values != 0)]
    if len(reach.limits) > 1 or reach.has_unit or not len(values) or values.min() < 0:
        return []
    ((name, limit),) = reach.limits.items()
    low, high = float(values.min()), float(values.max())
    widest = float(values.sum()) if name == "radius" and not reach.two_mode else high
    if not (0 < limit < low / 10 or limit > 10 * widest) or (name == "at_least" and 1 <= limit < low):
        return []
    others = [
        scaled
        for factor in ((60, 1 / 60) if mentioned(valued.title, "duration") else (1000, 100, 0.01, 0.001))
        if low / 2 <= (scaled := float(f"{limit * factor:.12g}")) <= 2 * high
    ]
    span = f"between {amount(low)} and {amount(high)}"
    question = f"The values lie {span}, far from {amount(limit)}. Is another scale meant?"
    answers = (answer(f"Yes, {amount(scaled)}.", **{name: scaled}) for scaled in others)
    return reach.doubts("scale", question, f"No, {amount(limit)} is meant.", *answers) if others else []


def _with_ways(valued: ValuedLinks, whole: Graph, is_matrix: bool, reach: Reach) -> tuple[ValuedLinks, list[Doubt]]:
    """Deal with pairs that are listed both ways, and are in reach in only one."""
    if valued.is_two_way.all() or reach.ways == "either":
        return valued, []
    firsts, seconds = valued.pairs.T
    keys = np.minimum(firsts, seconds).astype(np.int64) << 32 | np.maximum(firsts, seconds)
    # The two ways between two nodes get neighbouring numbers.
    own = 2 * np.unique(keys, return_inverse=True)[1] + (firsts > seconds)
    back, count = own ^ 1, 2 * len(own)
    is_known = np.bincount(own[np.isfinite(valued.values)], minlength=count) > 0
    if not (is_known[::2] & is_known[1::2]).any():  # at most one triangle is filled
        return valued, []
    shortest, is_listed = np.full(count, np.inf), np.bincount(own, minlength=count) > 0
    np.minimum.at(shortest, own, np.where(valued.is_link, valued.values if reach.radius is not None else 0, np.inf))
    there = shortest[own]
    here = np.where(is_listed[back] | is_matrix, shortest[back], there)
    if reach.ways == "both":
        longer = valued.values if reach.radius is None else np.maximum(valued.values, here)
        return replace(valued, values=longer, is_link=valued.is_link & np.isfinite(here)), []
    differ = ~np.isclose(there, here) & (np.minimum(there, here) <= LENIENCY * (reach.radius or 0)) & ~valued.is_two_way
    if not differ.any():
        return valued, []
    first, second = (shortened(str(name)) for name in whole.names_of(valued.pairs[differ.argmax()]))
    question = f"The value from {first!r} to {second!r} is not the one on the way back. Which way counts?"
    doubt = Doubt(
        question,
        answer("From a member to what it observes.", directed=True),
        answer("From what is observed to its member.", directed=True, ways="reversed"),
        answer("Either way will do.", ways="either"),
        answer("Both ways must be in reach.", ways="both"),
    )
    return valued, [doubt]
