"""The table of options. Flags, keywords, link fields, controls and the names in messages all come from it.

Each row is a keyword of a `TypedDict`, so that editors offer it with the types that a caller may give. The class in
which a row stands is its group.
"""

import codecs
import inspect
import os
import re
import textwrap
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import IO, Annotated, Any, TypedDict, TypeVar

from solvers.algorithms import decimation
from solvers.errors import Doubt, InputError, answer, entries_of
from solvers.formats.common.numbers import DECIMAL_MARKS
from solvers.formats.common.options import DataFile
from solvers.formats.kinds import FORMATS
from solvers.measures import CHECKS, METRES, metres_in
from solvers.problem.definition import ALL, RULES
from solvers.support.parameters import SEED, Parameter, evenly
from solvers.support.wording import shortened

Origin = str | os.PathLike[str] | IO[bytes] | IO[str] | DataFile
Nodes = str | os.PathLike[str] | DataFile | Iterable[Hashable]
"""Names, a mask over the network's nodes, or a file or pandas table that lists names."""
Amounts = str | os.PathLike[str] | DataFile | Mapping[Any, float] | Iterable[Any]
"""An attribute's title, a file or table of names and numbers, a mapping, or a number for each node in turn."""
Function = TypeVar("Function", bound=Callable[..., Any])

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "bar": "|"}
OBSERVED, REACHED, PAID = SECTIONS = "What must be observed?", "What can a member reach?", "What does it cost?"


@dataclass(frozen=True)
class Option(Parameter):
    """One thing that can be asked. At its default it asks for nothing."""

    group: type = object
    convert: Callable[["Option", Any], Any] | None = None
    """Checks and converts a value, where its type and range do not say enough."""
    placeholder: str | None = None
    """Stands for the value in the terminal's help."""
    alias: str = ""
    """Its flag, if that is not its name."""
    is_repeated: bool = False
    """Whether it holds several entries. An answer adds to those, where it replaces any other option."""
    private_as: str = ""
    """What to call it, if it holds a user's data. A link without that data says that it lacks this."""
    entry_field: str = ""
    """The field that a link repeats for each node that it names."""
    section: str = ""
    """One of `SECTIONS` makes it a variant of the problem, and says where its control stands."""
    goes_with: tuple[str, ...] | None = None
    """The only variants with which this one can be combined. None allows all that allow it."""
    needs: str = ""
    """The option without which it means nothing."""

    @property
    def subject(self) -> str:
        """Each front end turns a quoted name into its own: a flag, or the label of a control."""
        return f"“{self.name}”"

    def check(self, value: Any) -> Any:
        """Convert a value or its text, or raise `InputError`. None and the empty text stand for the default."""
        if value is None or (isinstance(value, str) and not value):
            return self.default
        if self.is_repeated:
            entries = entries_of(value)
            if self.kind is not str or self.convert:
                entries = tuple(part for each in entries for part in (each.split(",") if type(each) is str else [each]))
            return tuple(dict.fromkeys(self._check_one(entry) for entry in entries if entry != ""))
        return self._check_one(value)

    def _check_one(self, value: Any) -> Any:
        return self.convert(self, value) if self.convert else super().check(value)

    def is_default(self, value: Any) -> bool:
        return value is None or (isinstance(value, str | int | float | tuple) and value == self.default)


def _row(label: str, help: str, default: Any = None, kind: type | None = None, **more: Any) -> Option:
    return Option("", label, help, default, kind=kind or (str if default in (None, ()) else None), **more)


def _columns(option: Option, given: Any) -> tuple[str, ...]:
    names = [str(name).strip() for name in (given.split(",") if isinstance(given, str) else entries_of(given))]
    if len(set(names)) < max(len(names), 2) or not all(names):
        raise InputError(f"{option.subject} must be two different names or numbers, such as 1,3, not {given!r}")
    return tuple(names)


def _separator(option: Option, given: Any) -> str:
    separator = (SEPARATORS | {"\\t": "\t"}).get(str(given), str(given))
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"{option.subject} must be one character or one of {', '.join(SEPARATORS)}")
    return separator


