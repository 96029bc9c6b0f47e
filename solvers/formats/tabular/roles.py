"""Giving the columns of a table their roles: the ends of links, or the coordinates of points.

The options decide, and else the known titles, and else one rule of overlap, which `_ends_by_overlap` states.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from solvers.errors import Answer, Doubt, InputError, answer
from solvers.formats.common.cells import as_number, is_measurement, is_moment
from solvers.formats.common.link_values import is_length
from solvers.formats.common.rows import Row
from solvers.formats.common.titles import (
    axes_in,
    called,
    is_called,
    is_name_title,
    mentioned,
    named_ends,
    named_pairs,
    names_a_direction,
    place_of,
    plain,
    title_words,
)
from solvers.formats.tabular.columns import Column, columns_in_use, is_chain, links_between, overlap
from solvers.formats.tabular.header import Sample, has_default_titles, with_row_names, without_heading
from solvers.formats.tabular.table import Table
from solvers.support.wording import listed, shortened

INTERACTION = re.compile(r"(.+?) \([^()]+\) (.+)")
"""Cytoscape's name for a link, which is all that its table of edges says about the ends."""
_RANK = re.compile(r"\d+|[a-z]|st|nd|rd|th|first|second|third|fourth|fifth|best|other|one|two|three|four|five")
_MOST_ANSWERS = 6
_WHICH_ENDS = "which columns hold the two ends of the links?"
_LISTS = "More than two: each row is a node and its neighbours."

Pair = tuple[Column, Column]


class TableOfPoints(InputError):
    """A table that has coordinates and no links. With a radius it would be read."""

    @classmethod
    def at(cls, sample: Sample, axes: list[int]) -> "TableOfPoints":
        return cls(
            f"line {sample.line}: this looks like a table of points, with coordinates in the columns "
            f"{_called(sample.titles, sorted(axes))} and no links. Give a “radius” to link those that lie within it, "
            "or add it to a table of links as “nodes”. If it does hold links, say in which “columns”"
        )


def holds_points(table: Table, sample: Sample) -> bool:
    """By the titles of two coordinates, unless other columns hold the ends of links."""
    titles, options = sample.titles, table.options
    axes, has_radius = axes_in(titles), options.reach.radius is not None
    if not axes or options.format or (options.reach.two_mode and len(titles[axes[0]]) == 1):
        return False
    across, up = map(sample.column, axes)
    is_bare = len(across.title) == 1  # links between numbers are also titled x and y
    if options.columns:
        return has_radius and not is_bare and {plain(across.title), plain(up.title)} == set(map(plain, options.columns))

    if is_bare and not (across.has_numbers and up.has_numbers):
        return False
    others = [column for column in columns_in_use(titles, sample.body) if column.place not in axes]
    if is_bare and across.numbers and up.numbers and overlap(across, up):
        if any(is_length(column.title) for column in others) or not (has_radius or any(map(_names_each_row, others))):
            return False
    worded = [column for column in others if column.may_hold_nodes and not column.numbers]
    has_links = any(overlap(*pair) and not mentioned(pair[0].title, "key") for pair in combinations(worded, 2))
    return not _titled_ends(sample) and (has_radius or not has_links)


def _names_each_row(column: Column) -> bool:
    return column.is_distinct and (is_name_title(column.title) or not column.numbers)


def is_node_table(rows: list[Row], name: str = "") -> bool:
    """Whether a column names each node once, and no two columns look like ends. `name` is the file's or sheet's."""
    rows = without_heading(rows)
    if len(rows) < 2 or any(named_ends(row.cells) for row in rows[:20]):
        return False
    sample = Sample(with_row_names(rows[0], rows[1:]), rows[1:])
    axes, words = axes_in(sample.titles), set(title_words(name.rpartition("/")[2].lower()))
    columns = [each for each in columns_in_use(sample.titles, sample.body) if each.place not in axes]
    columns = [column for column in columns if column.title or not column.numbers]  # but for the row numbers
    if _titled_ends(sample) or _interactions(columns):
        return False
    if words & {"node", "nodes", "nodelist", "vertices"} and words.isdisjoint({"edges", "links"}):
        return any(column.is_distinct for column in columns)
    keys = [each for each in columns[:3] if is_called(each.title, "key") or (axes and each is columns[0])]
    keys = [column for column in keys if column.is_distinct and column.title not in column.names]
    # Beside labels or coordinates, numbers that agree are ages or groups.
    is_descriptive = bool(axes) or any(is_called(each.title, "label") for each in columns if each not in keys[:1])
    rivals = [column for column in columns if column.may_hold_nodes and not (is_descriptive and column.numbers)]
    return bool(keys) and not any(overlap(*pair) for pair in combinations(rivals, 2))


