"""Exact counts of dominating sets, and exact probabilities in the spin glass."""

from solvers.analysis.counting.counts import Counts, count_sets, exact_probability
from solvers.analysis.counting.planning import TooTangled

__all__ = ["Counts", "TooTangled", "count_sets", "exact_probability"]
