"""The state of one browser tab. Views read and change it, and never call each other."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import param

from explorer.address import Address
from explorer.jobs import Job, Session
from explorer.request import ModelNetwork, Network, Request, UploadedNetwork
from explorer.result import Result, compute


class State(param.Parameterized):
    request = param.ClassSelector(class_=Request, doc="What the controls say.")
    result = param.ClassSelector(class_=Result, doc="The last request that was answered.")
    tab = param.String("explore")
    step = param.Integer(0, doc="Where Explore's player rests.")
    window = param.Parameter(None, doc="The part of the layout that Explore shows, or None for all of it.")
    upload = param.Parameter(None, doc="The last file or pasted text, kept even if it could not be read.")
    dialog = param.String("", doc="The dialog to open.")
    x = param.Parameter(5.0, doc="The re-weighting at which the Spin glass tab runs BP.")
    preview = param.Dict({}, doc="The value under a model's slider while it is being dragged.")
    offered = param.Parameter(None, doc="The name and content of a file for the browser to save.")
    dark = param.Boolean(False)
    notice = param.String("", doc="A problem to show until it is dismissed or something is changed.")

    def __init__(self, session: Session, address: Address) -> None:
        super().__init__(request=address.request, notice=" ".join(address.problems))
        self.session = session
        self.opening_step = address.step
        self.job = Job(session)
        self.job.param.watch(self._return_to_result, "cancelled")
        self.job.param.watch(self._report_problem, "problem")
        self._solve()

    @property
    def is_current(self) -> bool:
        """Whether the result is the one that the controls ask for."""
        return self.result is not None and self.result.request == self.request

    def change(self, **fields: Any) -> None:
        request = replace(self.request, **fields)
        if request != self.request:
            self.opening_step = None
            self.param.update(request=request, notice="")
            self._solve()

    def open_network(self, network: Network) -> None:
        """Show a network in its own coordinates if it has any, unless the user prefers another layout."""
        if isinstance(network, UploadedNetwork):
            self.upload = network
        self.change(network=network, layout="peeling" if self.request.layout == "peeling" else "own")

    def open_dialog(self, name: str) -> None:
        self.dialog = ""
        self.dialog = name

    def offer(self, name: str, content: bytes) -> None:
        stem, _, ending = name.rpartition(".")
        self.offered = ("-".join(re.findall(r"\w+", stem)).lower() + f".{ending}", content)
        self.offered = None

    def _solve(self) -> None:
        self.job.start(partial(compute, self.request, self.result), self._accept)

    def _accept(self, result: Result) -> None:
        self.result = result

    def _return_to_result(self, *_: Any) -> None:
        if self.result:
            self.request = self.result.request
        else:
            self.request = Request()
            self._solve()

    def _report_problem(self, *_: Any) -> None:
        if not self.job.problem:
            return
        if self.job.needs_choice and isinstance(self.request.network, UploadedNetwork):
            self.open_dialog("import")
        else:
            self.notice = self.job.problem
        # An impossible number stays in its field to be corrected. A broken file or link has no such field.
        if self.result is None:
            if self.request != Request():
                self._return_to_result()
        elif self.request.network != self.result.request.network and not isinstance(self.request.network, ModelNetwork):
            self._return_to_result()
