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
from explorer.session.question import Question, read_question
from explorer.session.request import Request, named_network
from explorer.session.resume import Resume
from solvers.algorithms.belief_propagation import REWEIGHTING
from solvers.errors import InputError
from solvers.runs.methods import METHODS
from solvers.runs.run import TIME_LIMIT
from solvers.support.parameters import SEED, Parameter
from solvers.support.wording import shortened

TAB_KEYS = ("explore", "percolation", "spin-glass", "compare", "hierarchy", "race", "challenge", "learn")

PRESETS: dict[str, str] = tomllib.loads((ASSETS / "presets.toml").read_text("utf-8"))

SEARCH_TIME = replace(TIME_LIMIT, high=3600)


def _choice(name: str, choices: Any) -> Callable[[str], Any]:
    return Parameter(name, "", "", "", choices=tuple(choices)).check


_STEP, _ONE_MOVE = Parameter("step", "", "", 0, low=0), Parameter("one_move", "", "", False)
_ROLES, _EMBED = Parameter("roles", "", "", False), Parameter("embed", "", "", False)
_LONGEST_LISTS, _LONGEST_QUERY = 6000, 7500
"""In characters. nginx refuses an address of more than 8 KB."""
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


def read_address(query: str) -> Address:
    """Apply each field on its own, so that a bad one is named and the rest still count."""
    fields, problems, usual = parse_qs(query, keep_blank_values=True), [], Address()
    named = frozenset(fields)

    def read(name: str, convert: Callable[[str], Any], fallback: Any) -> Any:
        try:
            return convert(fields.pop(name)[-1]) if name in fields else fallback
        except InputError as error:
            problems.append(f"The link's “{name}” was ignored: {shortened(str(error), 200)}.")
            return fallback

    question = read_question(read, fields, problems)
    method = read("method", _choice("method", METHODS), "best" if question.variants else usual.request.method)
    if lacking := METHODS[method].lacks(question.variants):
        problems.append(f"The link's “method” was ignored: {method} cannot do {lacking}.")
        method = "best"
    options = {option.name: read(option.name, option.check, None) for option in page_options(method)}
    request = Request(
        network=read("network", named_network, usual.request.network),
        method=method,
        options={name: value for name, value in options.items() if value is not None},
        seed=read("seed", SEED.check, usual.request.seed),
        time_limit=read("time_limit", SEARCH_TIME.check, None),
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
        window=read("view", _window, None),
        node=read("node", str, None),
        rival=read("rival", _choice("rival", METHODS), usual.rival),
        glass_x=read("glass_x", REWEIGHTING.check, usual.glass_x),
        puzzle=read("puzzle", _choice("puzzle", PUZZLES), usual.puzzle),
        roles=read("roles", _ROLES.check, False),
        is_framed=read("embed", _EMBED.check, False),
        resume=read("resume", Resume.parse, usual.resume),
    )
    strangers = [name for name in fields if name not in _OTHERS_FIELDS and not name.startswith(("bokeh-", "utm_"))]
    problems += [f"The link's “{shortened(name)}” was ignored: it is no setting here." for name in strangers[:5]]
    return replace(address, problems=tuple(problems), named=named)


def write_address(address: Address) -> str:
    """The network, method and seed are always named, so that a link outlives a change of defaults."""
    request, usual = address.request, Address()
    fields = {
        "network": request.network.source,
        "method": request.method,
        "seed": request.seed,
        **{option.name: request.options.get(option.name, option.default) for option in page_options(request.method)},
        "time_limit": request.time_limit,
        **request.question.link_fields(with_nodes=bool(request.network.source)),
        "roles": address.roles or None,
        "layout": request.layout,
        "from": request.network.source and write_origin(request),
        "one_move": request.one_move or None,
        "tab": address.tab,
        "step": address.step,
        "rival": None if address.rival == usual.rival else address.rival,
        "glass_x": None if address.glass_x == usual.glass_x else address.glass_x,
        "puzzle": address.puzzle or None,
        "embed": "true" if address.is_framed else None,
        "resume": None if address.resume == usual.resume else str(address.resume),
    }
    if request.network.source:  # an upload's node names are as private as the upload
        view = address.window and ",".join(f"{side:.7g}" for side in address.window)
        fields["lacks"] = lacking = too_long_for_a_link(request)
        for name, own in _lists_in(request).items():
            fields |= {} if name in lacking else own
        fields |= {"view": view, "node": address.node, "other_set": request.changed_node}
    query = _encoded(fields)
    if len(query) > _LONGEST_QUERY and address.resume.moves:
        return write_address(replace(address, resume=replace(address.resume, moves=())))
    return query


def too_long_for_a_link(request: Request) -> list[str]:
    """Those of "costs", "targets" and "pins" that a link leaves out. The longest go first."""
    lengths = {name: len(_encoded(fields)) for name, fields in _lists_in(request).items()}
    lacking = []
    while sum(lengths.values()) > _LONGEST_LISTS:
        lacking.append(max(lengths, key=lengths.__getitem__))
        del lengths[lacking[-1]]
    return sorted(lacking)


def _lists_in(request: Request) -> dict[str, dict[str, Any]]:
    """Cut off well past what a link can hold, so that a huge one costs no time."""
    question, most = request.question, _LONGEST_LISTS
    costs = question.costs[:most] if isinstance(question.costs, tuple) else ()
    return {
        "costs": {"cost_list": ",".join(repr(cost).removesuffix(".0") for cost in costs) or None},
        "targets": {"target": (question.targets or ())[:most]},
        "pins": {"occupy": request.occupied[:most], "forbid": request.forbidden[:most]},
    }


def _encoded(fields: dict[str, Any]) -> str:
    return urlencode({name: value for name, value in fields.items() if value is not None}, doseq=True, safe=":,=")


def is_linkable(request: Request) -> bool:
    """False while a field holds a value that is not allowed."""
    try:
        return not read_address(
            write_address(Address(replace(request, question=Question(), occupied=(), forbidden=())))
        ).problems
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
