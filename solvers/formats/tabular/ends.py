"""Finding the two columns of a table that hold the ends of its links.

Titles such as source and target settle it. Otherwise the ends are the two columns that share their names. The
first two need less evidence than any others, and where two pairs are about as good, the user is asked.
"""

from itertools import combinations

from solvers.errors import ChoiceNeeded
from solvers.formats.common.cells import is_moment
from solvers.formats.common.headers import are_alike, is_attribute, named_pairs, plain
from solvers.formats.common.rows import Row
from solvers.formats.tabular.columns import Column, Pair, column_at
from solvers.support.wording import shortened

_FEW_ROWS = 6
"""Below this, what columns of numbers share is chance."""
_FEW_LOOPS = 0.02
_CLEAR_AFFINITY = 0.3
_RIVAL_SHARE = 0.4
"""A pair with this share of the best affinity may be the ends too."""


def titled_ends(titles: list[str], body: list[Row]) -> tuple[int, int] | None:
    """The columns that the titles name, unless they hold the start and the end of a period."""
    pairs = [Pair(*(column_at(place, titles, body) for place in places)) for places in named_pairs(titles)]
    if not pairs and {"u", "v"} <= set(letters := [title.lower() for title in titles]):
        # Such short titles count only here, where it is known that they are titles.
        pair = Pair(*(column_at(letters.index(letter), titles, body) for letter in "uv"))
        pairs = [pair] if pair.first.may_hold_nodes or pair.affinity else []
    if len(titles) > 3:
        pairs = [pair for pair in pairs if not _may_be_period(pair)]
    if not pairs:
        return None
    # A database may name each node in several ways, of which some have gaps.
    fuller = (pair for pair in pairs if len(pair.links) > len(pairs[0].links) and _are_synonyms(pair, pairs[0]))
    return max(fuller, key=lambda pair: len(pair.links), default=pairs[0]).places


def _may_be_period(pair: Pair) -> bool:
    is_ordered = pair.is_numbered and all(int(start) <= int(end) for start, end in pair.links)
    is_measured = is_ordered or not pair.first.may_hold_nodes
    has_dates = bool(pair.names) and all(map(is_moment, pair.names))
    return has_dates or (is_measured and plain(pair.first.title or "") == "start")


def _are_synonyms(one: Pair, other: Pair) -> bool:
    return one.determines(other) and other.determines(one)


def likely_ends(columns: list[Column], line: int, warnings: list[str]) -> tuple[int, int]:
    """`columns` are those in use, and `line` is where the table starts."""
    if len(columns) > 2 and columns[0].title == "" and columns[0].numbers:
        columns = columns[1:]  # R and pandas leave their row numbers without a title
    if len(columns) < 2:
        return 0, 1
    usual = Pair(*columns[:2])
    candidates = [column for column in columns if column.may_hold_nodes]
    if len(columns) == 2 or len(candidates) < 2:
        return _without_alternative(usual, len(columns), line).places
    pairs = [Pair(*two) for two in combinations(candidates, 2)]
    if pairs[0].places == usual.places:
        usual = pairs[0]
        if _is_plain_short_list(usual, pairs, warnings):
            return usual.places
    elif usual.affinity >= _CLEAR_AFFINITY and not any(map(is_moment, usual.names)):
        raise _question(line, [usual, max(pairs, key=lambda pair: pair.affinity)])  # names can look like fractions
    sharing = _without_remarks([pair for pair in pairs if pair.affinity > 0])
    if all(pair.has_index for pair in sharing):
        return _two_mode_ends(usual, pairs, candidates, line).places
    best = _best_of(sharing, usual, line)
    others = [column for column in candidates if column not in best]
    if rival := _passed_over(best, pairs, others) or _two_mode_rival(best, usual, pairs, others):
        raise _question(line, [best, rival])
    return best.places


def _without_alternative(usual: Pair, width: int, line: int) -> Pair:
    if usual.first.is_measured and usual.second.is_measured and usual.is_apart:
        raise ChoiceNeeded(
            f"line {line}: the columns {_called(usual)} hold measurements, such as the coordinates of points, and not "
            "links. If they do hold the names of nodes, say which columns to use",
            "columns",
        )
    for column in (usual.first, usual.second):
        is_row_number = column.title == "" and column.is_like_index
        is_unlikely = is_row_number or (width > 2 and not column.may_hold_nodes)
        if is_attribute(column.title or "") or (is_unlikely and not usual.affinity):
            name = repr(shortened(column.title)) if column.title else column.place + 1
            raise ChoiceNeeded(
                f"line {line}: the column {name} hardly holds nodes; say which columns to use", "columns"
            )
    return usual


def _is_plain_short_list(usual: Pair, pairs: list[Pair], warnings: list[str]) -> bool:
    """Whether these are a few links between numbers, with more numbers after them."""
    if len(usual.first.cells) >= _FEW_ROWS or not usual.is_numbered:
        return False
    best = max(pairs, key=lambda pair: pair.affinity)
    if best.affinity <= usual.affinity:
        return usual.loop_share < 0.5 and not any(pair.is_worded for pair in pairs)
    may_be_index = usual.first.is_like_index and usual.first.rises and not usual.second.rises
    if may_be_index or not usual.affinity or usual.loop_share or usual.first.title or not best.is_numbered:
        return False
    warnings.append(f"The links were taken from columns {_called(usual)}, but {_called(best)} have more in common.")
    return True


