"""A file input that enforces the size limit on the server."""

import base64
from collections.abc import Callable
from typing import Any

import param
from panel.custom import JSComponent

from explorer.resources import script, style
from solvers.support import limits


class Upload(JSComponent):
    """Asks for a file piece by piece, passes it on, and keeps none.

    Panel's `FileInput` drops the connection above 20 MB, and its `FileDropper` takes any size that a browser sends.
    """

    title = param.String("")

    _esm = script("upload")
    _stylesheets = [style("controls")]

    def __init__(
        self, received: Callable[[str, bytes], None], refused: Callable[[str], None], title: str = "Upload"
    ) -> None:
        super().__init__(title=title)
        self._receiver = Receiver(received, refused, self._send_msg)

    def _handle_msg(self, message: dict[str, Any]) -> None:
        self._receiver.take(message)


class Receiver:
    """Puts together a file that `pieces.js` sends, and asks for each further piece through `reply`."""

    def __init__(
        self,
        received: Callable[[str, bytes], None],
        refused: Callable[[str], None],
        reply: Callable[[dict[str, Any]], None],
        files_in_one: int = 1,
    ) -> None:
        self._received, self._refused, self._reply, self._files_in_one = received, refused, reply, files_in_one
        self._content = bytearray()

    def take(self, message: dict[str, Any]) -> None:
        name, size = str(message["name"]), int(message["size"])
        if "piece" not in message:
            self._content = bytearray()
            self._refused(f"the browser could not read {name}")
            return
        del self._content[message["start"] :]
        self._content += base64.b64decode(message["piece"])
        if max(size, len(self._content)) > self._files_in_one * limits.UPLOAD_BYTES.value:
            self._content = bytearray()
            self._refused(str(limits.UPLOAD_BYTES.refusal(name)))
        elif len(self._content) < size:
            self._reply({"turn": message["turn"], "start": len(self._content)})
            return
        else:
            content, self._content = bytes(self._content), bytearray()
            self._received(name, content)
        self._reply({"turn": message["turn"], "start": None})
