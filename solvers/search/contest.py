"""The exact solvers and the local search take turns on one component, until it is proved.

Nothing here looks at the time limit, other than to stop. So a proof comes at the same moment under any limit that
leaves room for it. A solver is paused between its turns, and loses nothing by waiting.
"""

import time
from bisect import bisect
from collections.abc import Callable, Generator
from contextlib import closing

from solvers.search import schedule
from solvers.search.incumbent import Incumbent
from solvers.search.program import program_of
from solvers.search.prover import Prover


def attempt(
    incumbent: Incumbent, prover: Prover, component: int, engine: str, seconds: float
) -> Generator[int, None, None]:
    """Hand the incumbent what an engine finds, and yield its bound at least every 50 ms."""
    program = program_of(incumbent.cover, component)
    start = incumbent.snapshot()[slice(*incumbent.cover.candidate_starts[component : component + 2])]
    with closing(prover.attempt(program, start, engine, seconds)) as findings:
        for bound, chosen in findings:
            if chosen is not None:
                incumbent.offer_component(component, chosen, program.cost_of(chosen))
            incumbent.bounds[component] = max(incumbent.bounds[component], bound)
            yield bound


class _Contestant:
    def __init__(self, incumbent: Incumbent, prover: Prover, component: int, engine: str) -> None:
        self._incumbent, self._prover, self._component, self._engine = incumbent, prover, component, engine
        self._bounds: Generator[int, None, None] | None = None
        self._began_with, self._began_at = 0, 0.0
        self._history = [(0.0, 0)]
        """The seconds that it has had, and its bound by then."""
        self.is_out = False

    @property
    def spent(self) -> float:
        return self._history[-1][0]

    @property
    def gap(self) -> int:
        return int(self._incumbent.costs[self._component]) - self._history[-1][1]

    def time_to_go(self, least_gap: int) -> float:
        """At the pace of the later half of its time. One that has stalled is taken to be creeping on."""
        gain = self._history[-1][1] - self._history[bisect(self._history, (self.spent / 2,)) - 1][1]
        return self.spent * self.gap / (gain + schedule.CREEPING * least_gap)

    def take_turn(self, goes_on: Callable[[], bool]) -> None:
        incumbent, began, (spent, reached) = self._incumbent, time.perf_counter(), self._history[-1]
        cost = int(incumbent.costs[self._component])
        # HiGHS prunes by the cover that it started from. It may lose as much as it had before, to get a better one.
        if self._bounds is None or (self._engine == "highs" and cost < self._began_with and spent > 2 * self._began_at):
            self.close()
            self._bounds = attempt(incumbent, self._prover, self._component, self._engine, incumbent.time_left)
            self._began_with, self._began_at = cost, spent
        self._prover.resume()
        for bound in self._bounds:
            reached = max(reached, bound)
            if not goes_on() or time.perf_counter() - began > schedule.TURN_SECONDS:
                if goes_on():
                    self._prover.pause()
                break
        else:
            self.is_out = True
        self._began_with -= cost - int(incumbent.costs[self._component])  # it knows what it found itself
        self._history.append((spent + time.perf_counter() - began, reached))

    def close(self) -> None:
        if self._bounds is not None:
            self._bounds.close()


def prove(
    incumbent: Incumbent, provers: dict[str, Prover], component: int, search: Callable[[], int], seconds: float
) -> bool:
    """For at most so long. The likelier engine comes first. `search` takes a step, and returns the cost that it saved.

    Return whether any engine is still able to go on.
    """
    contestants = [_Contestant(incumbent, prover, component, engine) for engine, prover in provers.items()]
    searched, share = 0.0, schedule.SEARCH_SHARE_IF_STALLED

    def goes_on() -> bool:
        return incumbent.goes_on("Proving") and bool(incumbent.costs[component] > incumbent.bounds[component])

    try:
        while goes_on() and (able := [each for each in contestants if not each.is_out]):
            if (spent := sum(each.spent for each in contestants)) > seconds:
                break
            if searched >= share * (spent - schedule.HEAD_START):
                _next_of(able, spent).take_turn(goes_on)
                continue
            began, saved = time.perf_counter(), 0
            while goes_on() and time.perf_counter() - began < schedule.TURN_SECONDS:
                saved += search()
            searched += time.perf_counter() - began
            share = (
                schedule.SEARCH_SHARE_IF_GAINING
                if saved
                else max(searched / spent / 2, schedule.SEARCH_SHARE_IF_STALLED)
            )
    finally:
        for each in contestants:
            each.close()
    return not all(each.is_out for each in contestants)


def _next_of(able: list[_Contestant], spent: float) -> _Contestant:
    if able[0].spent < schedule.HEAD_START:
        return able[0]
    if (last := min(able, key=lambda each: each.spent)).spent < schedule.LEAST_ENGINE_SHARE * spent:
        return last
    least_gap = max(min(each.gap for each in able), 1)
    return min(able, key=lambda each: each.time_to_go(least_gap))
