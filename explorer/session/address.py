"""The page's address, which holds its state. Presets and lessons are written in the same form."""

import hashlib
import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from explorer.drawing.viewport import Bounds
from explorer.layouts.kinds import LAYOUTS
from explorer.resources import ASSETS
from explorer.session.fields import NOT_IN_LINKS, Fields, encoded, from_data, option_fields, source_fields
from explorer.session.origin import read_origin, write_origin
from explorer.session.puzzles import PUZZLES
from explorer.session.request import OPENING, SEARCH_TIME, Request, still_lacking
from explorer.session.result import Result
from explorer.session.resume import Resume
from explorer.session.sweep_settings import SweepSettings
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.networks.examples import Example
from solvers.runs.methods import METHODS
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import OPTIONS, PINS, PRIVATE, VARIANTS, Linking, Reading, goes_with, names_in
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Source, spells_links
from solvers.support import limits
from solvers.support.parameters import Parameter

TAB_KEYS = ("explore", "percolation", "spin-glass", "compare", "hierarchy", "race", "challenge", "learn")
GLASS_VIEWS = ("heat", "beliefs")
KEPT = "kept"
"""As the rival in Race, it stands for the scenario that the user has kept."""
_STORED, _LONGEST_VERSUS = "stored-", 1000

PRESETS: dict[str, str] = tomllib.loads((ASSETS / "presets.toml").read_text("utf-8"))

ONE_MOVE = Parameter("one_move", "One move at a time", "Leaf removal gets a step for each node.", False)


def _choice(name: str, choices: Any) -> Callable[[str], Any]:
    return Parameter(name, "", "", "", choices=tuple(choices)).check


_STEP = Parameter("step", "", "", 0, low=0)
_ROLES, _EMBED = Parameter("roles", "", "", False), Parameter("embed", "", "", False)
_DRAW, _LESSON_STEP = Parameter("draw", "", "", False), Parameter("lesson_step", "", "", 1, low=1)
_LONGEST_LISTS = 6000
"""In characters. nginx refuses an address of more than 8 KB. A drawing counts as one of the lists."""
_LONGEST_REST = 60_000
"""It is sent with every change of the address."""
_NOTHING_MEASURED = "this network has neither points nor values on its links"
_WELCOME = "network=er:n=40,c=3,seed=14&method=hybrid&step=0"
_OTHERS_FIELDS = ("theme",)
"""Fields that Panel reads itself."""


@dataclass(frozen=True)
class Address:
    request: Request = field(default_factory=Request)
    tab: str = "explore"
    step: int | None = None
    """None is the last."""
    window: Bounds | None = None
    node: str | None = None
    rival: str = "greedy"
    glass_x: float = 5.0
    resume: Resume = field(default_factory=Resume)
    problems: tuple[str, ...] = ()
    named: frozenset[str] = field(default=frozenset(), compare=False)
    """The fields that the link gave, as against those that it left to their defaults."""
    puzzle: str = ""
    roles: bool = False
    proof: bool = False
    """Whether Explore shows its proof or, if the tab is Challenge, a click there marks a witness."""
    is_framed: bool = False
    """Whether the link asks for one view alone, for a frame in another page."""
    is_drawing: bool = False
    sweep: int | None = None
    """If the step's round of BPD is open, the cursor among its sweeps."""
    glass_view: str = "heat"
    sweeps: SweepSettings = field(default_factory=SweepSettings)
    """Those of Percolation if that is the tab, and otherwise those of Compare."""
    versus: str = ""
    """The scenario that is kept for Race, as `Kept.field` has it."""
    upload: str = field(default="", compare=False)
    kept: str = field(default="", compare=False)
    """The keys under which a browser may have stored its file, and the other fields that it lacks."""


