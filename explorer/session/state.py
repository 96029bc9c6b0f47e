"""The state of one browser tab. Views read and change it, and never call each other."""

import re
import threading
from dataclasses import replace
from functools import partial
from typing import Any

import param
from param.parameterized import batch_call_watchers

from explorer.background.jobs import Job
from explorer.background.session import Session
from explorer.session.address import Address, is_linkable
from explorer.session.origin import origin_after
from explorer.session.question import Question
from explorer.session.request import ModelNetwork, Network, Request, UploadedNetwork
from explorer.session.result import Result, Trace, answer
from explorer.session.resume import Kept
from explorer.session.roles import roles_key
from solvers.graph import find_node
from solvers.networks.models import MODELS
from solvers.problem.definition import goes_with
from solvers.runs.methods import METHODS
from solvers.support.wording import shortened

# Unless they have chosen a method, this is for people who bring a network. It also steps in for a method that cannot
# do their problem.
WHOLE_AND_SOON: dict[str, Any] = {"method": "best", "options": {}, "time_limit": 2.0}
_FOR_THE_REST: dict[str, Any] = {"method": Request.method, "options": {}, "time_limit": None}


class State(param.Parameterized):
    request = param.ClassSelector(class_=Request, doc="What the controls say.")
    result = param.ClassSelector(class_=Result, doc="The last request that was answered.")
    draft = param.ClassSelector(class_=Result, doc="The latest answer while a slider is being dragged, or None.")
    trace = param.List([], doc="Seconds, size and bound of the search that is under way.")
    tab = param.String("explore")
    step = param.Integer(0, doc="Where Explore's player rests.")
    window = param.Parameter(None, doc="The part of the layout that Explore shows, or None for all of it.")
    cue = param.Parameter(None, doc="An address whose step and window Explore is yet to take up.")
    selected = param.Parameter(None, doc="The index of the node that is being looked at.")
    flight = param.Event(doc="Bring the selected node into view.")
    rival = param.String("", doc="The method that Race sets against the chosen one.")
    puzzle = param.String("", doc="The puzzle that Challenge shows in place of the network, if any.")
    x = param.Parameter(None, doc="The re-weighting at which the Spin glass tab runs BP.")
    wants_roles = param.Boolean(False)
    roles = param.Parameter(None, doc="A `Role` for each node of the result, as far as they are known.")
    picks_targets = param.Boolean(False, doc="Whether a click on a node makes it a target.")
    lesson = param.Parameter(None, doc="The lesson that is open.")
    upload = param.Parameter(None, doc="The last file or pasted text, kept even if it could not be read.")
    offered = param.Parameter(None, doc="The name and content of a file for the browser to save.")
    dialog = param.String("", doc="The dialog to open.")
    notice = param.String("", doc="A problem to show until it is dismissed or something is changed.")
    presenting = param.Boolean(False)
    dark = param.Boolean(False)
    kept = param.ClassSelector(class_=Kept, doc="What views would need to come back as they are.")

    IN_ADDRESS = ("result", "tab", "step", "window", "selected", "rival", "x", "cue", "puzzle", "wants_roles")

    def __init__(self, session: Session, address: Address, *, dark: bool = False) -> None:
        super().__init__(dark=dark)
        self.session, self._hurry = session, threading.Event()
        self._wanted_node: str | None = None
        self._solving: Request | None = None
        self.has_chosen_network = self._has_chosen_method = False
        self.job = Job(session)
        self.job.param.watch(self._return_to_result, "cancelled")
        self.job.param.watch(self._report_problem, "problem")
        self.go_to(address)
        self.param.update(kept=replace(address.kept, had_upload=False), presenting=address.kept.presenting)
        if address.kept.had_upload:
            self.notice = "The connection is back, but your own network was lost with it. Upload or paste it again."

    def keep(self, **fields: Any) -> None:
        self.kept = replace(self.kept, **fields)

    @property
    def address_to_resume(self) -> Address:
        """Of what is on show or, if work is under way, of what has been asked for."""
        address = replace(self.address, puzzle=self.puzzle)
        if self.request != self.result.request and is_linkable(self.request):
            address = replace(address, request=self.request, step=None)
            if self.request.network != self.result.request.network:
                address = replace(address, window=None, node=None)
        had_upload = isinstance(address.request.network, UploadedNetwork)
        kept = replace(self.kept, presenting=self.presenting, had_upload=had_upload)
        if had_upload:
            return replace(address, step=None, kept=kept if self.puzzle else replace(kept, moves=()))
        return replace(address, kept=kept)

    @property
    def address(self) -> Address:
        """Of what is on show."""
        result = self.result
        node = None if result is None or self.selected is None else str(result.graph.names[self.selected])
        request = result.request if result else self.request
        if result and self.window:
            request = replace(request, layout=result.layout)
        puzzle = self.puzzle if self.tab == "challenge" else ""
        return Address(
            request, self.tab, self.step, self.window, node, self.rival, self.x, puzzle=puzzle, roles=self.wants_roles
        )

    def go_to(self, address: Address) -> None:
        self._wanted_node = address.node
        self.has_chosen_network, self._has_chosen_method = "network" in address.named, "method" in address.named
        notice = " ".join(address.problems)
        self.param.update(request=address.request, cue=address, rival=address.rival, x=address.glass_x, notice=notice)
        self.param.update(tab=address.tab, puzzle=address.puzzle, wants_roles=address.roles, picks_targets=False)
        self._solve()

    def change(self, **fields: Any) -> None:
        request = self._changed(fields)
        if request == self.request:
            return
        self.has_chosen_network |= request.network != self.request.network
        if self.draft and self.draft.request == request and self.draft.is_settled:
            self.job.stop()
            with batch_call_watchers(self):
                self.param.update(request=request, notice="", cue=None)
                self._accept(self.draft)
            return
        self.param.update(request=request, notice="", cue=None)
        if self.job.running and self._solving == request:
            self.job.when_free(lambda: None)  # its draft will be the result, and no other need follow
        else:
            self._solve()

    def drag(self, **fields: Any) -> None:
        """Answer with a draft, once the work under way is done. `change` makes it the result."""
        if self.result:
            self.job.when_free(partial(self._solve_draft, self._changed(fields)))

    def _solve_draft(self, request: Request) -> None:
        if request == self.request == self.result.request:
            self.draft = None
        elif request != (self.draft or self.result).request:
            self._solve(request)

    def _changed(self, fields: dict[str, Any]) -> Request:
        request, shown = replace(self.request, **fields), self.result
        if request.network != self.request.network:
            request = replace(request, occupied=(), forbidden=())
        if request.network.nodes != self.request.network.nodes:
            request = replace(request, question=replace(request.question, costs=None, targets=None))
        if METHODS[request.method].lacks(request.question.variants):
            request = replace(request, **WHOLE_AND_SOON)
        is_same_run = (request.network, request.solving) == (self.request.network, self.request.solving)
        if not (is_same_run or "changed_node" in fields):
            request = replace(request, changed_node=None)
        if shown is None or "origin" in fields:
            return request
        return replace(request, origin=origin_after(shown.request, shown.layout, shown.graph.node_count, request))

    def choose_method(self, name: str) -> None:
        self._has_chosen_method = True
        self.change(method=name, options={}, time_limit=None)

    def open_network(self, network: Network) -> None:
        """A layout that the user chose stays, unless it was a choice for or against the last network's coordinates."""
        layout, is_own = self.request.layout, network.source is None
        if isinstance(network, UploadedNetwork):
            self.upload = network
        method = {} if self._has_chosen_method else WHOLE_AND_SOON if is_own else _FOR_THE_REST
        has_arcs = isinstance(network, ModelNetwork) and MODELS[network.kind].has_arcs
        question = replace(
            self.request.question, directed=has_arcs and goes_with("directed", self.request.question.variants)
        )
        layout = layout if layout in ("peeling", "domains") else None
        self.change(network=network, question=question, layout=layout, origin={}, **method)

    def ask(self, **fields: Any) -> None:
        """Change the problem."""
        self.change(question=replace(self.request.question, **fields))

    def drag_question(self, **fields: Any) -> None:
        """Greedy keeps up with the slider, and the method takes over at its release."""
        self.drag(question=replace(self.request.question, **fields), method="greedy", options={})

    def tap(self, node: int | None) -> None:
        if not self.picks_targets:
            self.selected = node
        elif node is not None and self.request.network == self.result.request.network:
            name, targets = str(self.result.graph.names[node]), self.request.question.targets or ()
            self.ask(targets=_without(targets, name) or None if name in targets else (*targets, name))

    def show_roles(self, is_wanted: bool) -> None:
        """They are shown around a minimum set, which takes a search."""
        self.wants_roles = is_wanted
        if is_wanted and not METHODS[self.request.method].searches:
            self.change(method="best", options={}, time_limit=None)
        elif not is_wanted:
            self.change(changed_node=None)

    def pin(self, node: int, choice: str | None) -> None:
        """Make a node "occupied" or "forbidden", or free it, and solve again with a method that can."""
        name, request = str(self.result.graph.names[node]), self.request
        if request.network != self.result.request.network:
            return
        fields: dict[str, Any] = {kind: _without(getattr(request, kind), name) for kind in ("occupied", "forbidden")}
        if choice:
            fields[choice] += (name,)
        if not METHODS[request.method].takes_pins(request.question.variants):
            fields |= {"method": "best", "options": {}}
        self._has_chosen_method = True
        self.change(**fields)

    def look_for(self, text: str) -> None:
        node = find_node(self.result.graph, text) if self.result else None
        if node is None:
            self.notice = f"No node is called {shortened(text)!r}."
        else:
            self.param.update(selected=node, notice="")
            self.flight = True

    def open_dialog(self, name: str) -> None:
        self.dialog = ""
        self.dialog = name

    def offer(self, name: str, content: bytes) -> None:
        stem, _, ending = name.rpartition(".")
        self.offered = ("-".join(re.findall(r"\w+", stem)).lower() + f".{ending}", content)
        self.offered = None

    def _solve(self, request: Request | None = None) -> None:
        self._hurry, self.trace, self._solving = threading.Event(), [], request or self.request
        self.job.stream(partial(answer, self._solving, self.draft or self.result, self._hurry), self._accept)

    def _accept(self, news: Result | Trace) -> None:
        if not isinstance(news, Result):
            # From here on there is a set to keep, so Cancel ends the search instead of discarding it.
            if self._solving == self.request:
                self.job.finish_early, self.trace = self._hurry.set, news
            return
        self.job.finish_early = None
        if news.request != self.request:
            self.draft = news
            return
        selected = self.selected
        if self.result and self.result.graph is not news.graph:
            selected = None
            self.keep(moves=())
            self.puzzle = self.cue.puzzle if self.cue else ""
        if self._wanted_node is not None:
            selected, wanted, self._wanted_node = find_node(news.graph, self._wanted_node), self._wanted_node, None
            if selected is None:
                self.notice = f"The link's “node” was ignored: none is called {shortened(wanted)!r}."
        roles = self.roles if self.result and roles_key(self.result) == roles_key(news) else None
        self.param.update(result=news, draft=None, selected=selected, trace=[], roles=roles)

    def _return_to_result(self, *_: Any) -> None:
        self.param.update(trace=[], draft=None)
        if self.result:
            self.request = self.result.request
        else:
            self.param.update(request=Request(), cue=None)
            self._solve()

    def _report_problem(self, *_: Any) -> None:
        request, result = self.request, self.result
        if not self.job.problem or self._solving != request:  # a slider may pass over values that are impossible
            return
        self.draft = None
        if self.job.needs_choice and isinstance(request.network, UploadedNetwork):
            self.open_dialog("import")
        else:
            self.notice = self.job.problem
        # An impossible number stays in its field to be corrected. A file, a link or a pin has no such field.
        if result is None:
            simpler = (
                replace(request, changed_node=None),
                replace(request, occupied=(), forbidden=()),
                replace(request, question=Question()),
            )
            if fallback := next((each for each in simpler if each != request), None):
                self.request = fallback
                self._solve()
            elif request != Request():
                self._return_to_result()
        elif request.network == result.request.network:
            if _choices_of_nodes(request) != _choices_of_nodes(result.request):
                self._return_to_result()
        elif not isinstance(request.network, ModelNetwork):
            self._return_to_result()


def _without(names: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(other for other in names if other != name)


def _choices_of_nodes(request: Request) -> tuple[Any, ...]:
    return request.occupied, request.forbidden, request.changed_node
