"""Warning of names that may be two spellings of one node."""

from collections.abc import Callable, Collection

from solvers.formats.common.cells import respelt
from solvers.formats.common.headers import folded
from solvers.support.wording import counted, shortened


def lookalike_warnings(names: Collection[str]) -> list[str]:
    warnings = []
    for spelling, difference in (
        (_as_text, "case, spaces or the coding of accents"),
        (_as_number, "how the number is spelt"),
    ):
        if twins := _twins(names, spelling):
            one, other = (shortened(name) for name in twins[0])
            more = f", as were {counted(len(twins) - 1, 'more pair')}" if len(twins) > 1 else ""
            warnings.append(f"{one!r} and {other!r} differ only in {difference}, and were kept as two nodes{more}.")
    return warnings


def _as_text(name: str) -> str:
    return (name.lower() if name.isascii() else folded(name)).strip()


def _as_number(name: str) -> str:
    if name.isdigit():
        return name.lstrip("0") or "0"
    return respelt(name) if name[-1:].isdigit() else name


def _twins(names: Collection[str], spelling: Callable[[str], str]) -> list[tuple[str, str]]:
    respellings: dict[str, str] = {}
    twins = []
    for name in names:
        if (usual := spelling(name)) != name:
            other = usual if usual in names else respellings.setdefault(usual, name)
            if other != name:
                twins.append((other, name))
    return twins
