"""Costs and targets as spreadsheets, R, pandas and NumPy give them."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from solvers.errors import Doubt, InputError
from solvers.formats.common.numbers import read_numbers
from solvers.formats.common.options import DataFile
from tests.scenarios import as_graph, problem_on

TREES = as_graph([("Ash", "Elm"), ("Elm", "Oak")])
PATH = as_graph(nx.path_graph(5))
MASK = np.array([False, False, False, True, True])


def problem_with(graph, **given):
    files = {role: DataFile("f.csv", each.encode()) for role, each in given.items() if isinstance(each, str)}
    return problem_on(graph, **given | files)


def targets_in(graph, given):
    return graph.names_of(np.flatnonzero(problem_with(graph, targets=given).targets))


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        ("$1,200.00|$-|$ -", [1200, 0, 0]),
        ("1.200,-|80,- €|- €", [1200, 80, 0]),
        ("CHF 1'200.–|Fr. 7.50", [1200, 7.5]),
        ("2 MIO|900", [None, 900]),
    ],
)
def test_money_as_accounts_write_it(cells, numbers):
    assert read_numbers(cells.split("|")) == numbers


@pytest.mark.parametrize("cells", ["1.200 €|2.500 €", "1.200|80"])
def test_a_point_that_may_mark_thousands_is_asked_about(cells):
    with pytest.raises(Doubt, match="Which number is"):
        read_numbers(cells.split("|"))


@pytest.mark.parametrize(
    "table",
    [
        "name,weight,Cost (EUR)\nAsh,70,5\nElm,71,2\nOak,72,9\n",
        "name,cost centre,Cost (EUR)\nAsh,70,5\nElm,71,2\nOak,72,9\n",
        "name,cost\nAsh,5\nElm,2\nOak,9\nTotal cost,16\n",
        "name,cost\nAsh,5\nElm,2\nOak,9\nTotal,16\nAverage,5.3\n\nSource: our office\n",
        "Project:,North\nDate:,2024-05-01\n\nname,cost\nAsh,5\nElm,2\nOak,9\n",
        "5,Ash\n2,Elm\n9,Oak\n",
        '"x"\n"Ash" 5\n"Elm" 2\n"Oak" 9\n',
        pd.DataFrame({"tree": ["Ash", "Elm", "Oak"], "c": [5, 2, 9]})[::-1],
        np.array([[5], [2], [9]]),
    ],
    ids=range(9),
)
def test_the_costs_are_found(table):
    assert problem_with(TREES, costs=table).costs.tolist() == [5, 2, 9]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("name,cost_centre,amount\nAsh,70,5\nElm,71,2\nOak,72,9\n", "'cost_centre', 'amount'"),
        ("name,year,amount\nAsh,2001,1\nElm,2007,2\nOak,2003,3\n", "'year', 'amount'"),
        ("name,cost,note\nAsh,900,\nElm,1,200,\nOak,800,old\n", "line 3 .* needs quotes"),
        ("name,cost\nAsh,$5\nElm,¥200\nOak,$9\n", "mixes the currencies"),
    ],
)
def test_doubtful_costs_are_not_guessed(table, cause):
    with pytest.raises(InputError, match=cause):
        problem_with(TREES, costs=table)


@pytest.mark.parametrize(
    "given",
    [
        "name,target\nAsh,TRUE\nElm,FALSE\nOak,TRUE\n",
        "name;is_target\nAsh;x\nElm;\nOak;x\n",
        "['Ash' 'Oak']",
        "0\nAsh\nOak\n",
        {"Ash": 1, "Elm": 0, "Oak": 1},
        pd.DataFrame({"name": ["Ash", "Elm", "Oak"], "target": [True, False, True]}),
    ],
    ids=range(6),
)
def test_named_targets_are_found(given):
    assert targets_in(TREES, given) == ["Ash", "Oak"]


@pytest.mark.parametrize(
    "given",
    [
        MASK.astype(int),
        MASK * 1.0,
        MASK[:, None],
        np.where(MASK),
        np.argwhere(MASK),
        pd.Series(MASK.astype(int)),
        pd.Series([False, None, False, True, True], dtype="boolean"),
        pd.DataFrame({"target": MASK}),
        '"x"\n"1" 3\n"2" 4\n',
    ],
    ids=range(9),
)
def test_numbered_targets_are_found(given):
    assert targets_in(PATH, given) == [3, 4]


def test_two_numbers_are_names_and_no_mask():
    assert targets_in(PATH, [0, 1]) == targets_in(as_graph([(0, 1)]), [0, 1]) == [0, 1]


def chosen_by_each_answer(ask):
    with pytest.raises(Doubt) as raised:
        ask()
    return [ask(**each["keywords"]) for each in raised.value.answers]


@pytest.mark.parametrize(
    ("table", "chosen"),
    [
        ("gene,significant\nAsh,TRUE\nElm,FALSE\nOak,TRUE\n", [{0, 2}, {1}, {0, 1, 2}]),
        ("gene,not_existing\nAsh,1\nElm,0\nOak,1\n", [{0, 2}, {1}, {0, 1, 2}]),
        ("id,cost,status\nAsh,5,0\nElm,6,2\nOak,7,3\n", [{0}, {1}, {2}, {0, 1, 2}]),
    ],
)
def test_a_column_that_may_pick_rows_is_asked_about(table, chosen):
    problems = chosen_by_each_answer(partial(problem_with, TREES, occupied=table))
    assert [problem.pins.occupied for problem in problems] == chosen


def test_each_kind_of_pin_goes_by_its_own_column():
    table = "name,Locked_In,LOCKED_OUT\nAsh,TRUE,FALSE\nElm,FALSE,TRUE\nOak,FALSE,FALSE\n"
    pins = problem_with(TREES, occupied=table, forbidden=table).pins
    assert (pins.occupied, pins.forbidden) == ({0}, {1})
    assert not problem_with(TREES, occupied=table.replace("TRUE", "FALSE")).pins.occupied


def test_an_answer_about_one_table_leaves_the_other_alone():
    tables = {"targets": "1,4\n2,3", "costs": "bus,cost\n0,9\n1,8\n2,7\n3,6\n4,5"}
    problems = chosen_by_each_answer(partial(problem_with, PATH, **tables))
    assert [np.flatnonzero(problem.targets).tolist() for problem in problems] == [[1, 2], [3, 4]]
    assert all(problem.costs.tolist() == [9, 8, 7, 6, 5] for problem in problems)


def test_a_filtered_index_rivals_a_column_that_matches_by_chance():
    with pytest.raises(Doubt, match="names may be in"):
        targets_in(PATH, pd.DataFrame({"load": [1, 2]}, index=[3, 4]))


def test_an_array_for_numbered_nodes_in_another_order_is_asked_about():
    graph = as_graph([(3, 4), (0, 1), (1, 2)])
    problems = chosen_by_each_answer(partial(problem_on, graph, targets=MASK))
    assert [graph.names_of(np.flatnonzero(problem.targets)) for problem in problems] == [[1, 2], [3, 4]]
