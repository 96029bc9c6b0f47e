"""Each answer to a question gives the network that it says, and what is in no doubt is read without one."""

import json
from functools import partial

import geopandas
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solvers
from tests.scenarios import as_graph
from tests.solvers.formats.samples import SAMPLES, answers_of, contents, expect, read, readings
from tests.solvers.formats.test_tables import workbook

ALL = "a-b, a-c, a-d, b-c, b-d, c-d"
PLACES = "a,11.5,48.1\nb,11.5,48.103\nc,11.6,48.2\n"


def pairs(*values, title="minutes"):
    """All pairs of a, b, c and d, with these values."""
    rows = (f"{link.replace('-', ',')},{value}\n" for link, value in zip(ALL.split(", "), values, strict=True))
    return f"from,to,{title}\n" + "".join(rows)


def links_of(graph):
    return contents(graph)[1]


def twice(name):
    """Two graphs in one file of a sample's format, of which the second lacks the link from b to c."""
    text = SAMPLES[name][0]
    shorter = "\n".join(line for line in text.split("\n") if not any(each in line for each in ("source 1", "2 3")))
    return text + shorter


@pytest.mark.parametrize(
    ("content", "options", "question", "links"),
    [
        ("from,to\nZA,NA\nNA,BW\nZA,BW\n", {}, "'NA' stands where", ["BW-ZA", "ZA-NA, NA-BW, BW-ZA"]),
        ("a pp NULL\na pp b\n", {}, "'NULL' stands where", ["a-b", "a-b, a-NULL"]),
        ("Ash b\nASH c\nc b\n", {}, "spelt nearly alike", ["Ash-b, Ash-c, b-c", "Ash-b, ASH-c, b-c"]),
        ("from,to\n0101,x\ny,101\n", {}, "spelt nearly alike", ["101-x, 101-y", "0101-x, 101-y"]),
        ("pupil,friend1,friend2\n1,2,0\n2,3,0\n", {}, "no row of its own", ["1-2, 2-3", "1-2, 2-3, 0-1, 0-2"]),
        ("from,to\nid,no\n1,2\n2,3\n", {}, "units or further titles", ["1-2, 2-3", "id-no, 1-2, 2-3"]),
        ("0,1\n1,2\n1,3\n", {}, "Is there a header", ["1-2, 1-3", "0-1, 1-2, 1-3"]),
        ("p edge 3 4\ne 1 2\ne 2 3\n", {}, "Was it cut short", ["1-2, 2-3"]),
        ("# Nodes: 3 Edges: 5\n1 2\n2 3\n", {}, "Was it cut short", ["1-2, 2-3"]),
        (workbook(links=[["from", "to"], ["a", "b"], ["c", "=A2"]]), {}, "1 formula with no value", ["a-b"]),
        ("Bg\nBw\n", {}, "holds 2 graphs", ["0-1, 1-2", "0-1, 1-2, 0-2"]),
        (twice("x.gml"), {}, "holds 2 graphs", ["a-b, b-c", "a-b"]),
        (twice("x.net"), {}, "holds 2 graphs", ["a-b, b-c", "a-b"]),
        ('<graphml><graph><edge source="a" target="b"/></graph><graph><edge source="b" target="c"/></graph></graphml>', {}, "holds 2 graphs", ["a-b", "b-c"]),
        ('{"graphs": [{"edges": [["a", "b"]]}, {"edges": [["b", "c"]]}]}', {}, "holds 2 graphs", ["a-b", "b-c"]),
        ("a: b\nb: a\n\na: c\n", {}, "holds 2 graphs", ["a-b", "a-c", "a-b, a-c"]),
        ("from,to,in_service\na,b,0\nb,c,0\n", {}, "Every link has '0'", ["", "a-b, b-c"]),
        ("from,to,switch_state,status\na,b,1,open\nb,c,1,closed\n", {}, "as 'status'", ["b-c", "a-b", "a-b, b-c"]),
        ("from,to,kind\na,b,rail\nb,c,road\n", {"where": "kind"}, "Which links count", ["a-b", "b-c"]),
        ("1 2 5\n2 3 0\n3 4 7\n", {}, "1 link has 0 in column 3", ["1-2, 3-4", "1-2, 2-3, 3-4"]),
        ("user,movie\n1,2\n2,2\n", {}, "sites and clients", ["1-2 (client), 2-2 (client)", "1-2, 2-2 (client)", "L1-R2, L2-R2", "1-2"]),
        (",p,q,r\na,0,1,0\nb,1,0,0\nc,0,0,0\n", {}, "stand for its rows", ["a-b", "a-q, b-p", "a-q, b-p"]),
        (",a.b,a.b.1,c\na b,0,1,0\na+b,1,0,0\nc,0,0,0\n", {}, "stand for its rows", ["a b-a+b", "a b-a.b.1, a+b-a.b", "a b-a.b.1, a+b-a.b"]),
        (",a.b,a.b.1\na b,0,1\na+b,1,0\n", {}, "stand for its rows", ["a b-a+b", "a b-a.b.1, a+b-a.b", "a b-a.b.1, a+b-a.b"]),
        (pairs(1, 2, 8, 9, 7, 6), {}, "Nearly all pairs", ["a-b, a-c", ALL]),
        (pairs(1, 2, 8, 9, 7, 6, title="r"), {}, "Nearly all pairs", ["a-b, a-c", "a-d, b-c", ALL]),
        (pairs(1, 9, 9, 9, 9, 9), {}, "Nearly all pairs", ["a-b", ALL]),
        (pairs(1, -999, 8, 9, -999, 6), {"at_most": 5}, "are -999", ["a-b", "a-b, a-c, b-d"]),
        (pairs(1, -1, 8, 9, -1, 3), {"radius": 5}, "which is negative", ["a-b, a-d, b-c, c-d"]),
        (pairs(0.9, 9999, 0.1, 0.2, 0.3, 0.1), {"at_least": 0.5}, "are 9,999", ["a-b", "a-b, a-c"]),
        (pairs(0, 4, 80, 90, 7, 60), {"at_most": 5}, "1 pair has the value 0", ["a-c", "a-b, a-c"]),
        (pairs(0, -1, 0, 9, -1, 3), {"at_most": 5}, "are -1", ["c-d", "a-b, a-d, c-d", "a-c, b-d, c-d", "a-b, a-c, a-d, b-d, c-d"]),
        ("u,v,length_km\na,b,0.4\nb,c,0.9\n", {"at_most": 500}, "another scale", ["a-b", "a-b, b-c"]),
        ("u,v,km,minutes\na,b,3,9\nb,c,9,3\n", {"at_most": 5}, "Where are they", ["a-b", "b-c"]),
        ("u,v,t1\na,b,3\nb,a,9\nb,c,2\nc,b,2\n", {"at_most": 5}, "Which way counts", ["a-b, b-c"] * 3 + ["b-c"]),
        ("name,X,Y\n" + PLACES, {"radius": "400m"}, "have none", ["a-b", "a-b", *["a-b, a-c, b-c"] * 3]),
        ("name,X,Y\na,60,10\nb,60,10.005\n", {"radius": 400}, "may be degrees", ["", "a-b", "a-b"]),
        ("name,lon,lat\n" + PLACES, {"radius": 0.25}, "another unit", ["", "a-b", ""]),
        ("name,lon,lat\n" + PLACES + "d,0,0\ne,0.0,0\n", {"radius": 400}, "lie at 0, 0", ["a-b", "a-b, d-e"]),
        ("name,lon,lat\n" + PLACES + "d,NA,\n", {"radius": 400}, "has no longitude", ["a-b"]),
        ("name,lon,lat,active\na,1,1,yes\nb,1,1,no\nc,1,1,yes\n", {"radius": 9}, "as 'active'", ["a-c", "a-b, a-c, b-c"]),
        ("a 0.5 1.5\nb 1.5 1.5\nc 7.5 2.5\n", {"radius": 2}, "Are they points", ["a-b"]),
        ("from,to,trips\na,b,1\n,c,2\nd,c,2\n", {}, "first end is empty", ["a-b, a-c, c-d", "a-b, c-d"]),
        ("from,to\na,b\n,c\n,d\n", {}, "first end is empty", ["a-b, a-c, a-d", "a-b"]),
        ("from,to,is_adjacent\na,b,TRUE\nb,c,FALSE\n", {}, "has FALSE in", ["a-b", "a-b, b-c"]),
        ("site,client,covers\nS,x,yes\nS,y,no\nT,y,yes\n", {"two_mode": True}, "has no in", ["S-x, T-y", "S-x, S-y, T-y"]),
        ("from,to,minutes\na,b,8\nb,c,\nc,d,NA\n", {}, "have no value", ["a-b", "a-b, b-c, c-d"]),
        ("from,to,trips\na,b,1\na,Total,1\n", {}, "'Total' stands where", ["a-b", "a-b, a-Total"]),
        ("from,to\na,Zürich\nZurich,c\n", {}, "spelt nearly alike", ["a-Zürich, c-Zürich", "a-Zürich, c-Zurich"]),
        ("from,to,mode,min\na,b,walk,8\nb,c,walk,25\na,b,car,2\nb,c,car,5\n", {"at_most": 10}, "for each 'mode'", ["a-b", "a-b, b-c", "a-b, b-c"]),
        ("from,to,duration,fare\na,b,8 min,2\nb,c,25 mins,3\n", {"at_most": 10}, "Where are they", ["a-b", "a-b, b-c"]),
        ("from,to,minutes\na,b,8\nb,c,no route\n", {"at_most": 10}, "What does it mean", ["a-b"]),
        ("from,to,duration_s\na,b,480\nb,c,900\n", {"at_most": 10}, "another scale", ["a-b", ""]),
        ("lat,lon,turbine\n1,1,3\n1,1.001,1\n2,2,2\n", {"radius": 400}, "What names the points", ["1-3", "1-2"]),
        ("id,bus,lat,lon\n1,3,1,1\n2,1,1,1.001\n3,2,2,2\n", {"radius": 400}, "number the points differently", ["1-3", "1-2"]),
        ("id,lat,lon\na,1,1\nb,1,1.001\nc,-999,-999\n", {"radius": 400}, "is impossible", ["a-b"]),
        ("id,x,y\na,69000,533000\nb,69300,533000\nc,-9999,-9999\n", {"radius": 400}, "at -9999, -9999", ["a-b", "a-b"]),
        ("name,X,Y\na,-74.006,40.713\nb,-75.165,39.953\nc,-122.419,37.775\n", {"radius": 25}, "may be degrees", ["", "", "", "a-b"]),
        ("bus,lon,lat\n7,1,1\n7,1,1.001\n", {"radius": 400}, "the same number in 'bus'", ["1-2"]),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)  # fmt: skip
def test_each_answer_gives_its_network(content, options, question, links):
    assert question in answers_of(partial(read, content), **options)[0]
    found = [links_of(graph) for graph in readings(partial(read, content), **options)]
    assert found == [expect(each)[1] for each in links]


def test_directions_are_followed_as_the_answer_says():
    call = partial(read, ",a,b,c\na,0,6,30\nb,30,0,6\nc,30,30,0\n", radius=10)
    onward, back = (
        solvers.solve(call(ways=ways), directed=True, targets=["b"], forbidden=["b"]) for ways in (None, "reversed")
    )
    assert (onward.members, back.members) == (["a"], ["c"])
    with pytest.raises(solvers.InputError, match="Which way counts") as raised:
        solvers.count(read(",a,b,c\na,0,6,30\nb,30,0,6\nc,30,30,0\n", at_most=10))
    assert [each["keywords"] for each in raised.value.answers] == [{"ways": "either"}, {"ways": "both"}]


@pytest.mark.parametrize(
    ("content", "options", "links", "lone"),
    [
        (pairs(1, "", "NA", "inf", 7, "-"), {"at_most": 5}, "a-b", "c d"),
        (pairs("98%", "97.5 %", "80%", "0", "1%", "2%"), {"at_least": 95}, "a-b, a-c", "d"),
        (",a,b,c\na,100%,98%,7%\nb,98%,100%,9%\nc,7%,9%,100%\n", {"at_least": 95}, "a-b", "c"),
        (pairs(-0.9, -0.4, 0.1, 0.2, 0.3, 0.5, title="r"), {"at_most": -0.5}, "a-b", "c d"),
        ("u,v,length\na,b,0\nb,c,4\nc,d,9\n", {"at_most": 5}, "a-b, b-c", "d"),
        ("U,V,Length,lanes\na,b,4,9\nb,c,9,1\n", {"at_most": 5, "values": "LENGTH"}, "a-b", "c"),
        ("a\nb 0.9\nc NA 0.2\nd 0.1 0.8 NA\n", {"at_least": 0.5}, "a-b, b-d", "c"),
        ("a b c\nb 0.9\nc NA 0.2\nd 0.1 0.8 NA\n", {"at_least": 0.5}, "a-b, b-d", "c"),
        ("b,c,d\na,0.9,NA,0.1\nb,0.2,0.8\nc,NA\n", {"at_least": 0.5}, "a-b, b-d", "c"),
        ("   3\nSalmonella0.000 0.100 0.900\nE. coli   0.100 0.000 0.800\nYersinia  0.900 0.800 0.000\n", {"at_most": 0.5}, "E. coli-Salmonella", "Yersinia"),
        ("lat,lon,Bus,people\n1,1,30,5\n1,1.001,10,6\n2,2,20,7\n", {"radius": 400}, "10-30", "20"),
        ("tower,lat,lon\n30,1,1\n10,1,1.001\n20,2,2\n", {"radius": 400}, "10-30", "20"),
        ("people,lat,lon\n30,1,1\n10,1,1.001\n20,2,2\n", {"radius": 400}, "1-2", "3"),
        ("0.5 1.5\n1.5 1.5\n7.5 2.5\n", {"radius": 2}, "1-2", "3"),
        ("id,x,y\na,391000.1,5820000.1\nb,391000.4,5820000.5\nc,391000.4,5820000.51\n", {"radius": 0.5}, "a-b, b-c", ""),
        (",a,b,c\na,0,5,x\nb,5,0,x\nc,x,x,0\n", {"at_most": 10}, "a-b", "c"),
        (",a,b,c,All\na,0,1,0,1\nb,1,0,0,1\nc,0,0,0,0\nAll,1,1,0,2\n", {}, "a-b", "c"),
        (",a,cost,mean\na,0,1,0\ncost,1,0,1\nmean,0,1,0\n", {}, "a-cost, cost-mean", ""),
        ("site,x1,x2,x3\nS,5,8,30\nT,40,30,4\nDemand,3,9,2\n", {"at_most": 10, "two_mode": True}, "S-x1, S-x2, T-x3", ""),
        ("Count,Column Labels\nRow Labels,a,b,c,Grand Total\na,,1,,1\nb,1,,1,2\nc,,1,,1\nGrand Total,1,2,1,4\n", {}, "a-b, b-c", ""),
        ("edge,source,target\n0,a,b\n1,b,c\n", {}, "a-b, b-c", ""),
        ("from,to,trips\na,b,1\nb,c,3\nAverage,,2\n", {}, "a-b, b-c", ""),
        ("name,lat,lon\nShell,48.1,11.5\nBP,48.101,11.5\nTotal,48.3,11.5\n", {"radius": 400}, "BP-Shell", "Total"),
        ("OBJECTID,site_id,lat,lon\n1,3,1,1\n2,1,1,1.001\n3,2,2,2\n", {"radius": 400}, "1-3", "2"),
        ("zip,Latitude (°N),Longitude (°E)\n02101,1,1\n02102,1,1.001\n", {"radius": 400}, "02101-02102", ""),
        ("name,x_ft,y_ft\na,980000,200000\nb,981000,200000\nc,983000,200000\n", {"radius": "350m"}, "a-b", "c"),
        ("FID1 IID1 FID2 IID2 PI_HAT\nF a F b 0.01\nF a G c 0.5\n", {"at_least": 0.2}, "a-c", "b"),
        ("from,to,kind\na,b,rail\nb,c,Road\nc,d,sea\n", {"where": ["kind=road", "KIND=sea"]}, "b-c, c-d", "a"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)  # fmt: skip
def test_what_is_in_no_doubt_is_read(content, options, links, lone):
    graph = read(content, **options)
    assert (contents(graph), graph.doubts, graph.warnings) == (expect(links, lone), (), ())


def test_a_triangle_that_lacks_a_node_is_refused_as_one():
    with pytest.raises(solvers.InputError, match="triangle of a matrix without its diagonal"):
        read("b 0.9\nc NA 0.2\nd 0.1 0.8 NA\n", at_least=0.5)


def test_a_question_that_a_later_option_settles_waits_for_it():
    graph = read(pairs(1, 2, 8, 9, 7, 6))
    assert solvers.solve(graph, at_most=2).size == 2
    with pytest.raises(solvers.InputError, match="Nearly all pairs") as raised:
        solvers.solve(graph)
    assert [solvers.solve(graph, **each["keywords"]).size for each in raised.value.answers] == [2, 1]
    weightless = read("from,to,weight\na,b,1\nb,c,0\n")
    assert [solvers.solve(weightless, **keywords).size for keywords in answers_of(lambda: weightless)[1]] == [2, 1]


@pytest.mark.parametrize("last", ["0", "0.0", "-0"])
@pytest.mark.parametrize(("titles", "form"), [("", "{} {} {}"), ("from,to,kind,weight\n", "{},{},x,{}")])
def test_a_weight_of_nothing_is_found_however_far_down(titles, form, last):
    lines = [form.format(node, node + 1, 10 + node % 7) for node in range(51_000)]
    assert not read(titles + "\n".join(lines)).doubts
    graphs = readings(partial(read, titles + "\n".join([*lines, form.format(51_000, 51_001, last)])))
    assert [(graph.node_count, graph.link_count) for graph in graphs] == [(51_002, 51_000), (51_002, 51_001)]


def bipartite(**flags):
    """The clients come first, and the site T has no link."""
    network = nx.Graph([("x", "S"), ("y", "S")])
    network.add_node("T")
    for title, (site, client) in flags.items():
        nx.set_node_attributes(network, {node: site if node.isupper() else client for node in network}, title)
    return network


def as_igraph(network):
    graph = igraph.Graph.from_networkx(network)
    graph.vs["name"] = list(network)
    return graph


@pytest.mark.parametrize(
    "given",
    [
        bipartite(bipartite=(0, 1)),
        bipartite(bipartite=(False, True)),
        bipartite(kind=("facility", "customer")),
        as_igraph(bipartite(type=(False, True))),
        read("\n".join(nx.generate_graphml(bipartite(bipartite=(False, True))))),
        read('*Vertices 4 2\n1 "S"\n2 "T"\n3 "x"\n4 "y"\n*Edges\n3 1\n1 4\n'),
        read("Customer ID,Facility ID\nx,S\ny,S\n,T\n"),
        read("demand_location,facility_location\nx,S\ny,S\n,T\n"),
        read("helipad,hospital\nS,x\nS,y\nT,\n", header=True),
        read("site,x,y,All\nS,yes,yes,2\nT,no,no,0\nAll,1,1,2\n", two_mode=True),
        read("from,to,in_service\nS,x,1\nS,y,1\nT,y,0\n"),
        read("client,S,T\nx,1,0\ny,1,0\n", two_mode=True),
        pd.DataFrame({"client": ["x", "y", None], "site": ["S", "S", "T"]}),
        pd.DataFrame({"S": [1, 1], "T": [0, 0]}, pd.Index(["x", "y"], name="client")),
    ],
    ids=range(14),
)
def test_the_sites_are_those_that_the_source_marks(given):
    graph = as_graph(given, two_mode=True)
    assert sorted(graph.names_of(np.flatnonzero(graph.sites))) == ["S", "T"]
    assert solvers.solve(given, two_mode=True).members == ["S"]


def test_a_matrix_says_in_its_names_which_side_the_sites_are():
    table = "ID,Site 1,Site 2\nCustomer 1,5,20\nCustomer 2,8,30\nCustomer 3,9,7\n"
    assert solvers.solve(read(table, radius=10, two_mode=True)).members == ["Site 1"]


def test_either_end_may_be_the_sites_where_no_title_says():
    table = "building,shelter,minutes\nx,S,5\ny,S,8\nz,S,9\nx,T,40\ny,T,30\nz,T,4\n"
    sizes = [solvers.solve(graph).members for graph in readings(partial(read, table), radius=10)]
    assert sizes[:2] == [["z"], ["S"]]


def test_sites_titled_x_and_y_among_clients_in_degrees_are_degrees(tmp_path):
    (tmp_path / "sites.csv").write_text("X,Y,id\n11.5,48.1015,near\n11.6,48.2,far\n")
    graph = read("name,lon,lat\n" + PLACES, radius="400m", sites=tmp_path / "sites.csv")
    assert links_of(graph) == expect("near-a, near-b, far-c")[1]


@pytest.mark.parametrize("table", ["name,built\na,no\nb,no\n", "name,locked_in\na,0\nb,0\n"])
def test_a_table_of_pins_that_ticks_nothing_pins_nothing(table, tmp_path):
    (tmp_path / "pins.csv").write_text(table)
    assert solvers.solve([("a", "c"), ("b", "c")], occupied=tmp_path / "pins.csv").members == ["c"]


@pytest.mark.parametrize("table", ["storage = [3 0 0 20]", "convdc = [1 3 1 1]"])
def test_batteries_and_converters_inject(table):
    buses = "; ".join(f"{bus} 1 {load} 0" for bus, load in ((1, 0), (2, 0), (3, 0), (4, 9)))
    branches = "; ".join(f"{bus} {bus + 1} 0 0 0 0 0 0 0 0 1" for bus in (1, 2, 3))
    case = f"mpc.bus = [{buses}];\nmpc.gen = [1 0 0 0 0 1 100 1];\nmpc.branch = [{branches}];\nmpc.{table};\n"
    assert read(case).attributes["zero_injection"] == (0, 1, 0, 0)


def test_the_margins_of_a_pandas_table_are_no_nodes():
    table = pd.crosstab(pd.Series(list("abcd")), pd.Series(list("badc")), margins=True)
    assert links_of(as_graph(table)) == expect("a-b, c-d")[1]


def test_an_undirected_network_that_marks_no_sites_is_asked_about():
    graphs = readings(partial(as_graph, nx.Graph([("S", "x"), ("S", "y")]), two_mode=True))
    assert [graph.names_of(np.flatnonzero(graph.sites)) for graph in graphs] == [["x", "y"], ["S"]]


def at_60_north(crs):
    """a and b are 445 m apart, and c is 556 m beyond b."""
    places = geopandas.points_from_xy([10, 10, 10], [60, 60.004, 60.009])
    return geopandas.GeoDataFrame({"name": list("abc")}, geometry=places, crs=4326).to_crs(crs)


@pytest.mark.parametrize("radius", [500, "500m", "0.5km"])
@pytest.mark.parametrize("crs", [4326, 3395, 3857, 32632, 4087])
def test_geopandas_distances_are_true_in_any_projection(crs, radius):
    assert contents(as_graph(at_60_north(crs), radius=radius)) == expect("a-b", "c")
    assert as_graph(at_60_north(crs)[:1], at_60_north(4326)[1:], radius=radius).link_count == 1


def test_a_projection_in_feet_takes_a_radius_in_metres():
    feet = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([10**6, 10**6 + 1000], [200_000] * 2), crs=2263)
    assert [as_graph(feet, radius=radius).link_count for radius in (999, 1000, "304m", "305m")] == [0, 1, 0, 1]


def test_geojson_is_read_as_gis_programs_write_it():
    graph = read(at_60_north(4326).assign(rent=[3, 4.5, 5], lat=0, lon=0).to_json(drop_id=True), radius=500)
    assert (contents(graph), graph.attributes["rent"]) == (expect("a-b", "c"), (3, 4.5, 5))
    assert contents(read(at_60_north(32632).to_json(drop_id=True), radius=500)) == expect("a-b", "c")
    line = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}
    for text, cause in ((json.dumps(line), "only points are read"), (at_60_north(3857).to_json(), "Mercator")):
        with pytest.raises(solvers.InputError, match=cause):
            read(text, radius=500)