def _encoding(option: Option, given: Any) -> str:
    try:
        if "a".encode(str(given)) and "escape" not in codecs.lookup(str(given)).name:
            return str(given)
    except (LookupError, ValueError):
        pass
    raise InputError(f"there is no text encoding {given!r}; try utf-8, cp1252 or shift_jis")


def _file(option: Option, given: Any) -> Any:
    return DataFile(os.fspath(given)) if isinstance(given, str | os.PathLike) else given


def _decimal(option: Option, given: Any) -> str:
    return Parameter.check(option, {mark: name for name, mark in DECIMAL_MARKS.items()}.get(str(given), given))


def _check_name(option: Option, given: Any) -> str:
    """It may have the name of a second table before it, as in targets:rows."""
    if str(given).strip().rpartition(":")[2] not in CHECKS:
        raise InputError(f"{option.subject} takes {', '.join(CHECKS)}, not {shortened(str(given))!r}")
    return str(given).strip()


def _amount(option: Option, given: Any) -> float:
    """Whole numbers lose their point, so that 5 and 5.0 are written alike."""
    number = Parameter.check(option, given)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _radius(option: Option, given: Any) -> float | str:
    """One that comes with a unit stays a text, in metres."""
    written = re.fullmatch(r"\s*([-+\d.eE]*[\d.])\s*([^\W\d]+)\s*", given) if isinstance(given, str) else None
    if written is None:
        return _amount(option, given)
    if (unit := metres_in(written[2].lower())) is None:
        raise InputError(
            f"{option.subject} has the unit {shortened(written[2])!r}, but the units are {', '.join(METRES)}"
        )
    return f"{_amount(option, round(_amount(option, written[1]) * unit, 9))}m"


def _about_nodes(option: Option, given: Any) -> Any:
    """Only the network can tell what is meant, so it is checked when the problem is made."""
    return tuple(given) if isinstance(given, list) else given


_BPD = {parameter.name: parameter for parameter in decimation.OPTIONS}


# fmt: off
class Reading(TypedDict, total=False):
    """How a file is read. Without these, its content decides."""

    format: Annotated[str | None, _row("Format", f"One of {', '.join(FORMATS)}.")]
    header: Annotated[bool | None, _row("Header row", "Whether the first row holds titles.", kind=bool)]
    columns: Annotated[str | Sequence[str | int] | None, _row(
        "Columns", "The columns with the links' ends, by title or from 1.", convert=_columns, placeholder="A,B")]
    separator: Annotated[str | None, _row("Separator", f"A character, or {', '.join(SEPARATORS)}.", convert=_separator)]
    comments: Annotated[bool | None, _row("# starts a comment", "Whether # starts a comment line.", kind=bool)]
    missing: Annotated[bool | None, _row(
        "NA or - is missing", "Whether NA, - and the like mark a missing end.", kind=bool)]
    encoding: Annotated[str | None, _row("Encoding", "Such as cp1252 or shift_jis.", convert=_encoding)]
    member: Annotated[str | int | None, _row(
        "Sheet or packed file, or graph's number", "The file in an archive, a workbook's sheet, or a graph's number.",
        placeholder="NAME")]
    fill_down: Annotated[bool | None, _row("Fill down", "Whether an empty first end repeats the one above.", kind=bool)]
    merge_names: Annotated[bool | None, _row("Merge names", "Take Ash and ash for one node.", kind=bool)]
    node_member: Annotated[str | None, _row(
        "Table of nodes", "The file or sheet beside the links with their nodes, or none.", placeholder="NAME")]
    where: Annotated[str | Sequence[str] | None, _row(
        "Filter", "Only the rows with V in column C count, or with C!=V all others. After a second table's name, as in "
        "targets:C=V, it is for that table.", (), is_repeated=True, placeholder="C=V", private_as="filters")]
    name_column: Annotated[str | int | Sequence[str] | None, _row(
        "Column of names", "The column with the names, by title or from 1.", (), is_repeated=True, placeholder="C")]
    nodes: Annotated[Origin | None, _row(
        "Add a table of nodes", "A table of nodes, with isolated ones, labels, coordinates or attributes.",
        convert=_file, placeholder="FILE", private_as="nodes")]
    sites: Annotated[Any, _row(
        "Add sites to points", "With a table of points: further points, which are the only sites.",
        convert=_file, placeholder="FILE", private_as="sites",
        goes_with=("fold", "costs", "targets", "budget", "weights"))]


