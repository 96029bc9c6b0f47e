"""What only looks like a list of links gets the right reading or a question."""

import io
import itertools
import json
import random
from functools import partial

import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io

import solvers
from solvers.errors import Doubt
from tests.solvers.formats.samples import answers_of, contents, expect, read, readings
from tests.solvers.formats.test_matpower import branch
from tests.solvers.formats.test_tables import workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ANSWERS = "Ada,Bo,Cy,Di\nBo,Ada,Cy,\nCy,Di,Ada,\nDi,Eli,Ada,\nEli,,,\n"
FRIENDS = "Ada-Bo, Ada-Cy, Ada-Di, Bo-Cy, Cy-Di, Di-Eli"
DENSE = "Nearly all pairs are listed"


def among_other_columns(titles):
    rows = (f"2024-01-0{day},{row},{'FM'[day % 2]}\n" for day, row in enumerate(ANSWERS.split(), 1))
    return f"when,{titles},sex\n" + "".join(rows)


@pytest.mark.parametrize("options", [{}, {"format": "adjlist"}, {"format": "adjlist", "header": True}])
@pytest.mark.parametrize(
    ("content", "links"),
    [
        ("student,friend1,friend2,friend3\n" + ANSWERS, FRIENDS),
        ("Name,First choice,Second choice,Third choice\n" + ANSWERS.replace(",\n", "\n"), FRIENDS),
        (among_other_columns("Your name,Friend 1,Friend 2,Friend 3"), FRIENDS),
        ("ego,alter_1,alter_2\n1,2,3.0\n2,1,NA\n3,4,\n4,1,2.0\n", "1-2, 1-3, 3-4, 1-4, 2-4"),
        (workbook(survey=[row.split(",") for row in ["name,friend a,friend b,friend c", *ANSWERS.split()]]), FRIENDS),
    ],
    ids=["numbered", "ranked", "among others", "numbers", "workbook"],
)
def test_a_survey_links_each_person_to_those_named(content, links, options):
    graph = read(content, **options)
    assert (contents(graph), graph.warnings) == (expect(links), ())


@pytest.mark.parametrize(
    ("text", "header"),
    [
        (ANSWERS, False),
        ("who,person1,person2,person3\n" + ANSWERS, True),
        (among_other_columns("who,q1,q2,q3"), True),
    ],
)
def test_a_survey_without_telling_titles_is_asked_about(text, header):
    assert "adjlist" in [each.get("format") for each in answers_of(partial(read, text))[1]]
    assert contents(read(text, format="adjlist", header=header)) == expect(FRIENDS)


