"""A picture's origin: the values for which it was laid out before a slider moved.

Its nodes start from their places there. A link carries the origin, and so gives the same picture.
"""

from dataclasses import replace
from typing import Any

from explorer.layouts.kinds import MOST_GUIDED
from explorer.session.reach_scale import limit_named
from explorer.session.request import Request, page_options
from solvers.errors import InputError
from solvers.networks.models import ModelSpec
from solvers.runs.methods import METHODS
from solvers.scenario.options import VARIANTS
from solvers.support.parameters import check_all


def origin_after(shown: Request, layout: str, node_count: int, request: Request) -> dict[str, Any]:
    """For a request that follows the one on show, which has this layout. Empty if it is to be laid out afresh."""
    if request.network.nodes != shown.network.nodes or request.layout != shown.layout or node_count > MOST_GUIDED:
        return {}
    if request.asked.only(*VARIANTS).options != shown.asked.only(*VARIANTS).options:
        return {}
    if request.network != shown.network and not _shape_of(request):
        return {}
    if _unshaped(request) != _unshaped(shown):
        return {}
    if layout == "force":
        earlier = _shape_of(at_origin(shown))
    elif layout == "domains" and _is_same_method(request, shown):
        earlier = _values_of(at_origin(shown))
    else:
        return {}
    now = _values_of(request)
    return {name: value for name, value in earlier.items() if value != now[name]}


def at_origin(request: Request) -> Request:
    scenario, shape = (
        request.scenario,
        {name: request.origin[name] for name in request.origin.keys() & _shape_of(request)},
    )
    if isinstance(scenario.source, ModelSpec):
        scenario = replace(scenario, source=scenario.source.changed(shape))
    else:
        scenario = scenario.with_reach(replace(scenario.reach, **shape))
    options = {name: value for name, value in request.origin.items() if name not in shape}
    return replace(request, scenario=scenario.changed(**options), origin={}, changed_node=None)


def read_origin(request: Request, text: str) -> dict[str, Any]:
    source, limits = request.scenario.source, request.scenario.reach.limits
    shape = source.model.shape if isinstance(source, ModelSpec) else [limit_named(name) for name in limits]
    settings = [setting.partition("=") for setting in text.split(",")]
    if not all(equals and value for _, equals, value in settings):
        raise InputError("it must be name=value, as in c=3")
    origin = check_all((*shape, *page_options(request.method)), {name: value for name, _, value in settings}, "it")
    if isinstance(earlier := at_origin(replace(request, origin=origin)).scenario.source, ModelSpec):
        earlier.check_size()
    return origin


def write_origin(request: Request) -> str | None:
    return ",".join(f"{name}={str(value).removesuffix('.0')}" for name, value in request.origin.items()) or None


def _is_same_method(request: Request, shown: Request) -> bool:
    """A search is left out, since a link would have to run it twice."""
    return (
        all(request.scenario[name] == shown.scenario[name] for name in ("method", "seed"))
        and not METHODS[request.method].searches
    )


def _shape_of(request: Request) -> dict[str, Any]:
    if isinstance(model := request.scenario.source, ModelSpec):
        return {each.name: model.values[each.name] for each in model.model.shape}
    return request.scenario.reach.limits


def _unshaped(request: Request) -> tuple[Any, ...]:
    """Which sliders its network has, and how it is otherwise read."""
    return _shape_of(request).keys(), request.network.without(*request.scenario.reach.limits).options


def _values_of(request: Request) -> dict[str, Any]:
    return _shape_of(request) | {each.name: request.scenario[each.name] for each in page_options(request.method)}
