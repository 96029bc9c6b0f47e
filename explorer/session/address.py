"""The page's address, which holds its state. Presets and lessons are written in the same form."""

import math
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from urllib.parse import parse_qs, urlencode

from explorer.drawing.viewport import Bounds
from explorer.layouts.kinds import LAYOUTS
from explorer.resources import ASSETS
from explorer.session.origin import read_origin, write_origin
from explorer.session.puzzles import PUZZLES
from explorer.session.question import Amounts, Question, read_question
from explorer.session.request import (
    AbsentNetwork,
    MeasuredNetwork,
    Network,
    Request,
    UploadedNetwork,
    named_network,
    variants_of,
    with_reach,
)
from explorer.session.resume import Resume
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.errors import InputError
from solvers.measures import Reach
from solvers.runs.methods import METHODS
from solvers.runs.run import TIME_LIMIT
from solvers.scenario.drawing import DrawnNetwork
from solvers.scenario.packing import from_link_text
from solvers.scenario.sources import spells_links
from solvers.support import limits
from solvers.support.parameters import SEED, Parameter
from solvers.support.wording import shortened

TAB_KEYS = ("explore", "percolation", "spin-glass", "compare", "hierarchy", "race", "challenge", "learn")
GLASS_VIEWS = ("heat", "beliefs")

PRESETS: dict[str, str] = tomllib.loads((ASSETS / "presets.toml").read_text("utf-8"))

SEARCH_TIME = replace(TIME_LIMIT, high=3600)


def _choice(name: str, choices: Any) -> Callable[[str], Any]:
    return Parameter(name, "", "", "", choices=tuple(choices)).check


_STEP, _ONE_MOVE = Parameter("step", "", "", 0, low=0), Parameter("one_move", "", "", False)
_ROLES, _EMBED = Parameter("roles", "", "", False), Parameter("embed", "", "", False)
_DRAW, _LESSON_STEP = Parameter("draw", "", "", False), Parameter("lesson_step", "", "", 1, low=1)
_LONGEST_LISTS, _LONGEST_QUERY = 6000, 7500
"""In characters. nginx refuses an address of more than 8 KB. A drawing counts as one of the lists."""
_LONGEST_LISTS_IN_REST = 60_000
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
    glass_x: Any = 5.0
    resume: Resume = field(default_factory=Resume)
    problems: tuple[str, ...] = ()
    named: frozenset[str] = field(default=frozenset(), compare=False)
    """The fields that the link gave, as against those that it left to their defaults."""
    puzzle: str = ""
    roles: bool = False
    is_framed: bool = False
    """Whether the link asks for one view alone, for a frame in another page."""
    is_drawing: bool = False
    sweep: int | None = None
    """If the step's round of BPD is open, the cursor among its sweeps."""
    glass_view: str = "heat"


