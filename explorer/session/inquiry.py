"""A question about the network that a request asks for, and the request that an answer makes of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from explorer.session.request import GivenNetwork, Request, UploadedNetwork, with_reach
from solvers.errors import Doubt, InputError
from solvers.formats.common.options import READ_OPTIONS
from solvers.measures import Reach
from solvers.scenario.sources import as_graph

_OF_THE_PROBLEM = ("directed", "distance")


@dataclass(frozen=True)
class Inquiry:
    request: Request
    doubt: Doubt
    go_on: Callable[[Request], None] | None = None
    """What to do with the answered request, if it is not simply to be solved."""

    @classmethod
    def of(cls, request: Request, error: InputError | None) -> "Inquiry | None":
        """None unless the error is a question, with answers that a request can hold."""
        held = {*Reach.OPTIONS, *_OF_THE_PROBLEM}
        held |= set(READ_OPTIONS) if isinstance(request.network, UploadedNetwork | GivenNetwork) else set()
        answers = [each for each in error.answers if each["keywords"].keys() <= held] if error else []
        return cls(request, Doubt(str(error), *answers)) if answers else None

    def answered(self, keywords: dict[str, Any]) -> Request:
        reading, reach, problem = (
            {name: keywords[name] for name in names if name in keywords}
            for names in (READ_OPTIONS, Reach.OPTIONS, _OF_THE_PROBLEM)
        )
        network = with_reach(self.request.network, self.request.reach.changed(**reach))
        if reading and isinstance(network, UploadedNetwork):
            network = replace(network, options=network.options.changed(**reading))
        elif reading and isinstance(network, GivenNetwork):
            network = replace(network, graph=as_graph(network.graph, **reading))
        return replace(self.request, network=network, question=replace(self.request.question, **problem))
