"""Tables in which each row names a node and then several of its neighbours, as a survey of friendships does."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from solvers.errors import ChoiceNeeded
from solvers.formats.common.headers import is_title_word, names_a_direction, plain, title_words
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.tabular.columns import Column, Pair, columns_in_use
from solvers.support.wording import listed, shortened

_ROLE = re.compile(
    "friend|neighbou?r|contact|partner|nomin|choice|alter$|peer|colleague|collaborator|advis[eo]r|classmate|buddy|"
    "freund|amig[oa]|ami$"
)
_RANK = re.compile(r"\d+|[a-z]|st|nd|rd|th|first|second|third|fourth|fifth|best|other|one|two|three|four|five")
_RESPONDENT = re.compile("respondent|participant|pupil|child|ego")
_CLEAR_SHARE = 0.3


@dataclass(frozen=True)
class Nominations:
    own: int
    named: list[int]
    """The column of the rows' own nodes, and those of their neighbours."""

    def note(self, titles: list[str]) -> str:
        named = listed([titles[place] for place in self.named], 4)
        return f"links from the column {shortened(titles[self.own])!r} to each of {named}"


def titled_nominations(header: Row, body: list[Row], *, is_told: bool = False) -> Nominations | None:
    """Those under titles such as friend 1 and friend 2. `is_told` is whether the user has said that these are lists."""
    titles = header.cells
    families: defaultdict[str, list[int]] = defaultdict(list)
    for place, title in enumerate(titles[:200]):
        stem = [word for word in title_words(title) if not _RANK.fullmatch(word)]
        if any(map(_ROLE.match, stem)):
            families[" ".join(stem)].append(place)
    groups = [places for places in families.values() if len(places) > 1]
    if not groups or names_a_direction(titles):
        return None
    cells = {cell for row in body if row.cells != titles for cell in row.cells}
    columns = columns_in_use(titles, body, len(titles))
    readings = [
        (own, {name for column in columns if column.place in places for name in column.names}, places)
        for places in groups
        for own in columns
        if own.place not in places and _may_be_own(own) and cells.isdisjoint(titles[place] for place in places)
    ]
    if not readings:
        return None
    own, named, places = max(readings, key=lambda each: (len(each[0].names & each[1]), _is_person(each[0])))
    is_shared = len(own.names & named) > (_CLEAR_SHARE * len(named) if len(body) < SAMPLE_ROWS - 1 else 0)
    # The serial numbers of links between two partners agree with the partners' numbers too.
    may_be_serial = bool(own.numbers) and len(places) == 2 and not _is_person(own)
    if is_told or (is_shared and not may_be_serial):
        return Nominations(own.place, places)
    if is_shared or _is_person(own) or len(places) > 2:
        raise _question(header.line, own)
    return None


def _may_be_own(column: Column) -> bool:
    is_varied = 2 * len(column.names) > len(column.cells)
    return column.may_hold_nodes and bool(column.names) and (not column.numbers or (is_varied and bool(column.title)))


def _is_person(column: Column) -> bool:
    title = plain(column.title or "")
    return title != "id" and (is_title_word(title) or bool(_RESPONDENT.match(title)))


def refuse_untitled_nominations(titles: list[str] | None, body: list[Row], line: int) -> None:
    """Ask where a column names each node once, and several later ones draw on its names."""
    if len(body) < 3 or (titles and names_a_direction(titles)):
        return
    columns = columns_in_use(titles, body, max(len(row.cells) for row in body))
    worded = [column for column in columns if column.names and column.may_hold_nodes and not column.numbers]
    least = _CLEAR_SHARE if len(body) < SAMPLE_ROWS - 1 else 0
    for place, own in enumerate(worded[:3]):
        if len(own.names) > 0.9 * len(body):
            later = [other for other in worded[place + 1 :] if Pair(own, other).loop_share < 0.2]
            drawing = [other for other in later if len(other.names & own.names) > least * len(other.names)]
            if any(Pair(drawing[0], other).loop_share < 0.5 or not other.is_distinct for other in drawing[1:]):
                raise _question(line, own)


def _question(line: int, own: Column) -> ChoiceNeeded:
    name = repr(shortened(own.title)) if own.title else own.place + 1
    return ChoiceNeeded(
        f"line {line}: each row may name a node in the column {name}, and then several of its neighbours. If so, say "
        "that the format is adjlist, and whether there is a header. If each row is one link, say which columns to use",
        "format",
    )


def padding_warnings(lists: list[list[str]]) -> list[str]:
    """A survey fills its empty places with a code such as 0 or -99, which would become a hub."""
    own = {names[0] for names in lists}
    tally = Counter(name for names in lists for name in names[1:])
    twice = {name for names in lists for name, count in Counter(names[1:]).items() if count > 1}
    codes = [name for name in tally if name in twice or re.fullmatch(r"0|-\d+|9{2,}|none|nobody", name.lower())]
    if strangers := [name for name in codes if name not in own]:
        return [f"{listed(strangers, 3)} may stand for no answer, but was read as a node. If so, empty those cells."]
    return []