def read_address(query: str, rest: str = "") -> Address:
    """Apply each field on its own, so that a bad one is named and the others still count. See `write_rest`."""
    if len(query) + len(rest) > limits.ADDRESS_BYTES.value:
        return Address(Request(AbsentNetwork()), problems=(f"{limits.ADDRESS_BYTES.refusal('The link')}.",))
    fields, problems, usual = parse_qs(query, keep_blank_values=True), [], Address()
    lacks_network = _lacks_network(fields)
    if further := parse_qs(rest, keep_blank_values=True):
        fields = fields | {"lacks": []} | further
    named = frozenset(fields) | ({"network"} if lacks_network else set())

    def read(name: str, convert: Callable[[str], Any], fallback: Any) -> Any:
        try:
            return convert(fields.pop(name)[-1]) if name in fields else fallback
        except InputError as error:
            problems.append(f"The link's “{name}” was ignored: {shortened(str(error), 200)}.")
            return fallback

    resume = read("resume", Resume.parse, usual.resume)
    if lesson := read("lesson", str, ""):
        resume = replace(resume, lesson=lesson, lesson_step=read("lesson_step", _LESSON_STEP.check, 1) - 1)
    absent = AbsentNetwork(read("upload", str, ""))
    # No other network may be solved in the place of somebody's own, even if the link has damaged that.
    is_own = lacks_network or resume.had_upload or spells_links(fields.get("network", [""])[-1])
    network: Network = absent if is_own else usual.request.network
    network = read("data", from_link_text, read("network", named_network, network))
    if isinstance(network, DrawnNetwork):
        network = read("places", network.placed_by, network)
    for name in Reach.OPTIONS:
        network = read(name, partial(_with_option, network, name), network)
    question = read_question(read, fields, problems, variants_of(network))
    variants = question.variants + variants_of(network)
    method = read("method", _choice("method", METHODS), "best" if variants else usual.request.method)
    if lacking := METHODS[method].lacks(variants):
        problems.append(f"The link's “method” was ignored: {method} cannot do {lacking.replace('_', ' ')}.")
        method = "best"
    options = {option.name: read(option.name, option.check, None) for option in page_options(method)}
    time_limit, longest = read("time_limit", SEARCH_TIME.check, None), limits.ADDRESS_SECONDS.value / 2
    if time_limit and time_limit > longest and not isinstance(network, AbsentNetwork):
        # The other half is for the work around the search, so that this ends with a set and not with a refusal.
        problems.append(f"The link's “time_limit” was cut to {longest:g} s, the longest search that it can ask for.")
        time_limit = longest
    request = Request(
        network=network,
        method=method,
        options={name: value for name, value in options.items() if value is not None},
        seed=read("seed", SEED.check, usual.request.seed),
        time_limit=time_limit,
        occupied=tuple(fields.pop("occupy", ())),
        forbidden=tuple(fields.pop("forbid", ())),
        question=question,
        changed_node=read("other_set", str, None),
        # A zoom is into some layout. A link that names none is from when "own" was the only default.
        layout=read("layout", _choice("layout", LAYOUTS), "own" if "view" in fields else None),
        one_move=read("one_move", _ONE_MOVE.check, False),
    )
    request = replace(request, origin=read("from", partial(read_origin, request, page_options(method)), {}))
    address = Address(
        request,
        tab=read("tab", _choice("tab", TAB_KEYS), usual.tab),
        step=read("step", _STEP.check, None),
        sweep=read("sweep", replace(_STEP, name="sweep").check, None),
        window=read("view", _window, None),
        node=read("node", str, None),
        rival=read("rival", _choice("rival", METHODS), usual.rival),
        glass_x=read("glass_x", REWEIGHTING.check, usual.glass_x),
        glass_view=read("glass_view", _choice("glass_view", GLASS_VIEWS), _usual_glass_view("glass_x" in named)),
        puzzle=read("puzzle", _choice("puzzle", PUZZLES), usual.puzzle),
        roles=read("roles", _ROLES.check, False),
        is_framed=read("embed", _EMBED.check, False),
        is_drawing=read("draw", _DRAW.check, False),
        resume=replace(resume, had_upload=False),
    )
    strangers = [name for name in fields if name not in _OTHERS_FIELDS and not name.startswith(("bokeh-", "utm_"))]
    problems += [f"The link's “{shortened(name)}” was ignored: it is no setting here." for name in strangers[:5]]
    return replace(address, problems=tuple(problems), named=named)


def _with_option(network: Network, name: str, text: str) -> Network:
    """With one more option of its reach."""
    if not isinstance(network, MeasuredNetwork | AbsentNetwork):
        raise InputError("this network has neither points nor values on its links")
    return with_reach(network, network.reach.changed(**{name: text}))


def _usual_glass_view(names_x: bool) -> str:
    """A link that sets x, and names no view, is about BP at that x."""
    return "beliefs" if names_x else "heat"


def _lacks_network(fields: dict[str, list[str]]) -> bool:
    """Earlier releases wrote no `lacks` for an upload, but they named the method, seed and tab in every link."""
    is_written_by_page = {"method", "seed", "tab"} <= fields.keys()
    return "network" not in fields and (is_written_by_page or "network" in fields.get("lacks", ()))


def write_address(address: Address) -> str:
    """The network, method and seed are always named, so that a link outlives a change of defaults."""
    request, usual, resume = address.request, Address(), address.resume
    is_carried, unlinked = _is_carried(request.network), replace(resume, lesson="", lesson_step=0)
    names_x = address.glass_x != usual.glass_x
    fields = {
        "network": request.network.source if is_carried else None,
        "method": request.method,
        "seed": request.seed,
        **{option.name: request.options.get(option.name, option.default) for option in page_options(request.method)},
        "time_limit": request.time_limit,
        **request.reach.given(),
        **request.question.link_fields(),
        "roles": address.roles or None,
        "layout": request.layout,
        "from": write_origin(request) if is_carried else None,
        "one_move": request.one_move or None,
        "tab": address.tab,
        "step": address.step,
        "sweep": address.sweep,
        "rival": None if address.rival == usual.rival else address.rival,
        "glass_x": address.glass_x if names_x else None,
        "glass_view": None if address.glass_view == _usual_glass_view(names_x) else address.glass_view,
        "puzzle": address.puzzle or None,
        "embed": "true" if address.is_framed else None,
        "draw": "true" if address.is_drawing else None,
        **({"lesson": resume.lesson, "lesson_step": resume.lesson_step + 1} if resume.lesson else {}),
        "resume": None if unlinked == usual.resume else str(unlinked),
    }
    # An upload's node names are as private as the upload.
    fields |= _about_nodes(address, too_long_for_a_link(request)) if is_carried else {"lacks": "network"}
    query = _encoded(fields)
    if len(query) > _LONGEST_QUERY and resume.moves:
        return write_address(replace(address, resume=replace(resume, moves=())))
    return query


