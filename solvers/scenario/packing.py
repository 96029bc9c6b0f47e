"""An upload with its reading options as one run of bytes, which the browser keeps or a link carries.

The first line is JSON, and the files follow it. Browsers and links hold this form, so a change needs a new version.
"""

import base64
import json
import zlib

from explorer.session.request import UploadedNetwork
from solvers.errors import InputError
from solvers.formats.common.options import NodeFile, ReadOptions
from solvers.formats.preview import Preview
from solvers.graph import Graph
from solvers.support import limits
from solvers.support.progress import Progress

_VERSION = 1
_MOST_BYTES_IN_A_LINK, _LONGEST_TEXT = 200_000, 16_000
"""Before and after compression. Mail programs and course pages cut longer links."""


class LinkedUpload(UploadedNetwork):
    """One that came in a link. The user did not choose it, so it keeps a link's limits, also once it is stored."""

    def load(self, progress: Progress) -> Graph:
        with limits.applying(limits.FOR_A_FILE_IN_AN_ADDRESS):
            return super().load(progress)

    def preview(self, progress: Progress) -> Preview | None:
        with limits.applying(limits.FOR_A_FILE_IN_AN_ADDRESS):
            return super().preview(progress)


def packed(upload: UploadedNetwork) -> bytes:
    options, second = upload.options.given(), upload.options.second_file
    head = {"version": _VERSION, "title": upload.title, "size": len(upload.data), "options": options}
    if isinstance(upload, LinkedUpload):
        head["linked"] = True
    return b"".join([json.dumps(head).encode(), b"\n", upload.data, (second and second.content) or b""])


def unpacked(content: bytes, *, is_linked: bool = False) -> UploadedNetwork:
    line, _, files = content.partition(b"\n")
    try:
        head = json.loads(line)
        options, size = dict(head["options"]), head["size"]
        has_its_types = all(isinstance(value, str | bool | list) for value in options.values())
        if head["version"] != _VERSION or not has_its_types or "reach" in options or not 0 <= size <= len(files):
            raise ValueError
        for name in options.keys() & {"nodes", "sites"}:  # with its content, since a name alone would be read as a path
            options[name] = NodeFile(str(options[name]), files[size:])
        kind = LinkedUpload if is_linked or "linked" in head else UploadedNetwork
        return kind(str(head["title"]), files[:size], ReadOptions.of(**options))
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError("it is damaged, or was cut short") from None


def as_link_text(upload: UploadedNetwork) -> str:
    """Empty if it is too large for a link."""
    if len(upload.data) > _MOST_BYTES_IN_A_LINK or len(content := packed(upload)) > _MOST_BYTES_IN_A_LINK:
        return ""
    text = base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")
    return text if len(text) <= _LONGEST_TEXT else ""


def from_link_text(text: str) -> UploadedNetwork:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(text + "=="), _MOST_BYTES_IN_A_LINK + 1)
    except (ValueError, zlib.error):
        content = b""
    return unpacked(content if inflater.eof else b"", is_linked=True)
