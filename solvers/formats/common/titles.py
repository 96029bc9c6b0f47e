"""The one table of known column titles, from which a column gets its role."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solvers.errors import InputError
from solvers.support.wording import listed, shortened

_KNOWN = {
    # What a column of names may be called.
    "node": "node vertex id name protein gene interactor user person actor author city station bus airport item entity "
    "character member account page word country company species neuron label symbol endpoint end",
    "neighbour": "friend neighbour neighbor contact partner nominee nomination choice alter peer colleague "
    "collaborator adviser advisor classmate buddy freund amigo amiga ami follows manager",
    "person": "respondent participant pupil child ego employee student teacher",
    "key": "id nodeid node vertex key name nodename sharedname label",
    "code": "code osmid geoid objectid fid",
    "counter": "objectid fid",
    "label": "label name nodename",
    "listed": "site location target sensor pin standort",
    "row number": "no nr n num number index idx row rank serial sn sno unnamed0",
    # Kinds of things, of which two different ones are not one set of nodes.
    "site": "site facility store shop depot warehouse station candidate supply supplier plot hospital clinic school "
    "pu sensor",
    "site or client": "store shop station hospital clinic school plot",
    "client": "client customer demand consumer household patient resident species",
    "thing": "user person student author actor employee group movie film item product paper course event project gene "
    "disease drug plant pollinator document word",
    "side": "bipartite type",  # of a node, as networkx and igraph call it
    # Numbers on links.
    "length": "length len distance dist m metres meters km mi miles",
    "duration": "minutes min mins seconds hours duration traveltime drivetime walktime",
    "tie": "weight value strength count amount trips flow freq link linked edge adjacent neighbour neighbor covers "
    "covered reachable significant",
    "scenario": "scenario mode period year season profile",
    "unit": "unit",
    "value": "weight value score strength distance length type timestamp interaction",
    "no value": "id edgeid linkid rowid osmid suid key index source target label name t timestamp year",
    "full score": "combinedscore",  # STRING's, of which its other scores are parts
    # Numbers on nodes.
    "cost": "cost price kosten preis coût cout prix coste costo custo",
    "weight": "weight demand population pop people inhabitants",
    "amount": "rent capacity load value score amount count size area",
    "no amount": "centre center code id type class category group rank year",
    "margin": "demand population capacity cost",  # a matrix's last row or column, which holds no links
    "average": "average mean",
    "height": "z altitude elevation",
    "latitude": "latitude lat intptlat",
    # Columns of yes and no that pick the rows of a list.
    "status": "status state lock locked",
    "targets": "target selected",
    "occupied": "occupy occupied selected lockedin predefined existing installed built has required fixed",
    "members": "member occupied selected chosen",
    "forbidden": "forbid forbidden selected lockedout excluded banned",
    "zero-injection": "zero selected",
}
_WORDS = {kind: frozenset(words.split()) for kind, words in _KNOWN.items()}
# The ends of links. Earlier pairs win: a table may have both source and target and a left and right.
_ENDS = (
    "source target", "src dst", "src dest", "src tgt", "src trg", "source destination", "source dest", "from to",
    "origin destination", "origin dest", "sender receiver", "sender recipient", "parent child", "subject object",
    "citing cited", "follower followee", "follower followed", "caller callee", "ego alter", "bait prey",
    "regulator target", "tf target", "pre post", "source sink", "head tail", "start end", "left right",
    "quelle ziel", "von nach", "source cible", "origen destino", "origem destino",
    "iid1 iid2", "qseqid sseqid", "query subject", "query target", "query reference", "fbus tbus",
)  # fmt: skip
GEOGRAPHIC_AXES = tuple((across, up) for across in ("longitude", "lon", "long", "lng") for up in ("latitude", "lat"))
_AXES = (
    ("x", "y"), *GEOGRAPHIC_AXES, ("easting", "northing"), ("xcoord", "ycoord"), ("ra", "dec"),
    ("intptlong", "intptlat"),
)  # fmt: skip

_COMPASS = ("n", "e", "s", "w")
_NOUNS = "|".join(_KNOWN["node"].split())
_FILLER = re.compile(f"^(?:{_NOUNS})+|(?:{_NOUNS}|s)+$")
_NUMBERED = re.compile(f"([a-z]*(?:{_NOUNS})[a-z]*?)(0|1|a|i|u|x|one)")
_NEXT = {"0": "1", "1": "2", "a": "b", "i": "j", "u": "v", "x": "y", "one": "two"}
_ALL_NOUNS = sorted(
    frozenset.union(*map(_WORDS.__getitem__, ("node", "neighbour", "person", "site", "client", "thing")))
)
_NAME_TITLE = re.compile(f"(?:first|second|other)?(?:{'|'.join(_ALL_NOUNS)}){{1,3}}s?")
_TOTAL = re.compile(r"(?:.+ )?(?:sub-?|grand)?totals?(?: .+)?|sum|summe|gesamt(?:ergebnis|summe)?", re.IGNORECASE)


def plain(title: str) -> str:
    """A title without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", title[:60].casefold())


