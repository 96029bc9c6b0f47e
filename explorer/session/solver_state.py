"""What one browser tab has asked for, and the solving that answers it."""

import threading
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import Any

import param
from param.parameterized import batch_call_watchers

from explorer.background.jobs import Job
from explorer.background.session import Session
from explorer.session.answering import answer
from explorer.session.inquiry import Inquiry
from explorer.session.node_choices import NodeChoices
from explorer.session.origin import origin_after
from explorer.session.question import Question
from explorer.session.reach_scale import with_limit
from explorer.session.request import (
    AbsentNetwork,
    AdjustableNetwork,
    ExampleNetwork,
    GivenNetwork,
    ModelNetwork,
    Network,
    PublicNetwork,
    RadiusNeeded,
    Request,
    UploadedNetwork,
    example,
    reach_of,
    variants_of,
    with_reach,
)
from explorer.session.result import Result
from explorer.story.problem_sentence import joined
from solvers.errors import InputError
from solvers.measures import Reach
from solvers.networks.models import MODELS
from solvers.problem.definition import goes_with
from solvers.runs.methods import METHODS
from solvers.runs.run import Trace
from solvers.scenario.drawing import DrawnNetwork
from solvers.scenario.packing import LinkedUpload
from solvers.support import limits

QUICK_SEARCH: dict[str, Any] = {"method": "best", "options": {}, "time_limit": 2.0}
"""Solves a network that the user brings, unless they chose a method, and any problem that their method cannot do."""
_OPENING_METHOD: dict[str, Any] = {"method": Request.method, "options": {}, "time_limit": None}


