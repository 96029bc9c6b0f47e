"""What one browser tab is looking at. Views read and change this state, and never call each other."""

import re
from dataclasses import replace
from typing import Any

import param

from explorer.session.address import Address, is_linkable
from explorer.session.editor import Editor
from explorer.session.request import AbsentNetwork
from explorer.session.result import Result
from explorer.session.resume import Resume
from explorer.session.solver_state import SolverState
from explorer.story.option_labels import with_labels
from solvers.graph import find_node
from solvers.runs.methods import METHODS
from solvers.scenario.drawing import DrawnNetwork
from solvers.support.wording import shortened


class ViewState(param.Parameterized):
    """It follows `solver`, which holds what is asked and solved, and which knows nothing of it."""

    tab = param.String("explore")
    step = param.Integer(None, doc="Where Explore's player rests, or None if it has yet to show this run.")
    sweep = param.Integer(None, doc="Where it rests among the sweeps of that step's round of BPD, if they are open.")
    window = param.Parameter(None, doc="The part of the layout that Explore shows, or None for all of it.")
    layout = param.Parameter(None, doc="The layout that Explore shows, if it has drawn this result.")
    cue = param.Parameter(None, doc="An address whose step and window Explore has yet to take up.")
    selected = param.Parameter(None, doc="The index of the node that is being looked at.")
    flight = param.Event(doc="Bring the selected node into view.")
    rival = param.String("", doc="The method that Race sets against the chosen one.")
    puzzle = param.String("", doc="The puzzle that Challenge shows in place of the network, if any.")
    x = param.Parameter(None, doc="The re-weighting at which the Spin glass tab runs BP and the Markov chain.")
    glass_view = param.String("heat", doc="Which of the two that tab shows.")
    wants_roles = param.Boolean(False)
    picks_targets = param.Boolean(False, doc="Whether a click on a node makes it a target.")
    resume = param.ClassSelector(class_=Resume, default=Resume(), doc="What no shared link holds.")
    dark = param.Boolean(False)
    lacks_network = param.Boolean(False, doc="Whether neither the address nor the browser has the network.")
    notice = param.String("", doc="A problem to show until it is dismissed or the request is edited.")
    dialog = param.String("", doc="The dialog to open.")
    download = param.Parameter(None, doc="The name and content of a file for the browser to save.")

    IN_ADDRESS = (
        "tab",
        "step",
        "sweep",
        "window",
        "layout",
        "selected",
        "rival",
        "x",
        "glass_view",
        "cue",
        "puzzle",
        "wants_roles",
    )

    def __init__(self, solver: SolverState, address: Address, *, dark: bool = False) -> None:
        super().__init__(dark=dark, resume=address.resume)
        self.solver, self.session = solver, solver.session
        self.is_framed = address.is_framed
        self.is_arriving = False
        """Whether an address has been given, and its result is still to come."""
        self._result: Result | None = None
        self._linked_node: str | None = None
        # This watcher comes before those of all views, so that none sees a selection from another network.
        solver.param.watch(self._follow_result, ["request", "result"])
        self.editor = Editor(solver)
        self.editor.param.watch(lambda event: self.report(event.new), "refusal", onlychanged=False)
        solver.param.watch(self._leave_address, "edited")
        solver.param.watch(lambda event: self.report(event.new), "refusal", onlychanged=False)
        solver.param.watch(lambda event: self.open_dialog("import") if event.new else None, "inquiry")
        self.param.watch(self.lift_limits, ["tab", "dialog"])
        self.go_to(address)

    @property
    def address(self) -> Address:
        """The address of what is on show."""
        result = self.solver.result
        node = None if result is None or self.selected is None else str(result.graph.names[self.selected])
        request = result.request if result else self.solver.request
        if isinstance(self.solver.request.network, DrawnNetwork):  # an edit counts even if it cannot be solved
            request, node = self.solver.request, node if request == self.solver.request else None
        # Until Explore is opened, a link's step and zoom are handed on as they came.
        view = self.cue if self.cue and request == self.solver.request else self
        if result and view.window:
            request = replace(request, layout=self.layout or result.layout)
        puzzle = self.puzzle if self.tab == "challenge" else ""
        address = Address(request, self.tab, view.step, view.window, node, self.rival, self.x, puzzle=puzzle)
        place = Resume(lesson=self.resume.lesson, lesson_step=self.resume.lesson_step)
        modes = {"roles": self.wants_roles, "is_framed": self.is_framed, "is_drawing": self.editor.is_open}
        return replace(address, resume=place, sweep=view.sweep, glass_view=self.glass_view, **modes)

    @property
    def address_to_resume(self) -> Address:
        """The address to open after a lost connection. If work is under way, it asks for that work again."""
        address, asked, shown = replace(self.address, puzzle=self.puzzle), self.solver.request, self.solver.result
        if asked != shown.request and is_linkable(asked):
            address = replace(address, request=asked, step=None, sweep=None)
            if asked.network != shown.request.network:
                address = replace(address, window=None, node=None)
        return replace(address, resume=self.resume)

    def go_to(self, address: Address) -> None:
        self._linked_node, self.is_arriving = address.node, True
        self.editor.close()
        self.solver.start(address.request, address.named)
        self.param.update(x=address.glass_x, glass_view=address.glass_view)
        self.param.update(cue=address, rival=address.rival, notice=" ".join(address.problems))
        self.param.update(tab=address.tab, puzzle=address.puzzle, wants_roles=address.roles, picks_targets=False)
        if address.is_drawing:
            self.editor.open()

    def go_back_to(self, address: Address) -> None:
        """Take up an entry of the browser's history, with its place in a lesson."""
        self.is_arriving = True
        self.remember(lesson=address.resume.lesson, lesson_step=address.resume.lesson_step)
        self.go_to(address)

    def lift_limits(self, *_: Any) -> None:
        """The limits of an address are not for the work that the user then asks for, in a tab or as an export."""
        if not self.is_arriving:
            self.session.limits = ()

    def draw(self, *, is_empty: bool) -> None:
        """Open the editor on an empty sheet, or on the network on show."""
        self.param.update(tab="explore", picks_targets=False)
        self.editor.close()
        self.editor.is_called_for = True
        if is_empty:
            self.editor.open_empty()
        else:
            self.editor.open()

    def report(self, problem: str) -> None:
        self.notice = with_labels(problem)

    def remember(self, **fields: Any) -> None:
        self.resume = replace(self.resume, **fields)

    def tap(self, node: int | None) -> None:
        if not self.picks_targets:
            self.selected = node
        elif node is not None:
            self.solver.toggle_target(node)

    def show_roles(self, is_wanted: bool) -> None:
        """Roles are shown around a minimum set, so asking for them also asks for a method that searches."""
        self.wants_roles = is_wanted
        if is_wanted and not METHODS[self.solver.request.method].searches:
            self.solver.change(method="best", options={}, time_limit=None)
        elif not is_wanted:
            self.solver.change(changed_node=None)

    def look_for(self, text: str) -> None:
        node = find_node(self.solver.result.graph, text) if self.solver.result else None
        if node is None:
            self.notice = f"No node is called {shortened(text)!r}."
        else:
            self.param.update(selected=node, notice="")
            self.flight = True

    def open_dialog(self, name: str) -> None:
        self.dialog = ""
        self.dialog = name

    def save_file(self, name: str, content: bytes) -> None:
        stem, _, ending = name.rpartition(".")
        self.download = ("-".join(re.findall(r"\w+", stem)).lower() + f".{ending}", content)
        self.download = None

    def _leave_address(self, *_: Any) -> None:
        self.is_arriving = False
        self.param.update(notice="", cue=None)

    def _follow_result(self, *events: Any) -> None:
        if all(event.name != "result" for event in events):
            is_absent = isinstance(self.solver.request.network, AbsentNetwork)
            # While an address arrives, the browser may yet find its network.
            self.lacks_network = is_absent and (self.lacks_network or not self.is_arriving)
            return
        before, result = self._result, self.solver.result
        graph, changes = result.graph, dict[str, Any]()
        if before and graph is not before.graph:
            puzzle = self.cue.puzzle if self.cue else ""
            changes = {"selected": None, "resume": replace(self.resume, moves=()), "puzzle": puzzle}
        if before and self.tab != "explore":  # Explore will open on the whole of a new run, at its end
            if result.timeline is not before.timeline:
                changes |= {"step": None, "sweep": None}
            if result.arrangement != before.arrangement:
                changes["window"] = None
        if (name := self._linked_node) is not None:
            changes["selected"] = find_node(graph, name)
            if changes["selected"] is None:
                changes["notice"] = f"The link's “node” was ignored: none is called {shortened(name)!r}."
        self._result, self._linked_node, self.is_arriving = result, None, False
        self.param.update(**changes, layout=None)