def write_rest(address: Address) -> str:
    """The fields that `write_address` leaves out, as too long or private. Only the browser keeps them."""
    request, network = address.request, address.request.network
    is_carried = _is_carried(network)
    if is_carried and not too_long_for_a_link(request):
        return ""
    fields = {
        "upload": network.key if isinstance(network, UploadedNetwork) else None,
        **({} if is_carried else {"network": network.source, "from": write_origin(request)}),
    }
    return _encoded(fields | _about_nodes(address, _too_long(request, _LONGEST_LISTS_IN_REST)))


def too_long_for_a_link(request: Request) -> list[str]:
    """Those of "costs", "weights", "targets", "buses" and "pins" that a link leaves out."""
    taken = _length_of(request.network)
    return _too_long(request, _LONGEST_LISTS - taken if taken <= _LONGEST_LISTS else _LONGEST_LISTS_IN_REST)


def _too_long(request: Request, room: int) -> list[str]:
    """The lists that must go, so that the others fit into `room` characters. The longest go first."""
    lengths = {name: len(_encoded(fields)) for name, fields in _lists_in(request, room).items()}
    lacking = []
    while sum(lengths.values()) > room:
        lacking.append(max(lengths, key=lengths.__getitem__))
        del lengths[lacking[-1]]
    return sorted(lacking)


def _is_carried(network: Network) -> bool:
    return network.source is not None and _length_of(network) <= _LONGEST_LISTS


def _length_of(network: Network) -> int:
    if not isinstance(network, DrawnNetwork):
        return 0
    return len(_encoded({"network": network.source[: _LONGEST_LISTS + 1], "places": network.places_text()}))


def _about_nodes(address: Address, lacking: list[str]) -> dict[str, Any]:
    request = address.request
    given = {kind: getattr(request.question, kind) for kind in ("costs", "weights", "zero_injection")}
    fields: dict[str, Any] = {kind: title for kind, title in given.items() if isinstance(title, str)}
    fields["lacks"] = lacking
    for name, own in _lists_in(request, _LONGEST_LISTS_IN_REST).items():
        if name not in lacking:
            fields |= own
    return fields | {
        "view": address.window and ",".join(f"{side:.7g}" for side in address.window),
        "node": address.node,
        "other_set": request.changed_node,
        "places": request.network.places_text() if isinstance(request.network, DrawnNetwork) else None,
    }


def _lists_in(request: Request, room: int) -> dict[str, dict[str, Any]]:
    """Cut off past what `room` characters can hold, so that a huge one costs little time."""
    question, most = request.question, room // 2 + 2

    def in_a_row(amounts: Amounts) -> str | None:
        numbers = amounts[:most] if isinstance(amounts, tuple) else ()
        return ",".join(repr(number).removesuffix(".0") for number in numbers) or None

    return {
        "costs": {"cost_list": in_a_row(question.costs)},
        "weights": {"weight_list": in_a_row(question.weights)},
        "targets": {"target": (question.targets or ())[:most]},
        "buses": {"bus": question.zero_injection[:most] if isinstance(question.zero_injection, tuple) else ()},
        "pins": {"occupy": request.occupied[:most], "forbid": request.forbidden[:most]},
    }


def _encoded(fields: dict[str, Any]) -> str:
    return urlencode({name: value for name, value in fields.items() if value is not None}, doseq=True, safe=":,=")


def is_linkable(request: Request) -> bool:
    """False while a field holds a value that is not allowed."""
    try:
        if request.time_limit is not None:  # one that a link would only cut short is allowed
            SEARCH_TIME.check(request.time_limit)
        bare = replace(request, question=Question(), occupied=(), forbidden=(), time_limit=None)
        return not read_address(write_address(Address(bare))).problems
    except InputError:
        return False


def page_options(method: str) -> list[Parameter]:
    """A visitor does not get to choose how many of the server's cores to take."""
    return [option for option in METHODS[method].options if option.name != "workers"]


def _window(text: str) -> Bounds:
    try:
        left, right, bottom, top = map(float, text.split(","))
    except ValueError:
        left = right = bottom = top = math.nan
    if not (-1e3 < left < right < 1e3 and -1e3 < bottom < top < 1e3):
        raise InputError("it must be left,right,bottom,top")
    return left, right, bottom, top