def read_address(query: str, rest: str = "", kept: str = "") -> Address:
    """`rest` and `kept` are those of `Written`."""
    if len(query) + len(rest) > limits.ADDRESS_BYTES.value:
        return Address(Request(Scenario(None)), problems=(f"{limits.ADDRESS_BYTES.refusal('The link')}.",))
    fields, in_query, usual = Fields(query, kept, rest), Fields(query).left, Address()
    named, take = frozenset(fields.left) | ({"network"} if _lacks_network(in_query) else set()), fields.take
    resume = take("resume", Resume.parse, usual.resume)
    if lesson := take("lesson"):
        resume = replace(resume, lesson=lesson, lesson_step=take("lesson_step", _LESSON_STEP.check, 1) - 1)
    # No other network may be solved in the place of somebody's own, even if the link has damaged that.
    is_own = _lacks_network(in_query) or resume.had_upload or spells_links(fields.left.get("network", [""])[-1])
    scenario = _take_scenario(fields, None if is_own else OPENING.source)
    request = Request(
        scenario,
        lacks=still_lacking(fields.take_all("lacks"), scenario),
        changed_node=take("other_set"),
        # A zoom is into some layout. A link that names none is from when "own" was the only default.
        layout=take("layout", _choice("layout", LAYOUTS), "own" if "view" in fields.left else None),
        one_move=take("one_move", ONE_MOVE.check, False),
    )
    for name in scenario.options.keys() & in_query.keys() - {*request.asked.options, "time_limit"}:
        needed = OPTIONS[name].needs
        fields.ignore(
            name, f"it means nothing without “{needed}”" if needed else f"{scenario.method} has no use for it"
        )
    address = Address(
        replace(request, origin=take("from", partial(read_origin, request), {})),
        tab=take("tab", _choice("tab", TAB_KEYS), usual.tab),
        step=take("step", _STEP.check),
        sweep=take("sweep", replace(_STEP, name="sweep").check),
        window=take("view", _window),
        node=take("node"),
        rival=take("rival", _choice("rival", (*METHODS, KEPT)), usual.rival),
        glass_x=take("glass_x", REWEIGHTING.check, usual.glass_x),
        glass_view=take("glass_view", _choice("glass_view", GLASS_VIEWS), _usual_glass_view("glass_x" in named)),
        versus=take("versus", str, ""),
        sweeps=SweepSettings.taken_from(fields),
        puzzle=take("puzzle", _choice("puzzle", PUZZLES), usual.puzzle),
        roles=take("roles", _ROLES.check, False),
        proof=take("proof", replace(_ROLES, name="proof").check, False),
        is_framed=take("embed", _EMBED.check, False),
        is_drawing=take("draw", _DRAW.check, False),
        resume=replace(resume, had_upload=False),
        upload=take("upload", str, ""),
        kept=take("kept", str, ""),
    )
    strangers = [name for name in fields.left if name not in _OTHERS_FIELDS and not name.startswith(("bokeh-", "utm_"))]
    for name in strangers[:5]:
        fields.ignore(name, "it is no setting here")
    return replace(address, problems=tuple(fields.problems), named=named)


def address_on_arrival(query: str, rest: str = "") -> Address:
    """A visitor who asks for nothing gets a small network, at the start of a run that ends in a whole set."""
    address = read_address(query, rest)
    if address.problems or address.named - {"resume", *_OTHERS_FIELDS}:
        return address
    return replace(read_address(_WELCOME), resume=address.resume, named=address.named)


def _take_scenario(fields: Fields, usual_source: Source | None) -> Scenario:
    scenario = fields.take("data", from_data, Scenario.of(fields.take_source(usual_source)))
    source = scenario.source
    unfit = () if source is None or isinstance(source, DataFile) else names_in(Reading)
    unfit += () if not unfit or isinstance(source, Example) else names_in(Linking)
    for name in [name for name in unfit if name in fields.left and name not in NOT_IN_LINKS]:
        del fields.left[name]
        fields.ignore(name, "it is for files" if OPTIONS[name].group is Reading else _NOTHING_MEASURED)
    method = fields.take("method", _choice("method", METHODS))
    time_limit, longest = (
        fields.take("time_limit", SEARCH_TIME.check, scenario["time_limit"]),
        limits.ADDRESS_SECONDS.value / 2,
    )
    scenario = fields.take_options(scenario)
    # Those that go with the fewest others are the first to go.
    for name in sorted(VARIANTS, key=lambda name: len(OPTIONS[name].goes_with or VARIANTS)):
        if name in scenario.options and (others := [each for each in scenario.variants if not goes_with(name, [each])]):
            fields.ignore(name, f"it cannot be combined with “{others[0]}”")
            scenario = scenario.without(name)
    variants = Request(scenario).variants
    if method and (lacking := METHODS[method].lacks(variants)):
        fields.ignore("method", f"{method} cannot do “{lacking}”")
        method = None
    if time_limit and time_limit > longest and source is not None:
        # The other half is for the work around the search, so that this ends with a set and not with a refusal.
        fields.problems.append(
            f"The link's “time_limit” was cut to {longest:g} s, the longest search that it can ask for."
        )
        time_limit = longest
    return scenario.changed(method=method or ("best" if variants else OPENING.method), time_limit=time_limit)


def _usual_glass_view(names_x: bool) -> str:
    """A link that sets x, and names no view, is about BP at that x."""
    return "beliefs" if names_x else "heat"


def _lacks_network(fields: dict[str, list[str]]) -> bool:
    """Earlier releases wrote no `lacks` for an upload, but they named the method, seed and tab in every link."""
    is_written_by_page = {"method", "seed", "tab"} <= fields.keys()
    return "network" not in fields and (is_written_by_page or "network" in fields.get("lacks", ()))


class Division(NamedTuple):
    """A scenario's fields, divided by who may see them and by how long they are."""

    public: str
    others: str
    """What is private, too long for a link, or does not count just now."""
    lacks: list[str]
    """What the public fields lack of what counts."""
    kept: str
    """The key under which the browser is to store the others. Empty if the public ones lack nothing."""


