"""What a browser tab has put aside: the choices for the networks that were left, the last upload, and drawings.

The browser keeps it as a few texts, so that it outlives a reload.
"""

import hashlib
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice

from explorer.session.fields import Fields, encoded, option_fields, source_fields
from solvers.formats.common.options import DataFile
from solvers.networks.examples import Example
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import ABOUT_NODES
from solvers.scenario.scenario import Scenario

_MOST_NETWORKS, _MOST_UNDONE = 30, 200
_MOST_KEPT_UNDONE, _LONGEST_KEPT_DRAWINGS = 30, 200_000
"""These are sent to the browser at each edit."""


def _choices_in(scenario: Scenario) -> Scenario:
    """The options that belong to its network. A budget does if it is money."""
    return Scenario(None, scenario.only(*ABOUT_NODES, *["budget"] * ("costs" in scenario.options)).options)


class Desk:
    def __init__(self) -> None:
        self.keep: Callable[[str, str], None] = lambda part, text: None
        """Has the browser store the text of a part."""
        self.own: Scenario | None = None
        """The user's last network that could be read. After a reload it has no source, and `own_key` finds that."""
        self.own_key = ""
        self.drawing: Drawing | None = None
        self.earlier_drawings = deque[Drawing](maxlen=_MOST_UNDONE)
        self._choices: dict[str, Scenario] = {}

    def put_aside(self, scenario: Scenario) -> None:
        key, choices = _key_of(scenario), _choices_in(scenario)
        if scenario.source and choices != self._choices.get(key, Scenario(None)):
            self._choices.pop(key, None)
            self._choices = dict([*self._choices.items()][1 - _MOST_NETWORKS :]) | {key: choices}
            self.keep("choices", "\n".join(_text({"of": key}, each) for key, each in self._choices.items()))

    def choices_for(self, scenario: Scenario) -> Scenario:
        return self._choices.get(_key_of(scenario), Scenario(None))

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

    def restore(self, choices: str, own: str, drawings: str) -> None:
        """From the parts that the browser kept. What has been put here since the page was opened stays."""
        for fields in map(Fields, choices.splitlines()):
            self._choices.setdefault(fields.take("of", str, ""), fields.take_options(Scenario(None)))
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


def _text(fields: dict[str, str], scenario: Scenario) -> str:
    return encoded(fields | option_fields(scenario.options))


def _key_of(scenario: Scenario) -> str:
    """The same for the same nodes, also after a reload."""
    source = scenario.source
    name = source.digest if isinstance(source, DataFile) else str(source) if isinstance(source, Example) else None
    return hashlib.sha256(repr((name, scenario["two_mode"]) if name else scenario.nodes).encode()).hexdigest()[:20]
