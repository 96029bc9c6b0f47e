"""A problem as a set cover, in which node i is both candidate i and element i."""

import numpy as np

from solvers.errors import InputError
from solvers.graph import Graph
from solvers.measures import rounded_outwards
from solvers.problem.definition import Problem, demands_of, quoted
from solvers.scenario.linking import limit_needed, unit_of
from solvers.search.cover import Cover, Position, Status, choose, opening_position, whole_cover, with_own_repeated
from solvers.support.progress import Progress, silent
from solvers.support.rows import entries_in, transposed
from solvers.support.wording import amount, counted
from solvers.variants.balls import balls_of
from solvers.variants.forts import single_forts
from solvers.variants.inference import new_grid, place


def cover_for(graph: Graph, problem: Problem, costs: np.ndarray | None, progress: Progress) -> Cover:
    """Only targets have coverers."""
    observers = balls_of(graph, problem, progress)
    by_candidate = transposed(observers, graph.node_count)
    del observers
    progress("Finding who observes whom", 1.0)
    # Lengths may add up to another last digit on the way back.
    is_mutual = not problem.follows_arcs(graph) and problem.targets is None and problem.radius is None
    by_element = by_candidate if is_mutual else transposed(by_candidate, graph.node_count)
    cover = whole_cover(by_candidate, by_element, costs, problem.fold)
    return cover if problem.demand == 1 else with_own_repeated(cover, demands_of(graph.degrees, problem.demand))


def position_for(graph: Graph, problem: Problem, cover: Cover) -> Position:
    """Before the pins are occupied. Refuses a target that cannot be observed, unless a budget may pass it by."""
    position = opening_position(cover)
    position.needs[~problem.target_flags(graph)] = 0
    position.status[list(problem.pins.forbidden)] = Status.BARRED.value
    if problem.sites is not None:
        position.status[~problem.sites] = Status.BARRED.value
    if problem.zero_injection is not None:
        grid = new_grid((cover.candidate_ptr, cover.candidate_elements), problem)
        place(grid, position.status != Status.BARRED)
        if len(unreached := np.flatnonzero(~grid.is_observed)):
            reason = "it and all its neighbours are forbidden, and inference does not reach it"
            raise InputError(f"node {quoted(graph, unreached[0])} cannot be observed: {reason}")
        position.needs[~single_forts(grid)] = 0
    allowed = np.diff(cover.element_ptr)
    forbidden = np.array(list(problem.pins.forbidden), np.intp)
    np.subtract.at(allowed, entries_in((cover.candidate_ptr, cover.candidate_elements), forbidden)[1], 1)
    lost = np.flatnonzero(allowed < position.needs)
    if len(lost) and problem.budget is None:
        raise InputError(_impossibility(graph, problem, lost, np.diff(cover.element_ptr)[lost[0]], allowed[lost[0]]))
    position.needs[lost] = 0
    return position


def check_observable(graph: Graph, problem: Problem) -> None:
    position_for(graph, problem, cover_for(graph, problem, None, silent))


def with_pins(cover: Cover, position: Position, problem: Problem) -> Position:
    pinned = position.copy()
    choose(cover, pinned, np.array(sorted(problem.pins.occupied), np.int64))
    return pinned


def _impossibility(graph: Graph, problem: Problem, lost: np.ndarray, possible: int, allowed: int) -> str:
    wish = "be observed" if problem.fold == 1 else f"have {problem.fold:,} observers"
    others = f" (nor can {counted(len(lost) - 1, 'other')})" if len(lost) > 1 else ""
    if problem.sites is not None:
        reason = _out_of_reach(graph, problem, lost, allowed)
        return f"client {quoted(graph, lost[0])} cannot {wish}{others}: {reason}"
    if possible < problem.fold:
        reason = f"only {counted(int(possible), 'node')} could observe it" if possible else "no other node reaches it"
    elif problem.demand != 1:
        needed = counted(int(demands_of(graph.degrees, problem.demand)[lost[0]]), "occupied neighbour")
        reason = f"it is forbidden and needs {needed}, but {f'only {allowed:,}' if allowed else 'none'} may be occupied"
    elif not problem.variants:
        reason = "it and all its neighbours are forbidden"
    else:
        reason = f"of the nodes that could observe it, {allowed or 'none'} may be occupied"
    return f"node {quoted(graph, lost[0])} cannot {wish}{others}: {reason}"


def _out_of_reach(graph: Graph, problem: Problem, lost: np.ndarray, allowed: int) -> str:
    """With the radius or the threshold that would do."""
    may_occupy = np.ones(graph.node_count, bool)
    may_occupy[list(problem.pins.forbidden)] = False
    sites = f"only {counted(int(allowed), 'site')}" if allowed else "no site"
    reason = f"{sites} that may be occupied can reach it" if problem.pins.forbidden else f"{sites} can reach it"
    if (found := limit_needed(graph, may_occupy, problem.fold)) is None:
        return reason
    name, needed = found[0], found[1][lost]
    kind = "radius" if name == "radius" else "threshold"
    if np.isnan(needed[0]):
        return f"{reason}, with any {kind}"
    unit = f" {unit_of(graph)}".rstrip()
    own, loosest = needed[0], needed.min() if name == "at_least" else needed.max()
    reason += f". A {kind} of {amount(rounded_outwards(name, own))}{unit} would do"
    if len(lost) > 1 and not np.isnan(loosest):
        reason += f" for it, and {amount(rounded_outwards(name, loosest))}{unit} for all"
    return reason
