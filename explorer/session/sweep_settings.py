"""What a tab is asked to sweep, as its controls and a link have it."""

from dataclasses import dataclass
from typing import Any

from explorer.charts.sweeps import LOGS
from explorer.session.fields import Fields
from solvers.support.parameters import SEED, Parameter
from solvers.sweeps.findings import MEASURES
from solvers.sweeps.plan import SAMPLES

SHUFFLE, NULL_MODEL = "shuffle", "Is my network special?"
_MEASURE, _LOG = Parameter("measure", "", "", "", choices=tuple(MEASURES)), Parameter("log", "", "", "", choices=LOGS)


@dataclass(frozen=True)
class SweepSettings:
    """What is None is left to the tab, which chooses what suits the network."""

    vary: str | None = None
    """A knob, or "shuffle" to set the network against its shuffled copies."""
    over: str | None = None
    measure: str | None = None
    each: str | None = None
    each_of: str | None = None
    """`over` and this are lists or ranges as they were typed, since only the network can tell whether they fit."""
    samples: int | None = None
    log: str | None = None
    sample_seed: int | None = None
    """From which the samples' seeds follow, if not from the method's."""

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @classmethod
    def taken_from(cls, fields: Fields) -> "SweepSettings":
        checks: dict[str, Any] = {"measure": _MEASURE, "log": _LOG, "samples": SAMPLES, "sample_seed": SEED}
        return cls(**{name: fields.take(name, checks[name].check if name in checks else str) for name in vars(cls())})