def title_words(title: str) -> list[str]:
    """The words and numbers in a title such as stop_lat, decimalLatitude or Friend1, in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+|\d+", title[:200])]


def folded(name: str) -> str:
    """The same for names that differ only in letter case, kinds of space, or how accents are encoded."""
    return (name.lower() if name.isascii() else unicodedata.normalize("NFKC", name).casefold()).strip()


def is_called(title: str, *kinds: str) -> bool:
    """Whether the whole title is a known one of these kinds, or its plural."""
    return any({plain(title), plain(title).removesuffix("s")} & _WORDS[kind] for kind in kinds)


def mentioned(title: str, *kinds: str) -> set[str]:
    """The known titles of these kinds that are this title, or a word of it."""
    forms = {form for word in (plain(title), *title_words(title)) for form in (word, word.removesuffix("s"))}
    return {word for kind in kinds for word in forms & _WORDS[kind]}


def is_name_title(title: str) -> bool:
    """Such as gene, Site ID or first author."""
    return is_called(title, "key", "listed") or _NAME_TITLE.fullmatch(plain(title)) is not None


def is_total(cell: str) -> bool:
    return _TOTAL.fullmatch(cell[:80].strip(" :*")) is not None


def is_margin(name: str, other_side: Sequence[str]) -> bool:
    """Whether a matrix's last row or column, if called so, is no node. pandas calls both of its totals All."""
    if name in other_side:
        return is_total(name) or name == "All" == other_side[-1]
    return is_total(name) or name in ("All", "Min") or is_called(name, "margin", "average")


def named_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """The columns that the titles name as the two ends of links."""
    return next(named_pairs(titles), None)


def named_pairs(titles: Sequence[str]) -> Iterator[tuple[int, int]]:
    """All pairs of columns whose titles could mean the ends, the likeliest first."""
    names = [plain(title) for title in titles[:200]]
    for forms in (names, [_FILLER.sub("", name) for name in names]):
        for first, second in map(str.split, _ENDS):
            if first in forms and second in forms:
                yield forms.index(first), forms.index(second)
    for place, name in enumerate(names):
        if (match := _NUMBERED.fullmatch(name)) and (other := match[1] + _NEXT[match[2]]) in names:
            yield place, names.index(other)
    # Further on in a table, a column of demand holds amounts.
    for place, pair in enumerate(pairwise(titles[:200])):
        if set(map(side_of, pair)) == {"site", "client"} and not (place and any(is_called(t, "weight") for t in pair)):
            yield from [(place, place + 1)] * (not axes_in(titles))


def names_a_direction(titles: Sequence[str]) -> bool:
    """As source and target do, and node1 and node2 do not."""
    names = {form for title in titles[:200] for form in (plain(title), _FILLER.sub("", plain(title)))}
    return any(set(pair.split()) <= names for pair in _ENDS)


def side_of(title: str) -> str:
    """ "site" or "client" for a title such as Facility ID or demand_point, and otherwise nothing."""
    bare = re.sub(r"(?:id|name|point|node|no|code|location|zone|\d+)?s?$", "", plain(title), count=1)
    return next((side for side in ("site", "client") if is_called(bare, side) or is_called(title, side)), "")


def axes_in(titles: Sequence[str]) -> list[int]:
    """The two columns that give each row a place, under titles such as stop_lon and stop_lat."""
    words = [[word for word in title_words(title) if word not in _COMPASS] for title in titles[:200]]
    found = [
        [place, words.index(twin)]
        for across, up in _AXES
        for place, own in enumerate(words)
        if across in own and (twin := [up if word == across else word for word in own]) in words
    ]
    found = [pair for pair in found if mentioned(titles[pair[1]], "latitude")] or found
    return found[0] if len(found) == 1 else []  # two places in a row are those of a link's ends


def called(titles: Sequence[str], place: int) -> str:
    """What an option calls a column: its title, or else its number from 1."""
    title = titles[place] if place < len(titles) else ""
    return title if title and titles.count(title) == 1 else str(place + 1)


def place_of(titles: Sequence[str], name: object) -> int:
    """The column that an option names, by its title in any letter case, or by its number from 1."""
    text = str(name)
    if text.isascii() and text.isdigit() and len(text) < 9 and 1 <= int(text) <= len(titles):
        return int(text) - 1
    for form in (str, plain):
        if form(text) and form(text) in (forms := list(map(form, titles))):
            return forms.index(form(text))
    columns = listed([called(titles, place) for place in range(len(titles))])
    raise InputError(f"there is no column {shortened(text)!r}, but only {columns}")


def title_in(titles: Sequence[str], wanted: str) -> str | None:
    """The one that is spelt as `wanted`, or else spelt so in another letter case."""
    return wanted if wanted in titles else next((each for each in titles if folded(each) == folded(wanted)), None)
