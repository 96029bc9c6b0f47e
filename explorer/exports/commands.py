"""Options as the terminal's flags, and a sweep as the command that continues it."""

import shlex
from collections.abc import Mapping
from typing import Any

from solvers.errors import entries_of
from solvers.runs.methods import METHODS
from solvers.scenario.options import OPTIONS
from solvers.scenario.packing import ENDING
from solvers.scenario.sources import Adjustable, Public
from solvers.sweeps.plan import Sweep, as_text

ROWS_FILE, SCENARIO_FILE = "sweep.csv", f"sweep{ENDING}"


def flag_of(option: str) -> str:
    return f"--{OPTIONS[option].alias or option.replace('_', '-')}"


def flags_for(keywords: Mapping[str, Any]) -> list[str]:
    """Each value is joined to its flag, so that -1 is not taken for another flag."""
    flags = []
    for name, value in keywords.items():
        if isinstance(value, bool):
            flags.append(flag_of(name) if value else flag_of(name).replace("--", "--no-"))
        else:
            entries = [",".join(map(str, value))] if name == "columns" else entries_of(value)
            flags += [
                f"{flag_of(name)}={repr(each).removesuffix('.0') if isinstance(each, float) else each}"
                for each in entries
            ]
    return flags


def needs_scenario_file(sweep: Sweep) -> bool:
    """Whether it has data or lists of the user's, which no command can spell."""
    lists = (value for name, value in sweep.scenario.options.items() if OPTIONS[name].private_as)
    return not isinstance(sweep.scenario.source, Public) or not all(isinstance(each, str) for each in lists)


def sweep_command(sweep: Sweep, *more: str) -> str:
    scenario, source = sweep.scenario, sweep.scenario.source
    lists = {name: as_text(values) for name, values in sweep.lists}
    shape = {name: lists.pop(name) for name in list(lists) if name not in OPTIONS}
    if needs_scenario_file(sweep):
        words = [SCENARIO_FILE, *(f"--model={name}={values}" for name, values in shape.items()), *flags_for(lists)]
    else:
        values = (
            {name: as_text([each]) for name, each in source.values.items()} if isinstance(source, Adjustable) else {}
        )
        settings = ",".join(f"{name}={each}" for name, each in (values | shape).items())
        words = [f"{source.kind}:{settings}" if isinstance(source, Adjustable) else str(source)]
        words += flags_for({"method": scenario.method, **scenario.options, **lists})
    origins = (METHODS[name].origin for name in dict(sweep.lists).get("method", [scenario.method]))
    words += dict.fromkeys(f"--methods-from={origin[0].name}" for origin in origins if origin)
    words += ["--limit-searches-only"] * (sweep.limits_searches_only and "time_limit" in {*scenario.options, *lists})
    return shlex.join(["domset", "sweep", *words, f"--samples={sweep.samples}", f"--output={ROWS_FILE}", *more])
