"""What the reductions leave, as a set cover problem in independent components."""

from typing import NamedTuple

import numpy as np

from solvers.algorithms.board import Board, State, impact, look_ahead
from solvers.support.jit import inlined, kernel


class Cover(NamedTuple):
    """Candidates and elements are each numbered component by component, with neighbours close together."""

    candidate_ptr: np.ndarray
    candidate_elements: np.ndarray
    element_ptr: np.ndarray
    element_candidates: np.ndarray
    nodes: np.ndarray
    """The node of each candidate."""
    candidate_starts: np.ndarray
    element_starts: np.ndarray
    """Where each component begins, then the total."""


def cover_of(board: Board) -> Cover:
    count = len(board.state)
    numbers, nodes, starts = (
        np.full((2, count), -1, np.int32),
        np.empty((2, count), np.int32),
        np.zeros((2, count + 1), np.int32),
    )
    components = _number(board, numbers, nodes, starts)
    starts = starts[:, : components + 1].copy()
    rows = []
    for side in range(2):
        indptr, indices = np.zeros(starts[side, -1] + 1, np.int32), np.empty(len(board.indices) + count + 1, np.int32)
        _fill(board, nodes[side], numbers[1 - side], indptr, indices)
        rows += [indptr, indices[: indptr[-1]]]
    return Cover(rows[0], rows[1], rows[2], rows[3], nodes[0, : starts[0, -1]].copy(), starts[0], starts[1])


def component_sizes(cover: Cover, chosen: np.ndarray) -> np.ndarray:
    return np.diff(np.append(0, np.cumsum(chosen, dtype=np.int32))[cover.candidate_starts])


def component_work(cover: Cover) -> np.ndarray:
    """Each component's number of (candidate, element) pairs."""
    return np.diff(cover.candidate_ptr[cover.candidate_starts])


@inlined
def elements_of(cover: Cover, candidate: int) -> np.ndarray:
    return cover.candidate_elements[cover.candidate_ptr[candidate] : cover.candidate_ptr[candidate + 1]]


@inlined
def coverers_of(cover: Cover, element: int) -> np.ndarray:
    return cover.element_candidates[cover.element_ptr[element] : cover.element_ptr[element + 1]]


@kernel
def _number(board: Board, numbers: np.ndarray, nodes: np.ndarray, starts: np.ndarray) -> int:
    """Search breadth first. Row 0 of each array is for candidates, and row 1 for elements."""
    components = candidates = elements = seen_candidates = seen_elements = 0
    for root in range(len(board.state)):
        if board.state[root] != State.UNOBSERVED or numbers[1, root] >= 0:
            continue
        numbers[1, root], nodes[1, elements] = elements, root
        elements += 1
        while seen_elements < elements or seen_candidates < candidates:
            is_element = seen_candidates == candidates
            node = nodes[1, seen_elements] if is_element else nodes[0, seen_candidates]
            if is_element:
                look_ahead(board, nodes[1, :elements], seen_elements)
            seen_elements, seen_candidates = seen_elements + is_element, seen_candidates + (not is_element)
            for slot in range(board.indptr[node], board.indptr[node + 1] + 1):
                near = board.indices[slot] if slot < board.indptr[node + 1] else node
                if is_element and numbers[0, near] < 0 and impact(board, near):
                    numbers[0, near], nodes[0, candidates] = candidates, near
                    candidates += 1
                elif not is_element and numbers[1, near] < 0 and board.state[near] == State.UNOBSERVED:
                    numbers[1, near], nodes[1, elements] = elements, near
                    elements += 1
        components += 1
        starts[0, components], starts[1, components] = candidates, elements
    return components


@kernel
def _fill(board: Board, nodes: np.ndarray, number: np.ndarray, indptr: np.ndarray, indices: np.ndarray) -> None:
    count = 0
    for row in range(len(indptr) - 1):
        look_ahead(board, nodes[: len(indptr) - 1], row)
        node = nodes[row]
        for slot in range(board.indptr[node], board.indptr[node + 1] + 1):
            indices[count] = near = number[board.indices[slot] if slot < board.indptr[node + 1] else node]
            count += near >= 0
        indptr[row + 1] = count
