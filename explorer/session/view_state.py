"""What one browser tab is looking at. Views read and change this state, and never call each other."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import param

from explorer.background.jobs import Job
from explorer.session.address import KEPT, Address, Division, Kept, divide
from explorer.session.editor import Editor
from explorer.session.request import as_saved, for_the_page
from explorer.session.result import Result
from explorer.session.resume import ACHIEVEMENTS, Resume
from explorer.session.solver_state import SolverState
from explorer.session.sweep_settings import SHUFFLE, SweepSettings
from explorer.story.problem_sentence import with_labels
from solvers.errors import InputError
from solvers.graph import find_node
from solvers.runs.methods import METHODS
from solvers.scenario.packing import ENDING, as_file
from solvers.support.wording import shortened
from solvers.sweeps.plan import Sweep, Task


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
    kept = param.ClassSelector(class_=Kept, doc="The scenario that Race can set against the one on show, or None.")
    puzzle = param.String("", doc="The puzzle that Challenge shows in place of the network, if any.")
    x = param.Parameter(None, doc="The re-weighting at which the Spin glass tab runs BP and the Markov chain.")
    glass_view = param.String("heat", doc="Which of the two that tab shows.")
    sweeps = param.Dict({}, doc="The `SweepSettings` of each tab that sweeps.")
    wants_roles = param.Boolean(False)
    wants_proof = param.Boolean(False)
    marks_witnesses = param.Boolean(False, doc="Whether a click in Challenge marks a witness.")
    picks_targets = param.Boolean(False, doc="Whether a click on a node makes it a target.")
    resume = param.ClassSelector(class_=Resume, default=Resume(), doc="What no shared link holds.")
    resumed_moves = param.Parameter(
        (), doc="The moves and witnesses from before a reload, until Challenge has taken them up."
    )
    dark = param.Boolean(False)
    is_fetching = param.Boolean(False, doc="Whether the browser may yet have what the address lacks.")
    desk_restored = param.Event(doc="The browser has given back what was put aside before a reload.")
    wants_own = param.Event(doc="Fetch the user's last network from the browser, and open it.")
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
        "kept",
        "x",
        "glass_view",
        "cue",
        "puzzle",
        "wants_roles",
        "wants_proof",
        "marks_witnesses",
        "sweeps",
    )

    def __init__(self, solver: SolverState, address: Address, *, dark: bool = False) -> None:
        super().__init__(dark=dark, resume=address.resume, resumed_moves=address.resume.game)
        self.solver, self.session = solver, solver.session
        self.sweeps = {"compare": SweepSettings(), "percolation": SweepSettings()}
        self.is_framed = address.is_framed
        self.is_arriving = False
        """Whether an address has been given, and its result is still to come."""
        self._opened_at = address
        self._divided: tuple[Any, Division] | None = None
        self._result: Result | None = None
        self._linked_node: str | None = None
        # This watcher comes before those of all views, so that none sees a selection from another network.
        solver.param.watch(self._follow_result, "result")
        self._saving = Job(self.session, self.report)
        self.editor = Editor(solver)
        self.editor.param.watch(lambda event: self.report(event.new), "refusal", onlychanged=False)
        solver.param.watch(self._leave_address, "edited")
        solver.param.watch(lambda event: self.report(event.new), "refusal", onlychanged=False)
        solver.param.watch(lambda event: self.open_dialog("import") if event.new else None, "inquiry")
        self.param.watch(self.lift_limits, ["tab", "dialog"])
        self.go_to(address)
        self.is_fetching = solver.request.is_waiting and not self.session.is_embedded

    @property
    def address(self) -> Address:
        """That of what is asked, at once. It has the step, the zoom and the node on show where those still apply."""
        request, result = self.solver.request, self.solver.result
        address = Address(request, self.tab, rival=self.rival, glass_x=self.x, puzzle=self.puzzle, resume=self.resume)
        modes = {"roles": self.wants_roles, "is_framed": self.is_framed, "is_drawing": self.editor.is_open}
        proof = self.marks_witnesses if self.tab == "challenge" else self.wants_proof
        address = replace(address, versus=self.kept.field if self.kept else "", proof=proof)
        address = replace(address, glass_view=self.glass_view, sweeps=self.sweeps[_sweeper(self.tab)], **modes)
        has_same_network = result is not None and result.request.network == request.network
        if has_same_network and self.selected is not None:
            address = replace(address, node=str(result.graph.names[self.selected]))
        if self.cue:  # until Explore is opened, a link's step and zoom are handed on as they came
            cue = self.cue
            return replace(
                address, step=cue.step, sweep=cue.sweep, window=cue.window, node=self._linked_node or address.node
            )
        if has_same_network and self.window and request.layout == result.request.layout:
            address = replace(
                address, window=self.window, request=replace(request, layout=self.layout or result.layout)
            )
        return replace(address, step=self.step, sweep=self.sweep) if result and result.request == request else address

    @property
    def division(self) -> Division:
        """That of the request. Long lists take a while to write out, so it is kept."""
        request = self.solver.request
        if self._divided is None or self._divided[0] != (request.scenario, request.lacks):
            self._divided = (request.scenario, request.lacks), divide(request)
        return self._divided[1]

    def resume_at(self, address: Address) -> None:
        """Take up the address at which the page was opened again, now with what the browser had kept beside it."""
        kept = address.resume
        if replace(address, resume=self._opened_at.resume) != self._opened_at:
            self.go_to(address)
        if "resume" in address.named:
            done = {name: tuple({*getattr(kept, name), *getattr(self.resume, name)}) for name in ACHIEVEMENTS}
            self.remember(
                presenting=kept.presenting, table=kept.table, moves=kept.moves, witnesses=kept.witnesses, **done
            )
            self.resumed_moves = kept.game

    def restore_desk(self, parts: dict[str, Any]) -> None:
        self.solver.desk.restore(*(str(parts.get(name) or "") for name in ("choices", "own", "drawings", "deleted")))
        self.desk_restored = True

    def go_to(self, address: Address) -> None:
        self._linked_node, self.is_arriving = address.node, True
        self.editor.close()
        self.solver.start(address.request, address.named)
        self.param.update(x=address.glass_x, glass_view=address.glass_view)
        self.sweep_as(_sweeper(address.tab), address.sweeps)
        # Going back to before Keep is one way to find the other side, so it leaves the kept one in the race.
        rival = self.rival if self.kept and not address.versus and "rival" not in address.named else address.rival
        self.param.update(cue=address, rival=rival, notice=" ".join(address.problems))
        if address.versus and not (self.kept and self.kept.field == address.versus):
            try:
                self.kept = Kept.named_by(address.versus)
            except InputError as error:
                self.report(str(error))
        is_game = address.tab == "challenge"
        self.param.update(
            marks_witnesses=address.proof and is_game, wants_proof=address.proof and not (is_game or address.roles)
        )
        self.param.update(tab=address.tab, puzzle=address.puzzle, wants_roles=address.roles, picks_targets=False)
        if address.is_drawing:
            self.editor.open()

    def go_back_to(self, address: Address) -> None:
        """Take up an entry of the browser's history, with its place in a lesson."""
        self.is_arriving, self.solver.announcement = True, ""
        self.remember(lesson=address.resume.lesson, lesson_step=address.resume.lesson_step)
        self.go_to(address)

    def keep(self) -> None:
        if result := self.solver.preview or self.solver.result:
            self.param.update(kept=Kept.of(result), rival=KEPT)
            self.solver.announcement = "Kept. Now change anything, and Race shows the two side by side."

    def sweep_as(self, tab: str, settings: SweepSettings) -> None:
        if settings != self.sweeps[tab]:
            self.sweeps = self.sweeps | {tab: settings}

    def compare_with_copies(self) -> None:
        self.param.update(sweeps=self.sweeps | {"compare": SweepSettings(SHUFFLE)}, tab="compare")

    def open_run(self, task: Task, sweep: Sweep, row: object = None) -> None:
        """Show one run in Explore. The searches' time limit stays asked, so that the sweep stays the same."""
        if self.is_framed:  # a frame has no tabs by which to come back
            return
        scenario = task.scenario
        limit = scenario["time_limit"] or sweep.scenario["time_limit"]
        self.solver.open_scenario(for_the_page(scenario.changed(time_limit=limit)))
        self.param.update(tab="explore", wants_roles=False)
        words = [f"Of that point's {sweep.samples:,} samples, this one is nearest to their mean."] * (sweep.samples > 1)
        if METHODS[scenario.method].searches and isinstance(row, dict) and row["optimal"] != "True":
            words.append(f"Its search had {row['size']} members at its time limit, and may end with others this time.")
        if words:
            self.solver.announcement = " ".join(words)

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
        self.param.update(wants_roles=is_wanted, wants_proof=self.wants_proof and not is_wanted)
        if is_wanted and not METHODS[self.solver.request.method].searches:
            self.solver.change(method="best", time_limit=None)
        elif not is_wanted:
            self.solver.change(changed_node=None)

    def show_proof(self, is_wanted: bool) -> None:
        self.lift_limits()
        self.param.update(wants_proof=is_wanted, wants_roles=self.wants_roles and not is_wanted)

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

    def save_scenario(self) -> None:
        request = self.solver.request
        if request.is_waiting:
            self.report("The link still lacks something, so there is no whole scenario to save.")
        else:
            name = f"{request.scenario.title[:50]}{ENDING}"
            self._saving.start(lambda _: as_file(as_saved(request.asked)), partial(self.save_file, name))

    def save_file(self, name: str, content: bytes) -> None:
        stem, _, ending = name.rpartition(".")
        self.download = ("-".join(re.findall(r"\w+", stem)).lower() + f".{ending}", content)
        self.download = None

    def _leave_address(self, *_: Any) -> None:
        self.is_arriving = False
        self.param.update(notice="", cue=None, is_fetching=False)

    def _follow_result(self, *_: Any) -> None:
        before, result = self._result, self.solver.result
        graph, changes = result.graph, dict[str, Any]()
        if before and graph is not before.graph:
            puzzle = self.cue.puzzle if self.cue else ""
            changes = {
                "selected": None,
                "resume": replace(self.resume, moves=(), witnesses=()),
                "resumed_moves": (),
                "puzzle": puzzle,
            }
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


def _sweeper(tab: str) -> str:
    """The tab whose sweep an address holds."""
    return tab if tab == "percolation" else "compare"
