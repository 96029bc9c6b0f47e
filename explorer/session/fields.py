"""A scenario as the fields of a link. Each option's field has its name, unless it lists nodes."""

import base64
import zlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any
from urllib.parse import parse_qs, urlencode

from explorer.session.request import for_the_page
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.networks.models import ModelSpec
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import OPTIONS, Option
from solvers.scenario.packing import packed, unpacked
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Public, Source, named_source
from solvers.support.wording import shortened

NOT_IN_LINKS = ("nodes", "sites", "workers", "by_number")
"""A link can name no file, and does not choose how many of the server's cores to take."""
_AMOUNTS = {"costs": ("cost_list", "cost_of"), "weights": ("weight_list", "weight_of")}
"""The field with a row of numbers, and the one that is repeated with their nodes' names unless they go in turn."""
_MOST_BYTES_IN_A_LINK, _LONGEST_DATA = 200_000, 16_000
"""Before and after compression. Mail programs and course pages cut longer links."""


class Fields:
    """Takes a link's fields one by one, so that a bad one is named and the others still count."""

    def __init__(self, *texts: str) -> None:
        """A field in a later text replaces the same one in an earlier text."""
        self.left = {name: values for text in texts for name, values in parse_qs(text, keep_blank_values=True).items()}
        self.problems: list[str] = []

    def take(self, name: str, convert: Callable[[str], Any] = str, fallback: Any = None) -> Any:
        return self.take_all(name, lambda texts: convert(texts[-1]), fallback)

    def take_all(self, name: str, convert: Callable[[list[str]], Any] = tuple, fallback: Any = ()) -> Any:
        try:
            return convert(self.left.pop(name)) if name in self.left else fallback
        except InputError as error:
            self.ignore(name, str(error))
            return fallback

    def ignore(self, name: str, reason: str) -> None:
        self.problems.append(f"The link's “{shortened(name)}” was ignored: {shortened(reason, 200)}.")

    def take_source(self, fallback: Source | None) -> Source | None:
        source = self.take("network", _named, fallback)
        return self.take("places", source.placed_by, source) if isinstance(source, Drawing) else source

    def take_options(self, scenario: Scenario, names: Iterable[str] = OPTIONS) -> Scenario:
        for option in (OPTIONS[name] for name in names if name not in NOT_IN_LINKS):
            scenario = self._take_option(scenario, option)
        return scenario

    def _take_option(self, scenario: Scenario, option: Option) -> Scenario:
        def with_value(value: Any) -> Scenario:
            return scenario.changed(**{option.name: value})

        if option.entry_field in self.left:
            return with_value(tuple(filter(None, self.left.pop(option.entry_field))))
        row, names = _AMOUNTS.get(option.name, ("", ""))
        if row in self.left and row:
            return self.take(row, lambda text: with_value(_amounts(text, self.take_all(names))), scenario)
        if option.is_repeated or (option.name == "columns" and len(self.left.get("columns", ())) > 1):
            return self.take_all(option.name, with_value, scenario)
        return self.take(option.name, with_value, scenario)


def _named(text: str) -> Source:
    """Any source but a path or a URL, since this text comes from whoever wrote the link."""
    if (source := named_source(text)) is None:
        raise InputError(f"{text!r} is neither a model nor an example")
    if isinstance(source, ModelSpec):
        (source := ModelSpec.completed(source.kind, source.values)).check_size()
    return source


def _amounts(text: str, names: tuple[str, ...]) -> tuple[Any, ...]:
    try:
        numbers = tuple(map(float, text.split(","))) if text else ()
        return tuple(zip(names, numbers, strict=True)) if names else numbers
    except ValueError:
        raise InputError("it must be a number for each node, with commas between them") from None


def option_fields(options: Mapping[str, Any]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in options.items():
        if isinstance(value, tuple) and name in _AMOUNTS:
            names, numbers = zip(*value, strict=True) if value and isinstance(value[0], tuple) else ((), value)
            row = ",".join(repr(number).removesuffix(".0") for number in numbers)
            fields |= zip(_AMOUNTS[name], (row, names), strict=True)
        elif isinstance(value, tuple) and OPTIONS[name].entry_field:
            fields[OPTIONS[name].entry_field] = value or ("",)
        elif name not in NOT_IN_LINKS:
            fields[name] = value
    return fields


def source_fields(scenario: Scenario) -> dict[str, Any]:
    """An upload is named by the key under which the browser keeps it."""
    source = scenario.source
    if isinstance(source, DataFile):
        return {"upload": upload_key(scenario)}
    places = source.places_text() if isinstance(source, Drawing) else None
    return {"network": str(source), "places": places} if isinstance(source, Public | Drawing) else {}


def upload_key(upload: Scenario) -> str:
    """The same files get the same, however they are read."""
    files = (each for each in (upload.source, upload["nodes"], upload["sites"]))
    return "-".join(each.digest if isinstance(each, DataFile) else "" for each in files).rstrip("-")


def encoded(fields: Mapping[str, Any]) -> str:
    return urlencode({name: value for name, value in fields.items() if value is not None}, doseq=True, safe=":,=/")


def as_data(scenario: Scenario) -> str:
    """The field that holds a whole scenario with its files. Empty if it is too large for a link."""
    is_small = isinstance(scenario.source, DataFile) and len(scenario.source.content or b"") <= _MOST_BYTES_IN_A_LINK
    if not is_small or len(content := packed(scenario)) > _MOST_BYTES_IN_A_LINK:
        return ""
    text = base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")
    return text if len(text) <= _LONGEST_DATA else ""


def from_data(text: str) -> Scenario:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_BYTES_IN_A_LINK + 1)
    except (ValueError, zlib.error):
        content = b""
    return for_the_page(unpacked(content if inflater.eof else b"", is_linked=True))
