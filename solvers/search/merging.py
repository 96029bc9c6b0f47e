"""Taking the better of two covers piece by piece.

The candidates on which two covers differ fall into pieces that share no element in need of them, and each
piece can be taken from either cover. So a search may wander, and still every local gain is kept.
"""

import numpy as np

from solvers.search.cover import Cover, amount, coverers_of, elements_of
from solvers.support.jit import kernel


def merge(cover: Cover, best: np.ndarray, other: np.ndarray) -> None:
    """Improve `best` from `other`. Ties go to `other`, for variety."""
    differing = np.flatnonzero(best != other)
    if len(differing):
        elements = np.zeros(len(cover.element_ptr), bool)
        _merge(cover, best, other, differing, np.zeros(len(best), bool), elements, np.empty(len(differing), np.int32))


def piece_of(cover: Cover, one: np.ndarray, other: np.ndarray, candidate: int) -> list[int]:
    """The piece that holds this candidate, on which the covers differ."""
    piece, is_left = [candidate], one != other
    is_left[candidate] = False
    for member in piece:
        for element in cover.candidate_elements[slice(*cover.candidate_ptr[member : member + 2])].tolist():
            coverers = cover.element_candidates[slice(*cover.element_ptr[element : element + 2])]
            if np.count_nonzero(one[coverers] & other[coverers]) < (
                1 if cover.demands is None else cover.demands[element]
            ):
                piece += coverers[is_left[coverers]].tolist()
                is_left[coverers] = False
    return piece


@kernel
def _merge(
    cover: Cover,
    best: np.ndarray,
    other: np.ndarray,
    differing: np.ndarray,
    is_placed: np.ndarray,
    is_seen: np.ndarray,
    piece: np.ndarray,
) -> None:
    # An element that common members satisfy ties nothing together. Finding those first keeps them fixed.
    for candidate in differing:
        for element in elements_of(cover, candidate):
            if not is_seen[element]:
                need = amount(cover.demands, element)
                for coverer in coverers_of(cover, element):
                    need -= best[coverer] and other[coverer]
                    if need == 0:
                        is_seen[element] = True
                        break
    for root in differing:
        if is_placed[root]:
            continue
        piece[0], is_placed[root], size, done, excess = root, True, 1, 0, 0
        while done < size:
            excess += (1 if other[piece[done]] else -1) * amount(cover.costs, piece[done])
            for element in elements_of(cover, piece[done]):
                if not is_seen[element]:
                    is_seen[element] = True
                    for coverer in coverers_of(cover, element):
                        if best[coverer] != other[coverer] and not is_placed[coverer]:
                            piece[size], is_placed[coverer] = coverer, True
                            size += 1
            done += 1
        if excess <= 0:
            for candidate in piece[:size]:
                best[candidate] = other[candidate]
