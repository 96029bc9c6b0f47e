"""Costs, targets and pins as people have them."""

from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import solvers
from explorer.session.address import Address, read_address
from explorer.session.request import Request
from explorer.session.resume import Resume
from solvers.errors import Doubt
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.options import DataFile
from tests.scenarios import as_graph, link_of, named, problem_on

STAR = as_graph([("Mill", "Ash"), ("Mill", "Elm"), ("Mill", "Old Oak")])
NUMBERED = as_graph([(1, 2), (1, 3), (1, 4)])


def read(graph, role, text, **options):
    problem = problem_on(graph, **options, **{role: DataFile("f.csv", text.encode())})
    return problem.costs.tolist() if role == "costs" else graph.names_of(np.flatnonzero(problem.targets)), problem


@pytest.mark.parametrize(
    ("cells", "has_semicolons", "numbers"),
    [
        ("1,200|300", False, [1200, 300]),
        ("1,200|2,500,000", False, [1200, 2_500_000]),
        ("1,200|0,5", False, [1.2, 0.5]),
        ("1,200|2.5", False, [1200, 2.5]),
        ("1.250|2.375|3", False, [1.25, 2.375, 3]),
        ("1,250|2,375", True, [1.25, 2.375]),
        ("1.200|300", True, [1200, 300]),
        ("1.200,50 €|3 €", True, [1200.5, 3]),
        ("$1,255|$2,375", False, [1255, 2375]),
        ("1\u202f200,5|EUR 7", False, [1200.5, 7]),
        ("CHF 1'200.50|1e3|.5", False, [1200.5, 1000, 0.5]),
        ("₹1,20,000|-₹5", False, [120_000, -5]),
        ("12 apples|1-2|3", False, [None, None, 3]),
        ("1,255|2,375", False, None),
        ("1.200|300", False, None),
        ("1.255|2.375", True, None),
        ("1,5|2.5", False, None),
    ],
)
def test_a_column_s_format_is_settled_from_all_its_values(cells, has_semicolons, numbers):
    if numbers is None:
        with pytest.raises(Doubt, match="Which number is"):
            read_numbers(cells.split("|"), has_semicolons=has_semicolons)
    else:
        assert read_numbers(cells.split("|"), has_semicolons=has_semicolons) == numbers


@given(
    st.lists(st.integers(0, 10**9), min_size=1, max_size=5),
    st.sampled_from([",.", ".,", " ,", "'.", ("", "."), ("", ",")]),
    st.sampled_from([0, 1, 2, 4]),
)
def test_written_numbers_come_back_or_are_asked_about(counts, marks, places):
    values = [count / 10**places for count in counts]
    cells = [f"{value:_.{places}f}".replace(".", marks[1]).replace("_", marks[0]) for value in values]
    try:
        assert read_numbers(cells, has_semicolons=marks[1] == ",") == values
    except Doubt:
        assert read_numbers(cells, "comma" if marks[1] == "," else "point") == values


@pytest.mark.parametrize(
    "text",
    [
        "Mill 1200\nAsh 3\nElm 4\n'Old Oak' 5",
        'Site costs\n\n,site,,Cost (USD),\n,Mill,,"$1,200",\n,Ash,,$3,\n,Elm,,$4,\n,Old Oak,,$5,',
        "site,cost\n,EUR\nMill,1200\nAsh,3\nElm,4\nOld Oak,5\nTotal,1212",
        "site\tcost\n[-]\t[k€]\nMill\t1200\nAsh\t3\nElm\t4\nOld Oak\t5\n\t1212",
        "Nr;Ort;Jahr;Kosten\n1;Elm;1990;4,0\n2;Ash;1991;3,0\n3;Mill;1992;1.200,0\n4;Old Oak;1993;5,0\nSumme;;;1.212,0",
        '"site" "capex"\n"1" "Mill" 1200\n"2" "Ash" 3\n"3" "Elm" 4\n"4" "Old Oak" 5',
        "#,where,amount\n1,Mill,1200\n2,Ash,3\n3,Elm,4\n4,Old Oak,5",
        "# from the survey\nprice,name\n1200,Mill\n3,Ash\n# checked\n4,Elm\n5,Old Oak",
    ],
)
def test_tables_of_costs(text):
    costs, problem = read(STAR, "costs", text)
    assert costs == [1200, 3, 4, 5] and "Costs were read from the column" in problem.notes[0] and not problem.warnings


