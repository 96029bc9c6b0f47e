"""The dialog that takes results out."""

import io
from functools import partial

from explorer.background.jobs import Job
from explorer.exports.kinds import EXPORTS, Export
from explorer.exports.subject import Subject
from explorer.page.components import widgets
from explorer.page.components.activity import Activity
from explorer.page.components.fields import field_for
from explorer.page.components.layout import box, markup, paragraph
from explorer.session.view_state import ViewState
from solvers.errors import InputError
from solvers.runs.methods import METHODS
from solvers.runs.run import checked_options
from solvers.support.parameters import Parameter
from solvers.support.progress import Progress

_LEVEL = Parameter("level", "Level of the hierarchy", "For CSV, GraphML and GEXF. Level 0 is the network itself.", 0, 0)


class Exporter:
    def __init__(self, state: ViewState) -> None:
        self._state, self._job = state, Job(state.session, self._say)
        self._about = markup()
        self._level = field_for(_LEVEL, lambda _: None)
        buttons = [widgets.button(each.title, partial(self._export, each), "fit") for each in EXPORTS.values()]
        form, activity = box("form", *buttons), Activity(self._job)
        self.dialog = widgets.dialog("Export", self._about, form, self._level.panel, activity.panel)

    def open(self) -> None:
        self._say("")
        self.dialog.show()

    def _say(self, problem: str) -> None:
        result = self._state.solver.result
        about = f"{result.request.network.title}. Pictures show the step and zoom of Explore." if result else ""
        self._about.object = paragraph(problem, "problem") if problem else paragraph(about, "help")

    def _export(self, export: Export) -> None:
        state, result = self._state, self._state.solver.result
        if result is None:
            self._say("There is no result yet.")
            return
        try:
            request, level = result.request, _LEVEL.check(self._level.value) if export.has_levels else 0
        except InputError as error:
            self._say(str(error))
            return
        step, window, roles = state.step, state.window, state.solver.roles if state.wants_roles else None

        def write(progress: Progress) -> bytes:
            network, options = request.network, checked_options(request.method, request.options)
            if request.time_limit and METHODS[request.method].searches:
                options["time_limit"] = request.time_limit
            subject = Subject(
                network.title, network.loading, result.graph, result.recording, options, progress, level, step, window,
                result.placement, roles,
            )  # fmt: skip
            file = io.BytesIO()
            export.write(subject, file)
            return file.getvalue()

        name = f"{request.network.title[:50]} {request.method} {f'level {level}' if level else ''}{export.ending}"
        self._say("")
        self._job.start(write, partial(state.save_file, name))