def find_ends(table: Table, sample: Sample) -> tuple[int, ...]:
    """The first is linked to each of the others. One column alone holds both ends, as an `INTERACTION`."""
    options, titles = table.options, sample.titles
    if names := options.columns:
        is_zero_based = "0" in names and set(names) <= set(titles)  # no column is counted as 0, so pandas' are meant
        ends = tuple(titles.index(name) if is_zero_based else place_of(titles, name) for name in names)
        if len(set(ends)) < len(ends):
            raise InputError("two of the “columns” are the same one")
        return ends
    columns, may_be_other = columns_in_use(titles, sample.body), options.format not in ("edges", "bipartite")
    if may_be_other and (survey := survey_in(sample, is_told=False)):
        return survey
    if found := _titled_ends(sample):
        survey = survey_in(sample, is_told=True) if may_be_other else None
        if survey and (len(survey) > 3 or not sample.column(survey[0]).numbers):
            both = answer(f"Columns {_called(titles, found)}.", columns=(found[0] + 1, found[1] + 1))
            raise Doubt(f"line {sample.line}: {_WHICH_ENDS}", both, answer(_LISTS, format="adjlist", header=True))
        return found
    if named := _interactions(columns):
        return (named.place,)
    if sample.header and is_node_table([sample.header, *sample.body]):
        raise InputError(
            f"line {sample.line}: this looks like a table of nodes ({listed(titles, 4)}), with no links. Read the "
            "links, and add this table with the option “nodes”. If it does hold links, say in which “columns”. If it "
            "holds points, title two columns longitude and latitude, or x and y"
        )
    if len(columns) > 2:
        further, are_all = table.further_rows()
        rows = [row for row in further if len(row.cells) == len(titles) and row.cells != titles]
        columns = columns_in_use(titles, sample.body + rows, is_complete=are_all)
    # R and pandas leave their row numbers without a title.
    first = int(sample.header is not None and len(titles) > 2 and not titles[0] and bool(columns[0].numbers))
    columns = [column for column in columns if column.place >= first]
    if table.separator == "arrows" or len(columns) < 2:
        return first, first + 1
    if may_be_other and not sample.header:
        _check_even_rows(sample.body, columns[0], columns[1])
    if may_be_other:
        _check_for_points(sample, columns, has_radius=options.reach.radius is not None)
    return tuple(column.place for column in _ends_by_overlap(sample, columns))


def _titled_ends(sample: Sample) -> tuple[int, int] | None:
    """Of several pairs that name the same nodes, as a database's identifiers do, the first with the fewest gaps."""
    titles, letters = sample.titles, [title.lower() for title in sample.titles]
    short = [(letters.index(one), letters.index(other)) for one, other in ("uv", "ij") if {one, other} <= set(letters)]
    short = [places for places in short if sample.column(places[0]).may_hold_nodes]
    pairs = [(sample.column(one), sample.column(other)) for one, other in (*named_pairs(titles), *short)]
    pairs = [(one, other) for one, other in pairs if len(titles) <= 3 or not _may_be_period(one, other)]
    if not pairs:
        return None
    fewest = len(pairs[0][0].names | pairs[0][1].names)
    alike = (pair for pair in pairs if len(pair[0].names | pair[1].names) >= fewest)
    first, second = max(alike, key=lambda pair: len(links_between(*pair)))
    return first.place, second.place


