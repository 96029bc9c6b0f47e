import re

from playwright.sync_api import expect

import solvers


def test_size_and_bound_close_in_live_and_cancel_keeps_the_best(visit):
    # A new limit starts a new search. The first gets no time, so that its sizes are not taken for the second's.
    user = visit("?network=er:n=5000,c=10&method=best&time_limit=0.01")
    user.sees("Result of Best")
    user.enter("Time limit, s", 600)
    user.sees("Closing in")
    user.sees(re.compile(r"^theory, (59|60)\d$"))
    user.sees(re.compile(r": 6[01]\d, at least 4\d\d"))
    user.press("Cancel and keep the best")
    user.sees(re.compile(r"^6[01]\d, at most \d+ above the minimum"))
    user.sees(re.compile(r"Estimated minimum: about (59|60)\d, by the theory"))


def test_a_long_search_that_a_link_opens_shows_its_network_and_its_best_set_so_far(visit):
    user = visit("?network=er:n=3000,c=10&method=best&time_limit=600")
    user.sees("3,000 nodes, 15,000 links")
    user.sees("The best so far")
    user.until(lambda: int(user.counter("occupied").text_content()) < 380)  # the hybrid, which comes first, takes 410
    expect(user.counter("unobserved")).to_have_text("0")
    user.page.mouse.click(*user.node_at(user.picture("3,000 nodes"), "1"))
    user.press("Cancel and keep the best")
    user.sees("Result of Best")


def test_reductions_replay_and_the_core_is_only_what_leaf_removal_leaves(visit):
    user = visit("?network=ieee118&method=best&step=0")
    user.sees("Result of Best")
    cores, sentences = [], []
    while "All nodes are observed" not in (sentence := user.status.text_content()):
        sentences.append(sentence)
        cores += [int(text) for text in user.counter("core").all_text_contents()]
        user.press("Next step")
    assert cores == [76]
    user.sees("32, proved minimum")
    user.sees("Leaf removal alone leaves a core of 76")
    assert any("ruled out" in each for each in sentences) and any("no more thought" in each for each in sentences)


def test_pinning_by_clicking_and_an_impossible_choice(visit):
    user = visit("?network=teaching")
    picture = user.picture("Teaching")

    def pin(name, choice):
        user.page.mouse.click(*user.node_at(picture, name), delay=400)  # a slow click counts too
        user.sees(f"Node {name}")
        user.press(choice)

    pin("O", "Forbid")
    expect(user.alert).to_contain_text("node 'O' cannot be observed")
    pin("L", "Occupy")
    pin("G", "Forbid")
    run = solvers.solve(solvers.load("teaching"), occupied=["L"], forbidden=["G"])
    user.sees("1 pinned as occupied, 1 forbidden")
    user.until(lambda: "forbidden" in user.layer(picture, "marks", "kind"))
    states = user.rows(picture, "nodes", "name", "state")
    assert {name for name, state in states if state == "occupied"} == set(run.members)
    user.press("Clear pins")
    user.sees("5, proved minimum")
