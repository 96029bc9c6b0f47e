"""The static model's phase diagram, in which a click opens that network."""

import importlib
from collections.abc import Callable
from functools import partial

from explorer.background.jobs import Job
from explorer.page.components.chart import Chart, HeatMap, Series
from explorer.page.components.layout import box, markup, paragraph
from explorer.session.state import State
from explorer.session.theory_lines import PhaseDiagram, phase_diagram
from solvers.networks.models import ModelSpec


class PhaseCard:
    def __init__(self, state: State, job: Job, on_tap: Callable[[float, float], None]) -> None:
        self._state, self._job, self._on_tap = state, job, on_tap
        self._chart: Chart | None = None
        self.panel = box("card grow", markup(paragraph("Drawing the phase diagram…", "help")), visible=False)

    def show(self, ensemble: ModelSpec) -> None:
        if self.panel.visible:
            self._job.when_free(partial(self._job.start, lambda _: _diagram(), partial(self._draw, ensemble)))

    def _draw(self, ensemble: ModelSpec, diagram: PhaseDiagram) -> None:
        series = [Series("Threshold", "line", "ink", diagram.exponents, diagram.thresholds)]
        if ensemble.kind == "static":
            series.append(
                Series("This network", "ring", "ink", ensemble.values["lambda"], ensemble.values["c"], size=14)
            )
        if self._chart is None:
            heat = HeatMap("Core, 0 to 1", diagram.exponents, diagram.degrees, diagram.core)
            labels = ("Phase diagram of the static model", "Exponent, λ", "Mean degree, c")
            self._chart = Chart(self._state, *labels, on_tap=self._on_tap, heat=heat)
            self.panel.objects = [self._chart.panel, markup(paragraph("Click to open that network.", "help"))]
        self._chart.draw(series, (2, 6), (0, 16))


def _diagram() -> PhaseDiagram:
    importlib.import_module("holoviews.plotting.bokeh")  # here, so that the event loop does not wait for it
    return phase_diagram()
