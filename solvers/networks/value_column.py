"""Choosing the column that holds the links' values, and reading it as numbers."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from solvers.errors import ChoiceNeeded, InputError
from solvers.formats.common.cells import INFINITIES, MISSING
from solvers.formats.common.headers import folded, plain, title_words
from solvers.formats.common.link_values import is_length
from solvers.formats.common.numbers import read_numbers
from solvers.graph import Graph
from solvers.measures import GivenLinks, Reach
from solvers.support.wording import counted, listed, shortened

_USUAL_TITLES = ("weight", "length", "distance", "score")
_ALIGNMENT_WORDS = {"pident", "fident", "identity", "evalue", "bitscore"}
"""Beside these, the length is that of an alignment, and any of several columns may be meant."""


def chosen_title(graph: Graph, given: GivenLinks, reach: Reach) -> str:
    """The one that is asked for, or else the only one that can be meant."""
    known = f"its links have {listed(list(graph.value_titles))}" if graph.value_titles else "its links have no numbers"
    if (wanted := reach.values) is not None:
        if wanted.isdecimal() and wanted not in given.columns and 1 <= int(wanted) <= len(given.titles):
            wanted = given.titles[int(wanted) - 1]
        for form in (str, folded):
            if found := [title for title in given.columns if form(title) == form(wanted)]:
                return found[0]
        raise ChoiceNeeded(f"values: the network has no values {shortened(str(reach.values))!r}; {known}", "values")
    # A column that is titled so is meant even if it holds no number, which is then refused by its row.
    usual = (title for title in given.columns if given.sides or plain(title) in _USUAL_TITLES or is_length(title))
    titles = list(dict.fromkeys((*graph.value_titles, *usual)))
    if not titles:
        others = f". If they are among {listed(list(given.columns), 3)}, say so with “values”" if given.columns else ""
        raise InputError(f"{' and '.join(reach.limits)} needs points or values on the links, but {known}{others}")
    lengths = [title for title in titles if is_length(title)]
    scores = [title for title in titles if {"weight", "score"} & set(title_words(title))]
    guesses = [
        lengths if reach.radius is not None else [],
        [title for title in titles if plain(title) in _USUAL_TITLES],
        scores if reach.at_least is not None else list(dict.fromkeys(scores + lengths)),
    ]
    is_alignment = any(_ALIGNMENT_WORDS & {plain(title), *title_words(title)} for title in titles)
    for likely in [titles] if is_alignment else [titles, *guesses]:
        if len(likely) == 1:
            return likely[0]
    question = f"the links' values may be in any of {listed(titles)}; choose the “values”"
    raise ChoiceNeeded(question, "values", tuple(titles))


def checked_values(graph: Graph, given: GivenLinks, title: str, reach: Reach) -> np.ndarray:
    """A number for each given link. An infinite one is no link, and a loop needs none, unless it has two sides."""
    cells = given.columns[title]
    if (title, reach.decimal) not in given.numbers:
        given.numbers[title, reach.decimal] = _as_numbers(cells, reach.decimal, given.has_semicolons)
    values, is_radius = given.numbers[title, reach.decimal], reach.radius is not None
    is_faulty = np.isnan(values) | (is_radius & (values < 0))
    if len(faulty := np.flatnonzero(is_faulty & (reach.two_mode | (given.pairs[:, 0] != given.pairs[:, 1])))):
        link, what = faulty[0], "length" if is_radius else "value"
        cell, (first, second) = cells[link], (shortened(str(name)) for name in graph.names_of(given.pairs[link]))
        text = "" if cell is None else str(cell).strip()
        if not text or text in MISSING:
            fault = f"has no {what}"
        else:
            reason = "is not a number" if np.isnan(values[link]) else "is negative"
            fault = f"has the {what} {shortened(text)!r}, which {reason}"
        line = f"line {given.lines[link]}: " if len(given.lines) else ""
        others = f" ({counted(len(faulty) - 1, 'other link')} too)" if len(faulty) > 1 else ""
        raise InputError(f"{line}the link from {first!r} to {second!r} {fault}{others}")
    return values


def _as_numbers(cells: Sequence[Any] | np.ndarray, decimal: str | None, has_semicolons: bool) -> np.ndarray:
    """NaN stands for a cell that holds none."""
    if isinstance(cells, np.ndarray):
        return (np.abs(cells) if cells.dtype.kind == "c" else cells).astype(float)
    texts = ["" if not isinstance(cell, str) or cell in MISSING else cell.strip() for cell in cells]
    finite = [text if text not in INFINITIES else "" for text in texts]
    values = np.array(read_numbers(finite, decimal, has_semicolons=has_semicolons), float)
    for link in np.flatnonzero(np.isnan(values)).tolist():
        if texts[link] in INFINITIES:
            values[link] = np.inf
        elif isinstance(cells[link], Real):
            values[link] = float(cells[link])
    return values
