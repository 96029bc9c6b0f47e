"""Random walks through all that a visitor can do. After each step the scenario must be the expected one."""

import random

import pytest

from explorer.page.address_bar import AddressBar
from explorer.session.address import read_address
from explorer.session.solver_state import SolverState
from explorer.session.view_state import ViewState
from solvers.formats.common.options import DataFile
from solvers.scenario.packing import opened
from tests.scenarios import named, upload


def ring(prefix, count):
    rows = (f"{prefix}{node},{prefix}{(node + step) % count},{step}\n" for node in range(count) for step in (1, 2))
    return ("from,to,score\n" + "".join(rows)).encode()


LONG = "n" * 200
"""Forty names of this length are too many for a link, and four hundred for an entry of the history."""
NETWORKS = [
    named("ieee14"),
    named("er:n=20,c=6,seed=2"),
    named("links:a-b,b-c,c-d,d-a,a-c"),
    upload("small.csv", ring("s", 8)),
    upload("wordy.csv", ring(LONG, 400)),
]
ABOUT_NODES = ("occupied", "targets", "costs")


class Browser:
    """Does what the page's scripts do: it has a history, a store that all its tabs share, and each tab's desk."""

    def __init__(self, solver):
        self._session, self._finish, self.state = solver.session, solver.finish, None
        self.store, self.desk, self.entries, self.place, self.saved = {}, {}, [("", "")], 0, None
        self.is_connected = True

    def open(self):
        """Load the page at the present entry, with a new state on the server."""
        if self.state:
            self.state.solver.job.stop()
        query, rest = self.entries[self.place]
        self.is_connected, self._entry, self._visit, self._wanted = True, None, 0, []
        state = self.state = ViewState(SolverState(self._session), read_address(query))
        state.solver.desk.keep = lambda part, text: self._receive(state, self.desk.__setitem__, part, text)
        state.param.watch(lambda event: event.new and setattr(self, "saved", event.new), "download")
        self.bar = AddressBar(
            state,
            lambda address: self._receive(state, self._write, address),
            lambda key, content: self._receive(state, self.store.__setitem__, key, content),
            self._wanted.append,
        )
        state.restore_desk(self.desk)
        self.bar.arrive(query, rest, 0)
        self.settle()

    def _receive(self, sender, act, *message):
        if self.is_connected and sender is self.state:
            act(*message)

    def _write(self, address):
        if address["visit"] == self._visit:
            if self._entry not in (None, address["entry"]):
                self.place += 1
                del self.entries[self.place :]
            self.entries[self.place : self.place + 1] = [(address["query"], address["rest"])]
            self._entry, self.address = address["entry"], address

    def back(self):
        self.place, self._entry, self._visit = self.place - 1, None, self._visit + 1
        if self.is_connected:
            self.bar.arrive(*self.entries[self.place], self._visit)
            self.settle()

    def answer_fetches(self):
        while self._wanted:
            key = self._wanted.pop(0)
            self.bar.take(key, self.store.get(key))

    def settle(self):
        self.answer_fetches()
        self._finish(lambda: not self.state.solver.job.running)

    def visited_by(self, solver, rest=""):
        other = Browser(solver)
        other.entries = [(self.address["query"], rest)]
        return other


