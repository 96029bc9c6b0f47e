"""Tables in which each row names a node and then several of its neighbours, as a survey of friendships does."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby

from solvers.errors import ChoiceNeeded
from solvers.formats.common.headers import is_title_word, named_ends, names_a_direction, plain, title_words
from solvers.formats.common.rows import SAMPLE_ROWS, Row
from solvers.formats.tabular.columns import Column, Pair, column_at, columns_in_use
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
        if any(map(_ROLE.match, title_words(title))):
            families[_stem(title)].append(place)
    groups = [places for places in families.values() if len(places) > 1]
    if not groups or names_a_direction(titles):
        return None
    cells = {cell for row in body if row.cells != titles for cell in row.cells}
    columns = columns_in_use(titles, body, len(titles))
    readings = [
        (own, {name for place in places for name in column_at(place, titles, body).names}, places)
        for places in groups
        for own in columns
        if own.place not in places and _may_be_own(own) and cells.isdisjoint(titles[place] for place in places)
    ]
    if not readings:
        return None
    own, named, places = max(readings, key=lambda each: (len(each[0].names & each[1]), _is_person(each[0])))
    is_shared = _draws_on(own, named)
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


def likely_nominations(titles: list[str] | None, body: list[Row]) -> Nominations | None:
    """Those that the content suggests: a column names each node once, and several later ones draw on its names."""
    if len(body) < 3 or (titles and names_a_direction(titles)):
        return None
    columns = columns_in_use(titles, body, max(len(row.cells) for row in body))
    worded = [column for column in columns if column.names and column.may_hold_nodes and not column.numbers]
    for place, own in enumerate(worded[:3]):
        later = [other for other in worded[place + 1 :] if Pair(own, other).loop_share < 0.2]
        drawing = [other for other in later if _draws_on(own, other.names)]
        differ = any(Pair(drawing[0], other).loop_share < 0.5 for other in drawing[1:])
        if differ and len(own.names) > 0.9 * len(body):
            stems = {_stem(column.title or "") for column in drawing}
            return Nominations(
                own.place, [at for at, title in enumerate(titles or []) if at > own.place and _stem(title) in stems]
            )
    return _numbered_nominations(titles, columns) if titles else None


def _numbered_nominations(titles: list[str], columns: list[Column]) -> Nominations | None:
    """Numbers agree by chance, so these must also follow the nodes' own column under titles such as q1 and q2."""
    for place, own in enumerate(columns[:-2][:3]):
        stem, run = next(groupby(columns[place + 1 :], lambda column: _stem(column.title or "")))
        family = list(run)
        is_numbered = all(column.numbers and re.search(r"\d", column.title or "") for column in family)
        if len(family) < 2 or not (is_numbered and own.title and own.numbers and own.is_distinct):
            continue
        named = {name for column in family for name in column.names}
        is_own = _stem(own.title) != stem or not re.search(r"\d", own.title)
        is_drawn_on = len(own.names & named) >= 0.8 * len(named) and len(named) > len(own.names) / 2
        may_be_serial = len(family) == 2 and (named_ends(titles) or (min(own.numbers) < 2 and not _is_person(own)))
        if is_own and is_drawn_on and not may_be_serial and all(Pair(own, each).loop_share < 0.05 for each in family):
            return Nominations(own.place, [column.place for column in family])
    return None


def refuse_likely_nominations(titles: list[str] | None, body: list[Row], line: int) -> None:
    if found := likely_nominations(titles, body):
        raise _question(line, column_at(found.own, titles, body))


def _stem(title: str) -> str:
    return " ".join(word for word in title_words(title) if not _RANK.fullmatch(word))


def _draws_on(own: Column, names: set[str]) -> bool:
    """The sample of a long table has met only some of its own nodes."""
    return len(own.names & names) > (_CLEAR_SHARE * len(names) if len(own.cells) < SAMPLE_ROWS - 1 else 0)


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
