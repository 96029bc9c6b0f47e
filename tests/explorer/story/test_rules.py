import re

import pytest

from explorer.session.address import read_address
from explorer.session.solving import solved
from explorer.story.player_data import rules_of
from solvers.runs.methods import METHODS
from solvers.support.progress import silent

# Words of a step's sentence, and the rules of which one must then be lit.
LIT_BY = {
    **{rf"rule {number}": {f"Rule {number}", "Remove leaves"} for number in range(4)},
    "[Gg]reedy": {"Pick", "If stuck"},
    "Belief propagation": {"Estimate"},
    "BPD occupies": {"Decimate"},
    "pinned": {"Pins"},
    "(is|are) ruled out": {"Rule out"},
    "no more thought": {"Excuse"},
    "not ruled out|needs all": {"Force"},
    "search": {"Search"},
}
VIEWS = [
    *(f"network=er:n=60,c=4&method={method}&own_node=3&own_node=1" for method in METHODS),
    "network=er:n=6000,c=5&method=hybrid",
    "network=ieee57&method=best&occupy=1",
    "network=ieee57&method=best&fold=2",
    "network=er:n=1,c=0",
]


@pytest.mark.parametrize("view", VIEWS)
def test_each_step_lights_the_rule_that_its_sentence_names(view):
    request = read_address(view).request
    recording, timeline = solved(request, request.network.graph(), silent)
    method = rules_of(recording, timeline)
    start, *steps = ({method["rules"][rule][0] for rule in step} for step in method["atWork"])
    assert start == set() and all(steps) and len(method["rules"]) <= 6
    for lit, sentence in zip(steps, timeline.sentences[1:], strict=True):
        assert all(lit & names for words, names in LIT_BY.items() if re.search(words, sentence)), sentence
        assert len(lit) == 1 or sentence.startswith("Several"), sentence
