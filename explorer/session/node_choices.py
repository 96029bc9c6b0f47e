"""The parts of a request that are about single nodes, and so belong to one network: pins, costs and targets."""

from dataclasses import dataclass, replace

from explorer.session.request import Request
from explorer.story.problem_sentence import joined


@dataclass(frozen=True)
class NodeChoices:
    occupied: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()
    costs: str | tuple[float, ...] | None = None
    targets: tuple[str, ...] | None = None

    @classmethod
    def of(cls, request: Request) -> "NodeChoices":
        return cls(request.occupied, request.forbidden, request.question.costs, request.question.targets)

    def put_into(self, request: Request) -> Request:
        question = replace(request.question, costs=self.costs, targets=self.targets)
        return replace(request, occupied=self.occupied, forbidden=self.forbidden, question=question)

    def __bool__(self) -> bool:
        return self != NodeChoices()

    def __str__(self) -> str:
        """Such as "pins and costs"."""
        kinds = {"pins": self.occupied or self.forbidden, "costs": self.costs is not None, "targets": self.targets}
        return joined([kind for kind, is_given in kinds.items() if is_given])
