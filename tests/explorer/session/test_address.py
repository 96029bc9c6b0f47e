import pytest

from explorer.page.shell import TABS
from explorer.session.address import TAB_KEYS, read_address
from explorer.session.resume import Resume
from tests.scenarios import link_of


def test_an_address_survives_being_written_and_read():
    address = read_address(
        "network=static:n=500,c=4,lambda=2.5,seed=9&method=best&seed=4&time_limit=2&tab=race&step=7&layout=peeling"
        "&occupy=007&occupy=a%26b&forbid=3&node=007&view=-0.5,0.5,0,1&rival=hybrid&glass_x=8&one_move=true"
    )
    assert (address.problems, address.request.scenario["occupied"], address.node) == ((), ("007", "a&b"), "007")
    assert read_address(link_of(address)) == address
    assert tuple(TABS) == TAB_KEYS


@pytest.mark.parametrize(
    ("query", "view"),
    [("", "heat"), ("glass_x=5", "beliefs"), ("glass_x=8", "beliefs"), ("glass_x=8&glass_view=heat", "heat")],
)
def test_a_link_keeps_the_spin_glass_view_and_one_that_only_sets_x_shows_bp(query, view):
    address = read_address(query)
    assert address.glass_view == read_address(link_of(address)).glass_view == view


@pytest.mark.parametrize(
    "bad", ["x=nan", "step=-1", "tab=nowhere", "view=1,2", "network=er:n=5,c=9", "network=/x", "colour=red"]
)
def test_an_invalid_field_is_named_and_the_rest_still_applies(bad):
    address = read_address(f"method=bpd&{bad}&damping=0.5")
    assert len(address.problems) == 1 and f"“{bad.partition('=')[0]}”" in address.problems[0]
    assert (address.request.method, address.request.scenario.method_options) == ("bpd", {"damping": 0.5})


@pytest.mark.parametrize("text", ["", "[]", '{"moves":[-1]}', '{"moves":3}', '{"lesson":1}', '{"colour":1}'])
def test_a_damaged_state_to_resume_is_ignored(text):
    address = read_address(f"method=bpd&resume={text}")
    assert (len(address.problems), address.resume, address.request.method) == (1, Resume(), "bpd")


@pytest.mark.parametrize("kind", ["links", "Links%20"])
def test_no_other_network_is_solved_in_the_place_of_a_damaged_drawing(kind):
    address = read_address(f'network={kind}:a-b,"c&method=best')
    assert "“network”" in address.problems[0] and address.request.scenario.source is None