@pytest.mark.parametrize(
    "titles", ["No,Bus,Cost", ",bus,cost", "Unnamed: 0,substation,price", "index,node,value", "#,x,cost"]
)
def test_row_numbers_are_not_names(titles):
    costs, problem = read(NUMBERED, "costs", f"{titles}\n1,4,40\n2,3,30\n3,2,20\n4,1,10")
    assert costs == [10, 20, 30, 40] and f"names from {titles.split(',')[1]!r}" in problem.notes[0]


@pytest.mark.parametrize(
    ("role", "text", "option", "answer", "truth"),
    [
        ("costs", "id,bus,cost\n1,4,40\n2,3,30\n3,2,20\n4,1,10", "name_column", "bus", [10, 20, 30, 40]),
        ("costs", "1,4,40\n2,3,30\n3,2,20\n4,1,10", "name_column", "2", [10, 20, 30, 40]),
        ("costs", "No,site,cost\n1,a,40\n2,b,30\n3,c,20\n4,d,10", "name_column", "No", [40, 30, 20, 10]),
        ("costs", "bus,capex,opex\n1,5,9\n2,6,9\n3,7,9\n4,8,9", "cost_column", "capex", [5, 6, 7, 8]),
        ("costs", 'bus,cost\n1,"1,255"\n2,7\n3,7\n4,7', "decimal", "point", [1255, 7, 7, 7]),
        ("targets", "1,4\n2,3", "name_column", "2", [3, 4]),
    ],
)
def test_a_doubt_is_a_question_whose_answer_settles_it(role, text, option, answer, truth):
    with pytest.raises(Doubt) as question:
        read(NUMBERED, role, text)
    keywords = {option: (f"{role}:{answer}",) if option == "name_column" else answer}
    assert keywords in [each["keywords"] for each in question.value.answers]
    assert read(NUMBERED, role, text, **keywords)[0] == read(NUMBERED, role, text, **{option: answer})[0] == truth


@pytest.mark.parametrize("titles", ["gene1,gene2", "Yew,Fir"])
def test_of_two_columns_of_names_neither_is_dropped_in_silence(titles):
    with pytest.raises(Doubt, match="names may be in"):
        read(STAR, "targets", f"{titles}\nAsh,Elm\nMill,Old Oak")


@pytest.mark.parametrize("titles", ["site,cost\n", ""])
def test_a_thousands_comma_without_quotes_is_refused(titles):
    with pytest.raises(solvers.InputError, match="needs quotes"):
        read(STAR, "costs", f"{titles}Ash,300\nMill,1,200\nElm,300\nOld Oak,300")


@pytest.mark.parametrize(
    "text",
    [
        "Ash\nOld Oak",
        "# mine\nAsh\r\n  Old Oak \n\n",
        "Ash, Old Oak",
        "Ash,\nOld Oak",
        "Ash;Old Oak;",
        "Ash\tOld Oak",
        "My target sites\nAsh\nOld Oak",
        "gene_symbol\nAsh\nOld Oak",
        '"x"\n"Ash"\n"Old Oak"',
        '"","x"\n"1","Ash"\n"2","Old Oak"',
        '"x"\n"1" "Ash"\n"2" "Old Oak"',
        '[1] "Ash"     "Old Oak"',
        '[1] "Ash"\n[2] "Old Oak"',
        'sites <- c("Ash", "Old Oak")',
        "['Ash', 'Old Oak']",
        '[\n "Ash",\n "Old Oak"\n]',
        "logFC,tree,p\n1.5,Ash,0.1\n-2,Old Oak,0.2",
        "Ash\t1.5\nOld Oak\t2",
        "Ash, Ash\nOld Oak, Ash",
    ],
)
def test_lists_of_names(text):
    names, problem = read(STAR, "targets", text)
    assert names == ["Ash", "Old Oak"] and not problem.warnings


@pytest.mark.parametrize("text", ["2 4", "2,4", "c(2, 4)", "[1] 2 4", "[2, 4]", "PMU\n2.0\n4.0", ",bus\n0,2\n1,4"])
def test_lists_of_numbers(text):
    assert read(NUMBERED, "targets", text)[0] == [2, 4]


