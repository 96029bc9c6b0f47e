"""A picture's origin: the values for which it was laid out before a slider moved.

Its nodes start from their places there. A link carries the origin, and so gives the same picture.
"""

from dataclasses import replace
from typing import Any

from explorer.layouts.kinds import MOST_GUIDED
from explorer.session.request import ModelNetwork, Request, with_reach
from solvers.errors import InputError
from solvers.measures import LIMITS
from solvers.networks.models import MODELS
from solvers.runs.methods import METHODS
from solvers.support.parameters import Parameter, check_all, defaults


def origin_after(shown: Request, layout: str, node_count: int, request: Request) -> dict[str, Any]:
    """For a request that follows the one on show, which has this layout. Empty if it is to be laid out afresh."""
    if request.network.nodes != shown.network.nodes or request.layout != shown.layout or node_count > MOST_GUIDED:
        return {}
    if request.question != shown.question or (request.network != shown.network and not _shape_of(request)):
        return {}
    if (_shape_of(request).keys(), request.reach.values) != (_shape_of(shown).keys(), shown.reach.values):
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
    network, shape = request.network, _shape_of(request)
    if isinstance(network, ModelNetwork):
        network = ModelNetwork(
            network.kind, {**network.values, **{name: request.origin.get(name, shape[name]) for name in shape}}
        )
    elif shape:
        network = with_reach(
            network, replace(request.reach, **{name: request.origin.get(name, shape[name]) for name in shape})
        )
    options = {name: value for name, value in request.origin.items() if name not in shape}
    return replace(request, network=network, options={**request.options, **options}, origin={}, changed_node=None)


def read_origin(request: Request, options: list[Parameter], text: str) -> dict[str, Any]:
    network = request.network
    shape = (
        MODELS[network.kind].shape
        if isinstance(network, ModelNetwork)
        else [LIMITS[name] for name in request.reach.limits]
    )
    settings = [setting.partition("=") for setting in text.split(",")]
    if not all(equals for _, equals, _ in settings):
        raise InputError("it must be name=value, as in c=3")
    origin = check_all((*shape, *options), {name: value for name, _, value in settings}, "it")
    if isinstance(earlier := at_origin(replace(request, origin=origin)).network, ModelNetwork):
        earlier.spec.check_size()
    return origin


def write_origin(request: Request) -> str | None:
    return ",".join(f"{name}={str(value).removesuffix('.0')}" for name, value in request.origin.items()) or None


def _is_same_method(request: Request, shown: Request) -> bool:
    """A search is left out, since a link would have to run it twice."""
    return (request.method, request.seed) == (shown.method, shown.seed) and not METHODS[request.method].searches


def _shape_of(request: Request) -> dict[str, Any]:
    network = request.network
    if not isinstance(network, ModelNetwork):
        return request.reach.limits
    return {each.name: network.values[each.name] for each in MODELS[network.kind].shape}


def _values_of(request: Request) -> dict[str, Any]:
    return _shape_of(request) | defaults(METHODS[request.method].options) | dict(request.options)
