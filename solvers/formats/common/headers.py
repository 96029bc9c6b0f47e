"""Recognising common column titles, such as source and target."""

import re
import unicodedata
from collections.abc import Iterator

# Earlier pairs win: a table may have both source and target and a start and end date.
_PAIRS = (
    "source target", "src dst", "src dest", "src tgt", "src trg", "source destination", "source dest", "from to",
    "origin destination", "origin dest", "sender receiver", "sender recipient", "parent child", "subject object",
    "citing cited", "follower followee", "follower followed", "caller callee", "ego alter", "bait prey",
    "regulator target", "tf target", "pre post", "source sink", "head tail", "start end", "left right",
    "quelle ziel", "von nach", "source cible", "origen destino", "origem destino",
    "qseqid sseqid", "query subject", "query target", "query reference",
)  # fmt: skip
_NOUNS = (
    "node|vertex|id|name|protein|gene|interactor|user|person|actor|author|city|station|bus|airport|item|entity|"
    "character|member|account|page|word|country|company|species|neuron|label|symbol|endpoint|end|column|col"
)
_ROLES = "friend|neighbour|neighbor|contact|partner|follows|employee|manager|student|teacher|group|movie|product"
_FILLER = re.compile(f"^(?:{_NOUNS})+|(?:{_NOUNS}|s)+$")
_NUMBERED = re.compile(f"([a-z]*(?:{_NOUNS})[a-z]*?)(0|1|a|i|u|x|one)")
_NEXT = {"0": "1", "1": "2", "a": "b", "i": "j", "u": "v", "x": "y", "one": "two"}
_TITLE_WORD = re.compile(f"(?:first|second|other)?(?:{_NOUNS}|{_ROLES})+s?")
_SITE_WORDS = {"site", "facility", "store", "depot", "station", "candidate", "supply", "plot"}
_CLIENT_WORDS = {"client", "customer", "demand", "consumer", "household"}
_MEASURES = {"weight", "score", "distance", "length"}
_OTHER_COLUMNS = {*_MEASURES, "weights", "value", "type", "timestamp", "strength", "interaction"}


def plain(cell: str) -> str:
    """A column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", cell[:60].casefold())


def title_words(title: str) -> list[str]:
    """The words and numbers in a title such as stop_lat, decimalLatitude or Friend1, in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", title[:200])]


def folded(name: str) -> str:
    """The same for names that differ only in letter case, kinds of space, or how accents are encoded."""
    return unicodedata.normalize("NFKC", name).casefold()


def is_total(cell: str) -> bool:
    return plain(cell) in ("total", "totals", "sum", "grandtotal")


def is_attribute(title: str) -> bool:
    return plain(title) in _OTHER_COLUMNS


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header names as the two ends of links."""
    return next(named_pairs(cells), None)


def named_pairs(cells: list[str]) -> Iterator[tuple[int, int]]:
    """All pairs of columns whose titles could mean the ends, the likeliest first."""
    if len(cells) < 2:
        return
    names = [plain(cell) for cell in cells[:200]]
    for forms in (names, [_FILLER.sub("", name) for name in names]):
        for first, second in map(str.split, _PAIRS):
            if first in forms and second in forms:
                yield forms.index(first), forms.index(second)
    for index, name in enumerate(names):
        if (match := _NUMBERED.fullmatch(name)) and (other := match[1] + _NEXT[match[2]]) in names:
            yield index, names.index(other)


def names_a_direction(cells: list[str]) -> bool:
    """As source and target do, and node1 and node2 do not."""
    names = {form for cell in cells[:200] for form in (plain(cell), _FILLER.sub("", plain(cell)))}
    return any(set(pair.split()) <= names for pair in _PAIRS)


def are_alike(one: str, other: str) -> bool:
    """Whether two titles are made as a pair, like F_BUS and T_BUS, V1 and V2, or i and j."""
    if len(one) == len(other) == 1:
        return one.isalpha() and ord(other) == ord(one) + 1
    parts = [re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", title[:60]) for title in (one, other)]
    if len(parts[0]) != len(parts[1]) or len(parts[0]) < 2:
        return False
    return sum(left != right for left, right in zip(*parts, strict=True)) == 1


def is_title_word(cell: str) -> bool:
    return _TITLE_WORD.fullmatch(plain(cell)) is not None


def is_corner_title(cell: str) -> bool:
    """Whether it would title the names down a matrix's side, and not be one of them."""
    return plain(cell) in (*_SITE_WORDS, *_CLIENT_WORDS, "origin", "from") or is_title_word(cell)


def doubts_about_sides(sites: str, clients: str) -> list[str]:
    """From the titles of the columns that are read as the sites and as the clients."""
    if _CLIENT_WORDS.isdisjoint(title_words(sites)) and _SITE_WORDS.isdisjoint(title_words(clients)):
        return []
    read = f"{sites[:40]!r} was read as the sites, and {clients[:40]!r} as their clients"
    return [f"{read}. If that is wrong, name the columns the other way round."]


def sounds_like_header(cells: list[str]) -> bool:
    names = [plain(cell) for cell in cells[:200]]
    further = {*names[2:], *(word for cell in cells[2:200] for word in title_words(cell) if word in _MEASURES)}
    return all(map(_TITLE_WORD.fullmatch, names[:2])) or not _OTHER_COLUMNS.isdisjoint(further)
