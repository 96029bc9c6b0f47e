"""What one browser tab has asked for, and the solving that answers it."""

import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import partial
from typing import Any

import param
from param.parameterized import batch_call_watchers

from explorer.background.jobs import Job
from explorer.background.session import Session
from explorer.session.answering import answer
from explorer.session.desk import Desk
from explorer.session.origin import origin_after
from explorer.session.reach_scale import Scale, scale_of, with_limit
from explorer.session.request import (
    OPENING,
    SEARCH_TIME,
    RadiusNeeded,
    Request,
    for_the_page,
    is_upload,
    limits_of,
    still_lacking,
)
from explorer.session.result import Result
from explorer.session.side_effects import (
    QUICK_SEARCH,
    fitted,
    side_effects,
    with_budget_converted,
    with_choices,
    with_named_amounts,
)
from explorer.story.differences import Standing, what_it_did
from solvers.errors import Doubt, InputError
from solvers.formats.common.options import DataFile
from solvers.graph import Graph
from solvers.measures import Reach
from solvers.networks.examples import Example
from solvers.networks.models import ModelSpec
from solvers.runs.methods import METHODS
from solvers.runs.run import Trace
from solvers.scenario.drawing import Drawing
from solvers.scenario.options import ABOUT_NODES, PINS, VARIANTS, Asking, Reading, goes_with, names_in
from solvers.scenario.packing import is_scenario_file, opened
from solvers.scenario.scenario import Scenario
from solvers.scenario.sources import Adjustable, Public, PythonObject
from solvers.support import limits
from solvers.support.wording import amount

_OF_THE_REQUEST = {each.name for each in fields(Request)}


@dataclass(frozen=True)
class Inquiry:
    """A question about the data that a request asks for."""

    request: Request
    doubt: Doubt
    go_on: Callable[[Scenario], None] | None = None
    """What to do with the answered scenario, if it is not simply to be solved."""


