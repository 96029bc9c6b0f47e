"""Closing the gap between a cover and its lower bound, by whatever works on this network."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial

import numpy as np

from solvers.search.branching import MOST_ELEMENTS, settle_tiny
from solvers.search.incumbent import Incumbent
from solvers.search.prover import Prover
from solvers.search.relaxation import Prices
from solvers.search.strategies import WORK_PER_SECOND, Strategies
from solvers.support.progress import Cancelled
from solvers.support.randomness import below, stream
from solvers.support.threads import computing

_SMALLEST_FOR_BP = 3_000
_LARGEST_QUICK_PROOF = 15_000
"""Both in (candidate, element) pairs."""
_PATIENCE_BEFORE_PROOF = 150
"""Turns without a gain after which `exact` stops searching."""


class Search:
    def __init__(self, incumbent: Incumbent, workers: int) -> None:
        self._incumbent, self._workers = incumbent, workers
        self._allowed = incumbent.task.deadline.allowed
        self._strategies = Strategies(incumbent, incumbent.task.random)
        self._prices = Prices(incumbent.cover)
        self._follows_beliefs = False

    def find_best(self) -> None:
        self._open()
        with closing(Prover()) as prover:
            if not self._follows_beliefs:
                self._improve(self._strategies, patience=10, seconds=0.15 * self._allowed)
            self._tighten(0.04 * self._allowed, 2000)
            self._prove_small(prover)
        with self._helpers():
            self._improve(self._strategies)

    def find_minimum(self) -> None:
        incumbent = self._incumbent
        self._open()
        with closing(Prover()) as prover, self._helpers():
            self._improve(self._strategies, _PATIENCE_BEFORE_PROOF, 0.1 * self._allowed)
            # MaxSAT wins on roads and gadgets, and HiGHS where the relaxation is tight. A short trial tells which.
            favourites = {}
            for component in incumbent.open:
                trial = min(0.03 * self._allowed, incumbent.time_left / (2 * len(incumbent.open) + 2)) + 0.3
                reached = {engine: self._attempt(prover, component, engine, trial) for engine in ("maxsat", "highs")}
                favourites[component] = max(reached, key=reached.__getitem__)
            for component in incumbent.open:
                later = incumbent.work[incumbent.open] >= incumbent.work[component]
                self._attempt(prover, component, favourites[component], incumbent.time_left / max(later.sum(), 1))
            self._improve(self._strategies)

    def _open(self) -> None:
        """Settle what is easy, and find out whether BP or local search suits the rest."""
        incumbent, strategies = self._incumbent, self._strategies
        strategies.sweep(4)
        self._tighten(0.04 * self._allowed, 200)
        tiny = np.flatnonzero(
            (np.diff(incumbent.cover.element_starts) <= MOST_ELEMENTS) & (incumbent.sizes > incumbent.bounds)
        )
        for start in range(0, len(tiny), 100):
            if incumbent.time_left > 0:
                settled, bounds = incumbent.snapshot(), incumbent.bounds.copy()
                settle_tiny(incumbent.cover, tiny[start : start + 100], settled, bounds)
                incumbent.offer(settled)
                incumbent.bounds = bounds
        for _ in range(2 * (strategies.sweeps_within(self._allowed) > 600)):
            if incumbent.goes_on("Local search"):
                strategies.sweep()
        if incumbent.goes_on("Belief propagation") and incumbent.work[incumbent.open].max() >= _SMALLEST_FOR_BP:
            at_stake = incumbent.sizes[incumbent.open].sum()
            saved, _ = strategies.rebuild(min(120, strategies.sweeps_within(0.45 * self._allowed)))
            strategies.restart()
            # On a random-like network BPD is far ahead, and sweeping can add next to nothing to its set.
            self._follows_beliefs = saved > 0.004 * at_stake and strategies.sweep(8)[0] < 0.02 * saved
            sweeps = min(strategies.sweeps_within(0.3 * self._allowed), 1500)
            if self._follows_beliefs and sweeps > 150 and incumbent.goes_on("Belief propagation"):
                strategies.rebuild(sweeps)
                strategies.restart()

    def _improve(self, strategies: Strategies, patience: float = np.inf, seconds: float = np.inf) -> None:
        """Give each strategy a share of the work that follows its recent gains."""
        choices: list[tuple[float, Callable[[], tuple[int, float]]]] = [
            (1.0, strategies.sweep),
            (0.25, strategies.swap),
        ]
        if self._follows_beliefs:
            afresh = partial(strategies.rebuild, min(strategies.sweeps_within(0.08 * self._allowed), 400))
            choices = [(0.02, strategies.sweep), (0.6, partial(strategies.rebuild, 30, 0.4)), (1.0, afresh)]
        gains, spent = np.zeros(len(choices)), np.zeros(len(choices))
        idle, work_left = 0, seconds * WORK_PER_SECOND
        while idle < patience and work_left > 0 and self._incumbent.goes_on("Local search"):
            turn = int(spent.argmin())
            saved, work = choices[turn][1]()
            gains *= 0.9
            gains[turn] += saved
            spent[turn] += work / (choices[turn][0] + 3 * gains[turn] / (gains.sum() + 1))
            idle, work_left = 0 if saved else idle + 1, work_left - work

    def _tighten(self, seconds: float, most_rounds: int) -> None:
        incumbent = self._incumbent
        work_left = 4 * seconds * WORK_PER_SECOND  # a round runs through memory in order, and so is cheap
        while most_rounds > 0 and work_left > 0 and incumbent.goes_on("Lower bound"):
            components = incumbent.open
            work = int(incumbent.work[components].sum())
            rounds = int(np.clip(10_000_000 // work, 1, 50))
            self._prices.improve(components, rounds)
            incumbent.bounds = np.maximum(incumbent.bounds, self._prices.bounds)
            most_rounds, work_left = most_rounds - rounds, work_left - 2 * rounds * work

    def _prove_small(self, prover: Prover) -> None:
        incumbent = self._incumbent
        stop_at, failures = incumbent.time_left - 0.35 * self._allowed, 0
        for component in incumbent.open:
            if (
                incumbent.work[component] > _LARGEST_QUICK_PROOF
                or failures > 2
                or incumbent.time_left < max(stop_at, 0.6)
            ):
                return
            for engine in ("maxsat", "highs"):
                self._attempt(
                    prover, component, engine, min(max(0.08 * self._allowed, 0.6), incumbent.time_left - stop_at)
                )
            failures += incumbent.sizes[component] > incumbent.bounds[component]

    def _attempt(self, prover: Prover, component: int, engine: str, seconds: float) -> int:
        """Return the bound that this engine reached."""
        incumbent, reached = self._incumbent, 0
        if incumbent.sizes[component] <= incumbent.bounds[component] or not incumbent.goes_on("Proving"):
            return reached
        findings = prover.attempt(
            incumbent.cover, component, incumbent.snapshot(), engine, min(seconds, incumbent.time_left)
        )
        with closing(findings):
            for bound, chosen in findings:
                if chosen is not None:
                    incumbent.offer_component(component, chosen)
                reached = max(reached, bound)
                incumbent.bounds[component] = max(incumbent.bounds[component], bound)
                if not incumbent.goes_on("Proving"):
                    break
        return reached

    @contextmanager
    def _helpers(self) -> Iterator[None]:
        """Further threads that search with streams of their own, and share every gain."""

        def assist(random: np.ndarray) -> None:
            with computing(1), suppress(Cancelled):
                self._improve(Strategies(self._incumbent, random))

        seeds = [below(self._incumbent.task.random, 2**40) for _ in range(self._workers - 1)]
        threads = [threading.Thread(target=assist, args=(stream(seed, "helper"),)) for seed in seeds]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            self._incumbent.is_abandoned = True
            for thread in threads:
                thread.join()
