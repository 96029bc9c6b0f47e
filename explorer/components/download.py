"""Handing the browser a file that a background job has made."""

from panel.custom import JSComponent

from explorer.resources import script


class Download(JSComponent):
    _esm = script("dom", "download")

    def offer(self, name: str, content: bytes) -> None:
        self._send_msg({"name": name, "content": content})