class SolverState(param.Parameterized):
    request = param.ClassSelector(class_=Request, doc="What the controls say.")
    result = param.ClassSelector(class_=Result, doc="The last request that was answered.")
    draft = param.ClassSelector(class_=Result, doc="The latest answer while a slider is being dragged, or None.")
    preview = param.ClassSelector(class_=Result, doc="The best set so far of the search that is under way, or None.")
    trace = param.List([], doc="Seconds, size and bound of the search that is under way.")
    roles = param.Parameter(None, doc="A `Role` for each node of the result, as far as they are known.")
    upload = param.Parameter(None, doc="The last file or pasted text, even if it could not be read.")
    refusal = param.String("", doc="Why the last request that failed could not be answered.")
    announcement = param.String("", doc="The settings that have just changed without being asked to, in words.")
    edited = param.Event(doc="The request is about to leave the one that `start` was given.")
    inquiry = param.ClassSelector(class_=Inquiry, doc="The question that waits for the user's answer, or None.")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._hurry = session, threading.Event()
        self._solving: Request | None = None
        self.has_chosen_network = self._has_chosen_method = False
        self._follows_address = False
        """Whether an address made the request, and the user has not changed it since."""
        self.last_drawing: DrawnNetwork | None = None
        self._follows_own_arcs = False
        """Whether Directed was last on for a network of the user's. It then is for the next one too."""
        self._set_aside: dict[Any, NodeChoices] = {}
        """What was chosen for the nodes of the networks that were left."""
        self.param.watch(self._note_request, "request")
        self.job = Job(session)
        self.job.param.watch(self._return_to_result, "cancelled")
        self.job.param.watch(self._report_problem, "problem")

    def start(self, request: Request, chosen: Collection[str] = ()) -> None:
        """Solve a whole new request. `chosen` names those of its fields that are not mere defaults."""
        self.inquiry = None
        self.has_chosen_network, self._has_chosen_method = "network" in chosen, "method" in chosen
        # An embedded explorer gets its request from a program, and a plain upload is the user's own.
        self._follows_address = not (self.session.is_embedded or type(request.network) is UploadedNetwork)
        if self.request and (choices := NodeChoices.of(self.request)):
            self._set_aside[self.request.network.nodes] = choices
        if isinstance(request.network, UploadedNetwork):
            self.upload = request.network
        if isinstance(request.network, AbsentNetwork):
            self.job.stop()
            self.param.update(request=request, draft=None, preview=None, trace=[])
        else:
            self.request = _with_able_method(request)
            self._solve()

    def change(self, **fields: Any) -> None:
        """Change the request, and announce whatever else has to change with it."""
        before, request, self._follows_address = self.request, self._changed(fields), False
        self._adopt(request)
        if words := _side_effects(before, request):
            self.announcement = words

    def redraw(self, drawing: DrawnNetwork, choices: NodeChoices) -> None:
        """Take an edited drawing, with the pins, costs and targets that it keeps."""
        request = replace(self.request, network=drawing, layout=None, origin={}, changed_node=None)
        before = request.question
        self._adopt(_with_able_method(_with_choices(request, choices)))
        if before.targets is not None and choices.targets is None:
            self.announcement = "No target is left, so every node needs observing again."
        if before.zero_injection is not None and choices.zero_injection is None:
            self.announcement = "No zero-injection bus is left, so zero injection is off."

    def answer(self, keywords: dict[str, Any]) -> None:
        """Go on with the request that raised the inquiry, with all its choices and with this answer."""
        try:
            if self.inquiry:
                self._go_on(self.inquiry.answered(keywords))
        except InputError as error:
            self.refusal = str(error)

    def go_on_with(self, upload: UploadedNetwork) -> None:
        """Answer the inquiry with other reading options."""
        self._go_on(replace(self.inquiry.request, network=upload))

    def _go_on(self, request: Request) -> None:
        go_on, self.inquiry = self.inquiry.go_on, None
        if go_on and request.network.nodes == self.request.network.nodes:
            go_on(request)
            return
        if isinstance(request.network, UploadedNetwork):
            self.upload = request.network
        before = self.request
        self._adopt(_with_able_method(request))
        self.announcement = _side_effects(before, self.request)

    def _adopt(self, request: Request) -> None:
        self.inquiry = None
        if request == self.request:
            return
        self.has_chosen_network |= request.network != self.request.network
        if request.network.nodes != self.request.network.nodes:
            self._set_aside[self.request.network.nodes] = NodeChoices.of(self.request)
        self.edited = True
        if self.draft and self.draft.request == request and self.draft.is_settled:
            self.job.stop()
            with batch_call_watchers(self):
                self.request = request
                self._accept(self.draft)
            return
        self.request = request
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
        # A link's choices are meant for the network that it lacks.
        if request.network.nodes != self.request.network.nodes and not isinstance(self.request.network, AbsentNetwork):
            request = _with_choices(request, self._set_aside.get(request.network.nodes, NodeChoices()))
        request = _with_able_method(request)
        is_same_run = (request.network, request.solving) == (self.request.network, self.request.solving)
        if not (is_same_run or "changed_node" in fields):
            request = replace(request, changed_node=None)
        if shown is None or "origin" in fields:
            return request
        return replace(request, origin=origin_after(shown.request, shown.layout, shown.graph.node_count, request))

    def choose_method(self, name: str) -> None:
        self._has_chosen_method, self._follows_address = True, False
        self._adopt(self._changed({"method": name, "options": {}, "time_limit": None}))

    def open_network(self, network: Network) -> None:
        """A layout that the user chose stays, unless it was a choice for or against the last network's coordinates."""
        if isinstance(absent := self.request.network, AbsentNetwork) and not isinstance(network, PublicNetwork):
            network = network if reach_of(network) else with_reach(network, absent.reach)
        layout, is_own = self.request.layout, isinstance(network, UploadedNetwork | GivenNetwork)
        if isinstance(network, UploadedNetwork):
            self.param.update(inquiry=None, upload=network)
        method = {} if self._has_chosen_method else QUICK_SEARCH if is_own else _OPENING_METHOD
        has_arcs = isinstance(network, ModelNetwork) and MODELS[network.kind].has_arcs
        is_public = isinstance(network, PublicNetwork)
        asked, is_directed = self.request.question, has_arcs or (self._follows_own_arcs and not is_public)
        is_same = network.nodes == self.request.network.nodes
        staying = (self.request if is_same else NodeChoices().put_into(self.request)).question.variants
        question = replace(asked, directed=is_directed and goes_with("directed", staying))
        layout = layout if layout in ("peeling", "domains") else None
        self.change(network=network, question=question, layout=layout, origin={}, **method)

    def adjust(self, name: str, value: Any, *, is_dragging: bool = False) -> None:
        """Change a value of the network's model or family."""
        if isinstance(network := self.request.network, AdjustableNetwork):
            (self.drag if is_dragging else self.change)(network=network.with_value(name, value))

    def set_reach(self, reach: Reach) -> None:
        self.change(network=with_reach(self.request.network, reach))

    def move_limit(self, name: str, value: Any, *, is_dragging: bool = False) -> None:
        """Change the radius or a threshold. While it is dragged, greedy stands in for a search."""
        try:
            network = with_reach(self.request.network, with_limit(self.request.reach, name, value))
        except InputError as error:
            if not is_dragging:
                self.refusal = str(error)
            return
        if not is_dragging:
            self.change(network=network)
        elif METHODS[self.request.method].searches:
            self.drag(network=network, method="greedy", options={})
        else:
            self.drag(network=network)

    def ask(self, **fields: Any) -> None:
        """Change the problem."""
        self.change(question=replace(self.request.question, **fields))

    def drag_question(self, **fields: Any) -> None:
        """Greedy keeps up with the slider, and the method takes over at its release."""
        self.drag(question=replace(self.request.question, **fields), method="greedy", options={})

    def toggle_target(self, node: int) -> None:
        if self.request.network == self.result.request.network:
            name, targets = str(self.result.graph.names[node]), self.request.question.targets or ()
            self.ask(targets=_without(targets, (name,)) or None if name in targets else (*targets, name))

    def pin(self, node: int, choice: str | None) -> None:
        if self.request.network == self.result.request.network:
            self.pin_all((str(self.result.graph.names[node]),), choice)

    def pin_all(self, names: tuple[str, ...], choice: str | None) -> None:
        """Make nodes "occupied" or "forbidden", or free them, and solve again with a method that can."""
        request = self.request
        fields: dict[str, Any] = {kind: _without(getattr(request, kind), names) for kind in ("occupied", "forbidden")}
        if choice:
            fields[choice] += names
        if not METHODS[request.method].takes_pins(request.variants):
            fields |= {"method": "best", "options": {}}
        self._has_chosen_method = True
        self.change(**fields)

    def _note_request(self, event: Any) -> None:
        network = event.new.network
        if isinstance(network, DrawnNetwork):
            self.last_drawing = network
        if not isinstance(network, PublicNetwork):
            self._follows_own_arcs = event.new.question.directed

    def _solve(self, request: Request | None = None) -> None:
        if isinstance((request or self.request).network, AbsentNetwork):
            return
        replaced = self._solving if self.job.running and self.job.finish_early else None
        self._hurry, self.trace, self._solving = threading.Event(), [], request or self.request
        is_limited = self._follows_address or isinstance(self._solving.network, LinkedUpload)
        self.session.limits = limits.FOR_AN_ADDRESS if is_limited else ()
        self.job.stream(partial(answer, self._solving, self.draft or self.result, self._hurry), self._accept)
        # A search that only starts over keeps the promise of its Cancel button, which the user may be about to press.
        if replaced and replace(replaced, time_limit=self.request.time_limit) == self._solving:
            self.job.finish_early = self._hurry.set

    def _accept(self, news: Result | Trace) -> None:
        if not isinstance(news, Result):
            # From here on there is a set to keep, so Cancel ends the search instead of discarding it.
            if self._solving == self.request:
                self.job.finish_early, self.trace = self._hurry.set, news
            return
        if news.is_preview:
            if news.request == self.request:
                self.preview = news
            return
        self.job.finish_early = None
        if news.request != self.request:
            self.draft = news
            return
        roles = self.roles if self.result and self.result.roles_key == news.roles_key else None
        self.param.update(result=news, draft=None, preview=None, trace=[], roles=roles)

    def _return_to_result(self, *_: Any) -> None:
        self.param.update(trace=[], draft=None, preview=None)
        if self.result:
            self.request = self.result.request
        else:  # another network must not be solved in the place of the user's
            self.edited = True
            abandoned = replace(self.request, network=AbsentNetwork(was_abandoned=True))
            self.start(Request() if isinstance(self.request.network, PublicNetwork) else abandoned)

    def _report_problem(self, *_: Any) -> None:
        request = self.request
        if not self.job.problem or self._solving != request:  # a slider may pass over values that are impossible
            return
        self.param.update(draft=None, preview=None)
        if isinstance(error := self.job.error, RadiusNeeded):
            self.upload = error.suggestion
            self._adopt(_with_able_method(replace(request, network=error.suggestion)))
            self.announcement = "These are points. Those within a radius are linked, and its slider is under Problem."
            return
        if inquiry := Inquiry.of(request, error):
            if self.result:  # without one, the request stays in the address, so that a reload asks again
                self._return_to_result()
            self.param.update(announcement="", inquiry=inquiry)
        else:
            problem = self.job.problem
            self._fall_back(request, self.result)
            self.refusal = problem

    def _fall_back(self, request: Request, result: Result | None) -> None:
        # An impossible number or drawing stays, to be corrected. A file, a link or a pin cannot be.
        if result is None:
            simpler = [
                replace(request, changed_node=None),
                replace(request, occupied=(), forbidden=()),
                replace(request, question=Question()),
            ]
            if isinstance(network := request.network, ExampleNetwork):
                simpler.append(replace(request, network=example(network.name)))
            if fallback := next((each for each in simpler if each != request), None):
                self.request = fallback
                self._solve()
            elif request != Request():
                self._return_to_result()
        elif request.network == result.request.network:
            if _choices_of_nodes(request) != _choices_of_nodes(result.request):
                self._return_to_result()
        elif not isinstance(request.network, AdjustableNetwork | DrawnNetwork):
            self._return_to_result()


