"""Keeping the browser's address and history in step with the state, and the state with Back, Forward and a reload.

An entry of the history has a query, which is what a link shows, and a *rest*, which the browser keeps beside it. The
browser also stores the uploads, and the fields that a link lacks, since the server stores none.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from explorer.session.address import Address, Kept, address_on_arrival, read_address, write_address
from explorer.session.fields import as_data, upload_key
from explorer.session.request import for_the_page, is_upload, still_lacking
from explorer.session.view_state import ViewState
from explorer.story.problem_sentence import joined
from solvers.errors import InputError
from solvers.scenario.drawing import Drawing
from solvers.scenario.packing import packed, unpacked
from solvers.scenario.scenario import Scenario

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
        """`show` hands the browser an address. `keep` has it store bytes under a key, and `fetch` send them back."""
        self._state, self._show, self._keep, self._fetch = state, show, keep, fetch
        self._entry, self._visit = 0, 0
        """The first counts the entries that were added, and the second the browser's moves between them."""
        self._subject: Any = None
        self._awaited: tuple[str, Callable[[bytes | None], None]] | None = None
        """The key that the browser is looking for, and what to do with its answer."""
        self._stored = {"upload": "", "rest": "", "versus": ""}
        """The browser drops what is old, so any other key than the last is sent again."""
        self._data: tuple[Scenario | None, str] = None, ""
        state.param.watch(self._write, [*ViewState.IN_ADDRESS, "resume"], precedence=_AFTER_THE_VIEWS)
        state.editor.param.watch(self._write, "is_open", precedence=_AFTER_THE_VIEWS)
        state.solver.param.watch(self._write, ["request", "result"], precedence=_AFTER_THE_VIEWS)
        state.solver.param.watch(self._stop_waiting, "edited")
        state.param.watch(self._reopen_own, "wants_own")

    def arrive(self, query: str, rest: str, visit: int) -> None:
        """The page was opened, which is visit 0, or the user went back or forward."""
        self._visit, self._awaited, address = visit, None, address_on_arrival(query, rest)

        def with_kept(text: bytes | None) -> None:
            self._find_upload(read_address(query, rest, (text or b"").decode(errors="replace")))

        if address.kept and address.request.is_waiting:
            self._ask_for(address.kept, with_kept)
        else:
            self._find_upload(address)

    def take(self, key: str, content: bytes | None) -> None:
        """The answer to `fetch`. None means that the browser does not have it."""
        if self._awaited and self._awaited[0] == key:
            (_, then), self._awaited = self._awaited, None
            then(content)

    def _ask_for(self, key: str, then: Callable[[bytes | None], None]) -> None:
        self._awaited = key, then
        self._fetch(key)

    def _stop_waiting(self, *_: Any) -> None:
        self._awaited = None

    def _find_upload(self, address: Address) -> None:
        solver = self._state.solver
        if not address.upload or address.request.scenario.source is not None:
            self._open(address, None)
            return
        known = (solver.scenario, solver.desk.own, solver.result and solver.result.request.scenario)
        if own := next(
            (each for each in known if each and is_upload(each) and upload_key(each) == address.upload), None
        ):
            self._open(address, own.only("nodes", "sites"))
        else:
            self._ask_for(address.upload, lambda content: self._open(address, self._files_in(address.upload, content)))

    def _files_in(self, key: str, content: bytes | None) -> Scenario | None:
        with suppress(InputError):
            if content is not None:
                files, self._stored["upload"] = unpacked(content).network, key
                return files
        return None

    def _open(self, address: Address, files: Scenario | None) -> None:
        if files:
            scenario = files.changed(**address.request.scenario.options)
            request = replace(address.request, scenario=scenario, lacks=still_lacking(address.request.lacks, scenario))
            address = replace(address, request=request)
        self._subject = None
        if self._visit:
            self._state.go_back_to(address)
        else:
            self._state.resume_at(address)
        self._state.is_fetching = False
        if (kept := self._state.kept) and kept.scenario is None:
            self._ask_for(kept.field, partial(self._take_kept, kept.field))
        self._write()

    def _take_kept(self, key: str, content: bytes | None) -> None:
        try:
            self._state.kept, self._stored["versus"] = Kept(for_the_page(unpacked(content or b"")), key), key
        except InputError:
            self._state.kept = None
            self._state.report("This link lacks the scenario that was kept for Race, so two methods race instead.")

    def _reopen_own(self, *_: Any) -> None:
        desk = self._state.solver.desk
        if desk.own:
            self._ask_for(desk.own_key, partial(self._open_own, desk.own_key, desk.own))

    def _open_own(self, key: str, reading: Scenario, content: bytes | None) -> None:
        if files := self._files_in(key, content):
            self._state.solver.open_network(files.changed(**reading.options))
        else:
            self._state.solver.desk.own = None
            self._state.report("This browser no longer holds your network. Upload it again.")

    def _write(self, *_: Any) -> None:
        state = self._state
        # Until an address has been taken up, it says more than the state does.
        if state.is_arriving or self._awaited:
            return
        address, division, scenario = state.address, state.division, state.solver.scenario
        if is_upload(scenario) and self._is_new("upload", key := upload_key(scenario)):
            self._keep(key, packed(scenario.only("nodes", "sites")))
        if division.kept and self._is_new("rest", division.kept):
            self._keep(division.kept, division.others.encode())
        if (kept := state.kept) and kept.scenario and kept.is_stored and self._is_new("versus", kept.field):
            self._keep(kept.field, packed(kept.scenario))
        subject, written = _subject_of(address), write_address(address, division)
        is_step = self._subject is not None and subject != self._subject and not state.solver.is_amending
        self._entry, self._subject = self._entry + (is_step and not state.is_framed), subject
        if self._data[0] is not scenario:
            self._data = scenario, as_data(scenario)
        self._show(
            {
                "query": written.query,
                "fragment": written.fragment,
                "rest": written.rest,
                "entry": self._entry,
                "visit": self._visit,
                "lacks": joined(address.request.lacks if written.fragment else division.lacks),
                "lacksKept": bool(kept and kept.is_stored),
                "isDrawing": isinstance(scenario.source, Drawing),
                "data": self._data[1] and f"{written.private_view}&data={self._data[1]}".lstrip("&"),
            }
        )

    def _is_new(self, kind: str, key: str) -> bool:
        last, self._stored[kind] = self._stored[kind], key
        return last != key


def _subject_of(address: Address) -> Any:
    """What Back and Forward step through. The player's step, the zoom, the selection and the places are left out."""
    request, resume, source = address.request, address.resume, address.request.scenario.source
    asked = source.links if isinstance(source, Drawing) else source, request.scenario.options, request.lacks
    puzzle = address.puzzle if address.tab == "challenge" else ""
    return asked, request.one_move, address.tab, puzzle, address.sweeps, resume.lesson, resume.lesson_step
