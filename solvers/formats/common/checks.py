"""Checks of the network that came out, whichever file or object it was read from."""

import re
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np

from solvers.errors import Answer, Doubt, answer
from solvers.formats.common.cells import INFINITIES, MISSING, NO, as_number, is_measurement, is_plain_whole, respelt
from solvers.formats.common.link_values import SAMPLED_LINKS, LinkValues
from solvers.formats.common.options import ReadOptions
from solvers.formats.common.titles import folded, is_called, mentioned, side_of
from solvers.graph import Graph, Names
from solvers.measures import rounded_outwards
from solvers.support.wording import amount, counted, listed, shortened

Numbers = Mapping[Hashable, int]
"""Each node's index, by its name."""
_NEARLY_ALL, _NEARLY_ALL_OF_A_MATRIX = 0.9, 0.8
"""In a matrix a distance of 0 leaves a gap."""
_FEWEST_TWO_MODE_LINKS = 6
_ACCENT = re.compile("(?<=[A-Za-z])[\u0300-\u036f]+")


def missing_nodes(number: Numbers, options: ReadOptions) -> list[int]:
    """The nodes that only mark a gap, as NA may."""
    markers = sorted(each for each in (*MISSING, "") if each in number)
    if not markers or options.missing is False:
        return []
    others = [name for name in islice(number, SAMPLED_LINKS) if name not in markers]
    if not (options.missing or (others and all(is_plain_whole(respelt(str(name))) for name in others))):
        raise Doubt(
            f"{listed(markers, 3)} stands where a node's name would. What does it mean?",
            answer("That end is missing, so there is no link.", missing=True),
            answer("It is the name of a node.", missing=False),
        )
    return [number[marker] for marker in markers]


def twins(number: Numbers, pairs: np.ndarray | None, options: ReadOptions) -> dict[int, int]:
    """Map each further spelling of a name to the node that it means, or raise a `Doubt`.

    `pairs` are those of a table, in which a spreadsheet may have respelt the numbers of one column.
    """
    texts: Any = number  # a copy of millions of names is slow, and seldom needed
    if set(map(type, number)) != {str}:
        texts = {name: node for name, node in number.items() if isinstance(name, str)}
    same = _spelt_alike(texts, respelt if pairs is not None and _are_whole(texts) else _tidied)
    texts = {name: node for name, node in texts.items() if name not in same} if same else texts
    doubtful = _spelt_alike(texts, _as_typed)
    if texts and len(texts) + len(same) < len(number):
        doubtful |= {str(name): name for name in number if isinstance(name, Integral) and str(name) in texts}
    if pairs is not None and (numbers := _spelt_alike(texts, _as_number)):
        # 007 is not 7, unless each keeps to its own column.
        first, second = _sides(max(*number.values(), pairs.max(initial=0)) + 1, pairs)
        for one, other in numbers.items():
            ends = [number[one], number[other]]
            if not (first[ends].all() or second[ends].all() or np.isin(pairs, ends).all(axis=1).any()):
                doubtful[one] = other
    if doubtful and not options.merge_names:
        one, other = next(iter(doubtful.items()))
        more = f", and so are {counted(len(doubtful) - 1, 'more pair')}" if len(doubtful) > 1 else ""
        question = f"{shortened(repr(other))} and {shortened(repr(one))} are spelt nearly alike{more}."
        merged = answer("They are one node.", merge_names=True)
        options.reach.ask("twins", f"{question} Are they one node?", "They are different nodes.", merged)
        doubtful = {}
    return {number[one]: number[doubtful.get(str(other), other)] for one, other in (same | doubtful).items()}


def _are_whole(names: Iterable[Hashable]) -> bool:
    return all(isinstance(name, str) and is_plain_whole(respelt(name)) for name in names)


def floats_among_whole_numbers(names: Names) -> list[str]:
    """pandas writes 2.0 in a column with a gap, and R writes 1e+05. Among whole numbers, these are no other names."""
    floats = [str(name) for name in names if not is_plain_whole(str(name))] if _are_whole(names) else []
    return floats if len(floats) < len(names) else []


def _tidied(name: str) -> str:
    return (name if name.isascii() else unicodedata.normalize("NFC", name)).strip()


def _as_typed(name: str) -> str:
    """Without letter case, accents, curved apostrophes and doubled blanks."""
    if not name.isascii():
        name = _ACCENT.sub("", unicodedata.normalize("NFKD", name.replace("’", "'")))
    return folded(" ".join(name.split()) if "  " in name else name)


def _as_number(name: str) -> str:
    if name.isdigit():
        return name.lstrip("0") or "0"
    return name if name[:1].isalpha() else respelt(name)


def _spelt_alike(names: Collection[str], spelling: Callable[[str], str]) -> dict[str, Hashable]:
    """For each name that has the same usual spelling as another, that other."""
    firsts, found = dict[str, str](), dict[str, Hashable]()
    for name in names:
        if (usual := spelling(name)) != name:
            if (other := usual if usual in names else firsts.setdefault(usual, name)) != name:
                found[name] = other
    return found


