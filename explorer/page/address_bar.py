"""Keeping the browser's address and history in step with the state, and the state with Back, Forward and a reload.

An entry of the history has a query, which is what a link shows, and a *rest*, which the browser keeps beside it. The
browser also keeps the uploads, since the server stores none.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from explorer.session.address import Address, read_address, write_address, write_rest
from explorer.session.request import AbsentNetwork, Network, UploadedNetwork, with_reach
from explorer.session.view_state import ViewState
from solvers.errors import InputError
from solvers.scenario.drawing import DrawnNetwork
from solvers.scenario.packing import as_link_text, packed, unpacked

_AFTER_THE_VIEWS = 1
"""A watcher's precedence. A lesson, for one, answers a change of its step with a new view."""


class AddressBar:
    def __init__(
        self,
        state: ViewState,
        show: Callable[[dict[str, Any]], None],
        keep: Callable[[str, bytes], None],
        fetch: Callable[[str], None],
    ) -> None:
        """`show` hands the browser an address. `keep` has it store an upload under a key, and `fetch` send it back."""
        self._state, self._show, self._keep, self._fetch = state, show, keep, fetch
        self._entry, self._visit = 0, 0
        """The first counts the entries that were added, and the second the browser's moves between them."""
        self._subject: Any = None
        self._awaited: Address | None = None
        """An address whose upload the browser is looking for."""
        self._stored: set[str] = set()
        self._link_text = ("", "")
        state.param.watch(self._write, [*ViewState.IN_ADDRESS, "resume"], precedence=_AFTER_THE_VIEWS)
        state.editor.param.watch(self._write, "is_open", precedence=_AFTER_THE_VIEWS)
        state.solver.param.watch(self._write, ["request", "result"], precedence=_AFTER_THE_VIEWS)
        state.solver.param.watch(self._keep_upload, "upload")
        state.solver.param.watch(self._stop_waiting, "edited")

    def arrive(self, query: str, rest: str, visit: int) -> None:
        """The page was opened, which is visit 0, or the user went back or forward."""
        self._visit, self._awaited, state = visit, None, self._state
        if visit or rest:
            self._subject, address = None, read_address(query, rest)
            network = address.request.network
            if isinstance(network, AbsentNetwork) and network.key and self._upload_in_hand(network.key) is None:
                self._awaited = address
                self._fetch(network.key)
            else:
                self._open(address, self._upload_in_hand(network.key) if isinstance(network, AbsentNetwork) else None)
        else:
            state.lacks_network = isinstance(state.solver.request.network, AbsentNetwork)

    def take_upload(self, key: str, content: bytes | None) -> None:
        """The answer to `fetch`. None means that the browser no longer has it."""
        address = self._awaited
        if address and isinstance(absent := address.request.network, AbsentNetwork) and absent.key == key:
            try:
                upload = None if content is None else unpacked(content)
            except InputError:
                upload = None
            self._stored |= {key} if upload else set()
            self._awaited = None
            self._open(address, upload)

    def _open(self, address: Address, upload: UploadedNetwork | None) -> None:
        state = self._state
        if upload:
            address = replace(
                address, request=replace(address.request, network=with_reach(upload, address.request.reach))
            )
        if self._visit:
            state.go_back_to(address)
        else:
            state.go_to(address)
        state.lacks_network = isinstance(address.request.network, AbsentNetwork)

    def _upload_in_hand(self, key: str) -> UploadedNetwork | None:
        solver = self._state.solver
        known = (solver.upload, solver.result and solver.result.request.network)
        return next((each for each in known if isinstance(each, UploadedNetwork) and each.key == key), None)

    def _stop_waiting(self, *_: Any) -> None:
        self._awaited = None

    def _keep_upload(self, event: Any) -> None:
        if event.new and event.new.key not in self._stored:
            self._keep(event.new.key, packed(event.new))
        self._stored.clear()  # the browser drops old ones, so any other is sent again

    def _write(self, *_: Any) -> None:
        state = self._state
        # Until an address has been taken up, it says more than the state does.
        if state.is_arriving or self._awaited or state.solver.result is None:
            return
        address, to_resume = state.address, state.address_to_resume
        subject = _subject_of(address)
        self._entry += self._subject is not None and subject != self._subject and not state.is_framed
        self._subject, network, rest = subject, address.request.network, write_rest(address)
        rest_to_resume = write_rest(to_resume)
        self._show(
            {
                "query": write_address(address),
                "rest": rest,
                "showsRest": isinstance(network, DrawnNetwork),
                "resumeQuery": write_address(to_resume),
                "resumeRest": None if rest_to_resume == rest else rest_to_resume,
                "entry": self._entry,
                "visit": self._visit,
                "isUpload": network.source is None,
                "data": self._text_for_a_link(network),
            }
        )

    def _text_for_a_link(self, network: Network) -> str:
        if not isinstance(network, UploadedNetwork):
            return ""
        if self._link_text[0] != network.key:
            self._link_text = network.key, as_link_text(network)
        return self._link_text[1]


def _subject_of(address: Address) -> Any:
    """What Back and Forward step through. The player's step, the zoom, the selection and the places are left out."""
    request, resume = address.request, address.resume
    network = request.network.links if isinstance(request.network, DrawnNetwork) else request.network
    pins = request.occupied, request.forbidden
    return network, request.solving, pins, address.tab, address.puzzle, resume.lesson, resume.lesson_step
