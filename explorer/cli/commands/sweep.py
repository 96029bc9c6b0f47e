"""Solve for lists of values, methods and samples, into a tidy CSV file. Run it again to resume."""

import argparse
import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from explorer.charts.sweeps import LOGS, Plot, against_the_copies, heading_of, sweep_chart, wanted_minima
from explorer.cli import flags, terminal
from explorer.cli.sweeping import completed
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.graph import Graph
from solvers.networks.models import ModelSpec, settings_in
from solvers.runs.methods import METHODS, check_method, methods_for
from solvers.scenario.options import ABOUT_NODES, OPTIONS, PINS, Asking, Listing, Solving, names_in
from solvers.scenario.packing import is_scenario_file, opened
from solvers.scenario.problems import by_names
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Source, source_in, with_content
from solvers.support.files import check_writable, writing_whole
from solvers.support.wording import counted
from solvers.sweeps.findings import MEASURES, Findings, usual_measure, why_not_measured
from solvers.sweeps.plan import SAMPLES, Lists, Sweep, can_be_listed, knob_named, sources_in, values_in
from solvers.sweeps.rows import Runner
from solvers.sweeps.workers import Workers
from solvers.theory.replica import ROUGH, minimum_density

_USUAL_METHODS = ("greedy", "hybrid", "bpd")
_PLOT_KINDS = ("png", "svg", "pdf")
_MOST_FAILURES_TOLD = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Any number or choice, also of a model, may be a list a/b/c or a range start:end:step."
    flags.add_source(parser, Asking, Listing, is_swept=True)
    parser.set_defaults(takes_problem=True)
    # Here `--workers` counts the processes of the sweep.
    own = (name for name in names_in(Solving) if name not in ("method", "workers"))
    flags.add_options(group := parser.add_argument_group("The methods and their options"), own, is_swept=True)
    text = f"of {', '.join(METHODS)}; default: those of {', '.join(_USUAL_METHODS)} that can do what is asked"
    group.add_argument("--methods", "--method", dest="method", default=argparse.SUPPRESS, help=text)
    flags.add_methods_from(group)
    group.add_argument("--limit-searches-only", action="store_true", help="give bpd no time limit")
    parser.add_argument("--samples", default=1, help="runs for each point; default: %(default)s")
    parser.add_argument(
        "--model", metavar="NAME=VALUES", action="append", default=[], help="for a scenario file's model"
    )
    parser.add_argument("--output", metavar="FILE", default="sweep.csv", help="default: %(default)s")
    flags.add_workers(parser)
    group = parser.add_argument_group("The chart")
    group.add_argument("--plot", metavar="FILE", help="draw it, as .png, .svg or .pdf")
    group.add_argument("--vary", metavar="NAME", help="what goes across; default: the number with the most values")
    group.add_argument("--measure", choices=list(MEASURES), help="what goes up; default: what the problem asks for")
    group.add_argument("--log", choices=LOGS, default="", help="the axes that are logarithmic")


def run(arguments: argparse.Namespace) -> None:
    sources = [each for text in arguments.source for each in _sources(text)]
    planned = [_sweep_of(arguments, *each) for each in sources]
    findings, known = Findings.planned(*(sweep for sweep, _ in planned)), planned[-1][1]
    plot, workers, path = _plot_for(arguments, findings), flags.chosen_workers(arguments), Path(arguments.output)
    if arguments.method_files and workers.scheduler:
        raise InputError("methods from a file run only on this machine, and so not with --scheduler")
    findings = completed(findings, path, workers, known, is_timed=plot.measure == "seconds")
    _tell_failures(findings)
    lines = [f"{counted(len(findings.rows), 'row')} in {arguments.output}"]
    fields = {"output": arguments.output, "rows": len(findings.rows)}
    fields["failed"] = [
        {"point": str(point), "reason": terminal.with_flags(str(why))} for point, why in findings.failures
    ]
    if plot.vary is None and len(findings.sweeps) == 1 and findings.sweeps[0].scenario["shuffle"]:
        findings = _with_the_network_itself(findings, known)
        lines += against_the_copies(findings, plot.measure)
    if arguments.plot:
        _draw(findings, plot, Path(arguments.plot), workers)
    terminal.report(arguments, fields, lines)


def _sources(text: str) -> list[tuple[Source, Lists]]:
    """A file is read here, since other machines do not have it, and since its content names its rows."""
    if listed := sources_in(text):
        return list(listed)
    return [(with_content(source) if isinstance(source := source_in(text), DataFile) else source, ())]


