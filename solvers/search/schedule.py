"""How a search divides its effort. A share is of the time limit, and a size counts (candidate, element) pairs.

Effort is counted in work, not in seconds, so that a search which ends in a proof ends the same way on every machine.
Only when time runs short do the reductions and BPD follow the clock. A prover's attempt always does.
"""


# Work

WORK_PER_SECOND = 8e7
"""Roughly, on one core."""
WORK_PER_CHUNK = 3_000_000
"""Between two looks at the clock, so that Cancel answers within a twentieth of a second."""
MESSAGE_WORK = 0.6
"""One message of one BP iteration."""
SET_UP_WORK = 10
"""What BPD spends on each pair before its first iteration, to set up its messages."""
REDUCTION_WORK = 2
"""One step of the reductions, on a large random network, where it waits for memory."""
RELAXATION_WORK = 0.5
"""One pair in one round of the relaxation, which runs through memory in order and so is cheap."""


def iterations_within(seconds: float, pairs: int) -> float:
    """Of BP, on a network of this size."""
    return seconds * WORK_PER_SECOND / (MESSAGE_WORK * pairs + 1)


# Before the search

REDUCTION_SHARE = 0.03
"""Reductions get this, and as much more as the share of nodes that they settle. On a random network that is none."""
ITERATIONS_WORTH_A_TRIAL = 2500
"""With time for fewer, a random-like network gets the usual BPD straight away, in place of a trial and a fine one."""
HARDLY_REDUCED = 0.9
"""Where reductions leave this share, that BPD ignores them, and so repeats the method `bpd` move for move."""
AFTER_ONE_BPD_SHARE = 0.1
"""Drifting and the bound gain more from this than a slightly finer BPD would."""

# Local search. An effort is the work of one turn for each pair.

FIRST_EFFORT = 4
"""Enough to drop what is redundant in the starting cover, and quick on the largest networks."""
REPLACING_EFFORT = 20
SWAPPING_EFFORT = 40
"""A swap looks at all coverers of an element, so as many moves take more work."""
DRIFTING_EFFORT = 12
"""BPD leaves few redundant members, and most show within a few passes."""
LARGEST_SWAPPED = 100_000
"""Swapping seeks one member fewer at a time, which is too slow for a larger component."""
REPLACING_WEIGHT, SWAPPING_WEIGHT = 1, 50
"""Each element's first weight. A low one lets replacing roam at once, and a high one keeps swapping near its start."""
WANDERING_FACTOR, UPHILL_RANGE = 4, (0.0, 0.02)
"""Without weights a walk needs more moves, and a chance to take two members for one. Merging keeps only its gains."""

TILINGS = 3
"""A tiling takes one pass, and how well it meets the rim depends on its seed."""
LARGEST_ANNEALED, FEWEST_ANNEALED_COVERERS = 30_000, 8
"""A larger component would cool too slowly, and in a sparser one the weights do better."""
HOT, COLD = 0.7, 0.3
"""In uncovered elements. Above the first the members are a liquid, and below the second they are frozen."""
FIRST_ANNEALING_PASSES, ANNEALING_GROWTH, MOST_ANNEALING_PASSES = 200, 3, 160_000
"""How slow is slow enough is not known, so each cooling is slower than the last."""
PASSES_PER_TEMPERATURE = 50
"""Between two looks at the clock."""

# The opening

TINY_PER_CHUNK = 100
"""Components that branch and bound settles between two looks at the clock."""
OPENING_TURNS, ITERATIONS_WORTH_OPENING_TURNS = 2, 600
"""Local search goes first, so that BPD has a fair rival, but only if the limit is worth this many BP iterations."""
SMALLEST_FOR_BP = 3_000
"""In a smaller component the loops are too short for BP, and local search soon finds a minimum."""
TRIAL_ITERATIONS, TRIAL_SHARE = 120, 0.45
"""The first BPD is coarse, since it may turn out to be the wrong tool."""
LEAST_BPD_LEAD, TRIAL_EFFORT, MOST_LOCAL_GAIN = 0.004, 8, 0.02
"""A network is random-like if BPD saves this share of the members, and a turn of replacing adds little to that."""
FINE_SHARE, FEWEST_FINE_ITERATIONS, MOST_FINE_ITERATIONS = 0.3, 150, 1500
"""A random-like network then gets one long BPD, if it would be finer than the trial. Past the most it gains nothing."""