class Linking(Reading, total=False):
    """How near is near enough. Without these, the links' values are ignored."""

    values: Annotated[str | int | None, _row(
        "Values from", "The column, by title or from 1, or the attribute with the links' values.", placeholder="X")]
    at_least: Annotated[float | None, _row(
        "Scores: keep the high ones", "Keep the links whose value is at least this.", kind=float, convert=_amount,
        placeholder="T")]
    at_most: Annotated[float | None, _row(
        "Distances: keep the short ones", "Keep the links whose value is at most this.", kind=float, convert=_amount,
        placeholder="T")]
    radius: Annotated[float | str | None, _row(
        "Radius", "A member observes all within this: along the links by their lengths, or between points in a "
        "straight line. With longitude and latitude it is in metres, or has a unit, as in 2km.", kind=float, low=0,
        convert=_radius, placeholder="R",
        goes_with=("directed", "total", "fold", "costs", "targets", "budget", "weights"))]
    two_mode: Annotated[bool, _row(
        "Sites and clients", "The first column holds the sites, which alone can be occupied, and the second their "
        "clients.", False)]
    decimal: Annotated[str | None, _row(
        "Decimal mark", "The decimal mark, where a column of numbers leaves a doubt.", choices=tuple(DECIMAL_MARKS),
        convert=_decimal)]
    no_link: Annotated[float | Sequence[float] | None, _row(
        "No link", "A value that stands for no link, such as -1.", (), float, is_repeated=True, convert=_amount,
        placeholder="V")]
    ways: Annotated[str | None, _row(
        "Ways", "What counts where the values differ by direction.", choices=("either", "both", "reversed"))]
    axes: Annotated[str | None, _row(
        "Axes", "What the two coordinates of points are.", choices=("x-y", "lon-lat", "lat-lon"))]
    accept: Annotated[str | Sequence[str] | None, _row(
        "Accept", f"Read the data as it stands, despite one of the checks {', '.join(CHECKS)}.", (), is_repeated=True,
        convert=_check_name, placeholder="CHECK")]


class Shuffling(Linking, total=False):
    """Chance. Without these, the network is taken as it is, and the seed is 1."""

    shuffle: Annotated[bool, _row(
        "Shuffle", "Rewire the network at random, by the seed, keeping every degree.", False)]
    seed: Annotated[int, SEED]


class Listing(Shuffling, total=False):
    """How costs, targets and pins are read. Without these, titles and content decide."""

    skip_unknown: Annotated[bool, _row("Skip unknown names", "Pass over names that the network lacks.", False)]
    cost_column: Annotated[str | int | None, _row("Column of costs", "The column with the costs.", placeholder="C")]
    weight_column: Annotated[str | int | None, _row(
        "Column of weights", "The column with the weights.", placeholder="C")]
    size_first: Annotated[bool | None, _row(
        "Size first", "Whether a file of members begins with their number, as a PACE solution does.", kind=bool)]
    by_number: Annotated[bool | None, _row(
        "By number", "Whether an array goes by the numbers that name the nodes, or by their order.", kind=bool)]


