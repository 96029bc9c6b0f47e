"""Drawing a network, and keeping it and its settings, with no browser."""

import io
import random
from dataclasses import replace

import networkx as nx
import pytest

from explorer.exports.kinds import EXPORTS
from explorer.page.address_bar import AddressBar
from explorer.page.explore.editor_layer import changed_nodes, changes_in_words
from explorer.session.address import read_address, write_address
from explorer.session.fields import as_data, from_data
from solvers.errors import InputError
from solvers.formats.common.options import DataFile
from solvers.scenario.packing import packed, unpacked
from tests.explorer.session.test_states import er, members, viewing
from tests.scenarios import link_of, named, upload


def links_of(graph):
    return {frozenset(map(str, graph.names_of(link))) for link in graph.links}


def test_random_edits_give_the_graph_that_networkx_gives_and_all_can_be_undone(solver):
    view, oracle, rng, states = (
        viewing(solver, "network=links:&method=best&draw=true"),
        nx.Graph(),
        random.Random(4),
        [],
    )
    editor = view.editor
    for turn in range(60):
        states.append(editor.drawing)
        names, place = list(oracle), (turn, rng.randrange(900))
        edit = (
            rng.choice(["add", "add", "link", "link", "link", "move", "rename", "delete"]) if len(names) > 2 else "add"
        )
        if edit == "add":
            editor.add(f"n-{turn}", place)
            oracle.add_node(f"n-{turn}", place=place)
        elif edit == "move":
            editor.move(name := rng.choice(names), place)
            oracle.nodes[name]["place"] = place
        elif edit == "rename":
            editor.rename(name := rng.choice(names), f"a, {turn}")
            nx.relabel_nodes(oracle, {name: f"a, {turn}"}, copy=False)
        elif edit == "delete":
            editor.delete(name := rng.choice(names))
            oracle.remove_node(name)
        elif oracle.has_edge(*(ends := rng.sample(names, 2))):
            editor.unlink(*ends)
            oracle.remove_edge(*ends)
        else:
            editor.link(*ends)
            oracle.add_edge(*ends)
    solver.finish()
    result, last = solver.result, editor.drawing
    assert links_of(result.graph) == set(map(frozenset, oracle.edges)) and nx.is_dominating_set(oracle, members(solver))
    places = dict(zip(result.graph.names, map(tuple, (1000 * result.positions).round().tolist()), strict=True))
    assert places == dict(oracle.nodes(data="place"))
    assert read_address(link_of(view.address)).request.scenario.source == last
    for state in reversed(states):
        editor.undo()
        assert editor.drawing == state
    for _ in states:
        editor.redo()
    assert editor.drawing == last


def test_pins_costs_and_targets_follow_their_nodes_through_edits(solver):
    view = viewing(solver, "network=ieee9&method=best&costs=price&occupy=4&forbid=5&target=4&target=9&draw=true")
    solver.finish()
    editor, prices = view.editor, solver.request.scenario["costs"]
    assert editor.is_open and prices == (11, 11, 11, 13, 12, 13, 12, 13, 12)
    editor.rename("4", "hub")
    editor.delete("5")
    editor.add("new", (0, 0))
    request = solver.request
    assert (request.scenario["occupied"], request.scenario["forbidden"], request.scenario["targets"]) == (
        ("hub",),
        (),
        ("hub", "9"),
    )
    assert request.scenario["costs"] == (*prices[:4], *prices[5:], 1)
    editor.undo()
    editor.undo()
    assert (solver.request.scenario["forbidden"], solver.request.scenario["costs"]) == (("5",), prices)


def test_an_edit_that_makes_the_problem_impossible_stays_and_says_why(solver):
    view = viewing(solver, "network=links:a-b&places=0,0,9,9&total=true&draw=true")
    view.editor.add("c", (5, 0))
    solver.finish()
    assert "'c'" in view.notice and "links:a-b,c&" in link_of(view.address)
    view.editor.link("b", "c")
    solver.finish()
    assert (view.notice, len(members(solver))) == ("", 2)


def test_a_large_network_is_not_edited_and_a_name_is_not_given_twice(solver):
    view = viewing(solver, "network=path:n=501&draw=true")
    assert "up to 500 nodes" in view.notice and not view.editor.is_open
    view.draw(is_empty=True)
    view.editor.add("a", (0, 0))
    with pytest.raises(InputError, match="already called 'a'"):
        view.editor.add("a", (1, 1))


def test_closing_a_path_into_a_ring_is_told_as_the_loss_of_its_leaves(solver):
    view = viewing(solver, "network=path:n=6&method=glr&draw=true")
    solver.finish()
    before = solver.result
    view.editor.link("1", "6")
    solver.finish()
    pair = before, solver.result
    assert changes_in_words(*pair).startswith("1 and 6 are no longer leaves. A core of 6 nodes appears.")
    assert changed_nodes(*pair) == list("123456")


