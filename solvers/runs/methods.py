"""The table of methods, which the command line and the page both read."""

import math
import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from solvers.algorithms import decimation
from solvers.algorithms.board import Board, occupied_count
from solvers.algorithms.greedy import occupy_greedily, played_by_hybrid
from solvers.algorithms.leaf_removal import core_bound, opening_board
from solvers.algorithms.replay import Event, Replay
from solvers.algorithms.task import Outcome, Task
from solvers.errors import InputError
from solvers.problem.definition import Problem
from solvers.runs import example_methods
from solvers.runs.own_methods import functions_in, network_for, order_apart, order_here
from solvers.scenario.options import FOR_THEORIES, OPTIONS, PINS, Option, Solving, refuse_others
from solvers.scenario.scenario import Scenario
from solvers.search.relaxation import QUICK_BOUNDING, Effort
from solvers.support.threads import computing
from solvers.variants import on_board, solving
from solvers.variants.orders import played

BPD_BOUNDING = Effort(rounds=25, pairs=10_000_000)
"""BPD can afford a better bound, since it takes as long as some 500 rounds of the relaxation."""
_COVERS = (
    "directed", "distance", "total", "fold", "costs", "targets", "budget", "connected", "radius", "sites", "weights",
    "zero_injection",
)  # fmt: skip
"""The variants that are solved as a set cover."""
_ON_THE_BOARD = (*FOR_THEORIES, *PINS)
_ANY_PROBLEM = (*_COVERS, "demand", *PINS)
_MOST_IN_THIS_PROCESS = 30_000
_OWN_MARKERS = ("circle", "square", "triangle", "diamond", "inverted_triangle")


class Rule(NamedTuple):
    name: str
    text: str
    events: tuple[Event, ...]


LEAF_RULES = (
    Rule("Rule 0", "Occupy a node that no other can observe.", (Event.ISOLATED,)),
    Rule("Rule 1", "Occupy the neighbour of an unobserved leaf.", (Event.LEAF,)),
    Rule("Rule 2", "Cut off an observed node that can help only one.", (Event.CUT,)),
    Rule("Rule 3", "Drop an observed node that can help nobody.", (Event.DROP,)),
)
_LEAF_EVENTS = (Event.ISOLATED, Event.LEAF, Event.CUT, Event.DROP, Event.CORE)
LEAF_REMOVAL = Rule("Remove leaves", "Make safe moves while there are any.", _LEAF_EVENTS)
STOP = Rule("Stop", "If no rule applies, what is left is the core.", (Event.CORE,))
GUESS = Rule("If stuck", "Occupy a node that observes the most.", (Event.CORE, Event.GREEDY))
PICK = Rule("Pick", "Occupy a node that newly observes the most.", (Event.GREEDY,))
PINNING = Rule("Pins", "Occupy the nodes that you pinned.", (Event.PINNED,))
INFERENCE = Rule("Infer", "Observe the last unobserved node around a zero-injection bus.", (Event.INFERRED,))
OWN_CHOICE = Rule("Occupy", "Occupy the next node of the order.", (Event.CHOSEN,))
DECIMATION = (
    Rule("Estimate", "Pass messages to find each node's probability.", (Event.BELIEFS,)),
    Rule("Decimate", "Occupy the most probable nodes.", (Event.DECIMATE,)),
)
REDUCTIONS = (
    Rule("Force", "Occupy an observer that some node cannot do without.", (Event.FORCED,)),
    Rule("Rule out", "Leave a node empty if another does as much.", (Event.BARRED,)),
    Rule("Excuse", "Forget a node that is bound to be observed.", (Event.EXCUSED,)),
    Rule("Search", "Look for the best set for what is left.", (Event.SEARCH,)),
)


