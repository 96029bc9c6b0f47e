"""The base of our own components."""

from functools import cached_property
from typing import Any

from panel.custom import JSComponent


class Component(JSComponent):
    """Spares Panel work that changes nothing here, and slows every new tab and every change."""

    # The script is a string, so there is no file or bundle to look for.
    _bundle_path = None
    _bundle_css: list[str] = []

    def __init__(self, **params: Any) -> None:
        type(self)._param__private.disable_instance_params = True  # or Panel's lookups would copy each one
        super().__init__(**({"margin": 0} | params))

    def _update_design(self, *_: Any) -> None:
        """Panel's designs are for its own widgets."""
        self._design = None

    @classmethod
    def _render_esm(cls, compiled: Any = True, server: bool = False) -> str:
        return str(cls._esm)

    @cached_property
    def _synced_params(self) -> list[str]:
        """Panel's own is worked out again for each parameter."""
        return list(super()._synced_params)

    def _get_properties(self, doc: Any) -> dict[str, Any]:
        """A script that is called a bundle is not translated by the browser, once for each of its instances."""
        return dict(super()._get_properties(doc), bundle=f"domset {hash(self._esm)}")

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        """Panel's own adds the style sheets of a spinner, and looks for a file by the name of each of ours."""
        properties = super()._process_param_change({name: params[name] for name in params if name != "stylesheets"})
        if "stylesheets" in params:
            properties["stylesheets"] = [*self._stylesheets, *params["stylesheets"]]
        return dict(properties)

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str) -> None:
        """Panel's own walks through all children and data, at every change. Each child tags itself."""
        if (tag := f"__ref:{ref}") not in props.tags:
            props.tags.append(tag)

    def _update_properties(self, *events: Any, doc: Any) -> dict[str, Any]:
        """Panel's own looks up the theme's style sheets at every change, and ours never change."""
        return self._process_param_change({event.name: event.new for event in events})