# BPD. Its settings are drawn from ranges, so that merging two of its covers finds something in each.

X_RANGE = 8.7, 10.7
"""From about where the entropy of a random network reaches zero."""
DAMPING_RANGE = 0.3, 0.6
"""BP has no fixed point at such an x, and damping keeps it from swinging."""
MOST_FIRST_ITERATIONS = 100
"""By then the messages have forgotten their start."""
LONG_BPD, LONG_PAUSE, SHORT_PAUSE = 300, 10, 5
"""Iterations between rounds. A short BPD does better with more rounds than with calmer messages."""

# Taking turns. A strategy's share of the work is its claim, plus a bonus for its part in the recent gains.

REPLACING_CLAIM, SWAPPING_CLAIM = 1.0, 0.25
"""Replacing leads on roads and meshes, and swapping only finds the last few members."""
ANNEALING_CLAIM = 1.5
"""Where it applies to all that is open. It gains nothing until one cooling is slow enough."""
RANDOM_LIKE_REPLACING_CLAIM, PARTIAL_BPD_CLAIM, WHOLE_BPD_CLAIM = 0.02, 0.6, 1.0
"""On a random-like network replacing undoes BPD's order, and is kept only in case the opening misjudged."""
PARTIAL_BPD_ITERATIONS, PARTIAL_BPD_FREED = 30, 0.4
"""Freeing some members leaves a sparse problem, which a short BPD solves well."""
WHOLE_BPD_SHARE, MOST_WHOLE_BPD_ITERATIONS = 0.08, 400
"""Short enough for several to fit, since each gives merging new pieces."""
GAIN_MEMORY, GAIN_BONUS = 0.9, 3
"""Gains count for about ten turns, and a strategy that makes them all gets most of the work."""

# The lower bound

BOUND_SHARE, OPENING_BOUND_ROUNDS, BOUND_ROUNDS = 0.04, 200, 2000
"""The relaxation is near its optimum after the first number of rounds, and gains its last unit by the second."""
FEWEST_BOUND_ROUNDS = 12
"""Fewer do not beat the quick bound of the core."""
PAIRS_PER_BOUND_CHUNK, MOST_ROUNDS_PER_CHUNK = 10_000_000, 50
"""Between two looks at the clock, and at whether the bound has met the set."""

# Proofs in `best`

QUICK_PATIENCE, QUICK_SEARCH_SHARE = 10, 0.15
"""Turns without a gain, and time, before proving. A prover is far quicker when it starts from a minimum."""
LARGEST_QUICK_PROOF = 15_000
"""Larger components are rarely proved in seconds."""
QUICK_PROOFS_SHARE, QUICK_ATTEMPT_SHARE = 0.35, 0.08
"""For all proofs and for one attempt. Most of the time stays with the search, which is what `best` is for."""
SHORTEST_ATTEMPT = 0.6
"""Seconds. Starting the prover's process takes about half of that."""
NEARLY_PROVED, LAST_DIGITS_SHARE = 1e-7, 0.45
"""With a gap of this share only the last digits are in doubt, and a proof may have this share of the time left."""
MOST_FAILED_PROOFS = 2
"""Components are tried from the smallest up, so after more failures the rest would fail too."""

# Proofs in `exact`

PATIENCE, FIRST_SEARCH_SECONDS, FIRST_SEARCH_SHARE = 150, 6, 0.5
"""As for `best`, but a proof of a large component hangs on starting from a minimum."""
TURN_SECONDS, HEAD_START = 0.15, 1.0
"""The likelier engine runs alone at first, since it proves most components before another could start."""
LEAST_ENGINE_SHARE, CREEPING = 0.1, 0.25
"""An engine that is losing still gets some time. A stalled one is credited with this share of the least gap."""
SEARCH_SHARE_IF_STALLED, SEARCH_SHARE_IF_GAINING = 0.1, 2.0
"""The local search's time, against that of the engines."""
FIRST_CONTEST_SECONDS, CONTEST_GROWTH = 6, 4
"""For each of several open components, in the first round and from each to the next."""
