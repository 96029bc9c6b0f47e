"""The sentence of controls that says what Compare sweeps."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.page.compare.plans import Plan
from explorer.page.components import widgets
from explorer.page.components.fields import Field
from explorer.page.components.layout import reveal, row
from explorer.session.sweep_settings import SHUFFLE, SweepSettings
from solvers.errors import InputError
from solvers.sweeps.findings import MEASURES
from solvers.sweeps.plan import SAMPLES, knob_named


class Sentence:
    def __init__(self, changed: Callable[[SweepSettings], None], refused: Callable[[str], None]) -> None:
        self._changed, self._refused, self._settings = changed, refused, SweepSettings()
        controls = {
            "vary": widgets.select("Vary", {}, "beside"),
            "over": widgets.text_input("over", "beside values"),
            "measure": widgets.select("measure", {}, "beside"),
            "each": widgets.select("with a curve for each", {}, "beside unbroken"),
            "each_of": widgets.text_input("of", "beside values"),
            "samples": widgets.text_input("samples", "beside count"),
        }
        self._fields = {name: Field(control, partial(self._change, name)) for name, control in controls.items()}
        self.panel = row(*(field.panel for field in self._fields.values()))

    def show(self, plan: Plan, typed: SweepSettings | None = None) -> None:
        """`typed` are settings that were refused. They stay in their fields, to be corrected."""
        self._settings = settings = plan.settings if typed is None else replace(plan.settings, **typed.given())
        scenario = plan.result.request.scenario
        numbers = {
            name: label for name, label in plan.knobs.items() if knob_named(scenario, name).value_type is not str
        }
        menus = {
            "vary": numbers | {SHUFFLE: "Links, shuffled"},
            "measure": {name: MEASURES[name].title for name in plan.measures},
            "each": {"": "nothing"} | {name: label for name, label in plan.knobs.items() if name != settings.vary},
        }
        for name, field in self._fields.items():
            value = str(getattr(settings, name) or "")
            if name in menus:
                field.show(
                    value if value in menus[name] else next(iter(menus[name])), options=widgets.options_of(menus[name])
                )
            else:
                field.show(value)
        for name, is_shown in (("over", True), ("each", True), ("each_of", bool(settings.each))):
            reveal(self._fields[name].panel, is_shown and settings.vary != SHUFFLE)

    def _change(self, name: str, text: str) -> None:
        """A new knob starts from its own usual values."""
        settings, changes = self._settings, dict[str, Any]({name: text.strip() or None})
        if name == "samples" and changes[name]:
            try:
                changes[name] = SAMPLES.check(text.replace(",", ""))
            except InputError as error:
                self._refused(str(error))
                return
        if name == "each" or (name == "vary" and text == settings.each):
            changes = {"each": None, "each_of": None} | changes
        if name == "each" and "budget" in (text, settings.each):
            changes["measure"] = None
        if name == "vary":
            changes |= {"over": None, "log": "x" if text in ("n", "time_limit") else None}
            changes |= {"measure": None} if {text, settings.vary} & {"budget", SHUFFLE} else {}
            changes |= {"samples": None} if SHUFFLE in (text, settings.vary) else {}
            changes |= {"each_of": None} if settings.each == "method" else {}  # not every method obeys every knob
        self._changed(replace(settings, **changes))