def test_a_survey_of_numbers_is_asked_about():
    text = "id,q1,q2,q3\n1,2,3,4\n2,1,,\n3,4,1,\n4,1,2,\n5,1,2,3\n"
    assert {"format": "adjlist", "header": True} in answers_of(partial(read, text))[1]
    assert contents(read(text, format="adjlist", header=True)) == expect("1-2, 1-3, 1-4, 3-4, 2-4, 1-5, 2-5, 3-5")


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n48.1001,11.5001\n48.1002,11.5003\n48.2001,11.6001\n",
        "48.1001 11.5001\n48.1002 11.5003\n48.2001 11.6001\n",
        "Breite;Höhe\n48,1;11,5\n48,2;11,7\n48,4;11,6\n",
        "S1,North,48.1,11.5\nS2,East,48.2,11.6\nS3,West,48.3,11.7\n",
        "x,y\n100,250\n130,270\n180,210\n",
        "stop_id,stop_name,stop_lat,stop_lon\nS1,North,48.1,11.5\nS2,East,48.2,11.6\n",
        "well,owner,Easting (m),Northing (m)\nw1,town,4500,8800\nw2,town,4600,8100\nw3,farm,4100,8300\n",
    ],
)
def test_points_are_refused_as_points(text):
    with pytest.raises(solvers.InputError, match="points"):
        read(text)
    assert read(text, columns="1,2", header=False).link_count > 1


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("[[48.1, 11.5], [48.2, 11.7], [48.3, 11.6]]", "look like measurements"),
        ("town,rain\nUlm,0.5\nHof,0.7\nAue,1.25\n", "look like measurements"),
        (",A,B,C,D\nA,0,0,9,9\nB,0,0,9,9\nC,9,9,0,1\nD,9,9,1,0\n", DENSE),
        ("\t4\ngA\ngB\t0.01\ngC\t0.31\t0.32\ngD\t0.33\t0.34\t0.02\n", DENSE),
        ("\t3\n1\n2\t0.01\n3\t0.31\t0.32\n", DENSE),
        ('name,friends\nAda,"Bo, Cy"\nBo,Cy\nCy,Ada\n', "'Bo, Cy' may list several nodes"),
        ("3\ngA 0 2 3\ngB 2 0 4\ngC 3 4 0\n", DENSE),
        ("".join(f"g{a}\tg{b}\t{abs(a - b) / 10}\t0\t7/10\n" for a in range(3) for b in range(3)), DENSE),
        ("from,to,metres\n" + "".join(f"S{a},c{b},{100 * a + b}\n" for a in range(3) for b in range(4)), DENSE),
        ("from,to,status\na,b,ok\nb,c,retired\n", "'retired' as 'status'"),
        ("from,to,active\n1,2,1\n2,3,0\n", "'0' as 'active'"),
        ("from,to,closed\na,b,True\nb,c,False\n", "as 'closed'"),
    ],
)
def test_a_doubtful_outcome_is_a_question(text, doubt):
    assert doubt in answers_of(partial(read, text))[0] and readings(partial(read, text))


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("1.1 1.2\n1.2 2.1\n2.1 1.1\n", "1.1-1.2, 1.2-2.1, 1.1-2.1"),
        ("a b 1\nb c 2\na c 3\n", "a-b, b-c, a-c"),
        ("a b 1\nb c 2\nc d 3\nd a 4\na c 5\n", "a-b, b-c, c-d, a-d, a-c"),
        ("x,y\n1,2\n2,3\n", "1-2, 2-3"),
        ("who,whom,lat,lon\na,b,48.1,11.5\nb,c,48.2,11.6\n", "a-b, b-c"),
        ("tie,friend1,friend2\nt1,a,b\nt2,b,c\nt3,c,d\n", "a-b, b-c, c-d"),
        ("name,bus0,bus1,x,s_nom\nT1,n1,m1,0.1,500\nT2,n2,m2,0.1,500\n", "n1-m1, n2-m2"),
        ("key,length,u,v\n0,5,7,8\n1,7,9,6\n", "7-8, 6-9"),
        ("from,to,status\na,b,open\nb,c,open\n", "a-b, b-c"),
    ],
)
def test_links_that_resemble_these_are_read_in_silence(text, links):
    graph = read(text)
    assert (contents(graph), graph.doubts) == (expect(links), ())


def written(write):
    def as_bytes(network):
        write(network, file := io.BytesIO())
        return file.getvalue()

    return as_bytes


WITH_ATTRIBUTES = {
    "csv": lambda network: nx.to_pandas_edgelist(network).to_csv(index=False),
    "spaces": lambda network: nx.to_pandas_edgelist(network).to_csv(index=False, sep=" "),
    "quoted": lambda network: nx.to_pandas_edgelist(network).to_csv(index=False, quoting=1),
    "graphml": written(nx.write_graphml),
    "gexf": written(nx.write_gexf),
    "gml": written(nx.write_gml),
    "json": lambda network: json.dumps(nx.node_link_data(network, edges="links")),
}
WITH_WEIGHTS = {
    "pajek": written(nx.write_pajek),
    "npy": written(lambda network, file: np.save(file, nx.to_numpy_array(network))),
    "mtx": written(lambda network, file: scipy_io.mmwrite(file, nx.to_scipy_sparse_array(network))),
    "dimacs": lambda network: (
        "p sp 6 15\n" + "".join(f"a {a + 1} {b + 1} {weight}\n" for a, b, weight in network.edges(data="weight"))
    ),
    "dot": lambda network: (
        "graph {" + "".join(f"{a} -- {b} [weight={weight}];" for a, b, weight in network.edges(data="weight")) + "}"
    ),
}