def divide(request: Request) -> Division:
    """The method, its options and the seed are always named, so that a link outlives a change of defaults."""
    scenario, source = request.scenario, encoded(source_fields(request.scenario))
    is_carried = source.startswith("network=") and len(source) <= _LONGEST_LISTS
    shown = {"method": scenario.method, "seed": scenario["seed"]}
    shown |= {each.name: scenario[each.name] for each in METHODS[scenario.method].options}
    shown |= {**request.asked.options, **scenario.only(*PINS, "time_limit").options}
    lists = {word: name for word, name in PRIVATE.items() if name in shown and not isinstance(shown[name], str)}
    texts = {word: encoded(option_fields({name: shown.pop(name)})) for word, name in lists.items()}
    # An upload's names are as private as the upload. Of other lists, the shortest go into the link first.
    room, public, lacks = _LONGEST_LISTS - len(source), [source] * is_carried + [encoded(option_fields(shown))], []
    for word in sorted(texts, key=lambda word: len(texts[word])):
        if is_carried and texts[word] and (room := room - len(texts[word])) >= 0:
            public.append(texts[word])
        else:
            lacks.append(word)
    idle = scenario.without(*shown, *lists.values()).options
    others = _joined(*[source] * (not is_carried), *map(texts.__getitem__, lacks), encoded(option_fields(idle)))
    lacks = ["network"] * (not is_carried) + sorted({*lacks, *request.lacks})
    kept = f"rest-{hashlib.sha256(others.encode()).hexdigest()[:20]}" if lacks and others else ""
    return Division(_joined(*public), others, lacks, kept)


@dataclass(frozen=True, eq=False)
class Kept:
    """A scenario that is kept for Race."""

    scenario: Scenario | None
    """None while the browser is asked for it."""
    field: str
    """Its own fields if a link can carry them, and otherwise the key under which the browser stores it."""
    result: Result | None = None
    """The one that was on show, since a search may find another set next time."""

    @classmethod
    def of(cls, result: Result) -> "Kept":
        public, others, lacks, _ = divide(Request(scenario := result.request.asked))
        key = _STORED + hashlib.sha256(f"{public}&{others}".encode()).hexdigest()[:20]
        return cls(scenario, key if lacks or len(public) > _LONGEST_VERSUS else public, result)

    @classmethod
    def named_by(cls, field: str) -> "Kept":
        if field.startswith(_STORED):
            return cls(None, field)
        address = read_address(field)
        if address.problems or address.request.is_waiting:
            raise InputError(
                f"The link's “versus” was ignored, since it is no whole scenario. {' '.join(address.problems)}".strip()
            )
        return cls(address.request.asked, field)

    @property
    def is_stored(self) -> bool:
        return self.field.startswith(_STORED)


class Written(NamedTuple):
    query: str
    """What a link shows."""
    fragment: str
    """What follows the #, which is a drawing that is too long for a query."""
    rest: str
    """What the browser keeps with the entry of its history. If that is very long, it is in its store alone."""
    private_view: str
    """The fields of the rest that say where the user is looking."""


def write_address(address: Address, division: Division | None = None) -> Written:
    request, usual, resume = address.request, Address(), address.resume
    public, others, lacks, kept = division or divide(request)
    is_carried, names_x = "network" not in lacks, address.glass_x != usual.glass_x
    about_nodes = encoded({
        "from": write_origin(request),
        "view": address.window and ",".join(f"{side:.7g}" for side in address.window),
        "node": address.node,
        "other_set": request.changed_node,
    })  # fmt: skip
    view = {
        "roles": address.roles or None,
        "proof": address.proof or None,
        "layout": request.layout,
        "one_move": request.one_move or None,
        "tab": address.tab,
        "step": address.step,
        "sweep": address.sweep,
        "rival": None if address.rival == usual.rival else address.rival,
        "versus": address.versus or None,
        "glass_x": address.glass_x if names_x else None,
        "glass_view": None if address.glass_view == _usual_glass_view(names_x) else address.glass_view,
        **address.sweeps.given(),
        "puzzle": (address.tab == "challenge" and address.puzzle) or None,
        "embed": "true" if address.is_framed else None,
        "draw": "true" if address.is_drawing else None,
        **({"lesson": resume.lesson, "lesson_step": resume.lesson_step + 1} if resume.lesson else {}),
        "lacks": lacks,
        "kept": kept or None,
    }
    private_view, unlinked = about_nodes * (not is_carried), replace(resume, lesson="", lesson_step=0)
    fragment = _joined(others, private_view) if lacks and isinstance(request.scenario.source, Drawing) else ""
    personal = {
        "puzzle": address.puzzle or None,
        "resume": None if str(unlinked) == str(usual.resume) else str(unlinked),
    }
    # A blank key says that nothing need be fetched.
    whole = _joined(others, "kept=" * bool(kept)) if fragment or len(others) <= _LONGEST_REST else ""
    query = _joined(public, encoded(view), about_nodes * is_carried)
    return Written(query, fragment, _joined(whole, private_view, encoded(personal)), private_view)


def _joined(*parts: str) -> str:
    return "&".join(filter(None, parts))


def _window(text: str) -> Bounds:
    try:
        left, right, bottom, top = map(float, text.split(","))
    except ValueError:
        left = right = bottom = top = math.nan
    if not (-1e3 < left < right < 1e3 and -1e3 < bottom < top < 1e3):
        raise InputError("it must be left,right,bottom,top")
    return left, right, bottom, top