@dataclass(frozen=True)
class Method:
    title: str
    help: str
    run: Callable[..., Outcome]
    rules: tuple[Rule, ...]
    colour: str
    """In charts, by its name in the palette."""
    marker: str
    supports: tuple[str, ...] = ()
    """Its own options, and the variants and pins that it can do. Whatever else is asked of it is refused."""
    complete: bool = True
    """Whether its set dominates every network."""
    time_limit: float = math.inf
    """The default limit."""
    searches: bool = False
    """Whether it searches until its time limit, and can be stopped early."""
    is_judged: bool = False
    """Whether its set is somebody's own choice. One that is no solution is then a result, and not a fault."""
    origin: tuple[Path, str] | None = None
    """The file that it was offered from, and its function's name there."""
    bounding: Effort = QUICK_BOUNDING
    """The effort spent on the lower bound before the method runs. A search uses a share of its time instead."""
    pace: float = 2.5e-7
    """Roughly, the seconds that it takes for each node and link, beside any search."""

    def __getstate__(self) -> dict[str, Any]:
        """A `Run` holds its method only to describe it, and must pickle even if that was a lambda."""
        return vars(self) | {"run": None}

    @property
    def options(self) -> list[Option]:
        """Those that `run` takes as keywords."""
        return [OPTIONS[name] for name in self.supports if OPTIONS[name].group is Solving and name != "members"]

    def lacks(self, variants: list[str]) -> str | None:
        """Return the first of these variants that it does not support."""
        return next((name for name in variants if name not in self.supports), None)

    def takes_pins(self, variants: list[str]) -> bool:
        """On the plain problem, the paper's methods stay as the paper has them, which knows no pins."""
        return "occupied" in self.supports and (self.searches or self.is_judged or bool(variants))


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]


def without_other_methods(scenario: Scenario, kept: Collection[str] = ()) -> Scenario:
    """Without the options of other methods, which a scenario may hold from earlier. Those that are `kept` stay."""
    own = method_named(scenario.method).supports
    return scenario.without(*(name for name in scenario.method_options if name not in own and name not in kept))


def methods_for(asked: list[str]) -> dict[str, str]:
    """The names of those that support all these options, with their titles. Some count only if they have members."""
    able = {name: each for name, each in METHODS.items() if not each.lacks([*set(asked) - {"members"}])}
    return {name: each.title for name, each in able.items() if "members" in asked or "members" not in each.supports}


def check_method(name: str, asked: list[str], own: Method | None = None) -> None:
    """`asked` are variants, or options that only some methods have."""
    able = ", ".join(name for name in methods_for(asked) if not METHODS[name].lacks(asked))
    refuse_others(f"the method {name}", asked, (own or method_named(name)).supports, able and f"; choose from {able}")


def is_for_a_cover(problem: Problem) -> bool:
    """Whether greedy and the search take it as a set cover. Otherwise they start on the board."""
    return problem.variants not in ([], ["demand"])


def _board_for(task: Task, *, is_peeled: bool) -> tuple[Board, int]:
    """With a lower bound, where the pins may give a better one than the task has."""
    if is_peeled and not task.problem.pins:
        return task.peeled, 0
    board = opening_board(task.graph, task.problem, task.seed, is_peeled=is_peeled)
    return board, core_bound(board) if task.problem.pins else 0


def _glr(task: Task) -> Outcome:
    board, bound = _board_for(task, is_peeled=True)
    return Outcome(on_board.replay_on(board), bound)


def _greedy(task: Task, *, with_leaf_removal: bool = False) -> Outcome:
    if is_for_a_cover(task.problem) and not with_leaf_removal:
        return solving.greedy(task)
    board, bound = _board_for(task, is_peeled=with_leaf_removal)
    occupy_greedily(board, task.random, task.progress, with_leaf_removal=with_leaf_removal)
    return Outcome(on_board.replay_on(board), bound)


def _bpd(task: Task, *, glr_first: bool, **options: Any) -> Outcome:
    peeled, bound = _board_for(task, is_peeled=True)
    fallback = played_by_hybrid(peeled, task.seed, task.progress) if task.deadline.allowed < math.inf else None
    if fallback and task.deadline.left <= 0:
        return Outcome(on_board.replay_on(fallback), bound)
    board, diary = peeled if glr_first else _board_for(task, is_peeled=False)[0], decimation.Diary()
    kept_schedule = decimation.decimate(
        task.graph, board, task.random, task.progress, lambda: task.deadline.left, diary=diary, **options
    )
    if fallback and not kept_schedule and occupied_count(fallback) < occupied_count(board):
        return Outcome(on_board.replay_on(fallback), bound)
    return Outcome(replace(on_board.replay_on(board), beliefs=diary.beliefs, needs=diary.needs), bound)


def _best(task: Task, *, workers: int, is_exact: bool = False) -> Outcome:
    with computing(workers):
        return (solving if is_for_a_cover(task.problem) else on_board).find_best(
            task, workers=workers, is_exact=is_exact
        )


def _given(task: Task, *, stops_when_done: bool = False) -> Outcome:
    """A search runs beside it, only to say how far it can be from the best."""
    if (members := task.problem.members) is None:
        raise InputError("this method plays your own nodes, so it needs “members”")
    replay = played(task, members, stops_when_done=stops_when_done)
    return _judged(task, replay, _best(replace(task, watch=Task.watch, publish=Task.publish), workers=1))