def test_unknown_names_are_counted_and_near_ones_suggested_and_they_can_be_skipped():
    text = "Zed\nAsh\nMil\nELM"
    with pytest.raises(Doubt, match=r"'Zed', 'Mil' \(did you mean 'Mill' for 'Mil'\?\), which is 2 of 4"):
        read(STAR, "targets", text)
    names, problem = read(STAR, "targets", text, skip_unknown=True)
    assert names == ["Ash", "Elm"] and "'ELM' is 'Elm'" in problem.warnings[0] and "2 of 4" in problem.warnings[1]
    with pytest.raises(solvers.InputError, match="none of the 2 names"):
        read(STAR, "targets", "Zed\nYew", skip_unknown=True)
    with pytest.warns(UserWarning, match="1 of 2 names") as caught:
        run = solvers.solve(STAR, occupied=["Ash", "Yew"], skip_unknown=True)
    assert "Ash" in run.members and len(run.warnings) == 1 and caught[0].filename == __file__


FLAGS = [False, True, False, True]


@pytest.mark.parametrize(
    "chosen",
    [
        FLAGS,
        np.array(FLAGS),
        pd.Series(FLAGS),
        pd.Series([True, False, True], ["Old Oak", "Elm", "Ash"]),
        {"Ash": True, "Elm": False, "Old Oak": True},
        pd.Series(["Ash", "Old Oak"]),
        pd.DataFrame({"score": [1.5, 2], "gene": ["Ash", "Old Oak"]}),
        pd.DataFrame({"score": [1.5, 2]}, ["Ash", "Old Oak"]),
    ],
)
def test_masks_and_pandas_objects_choose_nodes(chosen):
    problem = problem_on(STAR, occupied=chosen, targets=chosen)
    assert problem.targets.tolist() == FLAGS and problem.pins.occupied == {1, 3}


def test_a_mask_is_not_the_nodes_0_and_1():
    assert solvers.solve(nx.path_graph(7), targets=np.arange(7) > 3).members == [5]
    with pytest.raises(solvers.InputError, match="3 values for 7 nodes"):
        solvers.solve(nx.path_graph(7), occupied=[True, False, True])


@pytest.mark.parametrize(
    "costs",
    [
        [1.255, 200, 3, 0],
        np.array([1.255, 200, 3, 0]),
        pd.Series([1.255, 200, 3, 0]),
        pd.Series([0, 3, 200, 1.255], [4, 3, 2, 1]),
        [(4, 0), (3, 3), (2, 200), (1, 1.255)],
        np.array([(4, 0), (3, 3), (2, 200), (1, 1.255)]),
        {"1": "1,255", "2": "200,0", 3: 3, 4: "0"},
        pd.DataFrame({"bus": [4, 3, 2, 1], "cost": [0, 3, 200, 1.255]}),
        pd.DataFrame({"bus": [4, 3, 2, 1], "cost": [0, 3, 200, 1.255]}, [1, 2, 3, 4]),
        pd.DataFrame({"kv": [110] * 4, "price": [0, 3, 200, 1.255]}, [4, 3, 2, 1]),
    ],
)
def test_arrays_and_pandas_objects_give_costs(costs):
    assert problem_on(NUMBERED, costs=costs).costs.tolist() == [1.255, 200, 3, 0]


@pytest.mark.parametrize("connected", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_with_free_sites_the_cost_is_the_least_and_no_free_site_is_wasted(seed, connected):
    graph = nx.connected_watts_strogatz_graph(10, 2 + seed % 2 * 2, 0.4, seed=seed)
    costs = np.random.default_rng(seed).choice([0, 0, 1, 2.5, 7], 10) * (seed > 0)
    is_allowed = nx.is_connected_dominating_set if connected else nx.is_dominating_set
    sets = [list(each) for size in range(1, 11) for each in combinations(graph, size) if is_allowed(graph, each)]
    least = min((costs[each].sum(), np.count_nonzero(costs[each] == 0)) for each in sets)
    run = solvers.solve(graph, method="exact", costs=costs, connected=connected)
    assert (run.cost, np.count_nonzero(costs[run.members] == 0)) == least and run.optimal
    greedy = solvers.solve(graph, method="greedy", costs=costs, connected=connected)
    assert greedy.lower_bound <= least[0] <= greedy.cost == costs[greedy.members].sum()


def test_an_address_stays_under_8_kb_and_says_what_it_lacks():
    names = tuple(map(str, range(1000, 1450)))
    request = Request(named("powergrid", occupied=names[:400], costs=(12.5,) * 1100, targets=names))
    query = link_of(Address(request, resume=Resume(moves=tuple(range(3000)))))
    opened = read_address(query).request
    assert len(query) < 8000 and (opened.scenario["occupied"], opened.lacks) == (names[:400], ("targets", "costs"))
    many = Request(named("powergrid", occupied=names, forbidden=tuple(map(str, range(450)))))
    assert read_address(link_of(Address(many))).request.lacks == ("occupied pins",)
