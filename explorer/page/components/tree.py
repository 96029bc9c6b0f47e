"""One component for a whole tree of boxes and text.

Panel takes some milliseconds to set up each component, and Bokeh's own rows and columns measure the whole page again
at any change. So the parts are plain elements laid out by CSS, with the other components placed among them.
"""

import json
from typing import Any

import param
from panel.custom import Children

from explorer.page.components.base import Component
from explorer.page.components.layout import Box, Markup, Part
from explorer.resources import script, style


class Tree(Component):
    outline = param.String("", doc="The parts as JSON, in which a name stands for one of `components`.")
    components = Children()

    _esm = script("tree")
    _stylesheets = [style("text", "layout")]
    _render_policy = "manual"

    def __init__(self, root: Box, **params: Any) -> None:
        super().__init__(sizing_mode="stretch_width", **params)
        self._root, self._followed = root, set[Part]()
        self._follow()

    def _follow(self, *_: Any) -> None:
        components: list[Component] = []
        outline = json.dumps(self._outline_of(self._root, components))
        # Their order is the outline's business, and Panel would go through them all at any change of the list.
        if set(components) == set(self.components):
            self.outline = outline
        else:
            self.param.update(outline=outline, components=components)

    def _outline_of(self, part: Any, components: list[Component]) -> Any:
        if not isinstance(part, Part):
            components.append(part)
            return part.name
        if part not in self._followed:
            self._followed.add(part)
            part.param.watch(self._follow, list(part.param))
        outline = {"name": part.name, "visible": part.visible, "classes": part.classes, "styles": part.styles}
        if isinstance(part, Markup):
            return outline | {"html": part.object}
        return outline | {"children": [self._outline_of(child, components) for child in part.objects]}