def _without_remarks(pairs: list[Pair]) -> list[Pair]:
    """Drop the pairs that only describe another. Of two that name the same nodes, the first stays."""
    strongest = sorted(pairs, key=lambda pair: -pair.affinity)[:20]
    kept: list[Pair] = []
    for pair in sorted(strongest, key=lambda pair: (-len(pair.names), pair.places)):
        if not any(other.determines(pair) for other in kept):
            kept.append(pair)
    return kept


def _two_mode_ends(usual: Pair, pairs: list[Pair], candidates: list[Column], line: int) -> Pair:
    """No two columns share names, so only the lack of another reading can decide."""
    first, rest = pairs[0], candidates[2:]
    if not rest and (first is usual or first.is_worded or first.is_numbered):
        return first
    if first is usual and not first.first.is_like_index and all(column.is_constant_number for column in rest):
        return first
    further_words = [column for column in rest if not column.numbers]
    both_vary = len(first.first.names) > 1 and len(first.second.names) > 1
    if first.is_worded and all(both_vary and len(column.names) == 1 for column in further_words):
        return first
    likeliest = sorted(pairs, key=lambda pair: (_is_one_to_one(pair), pair.has_index, not pair.is_worded))
    raise _question(line, likeliest[:2])


def _is_one_to_one(pair: Pair) -> bool:
    return len(set(pair.links)) == len(pair.first.names) == len(pair.second.names)


def _best_of(sharing: list[Pair], usual: Pair, line: int) -> Pair:
    best = max((pair for pair in sharing if not pair.has_index), key=lambda pair: pair.affinity)
    contenders = [best, *(pair for pair in sharing if pair is not best and _rivals(pair, best))]
    if len(contenders) == 1:
        return best
    alike = [pair for pair in contenders if are_alike(pair.first.title or "", pair.second.title or "")]
    if len(alike) == 1 and not alike[0].has_index:
        return alike[0]
    simple = [pair for pair in contenders if pair.is_simple]
    ascending = [pair for pair in simple if pair.ascends and len(pair.links) >= _FEW_ROWS]
    if [usual] in (simple, ascending) and not usual.has_index:
        return usual
    raise _question(line, contenders[:2])


def _rivals(pair: Pair, best: Pair) -> bool:
    if pair.has_index:
        index = pair.first if pair.first.is_like_index else pair.second
        return index.place < best.second.place and pair.affinity >= _RIVAL_SHARE * best.affinity
    is_tidier = pair.is_simple and not best.is_simple and pair.affinity >= _CLEAR_AFFINITY / 2
    return is_tidier or pair.affinity >= _RIVAL_SHARE * best.affinity


def _passed_over(best: Pair, pairs: list[Pair], others: list[Column]) -> Pair | None:
    """The first pair, unless there is a reason to skip each column that comes before the best pair's second."""
    skipped = [column for column in others if column.place < best.second.place]
    if not skipped:
        return None
    unexplained = [column for column in skipped if not _is_index_or_time(column, best)]
    is_clear = best.affinity >= _CLEAR_AFFINITY
    # Words are not shared by chance, as small numbers are.
    is_one_weight = best.is_worded and is_clear and len(unexplained) == 1 and unexplained[0].numbers
    is_settled = is_one_weight or (not unexplained and (is_clear or best.is_worded))
    return None if is_settled else pairs[0]


def _two_mode_rival(best: Pair, usual: Pair, pairs: list[Pair], others: list[Column]) -> Pair | None:
    """A pair that may hold two-mode links, beside which the best pair's numbers would be weights or counts."""
    if best.is_worded:
        return None
    if best.is_chain and len(others) > 1:  # row numbers from 0 beside row numbers from 1 look like a path
        return Pair(*others[:2])
    if not (best is usual and best.is_simple):
        for pair in pairs:
            is_varied = min(len(pair.first.names), len(pair.second.names)) > 1 and len(pair.names) > len(best.names)
            if pair.is_worded and is_varied and not best.determines(pair):
                return pair
    if best.affinity < _CLEAR_AFFINITY or best.loop_share > _FEW_LOOPS:
        fewer, more = sorted((best.first, best.second), key=lambda column: len(column.names))
        for column in others:
            if column.place > best.second.place and len(column.names) > len(fewer.names) and not column.rises:
                return Pair(more, column)
    return None


def _is_index_or_time(column: Column, ends: Pair) -> bool:
    if not ends.is_numbered:
        return column.is_like_index or column.rises
    # The first ends of a sorted list rise too, but no higher than the second.
    is_time = column.rises and column.numbers[-1] > max(*ends.first.numbers, *ends.second.numbers)
    return (column.is_like_index or is_time) and ends.loop_share <= _FEW_LOOPS


def _question(line: int, pairs: list[Pair]) -> ChoiceNeeded:
    readings = ", or in ".join(dict.fromkeys(map(_called, pairs)))
    return ChoiceNeeded(f"line {line}: the links may be in columns {readings}; say which columns to use", "columns")


def _called(pair: Pair) -> str:
    """As the option takes it, with the titles if there are any."""
    numbers = ",".join(str(place + 1) for place in pair.places)
    if pair.first.title and pair.second.title:
        return f"{numbers} ({shortened(pair.first.title)!r} and {shortened(pair.second.title)!r})"
    return numbers