def _may_be_period(start: Column, end: Column) -> bool:
    is_apart = plain(start.title) == "start" and start.has_numbers and not overlap(start, end)
    return is_apart or (bool(start.names) and all(map(is_moment, start.names)))


def _interactions(columns: list[Column]) -> Column | None:
    named = (column for column in columns if plain(column.title) in ("name", "sharedname"))
    return next((column for column in named if all(map(INTERACTION.fullmatch, column.cells))), None)


def survey_in(sample: Sample, *, is_told: bool) -> tuple[int, ...] | None:
    """A column of people, and then those in which they name others, under titles such as friend 1 and friend 2.

    Once the user has said that the rows are such lists, other titles will do too.
    """
    columns = [each for each in columns_in_use(sample.titles, sample.body) if each.may_hold_nodes]
    families = defaultdict(list)
    for place, title in enumerate(sample.titles[:200]):
        if title and (is_told or mentioned(title, "neighbour")):
            families[tuple(word for word in title_words(title) if not _RANK.fullmatch(word))].append(place)
    readings = []
    for places in families.values():
        named = {name for column in columns if column.place in places for name in column.names}
        for own in columns:
            # Numbers agree by chance: those of links between two partners may agree with the partners'.
            is_person = is_called(own.title, "person", "thing") or not own.numbers
            if own.place not in places and len(places) > 1 and (is_told or is_person or len(places) > 2):
                readings.append((len(own.names & named), is_person, -own.place, (own.place, *places)))
    shared, *_, ends = max(readings, default=(0, None))
    return ends if shared and not names_a_direction(sample.titles) else None


def _check_even_rows(body: list[Row], first: Column, second: Column) -> None:
    """Rows of differing length may be lists of neighbours, or hold names with the separator in them."""
    rests = [[cell for cell in row.cells[second.place + 1 :] if cell] for row in body]
    if len(set(map(len, rests))) == 1:
        return
    for row, rest in zip(body, rests, strict=True):
        if rest and not rest[0].startswith(("{", "[", "#")):
            is_word = as_number(rest[0]) is None
            is_neighbour = rest[0] in first.names | second.names and (first.is_distinct or is_word)
            if is_neighbour or (is_word and not all(rests)):
                raise Doubt(
                    f"line {row.line}: the rows differ in length. What is {shortened(rest[0])!r}? If it is part of a "
                    "name, that name needs quotes.",
                    answer("A further neighbour: each row is a node and its neighbours.", format="adjlist"),
                    answer("A remark: each row is one link.", columns=(first.place + 1, second.place + 1)),
                )


def _check_for_points(sample: Sample, columns: list[Column], *, has_radius: bool) -> None:
    """Rows of two coordinates, with or without a name, which no titles give away."""
    numeric = [each for each in columns if each.names and all(as_number(name) is not None for name in each.names)]
    measured = [each for each in numeric if sum(map(is_measurement, each.names)) > max(len(each.names) / 2, 1)]
    first, second = columns[:2]
    if not has_radius:
        is_each_name_new = len(first.names | second.names) == 2 * len(first.cells) >= 6
        if len(measured) < 2 or overlap(first, second) or not (is_each_name_new or first in measured):
            return
        raise TableOfPoints.at(sample, [each.place for each in measured[:2]])
    names = [column for column in columns if column not in numeric or (column is first and len(numeric) > 2)]
    axes = measured[:2] if len(measured) > 1 else [column for column in numeric if column not in names]
    is_named = not names or (names[0].is_distinct and len(first.cells) > 1)
    is_listed = len(columns) > 2 and overlap(first, second) and not _has_row_numbers(first, second)
    if len(axes) == 2 and is_named and not is_listed and not any(is_length(column.title) for column in columns):
        places = [column.place for column in axes]
        says = f"Points, with the coordinates in the columns {_called(sample.titles, places)}."
        answers = [answer(says, format="points", columns=(places[0] + 1, places[1] + 1))]
        answers += [answer("Links, with their lengths.", format="edges")] * (
            len(columns) > 2 and second not in measured
        )
        raise Doubt(f"line {sample.line}: no titles say what the rows are. Are they points?", *answers)


