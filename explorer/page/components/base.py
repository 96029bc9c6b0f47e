"""The base of our own components, which do what Panel has no part for."""

from typing import Any

from panel.custom import JSComponent


class Component(JSComponent):
    def __init__(self, **params: Any) -> None:
        super().__init__(margin=0, **params)  # the boxes set all gaps