def _with_able_method(request: Request) -> Request:
    request = replace(request, question=request.question.fitting(variants_of(request.network)))
    return replace(request, **QUICK_SEARCH) if METHODS[request.method].lacks(request.variants) else request


def _with_choices(request: Request, choices: NodeChoices) -> Request:
    """Without those that do not go with the variants which were switched on since they were made."""
    variants = NodeChoices().put_into(request).question.variants
    unfit: dict[str, Any] = {
        name: None for name in ("costs", "targets", "zero_injection") if not goes_with(name, variants)
    }
    return replace(choices, **unfit).put_into(request)


def _side_effects(before: Request, after: Request) -> str:
    sentences = []
    if after.method != before.method:
        sentences.append(f"The method is now {METHODS[after.method].title}.")
    if dropped := [
        name
        for name in NodeChoices().put_into(before).question.variants
        if not goes_with(name, variants_of(after.network))
    ]:
        sentences.append(f"This does not go with {joined(dropped).replace('_', ' ')}, which is now off.")
    if after.network.nodes != before.network.nodes and not isinstance(before.network, AbsentNetwork):
        if after.question.directed != before.question.directed:
            sentences.append(f"Directed is {'on' if after.question.directed else 'off'} for this network.")
        if left := NodeChoices.of(before):
            sentences.append(f"Your {left} stay with the network that you left, and come back with it.")
        if restored := NodeChoices.of(after):
            sentences.append(f"Your {restored} for this network are back.")
    return " ".join(sentences)


def _without(names: tuple[str, ...], unwanted: tuple[str, ...]) -> tuple[str, ...]:
    dropped = set(unwanted)
    return tuple(name for name in names if name not in dropped)


def _choices_of_nodes(request: Request) -> tuple[Any, ...]:
    return request.occupied, request.forbidden, request.changed_node
