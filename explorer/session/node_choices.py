"""The parts of a request that name single nodes, and so belong to one network: pins, costs, targets and so on."""

from dataclasses import dataclass, replace

from explorer.session.question import Amounts, Buses
from explorer.session.request import Request
from explorer.story.problem_sentence import joined


@dataclass(frozen=True)
class NodeChoices:
    occupied: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()
    costs: Amounts = None
    targets: tuple[str, ...] | None = None
    weights: Amounts = None
    zero_injection: Buses = None

    @classmethod
    def of(cls, request: Request) -> "NodeChoices":
        question = request.question
        return cls(
            request.occupied,
            request.forbidden,
            question.costs,
            question.targets,
            question.weights,
            question.zero_injection,
        )

    def put_into(self, request: Request) -> Request:
        question = replace(
            request.question,
            costs=self.costs,
            targets=self.targets,
            weights=self.weights,
            zero_injection=self.zero_injection,
        )
        return replace(request, occupied=self.occupied, forbidden=self.forbidden, question=question)

    def __bool__(self) -> bool:
        return self != NodeChoices()

    def __str__(self) -> str:
        """Such as "pins and costs"."""
        kinds = {
            "pins": self.occupied or self.forbidden,
            "costs": self.costs is not None,
            "targets": self.targets,
            "weights": self.weights is not None,
            "zero-injection buses": self.zero_injection is not None,
        }
        return joined([kind for kind, is_given in kinds.items() if is_given])
