"""Matching a matrix's rows to its columns by name, even where R or pandas has altered the titles."""

import re

from solvers.formats.common.cells import respelt
from solvers.formats.common.headers import folded


def matched_names(
    side: list[str] | None, titles: list[str] | None, height: int, width: int
) -> tuple[list[str], list[str]]:
    """The nodes of the rows, and those of the columns. `side` and `titles` are what the file calls them."""
    if side and titles:
        side = _in_the_case_of(titles, side)
        if matched := _matched(side, titles):
            return matched
        if height == width and is_numbering(titles):
            return side, side
        if height == width and is_numbering(side):
            return titles, titles
        if not (is_numbering(side) and is_numbering(titles)):
            return side, titles
        side = titles = None
    if height == width:
        names = side or titles or _numbered("", width)
        return names, names
    return side or _numbered("row", height), titles or _numbered("col", width)


def titles_repeat_side(titles: list[str], side: list[str]) -> bool:
    """Whether the first rows' names are among the titles, in some spelling."""
    return {_skeleton(name) for name in side} <= {_skeleton(title) for title in titles}


def is_numbering(names: list[str]) -> bool:
    """Whether these are what a program puts for lack of names: 0, 1, … or 1, 2, … or V1, V2, …"""
    prefix = re.sub(r"\d+$", "", names[0])
    if prefix not in ("", "V", "X", "X.", "...", "Column", "Unnamed: "):
        return False
    return any(names == [f"{prefix}{start + place}" for place in range(len(names))] for start in (0, 1))


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number + 1}" for number in range(count)]


def _in_the_case_of(titles: list[str], side: list[str]) -> list[str]:
    spellings = {folded(title): title for title in titles}
    return [spellings.get(folded(name), name) for name in side] if len(spellings) == len(titles) else side


def _matched(side: list[str], titles: list[str]) -> tuple[list[str], list[str]] | None:
    """R changes the titles and leaves the side alone, so the side has the true names."""
    if set(side) == set(titles):
        return side, titles
    if len(side) != len(titles):
        return None
    if all(map(_is_made_from, titles, side)):
        return side, side
    names = {_skeleton(name): name for name in side}
    if len(names) == len(side) and names.keys() == set(map(_skeleton, titles)):
        return side, [names[_skeleton(title)] for title in titles]
    return None


def _is_made_from(title: str, name: str) -> bool:
    """R also appends .1 to a title that it has made equal to another."""
    return _skeleton(name) in (_skeleton(title), _skeleton(re.sub(r"\.\d+$", "", title)))


def _skeleton(name: str) -> str:
    """What R's make.names leaves alone: it turns signs into dots, and puts X before a leading digit or sign."""
    return re.sub(r"[\W_]+", "", folded(re.sub(r"^X(?![^\W\d_])", "", respelt(name))))
