"""A place to which the page can be scrolled."""

from panel.custom import JSComponent

from explorer.resources import script


class Anchor(JSComponent):
    """It takes no room, and stands for the box that holds it."""

    _esm = script("anchor")

    def __init__(self) -> None:
        super().__init__(styles={"position": "absolute"})

    def bring_into_view(self) -> None:
        self._send_msg("show")