@pytest.mark.parametrize("form", WITH_ATTRIBUTES | WITH_WEIGHTS)
@pytest.mark.parametrize("differ", [True, False])
def test_all_pairs_are_doubted_in_any_format_if_their_values_differ(form, differ):
    network = nx.Graph((a, b, {"weight": 2 + differ * a * b}) for a, b in itertools.combinations(range(6), 2))
    graph = read((WITH_ATTRIBUTES | WITH_WEIGHTS)[form](network))
    assert (graph.link_count, [DENSE in str(doubt) for doubt in graph.doubts]) == (15, [True] * differ)


@pytest.mark.parametrize("form", WITH_ATTRIBUTES)
def test_links_out_of_service_are_left_out_however_far_down(form):
    network, rng = nx.path_graph(1200), random.Random(1)
    unused = {(a, a + 1) for a in (*rng.sample(range(1199), 5), 1198)}
    nx.set_edge_attributes(network, {link: link not in unused for link in network.edges}, "in_service")
    graph = read(WITH_ATTRIBUTES[form](network))
    assert contents(graph) == expect(", ".join(f"{a}-{b}" for a, b in set(network.edges) - unused), "0 1199")
    assert "6 links out of service left out" in graph.notes and not graph.warnings


@pytest.mark.parametrize(
    "text",
    [
        "from,to,BR_STATUS\n1,2,1\n1,2,0\n2,3,0.0\n",
        'from,to,note,Out of service\n1,2,"old, yes",no\n2,3,new,yes\n',
        "from,to,in_service\n1,2,1\n# 1,3,0\n\n2,3,0\n",
    ],
)
def test_a_status_is_matched_to_its_own_link(text):
    assert contents(read(text)) == expect("1-2", "3")


def test_a_triangle_without_its_diagonal_and_infinity_in_a_matrix():
    assert contents(read("3\na\nb 1\nc 0 1\n")) == contents(read("a 1 0\nb 1\nc\n")) == expect("a-b, b-c")
    assert contents(read(",a,b,c\na,0,1,inf\nb,1,0,1\nc,inf,1,0\n")) == expect("a-b, b-c")
    assert contents(read("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3 inf\n")) == expect(
        "1-2", "3"
    )


@pytest.mark.parametrize("member", [1, 3, "4"])
def test_a_member_is_one_of_several_graphs(member):
    text = "A_\nBw\nCh\nEhEG\n"
    graph, truth = read(text, member=member), nx.from_graph6_bytes(text.split()[int(member) - 1].encode())
    assert (graph.links.tolist(), graph.warnings) == (sorted(map(sorted, truth.edges)), ())
    with pytest.raises(solvers.InputError, match="no graph 5; it holds 4"):
        read(text, member=5)


def test_an_isolated_bus_is_left_out_with_its_label_and_attributes():
    case = f"mpc.bus = [1 4 10; 2 3 20; 3 1 30];\nmpc.branch = [{branch(1, 2)}; {branch(2, 3)}];\n"
    graph = read(case + "mpc.bus_name = {'Old'; 'Mill'; 'Dam'};")
    assert (contents(graph), graph.labels, graph.attributes["Pd"]) == (expect("2-3"), ("Mill", "Dam"), (20, 30))


def test_lists_of_neighbours_with_tuples_as_names():
    grid = nx.grid_2d_graph(2, 3)
    text = written(nx.write_adjlist)(grid)
    truth = set(map(str, grid)), {"-".join(sorted(map(str, link))) for link in grid.edges}
    assert contents(read(text, "grid.adjlist")) == contents(read(text, format="adjlist")) == truth
    assert {"format": "adjlist"} in answers_of(partial(read, text))[1]


def test_a_line_of_counts_above_links_that_are_listed_both_ways():
    text = "4 2\n0 1\n1 0\n1 2\n2 1\n"
    with pytest.raises(Doubt, match="numbers of nodes and links"):
        read(text)
    assert contents(read(text, header=True)) == expect("0-1, 1-2", "3")
    assert read("4 2\n0 1\n1 3\n1 2\n2 0\n").link_count == 5