class Asking(Listing, total=False):
    """The problem. Without these, it asks for the fewest nodes that observe all."""

    occupied: Annotated[Nodes, _row(
        "Occupy", "Nodes that must be in the set.", (), convert=_about_nodes, alias="occupy", placeholder="NAMES",
        private_as="occupied pins", entry_field="occupy")]
    forbidden: Annotated[Nodes, _row(
        "Forbid", "Nodes that must not be in the set.", (), convert=_about_nodes, alias="forbid", placeholder="NAMES",
        private_as="forbidden pins", entry_field="forbid")]
    targets: Annotated[Nodes | None, _row(
        "Targets", "Only these nodes need observing.", convert=_about_nodes, placeholder="NAMES", private_as="targets",
        entry_field="target", section=OBSERVED)]
    fold: Annotated[int, _row(
        "Fold", "Observers for each node. With 2, any one sensor may fail.", 1, low=1, high=10_000,
        stops=evenly(1, 4, 1), placeholder="K", section=OBSERVED)]
    demand: Annotated[int | str, _row(
        "Demand", "Occupied neighbours that an empty node needs, or all that it has. With all, the set is a vertex "
        "cover.", 1, low=1, high=10_000, stops=evenly(1, 6, 1), top=ALL, placeholder="L", section=OBSERVED,
        goes_with=())]
    total: Annotated[bool, _row("Total", "Sensors need watching too: none observes itself.", False, section=OBSERVED)]
    directed: Annotated[bool, _row(
        "Directed", "Observe only along arrows, as a gene regulates others.", False, section=REACHED)]
    distance: Annotated[int, _row(
        "Distance", "How many links away a sensor can see.", 1, low=1, high=10**9, stops=evenly(1, 6, 1),
        placeholder="K", section=REACHED)]
    connected: Annotated[bool, _row(
        "Connected", "Sensors form a backbone that can relay messages.", False, section=REACHED, goes_with=("costs",))]
    zero_injection: Annotated[Nodes | None, _row(
        "Zero injection", "Buses with no load and no generator, around which one unobserved node can be inferred: auto "
        "(as the grid says), all, an attribute, or the nodes.", convert=_about_nodes, placeholder="X",
        private_as="buses", entry_field="bus", section=REACHED, goes_with=("costs",))]
    rule: Annotated[str | None, _row(
        "Inference", "How a zero-injection bus reveals a node: by kirchhoff unless you say power, for which the bus "
        "itself must be observed.", choices=tuple(RULES), needs="zero_injection")]
    costs: Annotated[Amounts | None, _row(
        "Costs", "Find the least total cost, by a node attribute or a table of names and costs.", convert=_about_nodes,
        placeholder="X", private_as="costs", section=PAID)]
    budget: Annotated[float | None, _row(
        "Budget", "Too few sensors for all: at most this many, or with costs this sum, observe the most that they can.",
        kind=float, low=0, convert=_amount, placeholder="K", section=PAID,
        goes_with=("directed", "distance", "radius", "sites", "costs", "targets", "weights"))]
    weights: Annotated[Amounts | None, _row(
        "Weights", "With a budget, what each target is worth. They are given as costs are.", convert=_about_nodes,
        placeholder="X", private_as="weights", section=PAID, needs="budget")]


class Solving(Asking, total=False):
    """The method and its options."""

    method: Annotated[str | Callable[..., Any], _row("Method", "How the set is found.", "best")]
    time_limit: Annotated[float | None, _row(
        "Time limit, s", "Then it keeps the best so far.", kind=float, low=0, low_excluded=True,
        placeholder="SECONDS", stops=(0.5, 1, 2, 5, 10, 20, 30, 60, 120))]
    members: Annotated[Nodes | None, _row(
        "Members", "Your own nodes, in their order.", convert=_about_nodes, placeholder="NAMES", private_as="members",
        entry_field="own_node")]
    workers: Annotated[int, _row("Workers", "Cores that search at once.", 1, low=1, high=256)]
    x: Annotated[float, _BPD["x"]]
    r: Annotated[float, _BPD["r"]]
    r_of: Annotated[str, _BPD["r_of"]]
    t0: Annotated[int, _BPD["t0"]]
    t1: Annotated[int, _BPD["t1"]]
    damping: Annotated[float, _BPD["damping"]]
    glr_first: Annotated[bool, _BPD["glr_first"]]
# fmt: on


GROUPS: tuple[type, ...] = Reading, Linking, Shuffling, Listing, Asking, Solving
"""Each has the keywords of those before it too."""
OPTIONS = {
    name: replace(
        Option(**vars(hint.__metadata__[0])),
        name=name,
        group=next(each for each in GROUPS if name in each.__annotations__),
    )
    for name, hint in Solving.__annotations__.items()
}
VARIANTS = tuple(name for name, option in OPTIONS.items() if option.section)
"""A network adds "radius" if that counts along its links, and "sites" if it has any."""
ABOUT_NODES = tuple(name for name, option in OPTIONS.items() if option.convert is _about_nodes)
"""These belong to one network."""
FOR_THEORIES = ("demand", "directed")
"""The variants that leaf removal, BP and their theories know."""
PINS = ("occupied", "forbidden")
PRIVATE = {option.private_as: name for name, option in OPTIONS.items() if option.private_as}
"""The options that hold a user's data, by what they are called."""


