"""The page's names for the options that the solvers' messages mention."""

from solvers.scenario.options import OPTIONS, with_options_as


def with_labels(message: str) -> str:
    """Each option that a message quotes gets the label of its control."""
    return with_options_as(message, lambda name: f"“{OPTIONS[name].label}”")
