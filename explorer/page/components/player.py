"""The player, and the parts that follow its cursor. Playing never waits for the server."""

import json
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from explorer.resources import script, style


class Player(JSComponent):
    """Drives the clock named `clock`, and hands it the story that the followers read."""

    clock = param.String("")
    story = param.String("{}", doc="As JSON, since Bokeh would go through its long lists item by item.")
    step = param.Integer(0, doc="Where the cursor last came to rest.")
    is_at_end = param.Boolean(True, doc="Whether the cursor is on the last step, even while it moves.")
    acted = param.Event(doc="The button that the story names as its `action` was pressed.")

    _tellings = 0
    _esm = script("player")
    _stylesheets = [style("controls", "player")]

    def tell(self, story: dict[str, Any], step: int) -> None:
        """Hand over a story, even the same one, and put the cursor on a step."""
        self._tellings += 1
        told = json.dumps(story | {"openingStep": step, "telling": self._tellings})
        self.param.update(story=told, step=step, is_at_end=step >= len(story["sentences"]) - 1)

    def _handle_msg(self, message: dict[str, Any]) -> None:
        if message.get("telling") == self._tellings:
            with pn.io.hold():
                self.param.update(step=int(message["step"]), acted=True)


class Counters(JSComponent):
    clock = param.String("")

    _esm = script("counters")
    _stylesheets = [style("text", "counters")]


class ColourKey(JSComponent):
    """The colours that the current step can show."""

    clock = param.String("")
    has_domains = param.Boolean(False, doc="Whether a tint lies under each member and those that it observes.")
    has_aside = param.Boolean(False, doc="Whether small pieces of the network are set aside, and drawn pale.")

    _esm = script("legend")
    _stylesheets = [style("text")]
