"""How two scenarios differ, and what a change did to the result."""

from typing import Any, NamedTuple

from solvers.runs.methods import METHODS
from solvers.runs.run import Recording, achieved
from solvers.scenario.options import OPTIONS, Solving
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Adjustable
from solvers.support.wording import amount, counted, shortened

_MOST_NAMED = 2


def setting_in_words(scenario: Scenario, name: str, value: Any) -> str:
    """Such as "x = 3", "N = 1,000", "no budget" or "2 targets"."""
    if name == "method":
        return METHODS[value].title
    own = {each.name: each for each in scenario.source.parameters} if isinstance(scenario.source, Adjustable) else {}
    word = own[name].label.rpartition(", ")[2] if name in own else name.replace("_", " ")
    if name in OPTIONS and not isinstance(value, str):
        word = OPTIONS[name].private_as or word
    if value is None or value is False or value == ():
        return f"no {word}"
    if isinstance(value, tuple) and OPTIONS[name].entry_field:
        return counted(len(value), "bus" if word == "buses" else word.removesuffix("s"), word)
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return word
    return f"{word} = {shortened(value, 24) if isinstance(value, str) else amount(value)}"


def what_sets_apart(scenario: Scenario, other: Scenario) -> str:
    """The first few things that a scenario has and another lacks. Empty if no words tell them apart."""
    mine, theirs, words = scenario.source, other.source, []
    if isinstance(mine, Adjustable) and isinstance(theirs, Adjustable) and mine.kind == theirs.kind:
        own = {name: value for name, value in mine.values.items() if value != theirs.values.get(name)}
        words += [f"sample {own.pop('seed')}"] if "seed" in own else []
        words += [setting_in_words(scenario, name, value) for name, value in own.items()]
    elif mine and theirs and mine.title != theirs.title:
        return shortened(mine.title)
    # Another method brings its own options and time limit along.
    names = [name for name in OPTIONS if scenario[name] != other[name]]
    if "method" in names:
        names = ["method", *(name for name in names if OPTIONS[name].group is not Solving)]
    words += [setting_in_words(scenario, name, scenario[name]) for name in names]
    return ", ".join(words[:_MOST_NAMED]) + " and more" * (len(words) > _MOST_NAMED)


class Standing(NamedTuple):
    """The one number by which a result is judged. It holds no network, so it is cheap to keep."""

    scenario: Scenario
    value: float
    kind: str
    """One of "size", "cost", "core" and "failed set", or under a budget the name of what is observed."""

    @classmethod
    def of(cls, scenario: Scenario, recording: Recording) -> "Standing":
        run, problem = recording.run, recording.problem
        if problem.weights is not None:
            return cls(scenario, achieved(run), problem.weight_title or "in weight")
        if problem.budget is not None:
            return cls(scenario, run.observed, "observed")
        if recording.method.is_judged and not run.valid:
            return cls(scenario, run.size, "failed set")
        if recording.stops_at_core:
            return cls(scenario, run.core, "core")
        return cls(scenario, run.cost, "size" if problem.costs is None else "cost")

    def __str__(self) -> str:
        if self.scenario["budget"] is not None:
            return f"{amount(self.value)} {self.kind}"
        return counted(int(self.value), "member") if self.kind == "size" else f"a {self.kind} of {amount(self.value)}"


def what_it_did(before: Standing, now: Standing) -> str:
    """Such as "x = 3: was 122, now 128", or under a budget "+82 people" before that."""
    cause, numbers = (
        what_sets_apart(now.scenario, before.scenario),
        f"was {amount(before.value)}, now {amount(now.value)}",
    )
    if before.kind != now.kind:
        effect = f"was {before}, now {now}"
    elif before.value == now.value:
        effect = f"no change, still {now}"
    elif now.scenario["budget"] is not None:
        effect = (
            f"{'+' if now.value > before.value else '−'}{amount(abs(now.value - before.value))} {now.kind}; {numbers}"
        )
    else:
        effect = numbers if now.kind == "size" else f"the {now.kind} {numbers}"
    return f"{cause or 'This change'}: {effect}."