class Walk:
    """It keeps its own account of what was asked, by plain rules that know nothing of the session's code."""

    def __init__(self, solver, seed):
        self.solver, self.rng, self.browser = solver, random.Random(seed), Browser(solver)
        self.browser.entries = [("network=ieee14&method=greedy", "")]
        self.browser.open()
        self.history, self.aside = [named("ieee14", method="greedy")], {}

    @property
    def expected(self):
        return self.history[-1]

    def expect(self, scenario):
        self.history += [scenario] * (scenario != self.expected)

    def ask(self, **options):
        self.browser.state.solver.change(**options)
        self.expect(self.expected.changed(**options))

    def names(self, share):
        self.browser.settle()
        names = list(map(str, self.browser.state.solver.graph.names))
        return tuple(self.rng.sample(names, max(round(share * len(names)), 1)))

    def change(self):
        choices = {"seed": range(1, 4), "distance": (1, 2), "x": (3, 10), "rule": (None, "power")}
        name = self.rng.choice(list(choices))
        self.ask(**{name: self.rng.choice(choices[name])})

    def give_list(self):
        if self.rng.random() < 0.5:
            self.ask(targets=self.names(self.rng.choice([0.1, 0.9])))
        else:
            self.ask(costs=tuple(float(self.rng.randint(1, 9)) for _ in self.names(1)))

    def pin(self):
        self.ask(targets=self.expected["targets"] or self.names(0.5))  # so that greedy takes pins
        (name,) = self.names(0)
        self.browser.state.solver.pin_all((name,), "occupied")
        self.expect(
            self.expected.changed(occupied=(*(each for each in self.expected["occupied"] if each != name), name))
        )

    def open_network(self):
        network = self.rng.choice([each for each in NETWORKS if each.source != self.expected.source])
        self._leave()
        if isinstance(network.source, DataFile):
            self.browser.state.solver.open_file(network.source.name, network.source.content)
        else:
            self.browser.state.solver.open_network(network)
        staying = self.expected.only("method", "seed", "distance", "x", "rule").options
        self.expect(network.changed(**staying, **self.aside.get(network.source, {})))

    def _leave(self):
        self.aside[self.expected.source] = self.expected.only(*ABOUT_NODES).options

    def read_again(self):
        if isinstance(self.expected.source, DataFile) and not self.expected["costs"]:
            again = self.expected.changed(encoding=self.rng.choice(["utf-8", "cp1252"]))
            self.browser.state.solver.open_network(again.network)
            self.expect(again)

    def upload_rubbish(self):
        self.browser.settle()
        solver, place, said = self.browser.state.solver, self.browser.place, self.browser.state.solver.announcement
        self._leave()
        solver.open_file("rubbish.csv", b"%PDF-1.4")
        self.browser.settle()
        assert "PDF" in solver.refusal and solver.announcement == said
        self.history += [self.expected] * (self.browser.place - place)

    def reload(self):
        self.browser.open()

    def back(self):
        if len(self.history) > 1:
            self._leave()
            self.history.pop()
            self.browser.back()

    def lose_the_connection(self):
        """The page refuses edits meanwhile, but the browser's own Back still works."""
        self.browser.is_connected = False
        if len(self.history) > 1 and self.rng.random() < 0.5:
            self.history.pop()
            self.browser.back()
        self.browser.open()

    def open_a_second_tab(self):
        tab = self.browser.visited_by(self.solver)
        tab.store = self.browser.store
        tab.open()
        assert tab.state.solver.request.asked == self.browser.state.solver.request.asked

    def share(self):
        asked, stranger = self.browser.state.solver.request.asked, self.browser.visited_by(self.solver)
        stranger.open()
        theirs = stranger.state.solver
        if theirs.scenario.source is None:
            assert theirs.result is None and "network" in self.browser.address["lacks"]
            theirs.open_file(asked.source.name, asked.source.content)
            stranger.settle()
        missing = {name for name in asked.options if theirs.scenario[name] != asked[name]}
        assert set(theirs.request.lacks) == {"occupied pins" if name == "occupied" else name for name in missing}
        assert all(word in self.browser.address["lacks"] for word in theirs.request.lacks)
        assert (theirs.result is None) == bool(missing)
        theirs.change(**{name: asked[name] for name in missing})
        assert (theirs.request.asked, theirs.request.is_waiting) == (asked, False)
        theirs.job.stop()

    def save_a_scenario_file(self):
        self.browser.saved = None
        self.browser.state.save_scenario()
        self.solver.finish(lambda: self.browser.saved)
        saved = opened(DataFile(*self.browser.saved)).without("by_number")
        assert saved == self.browser.state.solver.request.asked


STEPS = [
    Walk.change, Walk.give_list, Walk.give_list, Walk.pin, Walk.open_network, Walk.open_network, Walk.read_again,
    Walk.upload_rubbish, Walk.reload, Walk.back, Walk.lose_the_connection, Walk.open_a_second_tab, Walk.share,
    Walk.save_a_scenario_file,
]  # fmt: skip


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))])
def test_the_scenario_is_always_the_expected_one(solver, seed):
    walk, taken = Walk(solver, seed), []
    for _ in range(60):
        taken.append(step := walk.rng.choice(STEPS))
        step(walk)
        if walk.rng.random() < 0.5:  # otherwise the next step comes before the result
            walk.browser.settle()
            assert walk.browser.state.solver.result.request.scenario == walk.expected
        assert walk.browser.state.solver.scenario == walk.expected, [each.__name__ for each in taken]
        assert walk.browser.place == len(walk.history) - 1
    walk.browser.state.solver.job.stop()


def opened_at(solver, query):
    browser = Browser(solver)
    browser.entries = [(query, "")]
    browser.open()
    return browser


def test_undo_after_a_reload_brings_a_node_back_with_all_that_was_asked_of_it(solver):
    browser = opened_at(solver, "network=links:a-b,b-c,c-d&cost_list=5,9,7,0&occupy=d&target=a&target=d&draw=true")
    before = browser.state.solver.scenario
    browser.state.editor.delete("d")
    browser.settle()
    browser.open()
    browser.state.editor.undo()
    assert browser.state.solver.scenario == before


def test_what_a_link_lacks_and_a_threshold_come_back_with_their_network(solver):
    browser = opened_at(solver, "network=lesmis&at_least=10&budget=12.5&lacks=costs&lacks=targets&method=greedy")
    before = browser.state.solver.request
    browser.state.solver.open_network(named("ieee14"))
    assert (browser.state.solver.request.lacks, browser.state.solver.scenario["budget"]) == ((), None)
    browser.settle()
    browser.open()
    browser.state.solver.open_network(browser.state.solver.desk.as_left(before.scenario.source))
    assert browser.state.solver.request == before


def test_a_wrong_file_for_a_link_and_the_same_file_again_change_nothing_else(solver):
    browser = opened_at(solver, "at_most=1&budget=12&lacks=network&lacks=costs&lacks=weights&method=greedy")
    own = browser.state.solver
    for name, count in (("wrong.csv", 6), ("right.csv", 8), ("right.csv", 8)):
        own.open_file(name, ring(name, count))
        browser.settle()
        assert (own.request.lacks, own.scenario["budget"], own.graph.link_count) == (("costs", "weights"), 12, count)
    own.waive("costs")
    assert (own.request.lacks, own.scenario["budget"]) == ((), None) and "budget was money" in own.announcement