class SolverState(param.Parameterized):
    request = param.ClassSelector(class_=Request, doc="What the controls say.")
    result = param.ClassSelector(class_=Result, doc="The last request that was answered.")
    draft = param.ClassSelector(class_=Result, doc="The latest answer while a slider is being dragged, or None.")
    preview = param.ClassSelector(class_=Result, doc="The best set so far of the search that is under way, or None.")
    graph = param.ClassSelector(class_=Graph, doc="The request's network, once it has been read.")
    trace = param.List([], doc="Seconds, size and bound of the search that is under way.")
    roles = param.Parameter(None, doc="A `Role` for each node of the result, as far as they are known.")
    refusal = param.String("", doc="Why the last change could not be made, or answered.")
    failure = param.String("", doc="Why the request has no answer. The result is then that of another request.")
    refused_upload = param.Parameter(None, doc="The last file or pasted text, if it could not be read.")
    announcement = param.String("", doc="The settings that have just changed without being asked to, in words.")
    edited = param.Event(doc="The request is about to leave the one that `start` was given.")
    inquiry = param.ClassSelector(class_=Inquiry, doc="The question that waits for the user's answer, or None.")

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.desk, self._hurry = session, Desk(), threading.Event()
        self._solving: Request | None = None
        self.has_chosen_network = self._has_chosen_method = False
        self._usual_method = OPENING.method
        self.was_abandoned = False
        """Whether the request has no network because solving the user's was cancelled or failed."""
        self.is_amending = False
        """Whether the request is being changed by the page itself, to take back or complete the user's last change."""
        self._follows_address = False
        """Whether an address made the request, and the user has not changed it since."""
        self._follows_own_arcs = False
        """Whether Directed was last on for a network of the user's. It then is for the next one too."""
        self._unsaid = ""
        """The side effects of an upload, which are announced only if it can be read."""
        self._standings: list[Standing] = []
        """Of the last two scenarios that the user's own changes led between."""
        self.param.watch(self._note_request, "request")
        self.job, self._opening = Job(session), Job(session, partial(setattr, self, "refusal"))
        self.job.param.watch(self._return_to_result, "cancelled")
        self.job.param.watch(self._report_problem, "problem")

    @property
    def scenario(self) -> Scenario:
        return self.request.scenario

    @property
    def upload(self) -> Scenario | None:
        """The file that Reading options are for: the one in question or on show, or else the last that was given."""
        known = (
            (self.inquiry.request.scenario,) if self.inquiry else (self.scenario, self.refused_upload, self.desk.own)
        )
        return next((each for each in known if each and is_upload(each)), None)

    @property
    def _awaits_upload(self) -> bool:
        """While a link still lacks its lists, the file that was given for it may turn out to be the wrong one."""
        return self.scenario.source is None or (bool(self.request.lacks) and is_upload(self.scenario))

    def start(self, request: Request, chosen: Collection[str] = (), *, is_own: bool = False) -> None:
        """Solve a whole new request. `chosen` names those of its fields that are not mere defaults."""
        self.inquiry, self._unsaid, self.was_abandoned, self._standings = None, "", False, []
        self.has_chosen_network, self._has_chosen_method = "network" in chosen, "method" in chosen
        self._usual_method = OPENING.method if request.variants or "method" in chosen else request.method
        # An embedded explorer gets its request from a program, and a plain upload is the user's own.
        self._follows_address = not (is_own or self.session.is_embedded or is_upload(request.scenario))
        if self.request:
            self.desk.put_aside(self.request)
        self._set_request(replace(request, scenario=fitted(request.scenario, request.lacks)))
        self._solve()

    def change(self, **given: Any) -> None:
        """Change fields of the request, options of its scenario, or its whole `network`, which is a scenario too.

        Whatever else has to change with them is announced. A value that is not allowed is refused, and changes nothing.
        """
        try:
            request = self._changed(given)
        except InputError as error:
            self.refusal = str(error)
            return
        if self.refusal and not self.failure:
            self.refusal = ""
        self._adopt_aloud(request)

    def _adopt_aloud(self, request: Request) -> None:
        before, was_lacking, self._follows_address = self.scenario, bool(self.request.lacks), False
        self._adopt(request)
        words = side_effects(before, request.scenario) if not was_lacking else ""
        if is_upload(request.scenario) and self.graph is None:
            self._unsaid = words
        elif words:
            self.announcement = words

    def drag(self, **given: Any) -> None:
        """Answer with a draft, once the work under way is done. `change` makes it the result."""
        if self.result and not self.request.is_waiting:
            with suppress(InputError):  # a slider may pass over values that are not allowed
                self.job.when_free(partial(self._solve_draft, self._changed(given)))

    def _solve_draft(self, request: Request) -> None:
        if request == self.request == self.result.request:
            self.draft = None
        elif request != (self.draft or self.result).request:
            self._solve(request)

    def _changed(self, given: dict[str, Any]) -> Request:
        before, options = self.scenario, {name: given[name] for name in given.keys() - {*_OF_THE_REQUEST, "network"}}
        SEARCH_TIME.check(options.get("time_limit"))
        scenario = (before.on(given["network"]) if "network" in given else before).changed(**options)
        lacks, money = self.request.lacks, None
        # A link's choices are meant for the user's own network that it lacks.
        if scenario.nodes != before.nodes and (not self._awaits_upload or isinstance(scenario.source, Public)):
            scenario = scenario.without(*["budget"] * ("costs" in lacks))
            choices, lacks = self.desk.choices_for(scenario)
            scenario, money = with_choices(scenario, choices), choices["budget"]
        elif (
            self.graph and scenario.only(*names_in(Reading)) != before.only(*names_in(Reading)) and is_upload(scenario)
        ):
            scenario = with_named_amounts(scenario, self.graph)
        if money is not None and ("costs" in lacks or None not in (scenario["budget"], scenario["costs"])):
            scenario = scenario.changed(budget=money)
        elif "budget" not in options and "costs" not in self.request.lacks:
            scenario = with_budget_converted(before, scenario, self.graph or (self.result and self.result.graph))
        own = {"lacks": still_lacking(lacks, scenario)} | {name: given[name] for name in given.keys() & _OF_THE_REQUEST}
        request, shown = replace(self.request, scenario=fitted(scenario, own["lacks"]), **own), self.result
        if request.asked != self.request.asked and "changed_node" not in given:
            request = replace(request, changed_node=None)
        if shown is None or "origin" in given:
            return request
        return replace(request, origin=origin_after(shown.request, shown.layout, shown.graph.node_count, request))

    def _adopt(self, request: Request, *, is_redrawn: bool = False) -> None:
        self.inquiry = None
        if request == self.request:
            return
        self.has_chosen_network |= request.network != self.request.network
        if request.scenario.nodes != self.scenario.nodes and not (
            is_redrawn and isinstance(self.scenario.source, Drawing)
        ):
            self.desk.put_aside(self.request)
        self.edited, self._unsaid = True, ""
        if self.draft and self.draft.request == request and self.draft.is_settled:
            self.job.stop()
            with batch_call_watchers(self):
                self._set_request(request)
                self._accept(self.draft)
            return
        self._set_request(request)
        if self.job.running and self._solving == request:
            self.job.when_free(lambda: None)  # its draft will be the result, and no other need follow
        else:
            self._solve()

    def _set_request(self, request: Request) -> None:
        is_same = self.request is not None and request.network == self.request.network
        self.param.update(request=request, failure="", graph=self.graph if is_same else None)

    def redraw(self, drawing: Drawing, choices: Scenario) -> None:
        """Take an edited drawing, with the pins, costs and targets that it keeps."""
        before = self.scenario
        scenario = fitted(with_choices(before.on(Scenario(drawing)).without("shuffle"), choices))
        self._adopt(
            replace(self.request, scenario=scenario, layout=None, origin={}, changed_node=None), is_redrawn=True
        )
        if before["targets"] is not None and choices["targets"] is None:
            self.announcement = "No target is left, so every node needs observing again."
        if before["zero_injection"] is not None and choices["zero_injection"] is None:
            self.announcement = "No zero-injection bus is left, so zero injection is off."

    def answer(self, keywords: dict[str, Any]) -> None:
        """Go on with the request that raised the inquiry, with all its choices and with this answer."""
        try:
            if self.inquiry:
                self.go_on_with(self.inquiry.request.scenario.answered(keywords))
        except InputError as error:
            self.refusal = str(error)

    def go_on_with(self, scenario: Scenario) -> None:
        inquiry, self.inquiry = self.inquiry, None
        if inquiry.go_on and scenario.only(*names_in(Reading)) == self.scenario.only(*names_in(Reading)):
            inquiry.go_on(scenario)
        else:
            lacks = still_lacking(inquiry.request.lacks, scenario)
            self._adopt_aloud(replace(inquiry.request, scenario=fitted(scenario, lacks), lacks=lacks))

    def choose_method(self, name: str) -> None:
        """A time limit that the user did not set goes with the quick search that it was for."""
        self._has_chosen_method, self._follows_address = True, False
        limit = self.scenario["time_limit"]
        self._adopt(
            self._changed({"method": name, "time_limit": None if limit == QUICK_SEARCH["time_limit"] else limit})
        )

    def open_file(self, name: str, content: bytes) -> None:
        if is_scenario_file(file := DataFile(name, content)):
            self._opening.start(lambda _: for_the_page(opened(file)), self.open_scenario)
        else:  # the same file again is read and linked as it was
            known = (self.request.network, self.desk.own)
            self.open_network(next((each for each in known if each and each.source == file), Scenario(file)))

    def open_scenario(self, scenario: Scenario) -> None:
        self.edited = True
        self.start(Request(scenario), ("network", "method"), is_own=True)

    def open_network(self, network: Scenario) -> None:
        """A layout that the user chose stays, unless it was a choice for or against the last network's coordinates."""
        source, before = network.source, self.scenario
        if is_upload(network) and source == before.source:  # it is only read in another way
            self.change(network=network)
            return
        if self._awaits_upload and is_upload(network):
            network = replace(before.network, source=source).changed(**network.options)
        method = (
            {"method": self._usual_method, "time_limit": None} if isinstance(source, Public | Drawing) else QUICK_SEARCH
        )
        has_arcs = isinstance(source, ModelSpec) and source.model.has_arcs
        is_directed = has_arcs or (self._follows_own_arcs and not isinstance(source, Public))
        staying = (before if network.nodes == before.nodes else before.without(*ABOUT_NODES)).only(*names_in(Asking))
        self.change(
            network=network,
            shuffle=False,
            directed=is_directed and goes_with("directed", replace(staying, source=None).variants),
            layout=self.request.layout if self.request.layout in ("peeling", "domains") else None,
            origin={},
            **({} if self._has_chosen_method else method),
        )

    def adjust(self, name: str, value: Any, *, is_dragging: bool = False) -> None:
        """Change a value of the network's model or family."""
        if isinstance(source := self.scenario.source, Adjustable):
            self._move(lambda: Scenario(source.changed({name: value})), is_dragging)

    def set_reach(self, reach: Reach) -> None:
        self.change(network=self.scenario.with_reach(reach))

    def move_limit(self, name: str, value: Any, *, is_dragging: bool = False) -> None:
        """Change the radius or a threshold. While it is dragged, greedy stands in for a search."""
        scenario, stands_in = self.scenario, is_dragging and METHODS[self.request.method].searches
        method = {"method": "greedy"} if stands_in else {}
        self._move(lambda: scenario.with_reach(with_limit(scenario.reach, name, value)), is_dragging, **method)

    def drag_problem(self, name: str, value: Any) -> None:
        """Greedy keeps up with a slider where the method would not, and the method takes over at its release."""
        method = METHODS[self.request.method]
        keeps_up = name in method.supports and not (method.searches or method.is_judged)
        self.drag(**{name: value}, **({} if keeps_up else {"method": "greedy"}))

    def _move(self, network: Callable[[], Scenario], is_dragging: bool, **more: Any) -> None:
        try:
            (self.drag if is_dragging else self.change)(network=network(), **more)
        except InputError as error:
            if not is_dragging:
                self.refusal = str(error)

    def toggle_target(self, node: int) -> None:
        if self.request.network == self.result.request.network:
            name, targets = str(self.result.graph.names[node]), self.scenario["targets"] or ()
            self.change(targets=_without(targets, (name,)) or None if name in targets else (*targets, name))

    def pin(self, node: int, choice: str | None) -> None:
        if self.request.network == self.result.request.network:
            self.pin_all((str(self.result.graph.names[node]),), choice)

    def pin_all(self, names: tuple[str, ...], choice: str | None) -> None:
        """Make nodes "occupied" or "forbidden", or free them, and solve again with a method that can."""
        given: dict[str, Any] = {kind: _without(self.scenario[kind], names) for kind in PINS}
        if choice:
            given[choice] += names
        if not METHODS[self.request.method].takes_pins(self.request.variants):
            given["method"] = "best"
        self._has_chosen_method = True
        self.change(**given)

    def waive(self, lacking: str) -> None:
        """Go on without something that the link could not carry."""
        if lacking == "costs" and self.scenario["budget"] is not None:  # it was money, and must not count as members
            self.change(lacks=_without(self.request.lacks, (lacking, "weights")), budget=None)
            self.announcement = "The budget was money, so without the costs it is off, and no weights count."
        else:
            self.change(lacks=_without(self.request.lacks, (lacking,)))

    def _note_request(self, event: Any) -> None:
        scenario = event.new.scenario
        if isinstance(scenario.source, Drawing):
            self.desk.note_drawing(scenario.source)
        if not isinstance(scenario.source, Public):
            self._follows_own_arcs = scenario["directed"]

    def _solve(self, request: Request | None = None, receive: Callable[[Any], None] | None = None) -> None:
        request = request or self.request
        if request.is_waiting:
            self.job.stop()
            self.param.update(draft=None, preview=None, trace=[])
        if request.scenario.source is None:
            return
        replaced = self._solving if self.job.running and self.job.finish_early else None
        self._hurry, self.trace, self._solving = threading.Event(), [], request
        self.session.limits = limits.FOR_AN_ADDRESS if self._follows_address or limits_of(request.scenario) else ()
        self.job.stream(partial(answer, request, self.draft or self.result, self._hurry), receive or self._accept)
        # A search that only starts over keeps the promise of its Cancel button, which the user may be about to press.
        if replaced and replaced.changed(time_limit=request.scenario["time_limit"]) == request:
            self.job.finish_early = self._hurry.set

    def _accept(self, news: Result | Graph | Trace) -> None:
        if isinstance(news, Graph):
            if self._solving == self.request:
                self._take_graph(news)
        elif not isinstance(news, Result):
            # From here on there is a set to keep, so Cancel ends the search instead of discarding it.
            if self._solving == self.request:
                self.job.finish_early, self.trace = self._hurry.set, news
        elif news.is_preview:
            if news.request == self.request:
                self.preview = news
        elif news.request != self.request:
            self.job.finish_early, self.draft = None, news
        else:
            self._take_graph(news.graph)
            self._standings = [*self._others(news), Standing.of(news.request.asked, news.recording)][-2:]
            self._take_result(news)

    def _others(self, result: Result) -> list[Standing]:
        return [each for each in self._standings if each.scenario != result.request.asked]

    def effect_of(self, result: Result) -> str:
        """What the last change did, in words. Empty until there has been one."""
        before = self._others(result)
        return what_it_did(before[-1], Standing.of(result.request.asked, result.recording)) if before else ""

    def _take_graph(self, graph: Graph) -> None:
        if isinstance(self.scenario.source, DataFile | PythonObject):
            self.desk.note_own(self.scenario.without("shuffle").network)
            self.refused_upload = None
        self.graph, words, self._unsaid = graph, self._unsaid, ""
        if words:
            self.announcement = words

    def _take_result(self, news: Result | Graph | Trace) -> None:
        if isinstance(news, Result) and not news.is_preview:
            self.job.finish_early = None
            roles = self.roles if self.result and self.result.roles_key == news.roles_key else None
            self.param.update(result=news, draft=None, preview=None, trace=[], roles=roles)

    def _amend(self, request: Request) -> None:
        self.is_amending, self._unsaid = True, ""
        try:
            self._set_request(request)
        finally:
            self.is_amending = False

    def _return_to_result(self, *_: Any) -> None:
        self.param.update(trace=[], draft=None, preview=None)
        if self.result and not self.request.lacks:
            self._amend(self.result.request)
            self.graph = self.result.graph
            return
        self.edited = True
        if isinstance(self.scenario.source, Public):
            self.start(Request())
        else:  # another network must not be solved in the place of the user's
            self.was_abandoned = not self.request.lacks
            self._amend(replace(self.request, scenario=replace(self.scenario.without("nodes", "sites"), source=None)))

    def _report_problem(self, *_: Any) -> None:
        request, error, problem = self.request, self.job.error, self.job.problem
        if not problem or self._solving != request:  # a slider may pass over values that are impossible
            return
        self.param.update(draft=None, preview=None)
        if isinstance(error, RadiusNeeded):
            unsaid = self._unsaid
            self._amend(replace(request, scenario=fitted(request.scenario.on(error.suggestion))))
            self._unsaid = (
                f"These are points. Those within a radius are linked, and its slider is under Problem. {unsaid}".strip()
            )
            self._solve()
        elif isinstance(error, Doubt):
            if self.result and not request.lacks:  # otherwise the request stays in the address, and a reload asks again
                self._return_to_result()
            self.inquiry = Inquiry(request, error)
        elif (
            self.graph
            and self.result
            and request.scenario["sites"] not in (None, self.result.request.scenario["sites"])
        ):
            self._solving = None
            self.job.start(partial(scale_of, self.graph, self.scenario.reach, "radius"), partial(self._widen, problem))
        else:
            self._refuse(problem)

    def _widen(self, problem: str, scale: Scale) -> None:
        """New sites keep the radius, unless it leaves a client without any."""
        reach = self.scenario.reach
        if (radius := scale.nearest_possible(reach.limits["radius"])) == reach.radius:
            self._refuse(problem)
            return
        self._amend(replace(self.request, scenario=self.scenario.with_reach(with_limit(reach, "radius", radius))))
        self.announcement = f"The radius is now {amount(radius)}, so that every client has a site."
        self._solve()

    def _refuse(self, problem: str) -> None:
        if is_upload(self.scenario) and self.graph is None:
            self.refused_upload = self.request.network
        self._fall_back(self.request, problem)
        self.refusal = problem

    def _fall_back(self, request: Request, problem: str) -> None:
        """An impossible number, drawing or problem stays, to be corrected. A file, a limit or a pin is taken back."""
        scenario, result = request.scenario, self.result
        if result is None:
            self._fall_back_without_a_result(request, problem)
            return
        shown = result.request
        if request.network == shown.network:
            stays = (scenario.only(*PINS), request.changed_node) == (shown.scenario.only(*PINS), shown.changed_node)
        else:
            is_read_anew = self.graph is not None and (scenario.nodes, scenario.reach) == (
                shown.scenario.nodes,
                shown.scenario.reach,
            )
            stays = is_read_anew or isinstance(scenario.source, Adjustable | Drawing)
        if stays:
            self.failure = problem
        else:
            self._return_to_result()

    def _fall_back_without_a_result(self, request: Request, problem: str) -> None:
        scenario = request.scenario
        is_impossible = self.graph is not None and bool(scenario.only(*VARIANTS).options)
        simpler = [replace(request, changed_node=None), replace(request, scenario=scenario.without(*PINS))]
        if isinstance(scenario.source, Example) and not is_impossible:
            simpler.append(replace(request, scenario=scenario.on(Scenario.of(scenario.source))))
        if fallback := next((each for each in simpler if each != request), None):
            self._amend(fallback)
            self._solve()
        elif is_impossible:  # the plain network is shown behind the failure, so that the problem can be mended
            self.failure = problem
            self._solve(Request(scenario.network.changed(method="greedy")), self._take_result)
        elif request != Request():
            self._return_to_result()


def _without(names: tuple[str, ...], unwanted: tuple[str, ...]) -> tuple[str, ...]:
    dropped = set(unwanted)
    return tuple(name for name in names if name not in dropped)
