"""What a browser tab has put aside: the choices for the networks that were left, the last upload, and drawings.

The browser keeps it as a few texts, so that it outlives a reload.
"""

import hashlib
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

from explorer.session.fields import Fields, encoded, option_fields, source_fields
from explorer.session.request import Request
from solvers.formats.common.options import DataFile
from solvers.networks.examples import Example
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import ABOUT_NODES, Linking, names_in
from solvers.scenario.scenario import Scenario

_MOST_NETWORKS, _MOST_UNDONE = 30, 200
_MOST_KEPT_UNDONE, _LONGEST_KEPT_DRAWINGS = 30, 200_000
"""These are sent to the browser at each edit."""
_OF_DELETED = "node", "option", "value"


class Choices(NamedTuple):
    """What belongs to one network."""

    options: Scenario = Scenario(None)
    lacks: tuple[str, ...] = ()

    @classmethod
    def of(cls, request: Request) -> "Choices":
        """A budget is among them if it is money."""
        is_money = "costs" in (*request.scenario.options, *request.lacks)
        return cls(Scenario(None, request.scenario.only(*ABOUT_NODES, *["budget"] * is_money).options), request.lacks)


class Desk:
    def __init__(self) -> None:
        self.keep: Callable[[str, str], None] = lambda part, text: None
        """Has the browser store the text of a part."""
        self.own: Scenario | None = None
        """The user's last network that could be read. After a reload it has no source, and `own_key` finds that."""
        self.own_key = ""
        self.drawing: Drawing | None = None
        self.earlier_drawings = deque[Drawing](maxlen=_MOST_UNDONE)
        self.of_deleted_nodes: dict[str, dict[str, float]] = {}
        """What was asked of each, by option, so that Undo brings it back."""
        self._choices: dict[str, Choices] = {}

    def put_aside(self, request: Request) -> None:
        if source := request.scenario.source:
            self._put(_key_of(request.scenario), Choices.of(request))
        if isinstance(source, Example):
            reach = request.scenario.only(*names_in(Linking))
            self._put(str(source), Choices() if reach == Scenario.of(source) else Choices(replace(reach, source=None)))

    def _put(self, key: str, choices: Choices) -> None:
        if choices != self._choices.get(key, Choices()):
            self._choices.pop(key, None)
            self._choices = dict([*self._choices.items()][1 - _MOST_NETWORKS :]) | {key: choices}
            lines = (_text({"of": key, "lacks": each.lacks}, each.options) for key, each in self._choices.items())
            self.keep("choices", "\n".join(lines))

    def choices_for(self, scenario: Scenario) -> Choices:
        return self._choices.get(_key_of(scenario), Choices())

    def as_left(self, example: Example) -> Scenario:
        """With the threshold, the radius or the sites that it last had."""
        return Scenario.of(example, **self._choices.get(str(example), Choices()).options.options)

    def note_deleted(self, asked: dict[str, dict[str, float]]) -> None:
        if asked != self.of_deleted_nodes:
            self.of_deleted_nodes = asked
            entries = [(name, option, value) for name, own in asked.items() for option, value in own.items()]
            self.keep("deleted", encoded(dict(zip(_OF_DELETED, zip(*entries, strict=True), strict=False))))

    def note_own(self, network: Scenario) -> None:
        if network != self.own:
            self.own = network
            self.keep("own", _text(source_fields(network), network))

    def note_drawing(self, drawing: Drawing) -> None:
        if drawing != self.drawing:
            self.drawing = drawing
            self._keep_drawings()

    def _keep_drawings(self) -> None:
        if self.drawing:
            lines, room = [], _LONGEST_KEPT_DRAWINGS
            for each in (self.drawing, *islice(reversed(self.earlier_drawings), _MOST_KEPT_UNDONE)):
                lines.append(encoded(source_fields(Scenario(each))))
                if (room := room - len(lines[-1])) < 0:
                    break
            self.keep("drawings", "\n".join(lines))

    def restore(self, choices: str, own: str, drawings: str, deleted: str) -> None:
        """From the parts that the browser kept. What has been put here since the page was opened stays."""
        for fields in map(Fields, choices.splitlines()):
            key, lacks = fields.take("of", str, ""), fields.take_all("lacks")
            self._choices.setdefault(key, Choices(fields.take_options(Scenario(None)), lacks))
        for name, option, value in zip(*map(Fields(deleted).take_all, _OF_DELETED), strict=False):
            with suppress(ValueError):
                self.of_deleted_nodes.setdefault(name, {}).setdefault(option, float(value))
        if own and not self.own:
            fields = Fields(own)
            self.own_key, self.own = fields.take("upload", str, ""), fields.take_options(Scenario(None))
        sources = (Fields(line).take_source(None) for line in drawings.splitlines())
        self._restore_drawings(each for each in sources if isinstance(each, Drawing))
        self._keep_drawings()

    def _restore_drawings(self, latest_first: Iterable[Drawing]) -> None:
        for place, drawing in enumerate(latest_first):
            if not place and self.drawing in (None, drawing):
                self.drawing = drawing
            elif drawing.places is not None:
                self.earlier_drawings.appendleft(drawing)


def _text(fields: dict[str, Any], scenario: Scenario) -> str:
    return encoded(fields | option_fields(scenario.options))


def _key_of(scenario: Scenario) -> str:
    """The same for the same nodes, also after a reload."""
    source = scenario.source
    name = source.digest if isinstance(source, DataFile) else str(source) if isinstance(source, Example) else None
    return hashlib.sha256(repr((name, scenario["two_mode"]) if name else scenario.nodes).encode()).hexdigest()[:20]