def _by_function(order_for: Callable[..., list[int]], task: Task) -> Outcome:
    order = order_for(network_for(task.graph, task.problem), task.seed, task.deadline, task.progress)
    replay = played(task, np.array(order, np.intp))
    return _judged(task, replay, Outcome(replay) if task.problem.is_for_the_board else solving.greedy(task))


def _judged(task: Task, replay: Replay, other: Outcome) -> Outcome:
    """With the bounds of another outcome. Under a budget, its lower bound is only for what it observes itself."""
    return Outcome(replay, other.bound if task.problem.budget is None else 0, other.upper_bound)


def _own(title: str, help: str, run: Callable[..., Outcome], **more: Any) -> Method:
    usual: dict[str, Any] = {
        "colour": "ink",
        "marker": "circle",
        "supports": _ANY_PROBLEM,
        "time_limit": 30,
        "pace": 4e-6,
    }
    return Method(title, help, run, (OWN_CHOICE,), is_judged=True, **usual | more)


def method_of(function: Callable[..., Any]) -> tuple[str, Method]:
    """A function of the caller's as a method, and its name. It runs in this process, as the caller would expect."""
    name = getattr(function, "__name__", type(function).__name__)
    return name, _own(name, "", partial(_by_function, partial(order_here, function, name)))


def offer_methods(path: Path) -> None:
    """Add a file's functions to the table. One whose name is taken gets the file's before it, as in homework.greedy."""
    for function, help in functions_in(path := path.absolute()).items():
        is_taken = function in (*METHODS, "kept") and getattr(METHODS.get(function), "origin", None) != (path, function)
        name = f"{path.stem}.{function}" if is_taken else function
        run = partial(_by_function, partial(order_apart, path, function, name))
        marker = _OWN_MARKERS[len(METHODS) % len(_OWN_MARKERS)]
        METHODS[name] = _own(name, help or f"From {path.name}.", run, origin=(path, function), marker=marker)


def _example(title: str, function: Callable[..., Any], colour: str) -> Method:
    """Much work in Python would hold up all threads of a server, so that goes to another process."""
    name, path = function.__name__, Path(example_methods.__file__)

    def run(task: Task) -> Outcome:
        is_small = task.graph.node_count + task.graph.link_count <= _MOST_IN_THIS_PROCESS
        is_here = is_small or threading.current_thread() is threading.main_thread()
        return _by_function(
            partial(order_here, function, name) if is_here else partial(order_apart, path, name, name), task
        )

    return _own(title, function.__doc__ or "", run, colour=colour, marker="square", supports=(), time_limit=math.inf)


# fmt: off
METHODS = {
    "glr": Method("Leaf removal (GLR)", "Makes only safe moves, and stops at the core.", _glr,
                  (*LEAF_RULES, STOP), "core", "circle", _ON_THE_BOARD, complete=False, pace=1e-7),
    "greedy": Method("Impact greedy", "Always occupies the node that helps the most.", _greedy,
                     (PICK,), "link", "triangle", _ANY_PROBLEM),
    "hybrid": Method("GLR-Impact hybrid", "Leaf removal, with a greedy pick whenever it is stuck.",
                     partial(_greedy, with_leaf_removal=True), (*LEAF_RULES, GUESS), "green", "square", _ON_THE_BOARD),
    "bpd": Method("Belief propagation (BPD)", "Occupies the most probable nodes.", _bpd,
                  DECIMATION, "occupied", "circle", (*(each.name for each in decimation.OPTIONS), *_ON_THE_BOARD),
                  bounding=BPD_BOUNDING, pace=2.5e-6),
    "best": Method("Best", "Reduces, then searches until its bound or its time limit.", _best,
                   REDUCTIONS, "possible", "diamond", (*_ANY_PROBLEM, "workers"), time_limit=10, searches=True),
    "exact": Method("Exact", "Like best, but spends its time on a proof.", partial(_best, is_exact=True),
                    REDUCTIONS, "certain", "inverted_triangle", (*_ANY_PROBLEM, "workers"), time_limit=60,
                    searches=True),
    "random": _example("Random order", example_methods.random, "unobserved"),
    "hubs": _example("Hubs first", example_methods.hubs, "lost"),
    "check": _own("Your set", "Occupies all the nodes that you gave, and checks them.", _given,
                  supports=(*_ANY_PROBLEM, "members"), time_limit=2),
    "order": _own("Your order", "Occupies the nodes that you gave in turn, until all are observed.",
                  partial(_given, stops_when_done=True), supports=(*_ANY_PROBLEM, "members"), time_limit=2),
}
# fmt: on