def _sweep_of(
    arguments: argparse.Namespace, source: Source, shape: Lists
) -> tuple[Sweep, tuple[Scenario, Graph] | None]:
    """With its first network, if that had to be read to tell what is asked."""
    given = {name: value for name, value in flags.given_options(arguments).items() if name not in ABOUT_NODES}
    given |= {"method": given["method"].replace(",", "/")} if "method" in given else {}
    values = {name: values_in(text, OPTIONS[name]) for name, text in given.items() if text and can_be_listed(name)}
    scenario, known = opened(source, given | {name: each[0] for name, each in values.items()}), None
    scenario = scenario.changed(**{name: with_content(scenario[name]) for name in ("nodes", "sites") if scenario[name]})
    for name, text in settings_in(f":{','.join(arguments.model)}")[1].items():
        shape += ((name, values_in(text, knob_named(scenario, name))),)
    has_lists = any(name in arguments for name in ABOUT_NODES)
    if has_lists or not isinstance(scenario.source, ModelSpec):
        known = scenario, flags.load(arguments, scenario)
        if has_lists:
            scenario, problem = flags.with_problem(arguments, *known)
            scenario = by_names(scenario, known[1], problem)
    lists = {name: each for name, each in values.items() if len(each) > 1}
    is_saved = isinstance(source, DataFile) and is_scenario_file(source)
    methods = values.get("method") or ((scenario.method,) if is_saved else _usual_methods(scenario, lists))
    _check_methods(scenario, methods, given, lists)
    lists = {name: each for name, each in (lists | {"method": methods}).items() if len(each) > 1}
    scenario, samples = scenario.changed(method=methods[0]), SAMPLES.check(arguments.samples)
    return Sweep(scenario, (*shape, *lists.items()), samples, limits_searches_only=arguments.limit_searches_only), known


def _usual_methods(scenario: Scenario, lists: dict[str, Any]) -> tuple[str, ...]:
    """Those that can do the problem at all its values, and that obey the options which have a list."""
    turned = [
        name for name in lists if OPTIONS[name].section or any(name in each.supports for each in METHODS.values())
    ]
    variants = [*scenario.variants, *(name for name in turned if OPTIONS[name].section)]
    able = [name for name in methods_for([*variants, *turned]) if name in _USUAL_METHODS and "time_limit" not in lists]
    has_pins = bool(scenario.only(*PINS).options)
    return tuple(name for name in able if not has_pins or METHODS[name].takes_pins(variants)) or ("best",)


def _check_methods(scenario: Scenario, methods: tuple[str, ...], given: dict[str, Any], lists: dict[str, Any]) -> None:
    """What holds for all points is refused before any work."""
    for name in given.keys() & {option.name for each in METHODS.values() for option in each.options}:
        if not any(name in METHODS[method].supports for method in methods):
            raise InputError(f"none of the chosen methods has the setting “{name}”")
    for method in methods:
        check_method(method, [name for name in scenario.variants if name not in lists])


def _plot_for(arguments: argparse.Namespace, findings: Findings) -> Plot:
    first = findings.sweeps[0]
    plot = Plot(arguments.vary or first.axis, arguments.measure or usual_measure(first), arguments.log)
    if not arguments.plot:
        return plot
    path = Path(arguments.plot)
    if path.suffix[1:].lower() not in _PLOT_KINDS:
        raise InputError(f"cannot tell what to draw in {arguments.plot!r}; end it in .png, .svg or .pdf")
    if os.path.realpath(path) == os.path.realpath(arguments.output):
        raise InputError("--plot and --output name the same file")
    check_writable(path)
    for sweep in findings.sweeps:
        if plot.vary and plot.vary not in sweep.numeric_knobs:
            raise InputError(f"the chart needs several numbers for {plot.vary} in every source")
        if reason := why_not_measured(plot.measure, sweep.scenario, dict(sweep.lists)):
            raise InputError(reason)
    return plot


def _tell_failures(findings: Findings) -> None:
    """If no point is left, its reason is the command's."""
    if findings.failures and not findings.rows:
        raise findings.failures[0][1]
    firsts = list({str(error): (point, error) for point, error in reversed(findings.failures)}.values())[::-1]
    for point, error in firsts[:_MOST_FAILURES_TOLD]:
        terminal.warn(f"Left out{f' at {point}' * bool(point.values)}: {error}")
        terminal.ask(str(error), error.answers, as_json=False)
    if (more := len(findings.failures) - len(firsts[:_MOST_FAILURES_TOLD])) > 0:
        terminal.warn(f"{counted(more, 'further point')} left out too; --json lists them all.")


def _with_the_network_itself(findings: Findings, known: tuple[Scenario, Graph] | None) -> Findings:
    """Its runs are no rows of the sweep."""
    (copies,), runner = findings.sweeps, Runner(known)
    own = replace(copies, scenario=copies.scenario.without("shuffle"), samples=1, keeps_network=True)
    with terminal.progress_line() as progress:
        outcomes = [(task.key, runner(task, progress)) for point in own.points for task in point.tasks]
    return replace(findings.with_outcomes(outcomes), sweeps=(own, copies))


def _draw(findings: Findings, plot: Plot, path: Path, workers: Workers) -> None:
    from explorer.exports.charts import write_charts

    ensembles = wanted_minima(findings, plot.measure) if plot.vary else []
    minima = dict(workers.map(partial(minimum_density, goal=ROUGH), ensembles, is_brief=True))
    chart = sweep_chart(replace(findings, minima=minima), plot)
    with writing_whole(path) as file:
        write_charts([chart], path.suffix[1:].lower(), file, heading_of(findings))