def names_in(*groups: type) -> tuple[str, ...]:
    return tuple(name for name, option in OPTIONS.items() if option.group in groups)


def option_named(name: str) -> Option:
    if name not in OPTIONS:
        raise InputError(f"there is no option {shortened(name)!r}")
    return OPTIONS[name]


def with_options_as(message: str, called: Callable[[str], str]) -> str:
    """A message quotes an option as Python names it, as in “at_least”. `called` gives another front end's word."""
    return re.sub(r"“(\w+)”", lambda quoted: called(quoted[1]) if quoted[1] in OPTIONS else quoted[0], message)


def goes_with(name: str, variants: Iterable[str]) -> bool:
    """Whether the variant `name` can be combined with `variants`."""
    pairs = (pair for other in variants if other != name for pair in ((name, other), (other, name)))
    return all((partners := OPTIONS[one].goes_with) is None or other in partners for one, other in pairs)


def check_combination(asked: Sequence[str]) -> None:
    """`asked` are variants, and any other options that need one."""
    variants = [name for name in asked if OPTIONS[name].section or OPTIONS[name].goes_with]
    for name in asked:
        option = OPTIONS[name]
        if option.needs and option.needs not in asked:
            raise InputError(f"{option.subject} means nothing without “{option.needs}”")
        if option.goes_with is not None and (
            others := [each for each in variants if each not in (name, *option.goes_with)]
        ):
            partners = ", ".join(f"“{each}”" for each in option.goes_with)
            partners = f"with {partners} and pins" if partners else "only with pins"
            raise InputError(f"{option.subject} cannot be combined with “{others[0]}”; it goes {partners}")


def refuse_others(who: str, asked: Iterable[str], supported: Iterable[str], advice: str = "") -> None:
    """Whatever a method, an analysis or a theory does not list is refused, so none passes over a new option."""
    if lacking := next((name for name in asked if name not in supported), None):
        raise InputError(f"{who} cannot do “{lacking}”{advice}")


def with_answer(options: Mapping[str, Any], keywords: Mapping[str, Any]) -> dict[str, Any]:
    """An answer's keywords, with the entries that `options` already have for those that are repeated."""
    return {
        name: (*entries_of(options.get(name)), *entries_of(value)) if option_named(name).is_repeated else value
        for name, value in keywords.items()
    }


@contextmanager
def answered_by_keywords(options: Mapping[str, Any]) -> Iterator[None]:
    """For a public function that was called with these options. A traceback then shows how to go on."""
    try:
        yield
    except Doubt as doubt:
        doubt.answers = [answer(each["says"], **with_answer(options, each["keywords"])) for each in doubt.answers]
        for each in doubt.answers:
            keywords = ", ".join(f"{name}={value!r}" for name, value in each["keywords"].items())
            doubt.add_note(f"  {each['says']} Add {keywords}")
        raise


def with_keywords(group: type) -> Callable[[Function], Function]:
    """Have `help` show a public function's `**options` one by one, each with its default and its meaning."""

    def documented(function: Function) -> Function:
        *own, _ = inspect.signature(function).parameters.values()
        options = [OPTIONS[name] for name in group.__annotations__ if name not in {each.name for each in own}]
        keywords = [
            inspect.Parameter(
                each.name, inspect.Parameter.KEYWORD_ONLY, default=None if each.is_repeated else each.default
            )
            for each in options
        ]
        lines = (textwrap.fill(f"- `{each.name}`: {each.help}", 116, subsequent_indent="  ") for each in options)
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "The keywords are:", "", *lines])
        vars(function)["__signature__"] = inspect.signature(function).replace(parameters=[*own, *keywords])
        return function

    return documented