def _sides(count: int, pairs: np.ndarray) -> np.ndarray:
    """Flags for the nodes that are a first end, and for those that are a second."""
    is_end = np.zeros((2, count), bool)
    is_end[0, pairs[:, 0]] = is_end[1, pairs[:, 1]] = True
    return is_end


def check_names(graph: Graph, pairs: np.ndarray, number: Numbers, options: ReadOptions) -> None:
    """Ask about names that a wrong reading of a table leaves behind."""
    says = "It is one node's name."
    for name in (each for each in islice(number, SAMPLED_LINKS) if isinstance(each, str)):
        is_list = options.reach.two_mode and re.fullmatch(r"\w+(?:[,;]\w+)+", name[:200])
        if len(parts := re.split(r" *[,;|] *", name)) > 1 and (is_list or all(part in number for part in parts)):
            question = f"{shortened(name)!r} may list several nodes, which need a cell each. Is it one name?"
            options.reach.ask("names", question, says)
        if re.fullmatch(r"[\[{]+[^\]}]+|[^\[{]+[\]}]+[,;]?", name[:100]):
            options.reach.ask("names", f"{shortened(name)!r} may be a piece of a list in brackets. Is it a name?", says)
    for side in pairs[:: len(pairs) // SAMPLED_LINKS + 1].T:
        names = graph.names_of(np.unique(side))
        measured = [str(name) for name in names if not isinstance(name, int | tuple) and is_measurement(str(name))]
        if len(measured) > max(len(names) / 2, 1):
            # Names such as 2.1 or 704.0001 stand at either end of links, and measurements keep to their column.
            first, second = _sides(graph.node_count, pairs)
            if (first & second).sum() <= min(first.sum(), second.sum()) / 10 and not options.columns:
                question = f"{listed(measured[:2])} look like measurements, as of points. Are they names of nodes?"
                options.reach.ask("names", question, "They are names, and each row is a link.")


def doubts_about_links(
    graph: Graph, pairs: np.ndarray, values: LinkValues, titles: Sequence[str], options: ReadOptions
) -> list[Doubt]:
    """Those that a threshold or two sides would settle. `titles` stand above the two ends, if any do."""
    reach, doubts = options.reach, []
    if not (values.columns or titles):
        return []
    first, second = _sides(graph.node_count, pairs)
    firsts, seconds, are_apart = int(first.sum()), int(second.sum()), not (first & second).any()
    is_crossed = are_apart and min(firsts, seconds) > 1 and graph.link_count >= _FEWEST_TWO_MODE_LINKS
    crossed_share = graph.link_count / (firsts * seconds) if is_crossed else 0
    if not reach.two_mode and options.format != "bipartite":
        is_numbered = all(is_plain_whole(str(name)) for name in graph.names[:SAMPLED_LINKS])
        if (reach.limits and crossed_share > 0.5) or _are_two_kinds(titles, pairs, are_apart, is_numbered):
            doubts += _two_kinds(titles, are_apart, values.is_matrix, options)
    if not (reach.limits or reach.no_link):
        is_dense = crossed_share >= _NEARLY_ALL or _links_nearly_all(graph, pairs, values.is_matrix)
        for title in (each for each in values.columns if not (values.is_matrix or each in values.row_numbers)):
            # A graph's own links are links, so there a weight of 0 is in doubt only where it is a yes or no.
            are_flags = {as_number(cell) for cell in values.columns[title][:SAMPLED_LINKS]} <= {0, 1}
            if values.is_tie(title) and (values.table_titles or are_flags or is_dense):
                doubts += _weightless(pairs, values.columns[title], title, options)
            elif title in values.titles and values.table_titles and (is_dense or mentioned(title, "duration")):
                doubts += _unreachable(values.columns[title][:SAMPLED_LINKS], title, options)
        if is_dense:
            doubts += _all_pairs(pairs, values, options)
    return doubts


def _are_two_kinds(titles: Sequence[str], pairs: np.ndarray, are_apart: bool, is_numbered: bool) -> bool:
    """Sites and clients by their titles, or different things whose numbers would be taken for the same nodes."""
    if not titles:
        return False
    if len(set(map(side_of, titles))) > 1 and (are_apart or is_numbered):
        return True
    one, other = (mentioned(title, "site", "client", "thing") for title in titles)
    return is_numbered and not are_apart and bool(one and other and not one & other)


def _two_kinds(titles: Sequence[str], are_apart: bool, is_matrix: bool, options: ReadOptions) -> list[Doubt]:
    first, second = ("the rows", "the columns") if is_matrix else ("the first ends", "the second ends")
    if titles and all(titles) and not is_matrix:
        first, second = (repr(shortened(title)) for title in titles)
    if are_clients_first(titles, options):
        first, second = second, first
    answers = [answer(f"Only {first} can be occupied, to observe {second}.", two_mode=True)]
    if not any(map(side_of, titles)):
        answers.append(answer(f"Only {second} can be occupied, to observe {first}.", two_mode=True, ways="reversed"))
    if not are_apart:
        answers.append(answer("They are two kinds, and any node can be occupied.", format="bipartite"))
    question = "The two ends of the links seem to be different kinds of things. Are they sites and clients?"
    return options.reach.doubts("sides", question, "They are one set of nodes, and any can be occupied.", *answers)


def are_clients_first(titles: Sequence[str], options: ReadOptions) -> bool:
    """Going by the titles above the two ends, unless the user has given the columns in their order."""
    first, second = map(side_of, titles or ("", ""))
    # A shop or a school may be the client of something else.
    is_site = second == "site" and not mentioned(titles[1], "site or client")
    return first != second and (first == "client" or is_site) and not options.columns


def _weightless(pairs: np.ndarray, cells: list[object], title: str, options: ReadOptions) -> list[Doubt]:
    zeros = [link for link, cell in enumerate(cells) if cell is not None and is_zero(cell)]
    if not (count := int(np.count_nonzero(pairs[zeros, 0] != pairs[zeros, 1]))):
        return []
    words = sorted({"0" if as_number(cells[link]) == 0 else str(cells[link]) for link in zeros})
    question = f"{counted(count, 'link has', 'links have')} {words[0]} in {column_called(title)}. What does that mean?"
    none = answer("There is no link.", where=tuple(f"{title}!={word}" for word in words))
    return options.reach.doubts("zeros", question, "It is a link like any other.", none)


def _unreachable(cells: list[object], title: str, options: ReadOptions) -> list[Doubt]:
    if not (gaps := sorted({"" if cell is None else str(cell) for cell in cells} & {"", *MISSING, *INFINITIES})):
        return []
    none = answer("There is no link.", where=tuple(f"{title}!={gap}" for gap in gaps))
    question = f"Some pairs have no value in {column_called(title)}. What does that mean?"
    return options.reach.doubts("gaps", question, "They are links like any other.", none)


def is_zero(cell: object) -> bool:
    if isinstance(cell, str):
        return (not cell.strip("0.,+-eE% ") and "0" in cell) or cell.lower() in NO
    return isinstance(cell, int | float | np.number | np.bool_) and cell == 0


def column_called(title: str) -> str:
    return f"column {title}" if title.isdecimal() else repr(shortened(title))


def _links_nearly_all(graph: Graph, pairs: np.ndarray, is_matrix: bool) -> bool:
    nodes, links = int(np.count_nonzero(graph.degrees)), graph.link_count
    # A weighted triangle or a square with one diagonal is an ordinary list of links.
    is_matrix = is_matrix or len(pairs) >= 2 * links
    is_enough = nodes > 3 or (is_matrix and graph.node_count == nodes == 3)
    return is_enough and links >= (_NEARLY_ALL_OF_A_MATRIX if is_matrix else _NEARLY_ALL) * nodes * (nodes - 1) / 2


def _all_pairs(pairs: np.ndarray, values: LinkValues, options: ReadOptions) -> list[Doubt]:
    """Gephi's column of types, and STRING's full score, are written only for pairs that are links."""
    types = {str(cell).lower() for title in ("Type", "type") for cell in values.columns.get(title, ())[:1]}
    if types & {"directed", "undirected"} or any(is_called(title, "full score") for title in values.titles):
        return []
    answers: list[Answer] = []
    for title in [each for each in values.titles if mentioned(each, "length", "duration")] or values.titles:
        cells = zip(values.columns[title][:SAMPLED_LINKS], pairs[:SAMPLED_LINKS].tolist(), strict=False)
        numbers = [number for cell, (one, other) in cells if one != other and (number := as_number(cell)) is not None]
        if len(set(numbers)) > 1:
            answers += threshold_answers(np.array(numbers), title, is_named=len(values.titles) > 1)
    question = "Nearly all pairs are listed, with differing values. Which of them are links?"
    return options.reach.doubts("all-pairs", question, "All of them.", *answers[:6]) if answers else []


def threshold_answers(values: np.ndarray, title: str, *, is_named: bool) -> list[Answer]:
    """Thresholds to start from, each of which keeps about a quarter of the pairs."""
    if np.unique(values[values < 0]).size == 1 < np.unique(values).size:  # a code for no link is no threshold
        values = values[values >= 0]
    low, high = np.quantile(values, (0.25, 0.75), method="nearest").tolist() if len(values) else (0, 0)
    if len(known := np.unique(values).tolist()) > 1:  # neither may let every pair through
        low, high = min(low, known[-2]), max(high, known[1])
    low, high = rounded_outwards("at_most", low, 3), rounded_outwards("at_least", high, 3)
    own, place = ({"values": title}, f" in {column_called(title)}") if is_named else ({}, "")
    near = answer(f"Those at a short distance{place}, such as {amount(low)} or less.", **own, at_most=low)
    strong = answer(f"Those with a high score{place}, such as {amount(high)} or more.", **own, at_least=high)
    return [near] if is_called(title, "length", "duration") else [near, strong]