def _ends_by_overlap(sample: Sample, columns: list[Column]) -> Pair:
    """The ends are the first two columns that may hold names, unless another pair overlaps half as much."""
    if len(columns) == 2 and not any(is_called(column.title, "value") for column in columns):
        return columns[0], columns[1]
    named = [each for each in columns if each.may_hold_nodes]
    named = named[:2] + [each for each in named[2:] if len(each.names) > 1]
    overlaps = {pair: overlap(*pair) for pair in combinations(named if len(named) > 1 else columns, 2)}
    (ends, own), *others = overlaps.items()
    rival = max((share for _, share in others), default=0)
    if len(named) < 2:  # names can look like fractions
        is_clear = own > rival
    elif not (own or rival):  # the ends are of two kinds, so only the lack of another reading can decide
        is_clear = not others or all(bool(each.numbers) != (each in ends) for each in named)
    elif _is_weighted_list(sample, named):
        is_clear = 2 * own >= rival
    else:
        is_clear = own > 2 * rival and not (others and _may_agree_by_chance(*ends))
    if not is_clear:
        raise Doubt(f"line {sample.line}: {_WHICH_ENDS}", *_answers(sample, columns, overlaps))
    return ends


def _may_agree_by_chance(first: Column, second: Column) -> bool:
    """Row numbers run through the numbers of the nodes, and a few small weights are among them too."""
    fewer, more = sorted((len(first.names), len(second.names)))
    has_loops = any(one == other for one, other in links_between(first, second))
    is_weight = bool(first.numbers) and has_loops and 4 * fewer < len(first.cells) and 1.5 * fewer < more
    return is_weight or _has_row_numbers(first, second)


def _has_row_numbers(first: Column, second: Column) -> bool:
    """Whether one of them counts the rows, other than as the nodes of a path or the children in a tree do."""
    has_one_root = len(first.names - second.names) <= 1
    is_tree = second.counts_rows and has_one_root and all(map(int.__lt__, first.numbers, second.numbers))
    return (first.counts_rows or second.counts_rows) and not (is_tree or is_chain(first, second))


def _is_weighted_list(sample: Sample, named: list[Column]) -> bool:
    """The usual layout without titles: links that have neither loops nor repeats, and then numbers."""
    first, second, *weights = named
    links = links_between(first, second)
    is_simple = len(set(links)) == len(links) and all(one != other for one, other in links)
    is_plain = has_default_titles(sample.titles) and all(column.numbers for column in weights)
    return is_plain and is_simple and not _has_row_numbers(first, second)


def _answers(sample: Sample, columns: list[Column], overlaps: dict[Pair, float]) -> list[Answer]:
    def unlikeliness(pair: Pair) -> tuple[float, ...]:
        is_one_to_one = len(set(links_between(*pair))) == len(pair[0].names) == len(pair[1].names)
        return any(each.counts_rows for each in pair), -overlaps[pair], is_one_to_one

    likeliest = dict.fromkeys([*sorted(overlaps, key=unlikeliness)[: _MOST_ANSWERS - 1], next(iter(overlaps))])
    places = ((first.place, second.place) for first, second in likeliest)
    answers = [
        answer(f"Columns {_called(sample.titles, ends)}.", columns=(ends[0] + 1, ends[1] + 1)) for ends in places
    ]
    if len(columns) > 2 and any(column.is_distinct for column in columns[:3]):
        if any(overlaps.values()):
            answers.append(answer(_LISTS, format="adjlist", header=sample.header is not None))
        if all(column.has_numbers for column in columns[1:]):
            answers.append(answer("None: it is a matrix, which links its rows to its columns.", format="matrix"))
    return answers


def _called(titles: list[str], places: Sequence[int]) -> str:
    names = (called(titles, place) for place in places)
    return " and ".join(name if name.isdecimal() else repr(shortened(name)) for name in names)
