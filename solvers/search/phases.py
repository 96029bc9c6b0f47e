"""The phases of a search, which close the gap between a cover and its bound by whatever works on this network."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import takewhile

import numpy as np

from solvers.search import contest, schedule
from solvers.search.branching import is_tiny, new_tiny, settle_tiny
from solvers.search.incumbent import Incumbent
from solvers.search.prover import Prover
from solvers.search.relaxation import Relaxation
from solvers.search.strategies import Strategies
from solvers.support.progress import Cancelled
from solvers.support.randomness import below, stream
from solvers.support.threads import computing

_Choice = tuple[float, Callable[[], tuple[int, float]]]
"""A strategy with its claim on the work."""


class Search:
    def __init__(self, incumbent: Incumbent, *, follows_beliefs: bool) -> None:
        """`follows_beliefs` says that the network is random-like, and that the incumbent came from BPD."""
        self._incumbent, self._workers = incumbent, incumbent.context.workers
        self._planned = incumbent.context.deadline.planned
        self._strategies = Strategies(incumbent, incumbent.context.random)
        self._relaxation = Relaxation(incumbent.cover)
        self._follows_beliefs = follows_beliefs
        # Costs and demands make MaxSAT's conflicts many, so HiGHS then goes first.
        self._engines = ("maxsat", "highs") if incumbent.cover.costs is None else ("highs", "maxsat")

    def find_best(self) -> None:
        self._open()
        if not self._follows_beliefs:
            self._improve(self._strategies, schedule.QUICK_PATIENCE, schedule.QUICK_SEARCH_SHARE * self._planned)
        self._tighten(schedule.BOUND_ROUNDS)
        self._prove_small()
        with self._helpers():
            self._improve(self._strategies)

    def find_minimum(self) -> None:
        incumbent = self._incumbent
        self._open()
        with self._helpers(), closing(Prover()) as second:
            first_search = min(schedule.FIRST_SEARCH_SECONDS, schedule.FIRST_SEARCH_SHARE * self._planned)
            self._improve(self._strategies, schedule.PATIENCE, first_search)
            incumbent.takes_ties = False  # or the set would depend on the moment at which its proof came
            provers = dict(zip(self._engines, (incumbent.context.prover, second), strict=True))
            turns, seconds, can_go_on = self._turns(self._strategies), schedule.FIRST_CONTEST_SECONDS, True
            while can_go_on and incumbent.goes_on("Proving"):
                can_go_on = False
                # A hard component must not keep the others waiting, so each gets ever longer tries.
                for component in takewhile(lambda _: incumbent.time_left > 0, incumbent.open.tolist()):
                    allowed = seconds if len(incumbent.open) > 1 else np.inf
                    can_go_on |= contest.prove(incumbent, provers, component, lambda: next(turns)[0], allowed)
                seconds *= schedule.CONTEST_GROWTH
            self._improve(self._strategies)

    def _open(self) -> None:
        """Settle what is easy, and find out whether BP or local search suits the rest."""
        incumbent, strategies = self._incumbent, self._strategies
        if self._follows_beliefs:
            strategies.drift(incumbent.snapshot())
            self._tighten(schedule.OPENING_BOUND_ROUNDS)
            return
        for _ in range(schedule.TILINGS):
            if not (incumbent.goes_on("Tiling") and strategies.tile()):
                break
        strategies.restart()
        strategies.replace(schedule.FIRST_EFFORT)
        self._tighten(schedule.OPENING_BOUND_ROUNDS)
        self._settle_tiny()
        if strategies.iterations_within(self._planned) > schedule.ITERATIONS_WORTH_OPENING_TURNS:
            for _ in range(schedule.OPENING_TURNS):
                if incumbent.goes_on("Local search"):
                    strategies.replace()
        cover = incumbent.cover  # one with repeats comes from the board, whose BP knows demands
        if (cover.demands is None or cover.demands.max() == 1 or cover.has_repeats) and incumbent.goes_on(
            "Belief propagation"
        ):
            if incumbent.work[incumbent.open].max() >= schedule.SMALLEST_FOR_BP:
                self._try_beliefs()

    def _settle_tiny(self) -> None:
        incumbent = self._incumbent
        tiny = np.flatnonzero(is_tiny(incumbent.cover) & (incumbent.costs > incumbent.bounds))
        for start in range(0, len(tiny), schedule.TINY_PER_CHUNK):
            if incumbent.time_left > 0:
                settled, bounds = incumbent.snapshot(), incumbent.bounds.copy()
                settle_tiny(incumbent.cover, new_tiny(), tiny[start : start + schedule.TINY_PER_CHUNK], settled, bounds)
                incumbent.offer(settled)
                incumbent.bounds = bounds

    def _try_beliefs(self) -> None:
        incumbent, strategies = self._incumbent, self._strategies
        at_stake = incumbent.costs[incumbent.open].sum()
        iterations = strategies.iterations_within(schedule.TRIAL_SHARE * self._planned)
        saved, _ = strategies.rebuild(min(iterations, schedule.TRIAL_ITERATIONS))
        strategies.restart()
        self._follows_beliefs = (
            saved > schedule.LEAST_BPD_LEAD * at_stake
            and strategies.replace(schedule.TRIAL_EFFORT)[0] < schedule.MOST_LOCAL_GAIN * saved
        )
        iterations = strategies.iterations_within(schedule.FINE_SHARE * self._planned)
        is_finer = iterations > schedule.FEWEST_FINE_ITERATIONS
        if self._follows_beliefs and is_finer and incumbent.goes_on("Belief propagation"):
            strategies.rebuild(min(iterations, schedule.MOST_FINE_ITERATIONS))
            strategies.restart()

    def _improve(self, strategies: Strategies, patience: float = np.inf, seconds: float = np.inf) -> None:
        turns, idle, work_left = self._turns(strategies), 0, seconds * schedule.WORK_PER_SECOND
        while idle < patience and work_left > 0 and self._incumbent.goes_on("Local search"):
            saved, work = next(turns)
            idle, work_left = 0 if saved else idle + 1, work_left - work

    def _turns(self, strategies: Strategies) -> Iterator[tuple[int, float]]:
        """Give each strategy a share of the work that follows its recent gains. Yield what each turn saved and took."""
        choices: list[_Choice] = [
            (schedule.REPLACING_CLAIM, strategies.replace),
            (schedule.SWAPPING_CLAIM, strategies.swap),
        ]
        if self._follows_beliefs:
            iterations = strategies.iterations_within(schedule.WHOLE_BPD_SHARE * self._planned)
            in_part = partial(strategies.rebuild, schedule.PARTIAL_BPD_ITERATIONS, schedule.PARTIAL_BPD_FREED)
            afresh = partial(strategies.rebuild, min(iterations, schedule.MOST_WHOLE_BPD_ITERATIONS))
            choices = [
                (schedule.RANDOM_LIKE_REPLACING_CLAIM, strategies.replace),
                (schedule.PARTIAL_BPD_CLAIM, in_part),
                (schedule.WHOLE_BPD_CLAIM, afresh),
            ]
        choices += self._annealing(strategies)
        gains, spent = np.zeros(len(choices)), np.zeros(len(choices))
        while True:
            turn = int(spent.argmin())
            saved, work = choices[turn][1]()
            gains *= schedule.GAIN_MEMORY
            gains[turn] += saved
            spent[turn] += work / (choices[turn][0] + schedule.GAIN_BONUS * gains[turn] / (gains.sum() + 1))
            yield saved, work

    def _annealing(self, strategies: Strategies) -> list[_Choice]:
        incumbent = self._incumbent
        work, elements = incumbent.work[incumbent.open], np.diff(incumbent.cover.element_starts)[incumbent.open]
        suits = (work <= schedule.LARGEST_ANNEALED) & (work >= schedule.FEWEST_ANNEALED_COVERERS * elements)
        if incumbent.cover.costs is not None or not suits.any():
            return []
        claim = schedule.ANNEALING_CLAIM * work[suits].sum() / work.sum()
        return [(claim, partial(strategies.anneal, incumbent.open[suits]))]

    def _tighten(self, most_rounds: int) -> None:
        incumbent = self._incumbent
        work_left = schedule.BOUND_SHARE * self._planned * schedule.WORK_PER_SECOND
        while most_rounds > 0 and work_left > 0 and incumbent.goes_on("Lower bound"):
            components = incumbent.open
            work = int(incumbent.work[components].sum())
            rounds = int(np.clip(schedule.PAIRS_PER_BOUND_CHUNK // work, 1, schedule.MOST_ROUNDS_PER_CHUNK))
            self._relaxation.improve(components, rounds)
            incumbent.bounds = np.maximum(incumbent.bounds, self._relaxation.bounds)
            most_rounds, work_left = most_rounds - rounds, work_left - schedule.RELAXATION_WORK * rounds * work

    def _prove_small(self) -> None:
        incumbent = self._incumbent
        stop_at, failures = incumbent.time_left - schedule.QUICK_PROOFS_SHARE * self._planned, 0
        seconds = max(schedule.QUICK_ATTEMPT_SHARE * self._planned, schedule.SHORTEST_ATTEMPT)
        for component in incumbent.open:
            if (
                incumbent.work[component] > schedule.LARGEST_QUICK_PROOF
                or failures > schedule.MOST_FAILED_PROOFS
                or incumbent.time_left < max(stop_at, schedule.SHORTEST_ATTEMPT)
            ):
                return
            reached = {
                engine: self._attempt(component, engine, min(seconds, incumbent.time_left - stop_at))
                for engine in self._engines
            }
            if reached["highs"] > (1 - schedule.NEARLY_PROVED) * incumbent.costs[component]:
                self._attempt(component, "highs", schedule.LAST_DIGITS_SHARE * incumbent.time_left)
            failures += incumbent.costs[component] > incumbent.bounds[component]

    def _attempt(self, component: int, engine: str, seconds: float) -> int:
        """Return the bound that this engine reached."""
        incumbent, reached = self._incumbent, 0
        if incumbent.costs[component] <= incumbent.bounds[component] or not incumbent.goes_on("Proving"):
            return reached
        seconds = min(seconds, incumbent.time_left)
        with closing(contest.attempt(incumbent, incumbent.context.prover, component, engine, seconds)) as bounds:
            for bound in bounds:
                reached = max(reached, bound)
                if not incumbent.goes_on("Proving"):
                    break
        return reached

    @contextmanager
    def _helpers(self) -> Iterator[None]:
        """Further threads that search with streams of their own, and share every gain."""

        def assist(random: np.ndarray) -> None:
            with computing(1), suppress(Cancelled):
                self._improve(Strategies(self._incumbent, random))

        seeds = [below(self._incumbent.context.random, 2**40) for _ in range(self._workers - 1)]
        threads = [threading.Thread(target=assist, args=(stream(seed, "helper"),)) for seed in seeds]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            self._incumbent.is_abandoned = True
            for thread in threads:
                thread.join()
