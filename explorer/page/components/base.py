"""The base of our own components."""

from typing import Any

from panel.custom import JSComponent


class Component(JSComponent):
    """Spares Panel work that changes nothing here, and slows every new tab and every change."""

    # The script is a string, so there is no file or bundle to look for.
    _bundle_path = None
    _bundle_css: list[str] = []

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """Panel's own walks through all children and data, at every change. Each child tags itself."""
        if (tag := f"__ref:{ref}") not in props.tags:
            props.tags.append(tag)

    def _update_properties(self, *events: Any, doc: Any) -> dict[str, Any]:
        """Panel's own looks up the theme's style sheets at every change, and ours never change."""
        return self._process_param_change({event.name: event.new for event in events})
