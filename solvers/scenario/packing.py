"""A scenario with its data as one run of bytes, which a `.domset` file, the browser's store and a link all hold.

The first line is JSON, and the files follow it. Users keep this form, so a change needs a new version. Version 1 has
only a file and its reading options.
"""

import gzip
import io
import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from solvers.errors import InputError, entries_of, prefixed
from solvers.formats.common.options import DataFile
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import ABOUT_NODES, OPTIONS
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import PythonObject, Source, named_source, with_content
from solvers.support import limits

ENDING = ".domset"
_VERSION = 2
_MARK = "domset scenario"
"""A scenario file is packed by gzip, under this name. So it is known by its start, and any damage to it shows."""
_FILES = ("nodes", "sites")


def packed(scenario: Scenario) -> bytes:
    """Its costs, targets and pins must be in the form that `by_names` gives them."""
    source, second = scenario.source, scenario.second_file and with_content(scenario.second_file)
    if source is None or isinstance(source, PythonObject):
        raise InputError("only a file, a drawing, an example or a model can be saved as a scenario")
    head: dict[str, Any] = {"version": _VERSION, "size": 0}
    content = b""
    if isinstance(source, DataFile):
        content = (source := with_content(source)).content or b""
        head |= {"title": source.name, "size": len(content)} | dict.fromkeys(["linked"] * source.is_linked, True)
    else:
        head |= {"source": str(source), "places": source.places_text() if isinstance(source, Drawing) else None}
    # The method and the seed are always named, so that the file outlives a change of defaults.
    head["options"] = {"method": scenario.method, "seed": scenario["seed"], **scenario.options}
    head["options"] |= {name: second.name for name in _FILES if second and scenario[name]}
    return b"".join([json.dumps(head).encode(), b"\n", content, (second and second.content) or b""])


def unpacked(content: bytes, **about_the_file: bool) -> Scenario:
    """Whoever wrote it, it can name no path."""
    line, _, files = content.partition(b"\n")
    try:
        head = json.loads(line)
        if head["version"] > _VERSION:
            raise InputError("it comes from a later version of this program; upgrade to open it")
        if not 0 <= (size := head["size"]) <= len(files):
            raise ValueError
        options = {name: _value_of(name, value, files[size:]) for name, value in head["options"].items()}
        if "source" not in head:
            about_the_file |= {"is_linked": True} if "linked" in head else {}
            return Scenario.of(DataFile(str(head["title"]), files[:size], **about_the_file), **options)
        if (source := named_source(head["source"])) is None:
            raise ValueError
        return Scenario.of(
            source.placed_by(head["places"]) if isinstance(source, Drawing) and head["places"] else source, **options
        )
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError("it is damaged, or was cut short") from None


def _value_of(name: str, value: Any, second_file: bytes) -> Any:
    if name in _FILES:  # with its content, since a name alone would be read as a path
        return DataFile(str(value), second_file)
    if name in ABOUT_NODES and isinstance(value, list):
        if OPTIONS[name].entry_field:
            return tuple(map(str, value))
        return tuple((str(each[0]), float(each[1])) if isinstance(each, list) else float(each) for each in value)
    if name in ABOUT_NODES and not isinstance(value, str):
        raise ValueError
    return value


def as_file(scenario: Scenario) -> bytes:
    with gzip.GzipFile(_MARK, "wb", 1, file := io.BytesIO(), mtime=0) as stream:
        stream.write(packed(scenario))
    return file.getvalue()


def opened(source: Source, given: Mapping[str, Any] | None = None) -> Scenario:
    """What a scenario file asks, or else the plain problem on this source. The `given` options change either."""
    scenario = Scenario(source)
    if isinstance(source, DataFile) and is_scenario_file(source):
        with prefixed(source.title):
            scenario = unpacked(_inflated(with_content(source).content or b""), has_own_file=False)
    given = given or {}
    for name in given.keys() & scenario.options.keys():
        if OPTIONS[name].is_repeated:
            scenario = scenario.changed(**{name: _staying(scenario[name], entries_of(given[name]) or ("",))})
    return scenario.answered(given)


def _staying(saved: tuple[Any, ...], given: tuple[Any, ...]) -> list[Any]:
    """Further entries add to the saved ones, as answers must. But an empty one clears them, and C=V replaces C=W."""
    columns = {
        column for column, equals, _ in (str(each).partition("=") for each in given) if equals and column[-1:] != "!"
    }
    return [each for each in saved if "" not in given and str(each).partition("=")[0] not in columns]


def is_scenario_file(file: DataFile) -> bool:
    start = file.content
    if start is None and Path(file.name).is_file():  # a pipe could not be read twice
        try:
            with Path(file.name).open("rb") as stream:
                start = stream.read(64)
        except OSError:
            return False  # reading it says what is wrong
    return file.name.lower().endswith(ENDING) or (start or b"")[10:64].startswith(f"{_MARK}\0".encode())


def _inflated(content: bytes) -> bytes:
    """Empty if it is damaged. Its size is measured first, so that a file past the limit takes no memory."""
    try:
        with gzip.open(io.BytesIO(content)) as stream:
            while stream.read(2**20):
                limits.UNPACKED_BYTES.check(stream.tell(), "the unpacked file")
        return gzip.decompress(content)
    except (OSError, EOFError, zlib.error):
        return b""
