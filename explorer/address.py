"""The page's address as a request."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from explorer.request import Request, named_network
from solvers.errors import InputError
from solvers.parameters import Parameter
from solvers.run import method_named

_STEP = Parameter("step", "Step", "", 0, low=0)


@dataclass
class Address:
    request: Request = field(default_factory=Request)
    step: int | None = None
    problems: list[str] = field(default_factory=list)


def read_address(query: Mapping[str, str]) -> Address:
    """Apply each field on its own, so that a bad one is named and the rest still count."""
    address = Address()

    def read(name: str, convert: Callable[[str], Any], fallback: Any) -> Any:
        try:
            return convert(query[name]) if name in query else fallback
        except InputError as error:
            address.problems.append(f"The link's “{name}” was ignored: {error}.")
            return fallback

    usual = address.request
    address.request = replace(
        usual,
        network=read("network", named_network, usual.network),
        method=read("method", lambda name: method_named(name) and name, usual.method),
    )
    address.step = read("step", _STEP.check, None)
    return address
