"""The page's names for the options that the solvers' messages mention. The terminal turns the same into flags."""

import re

from solvers.measures import TWO_MODE

OPTION_LABELS = {
    "at_least": "Scores: keep the high ones",
    "at_most": "Distances: keep the short ones",
    "columns": "Columns",
    "encoding": "Encoding",
    "member": "Sheet or packed file, or graph's number",
    "missing": "NA or - is missing",
    "nodes": "Add a table of nodes",
    "sites": "Add sites to points",
    "two_mode": TWO_MODE.label,
    "zero_injection": "Zero injection",
}


def with_labels(message: str) -> str:
    """A message quotes an option as Python names it, as in “at_least”. Here it gets the label of its control."""
    return re.sub(r"“(\w+)”", lambda option: f"“{OPTION_LABELS.get(option[1], option[1])}”", message)
