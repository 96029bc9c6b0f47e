"""Which two runs a race sets against each other."""

from dataclasses import replace
from typing import NamedTuple

from explorer.session.request import Request
from explorer.session.result import Result
from solvers.runs.methods import METHODS

FINISHER = "hybrid"
"""It makes leaf removal's own moves up to the core, and goes on from there."""


class Pairing(NamedTuple):
    own: Request
    rival: Request
    rivals: list[str]
    """The methods that would not merely repeat the page's own run."""


def pairing_for(result: Result, wish: str) -> Pairing:
    """The rival is `wish`, if that method can do the problem and differs from the page's own.

    Leaf removal may stop at a core, which is no whole set. The hybrid then runs in its place, unless it is the rival.
    """
    request = result.request
    entrants = {
        name: replace(request, method=name, options={})
        for name, method in METHODS.items()
        if not method.lacks(request.variants)
    }
    rivals = [name for name, entrant in entrants.items() if entrant.solving != request.solving]
    rival = next(name for name in (wish, "greedy", FINISHER, "best") if name in rivals)
    stays = result.recording.run.dominating or rival == FINISHER or not result.is_plain
    return Pairing(request if stays else entrants[FINISHER], entrants[rival], rivals)
