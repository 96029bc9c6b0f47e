"""A file input that enforces the size limit on the server too."""

from collections.abc import Callable
from typing import Any

import panel_material_ui as pmui

from explorer.page.components.fields import WIDE
from solvers.support import limits


class Upload(pmui.FileInput):
    """Passes on each file and keeps none. The parent class takes chunks without counting them."""

    # The bundled script is looked up by the name of the class.
    def _get_properties(self, doc: Any) -> dict[str, Any]:
        return dict(super()._get_properties(doc), class_name="FileInput", name="FileInput")

    def __init__(
        self, received: Callable[[str, bytes], None], refused: Callable[[str], None], label: str = "Upload a file"
    ) -> None:
        super().__init__(label=label, uploaded_label=label, variant="outlined", size="small", chunk_size=2**22, **WIDE)
        self._received, self._refused = received, refused
        self._chunks: list[bytes] | None = []

    def _process_chunk(self, message: dict[str, Any]) -> None:
        if message["chunk"] == 1:
            self._chunks = []
        if self._chunks is None:
            return
        self._chunks.append(bytes(message["data"]))
        # The first chunk already tells roughly how much will follow.
        size = max(sum(map(len, self._chunks)), (message["total_chunks"] - 1) * self.chunk_size)
        if size > limits.UPLOAD_BYTES.value:
            self._chunks = None
            self._refused(str(limits.UPLOAD_BYTES.refusal(message["name"])))
        elif message["chunk"] >= message["total_chunks"]:
            content, self._chunks = b"".join(self._chunks), None
            self._received(message["name"], content)