def test_a_drawing_too_long_for_a_query_goes_into_the_rest_whole(solver):
    view = viewing(solver, "network=queen:side=14&method=greedy&draw=true")
    solver.finish()
    query, rest, *_ = write_address(view.address)
    assert len(query) < 200 and read_address(query).request.scenario.source is None
    assert read_address(query, rest).request == solver.request and len(solver.scenario.source.links.arcs) == 2 * 4186


@pytest.mark.parametrize("query", ["method=bpd&lacks=network", "method=bpd&seed=1&tab=explore&step=3"])
def test_a_link_that_lacks_its_network_solves_nothing_until_it_is_given(solver, query):
    viewing(solver, query)
    solver.choose_method("greedy")
    assert (solver.result, solver.job.running) == (None, False)
    solver.open_network(upload("mine.txt", b"a b\nb c\n"))
    solver.finish()
    assert (solver.result.request.method, members(solver)) == ("greedy", ["b"])


def test_an_upload_comes_back_with_its_options_and_a_link_never_names_a_path():
    nodes = DataFile("nodes.csv", b"id\nz\n")
    own = upload("é\n.tsv", b"\x00\n\xff", columns="2,3", header=True, separator="tab", nodes=nodes)
    assert unpacked(packed(own)) == own
    assert from_data(as_data(own)) == replace(own, source=replace(own.source, is_linked=True))
    stored = b'{"version": 1, "title": "t", "size": 4, "options": {"nodes": "nodes.csv"}}\na b\n'
    assert unpacked(stored)["nodes"] == DataFile("nodes.csv", b"")
    assert as_data(upload("large", random.Random(1).randbytes(20_000))) == ""
    cut_short = read_address("lacks=network", f"data={as_data(own)[:-9]}")
    assert "cut short" in cut_short.problems[0] and cut_short.request.scenario.source is None


def test_settings_wait_for_their_network_and_each_change_is_announced(solver):
    viewing(solver, "network=ieee9&method=best&costs=price&occupy=4")
    first = solver.request
    solver.open_network(named("karate"))
    assert not solver.request.scenario["occupied"] and "Your occupied pins and costs stay with" in solver.announcement
    solver.open_network(first.network)
    assert solver.request == first and "are back" in solver.announcement

    solver.open_network(upload("one.txt", b"a b\n"))
    solver.change(directed=True)
    solver.open_network(upload("two.txt", b"b c\n"))
    assert solver.request.scenario["directed"]
    solver.open_network(er(20, 2))
    assert not solver.request.scenario["directed"] and "Directed is off" in solver.announcement
    solver.open_network(upload("two.txt", b"b c\n"))
    solver.finish()  # nothing is announced of an upload until it has been read
    assert solver.request.scenario["directed"] and "Directed is on" in solver.announcement


def test_the_history_gets_an_entry_for_each_subject_and_none_for_steps_drags_or_going_back(solver):
    view, written = viewing(solver, "network=er:n=30,c=2"), []
    bar = AddressBar(view, written.append, lambda *_: None, lambda _: None)

    def entries_after(act):
        act()
        solver.finish()
        return written[-1]["entry"]

    assert entries_after(lambda: view.param.update(step=1, selected=3)) == 0
    first = written[-1]
    assert entries_after(lambda: solver.drag(network=er(30, 2.5))) == 0
    assert entries_after(lambda: solver.change(network=er(30, 3))) == 1
    assert entries_after(lambda: view.go_to(read_address("network=karate&tab=race"))) == 2
    assert entries_after(lambda: solver.change(total=True)) == 3
    assert entries_after(lambda: solver.open_network(upload("secret.txt", b"ann bob\n"))) == 4
    assert entries_after(lambda: solver.pin(0, "occupied")) == 5
    assert "ann" not in written[-1]["query"] and "occupy=ann" in written[-1]["rest"]
    assert entries_after(lambda: bar.arrive(first["query"], first["rest"], 1)) == 5
    assert written[-1] == first | {"entry": 5, "visit": 1}
    assert view.address.node == "4"


@pytest.mark.parametrize("network", ["links:", 'links:a-"b,c",d&places=0,0,2900,0,0,-700'])
def test_every_export_takes_a_drawing_and_its_script_repeats_the_run(solver, network, capsys):
    viewing(solver, f"network={network}&method=greedy")
    files = {}
    for export in (each for each in EXPORTS.values() if each is not EXPORTS["geojson"]):
        files[export.ending] = io.BytesIO()
        export.write(solver.result.subject(), files[export.ending])
    exec(files[".py"].getvalue(), {})
    assert capsys.readouterr().out.endswith(f"{members(solver)}\n")
    exported = nx.parse_graphml(files[".graphml"].getvalue())
    assert {name for _, name in exported.nodes(data="name")} == set(solver.result.graph.names)
