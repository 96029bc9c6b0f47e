"""The base of our own components."""

from typing import Any

from panel.custom import JSComponent


class Component(JSComponent):
    """Spares Panel two searches that find nothing here, and slow every new tab and every change."""

    # The script is a string, so there is no file or bundle to look for.
    _bundle_path = None
    _bundle_css: list[str] = []

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """Panel's own walks through all children and data, at every change. Each child tags itself."""
        if (tag := f"__ref:{ref}") not in props.tags:
            props.tags.append(tag)
