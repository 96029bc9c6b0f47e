"""Scores, distances and places as BLAST, PHYLIP, Mash, OSMnx, spreadsheets and pandas give them."""

import io
import json
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import solvers
from solvers.errors import Doubt
from solvers.measures import Points
from tests.scenarios import as_graph
from tests.solvers.formats.samples import answers_of, contents, expect, read, readings

NAMES = [f"t{number}" for number in range(9)]
PLACES = np.random.default_rng(0).random((9, 2))
DISTANCES = pd.DataFrame(np.linalg.norm(PLACES[:, None] - PLACES, axis=2).round(4), NAMES, NAMES)
NEAR = np.argwhere(np.triu(DISTANCES.to_numpy() <= 0.45, 1)).tolist()
BLAST = "qseqid\tsseqid\tpident\tlength\tevalue\tbitscore\na\tb\t91.5\t60\t1e-30\t99\nb\tc\t35.2\t410\t1e-9\t52\n"


def phylip(names, *, per_line, is_lower=False):
    lines = ["    9"]
    for place, name in enumerate(names):
        cells = [f" {value:.6f}" for value in DISTANCES.iloc[place, : place if is_lower else None]]
        parts = ["".join(cells[start : start + per_line]) for start in range(0, len(cells), per_line)]
        lines.append(f"{name:10}" + "\n ".join(parts))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("names", [NAMES, [f"E. coli {n}" for n in range(9)], [str(101 + n) for n in range(9)]])
@pytest.mark.parametrize("per_line", [4, 99])
@pytest.mark.parametrize("is_lower", [False, True])
def test_phylip_s_rows_may_be_wrapped_and_its_names_hold_spaces(names, per_line, is_lower):
    graph = read(phylip(names, per_line=per_line, is_lower=is_lower), at_most=0.45)
    assert (list(graph.names), graph.links.tolist()) == (names, NEAR)


def test_weighted_links_below_a_count_are_no_phylip():
    assert contents(read("3\na b 0.5\nb c 0.0\nc a 1.5\n")) == expect("a-b, b-c, c-a")


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (DISTANCES.to_csv(sep="\t", index_label="#query"), 0.45),
        ((DISTANCES * 10_000).map("{:,.0f}".format).to_csv(), 4500),
        ((DISTANCES * 10_000).map("{:,.2f}".format).to_csv(), 4500),
        ((DISTANCES * 10**7).map(lambda value: f"{value:,.0f}".replace(",", ".")).to_csv(sep=";"), 4_500_000),
    ],
    ids=["Mash", "thousands", "thousands and decimals", "German"],
)
def test_a_matrix_has_the_values_that_were_meant(text, limit):
    try:
        graph = read(text, at_most=limit)
    except Doubt as question:
        assert "decimal" in question.answers[0]["keywords"] and ".00" not in text
        graph = read(text, at_most=limit, decimal="point")
    assert graph.links.tolist() == NEAR


def test_an_alignment_s_length_is_not_taken_for_its_score():
    with pytest.raises(Doubt, match="'pident', 'length', 'evalue', 'bitscore'"):
        read(BLAST, at_least=70)
    assert contents(read(BLAST, at_least=70, values="pident")) == expect("a-b", "c")
    with pytest.raises(Doubt):
        read("from,to,r,gene_length\na,b,0.9,300\nb,c,0.1,900\n", at_least=0.5)


@pytest.mark.parametrize(("scores", "least", "links"), [((0.9, 0.4), 700, [1, 0]), ((900, 400), 0.7, [1, 2])])
def test_a_threshold_on_another_scale_is_asked_about(scores, least, links):
    call = partial(read, "protein1 protein2 combined_score\na b {}\nb c {}\n".format(*scores))
    assert f"between {scores[1]} and {scores[0]}" in answers_of(call, at_least=least)[0]
    assert [graph.link_count for graph in readings(call, at_least=least)] == links
    assert not call(at_least=scores[0]).doubts


@pytest.mark.parametrize(
    ("titles", "options"),
    [("id,Lat,Longitude", {}), ("GEOID,INTPTLAT,INTPTLONG", {}), ("id,lat,lon", {"columns": ("lon", "lat")})],
)
def test_points_are_found_under_other_titles(titles, options):
    text = f"{titles}\na,60.001,10.001\nb,60.001,10.005\nc,60.001,10.011\n"
    assert contents(read(text, radius="250 metres", **options)) == expect("a-b", "c")


@pytest.mark.parametrize(
    "points", [PLACES.tolist(), pd.DataFrame(PLACES), dict(zip(NAMES, PLACES, strict=True))], ids=type
)
def test_points_may_be_a_list_a_bare_table_or_a_dict(points):
    graph = as_graph(points, radius=0.45)
    assert (list(graph.names), graph.links.tolist()) == (NAMES if isinstance(points, dict) else [*range(9)], NEAR)


def test_rows_with_fields_are_a_table():
    table = pd.DataFrame({"u": [11, 12], "v": [12, 13], "length": [5.0, 9.0]})
    for rows in (table.to_dict("records"), table.to_records(index=False), table.itertuples()):
        assert contents(as_graph(rows, at_most=6)) == expect("11-12", "13")
    assert contents(as_graph(table[["u", "v"]].itertuples())) == expect("11-12, 12-13")


def test_a_matrix_as_a_dict_has_no_link_where_it_says_false():
    assert as_graph((DISTANCES <= 0.45).to_dict()).links.tolist() == NEAR


def test_a_multigraph_s_keys_are_no_lengths():
    with pytest.raises(solvers.InputError, match="no numbers"):
        as_graph(nx.MultiGraph([(0, 1), (0, 1), (1, 2)]).edges, radius=5)


def test_a_complex_value_counts_by_its_size():
    admittances = np.array([[0, -5j, 0], [-5j, 0, 1 + 1j], [0, 1 + 1j, 0]])
    assert as_graph(admittances, at_least=3).links.tolist() == [[0, 1]]


def block(across, up, **about):
    """Four streets of 111 m each, at a latitude where a degree eastwards is half as long as one northwards."""
    streets = nx.cycle_graph(4)
    streets.graph.update(about)
    for node, (east, north) in enumerate([(0, 0), (1, 0), (1, 1), (0, 1)]):
        streets.nodes[node].update({across: 10 + 0.002 * east, up: 60 + 0.001 * north})
    return streets


def with_table_of_nodes(streets):
    nodes = pd.DataFrame.from_dict(dict(streets.nodes), orient="index").to_csv(index_label="id")
    return read(nx.to_pandas_edgelist(streets).to_csv(index=False), nodes=io.StringIO(nodes))


WAYS = {
    "object": as_graph,
    "GraphML": lambda streets: read("\n".join(nx.generate_graphml(streets))),
    "GML": lambda streets: read("\n".join(nx.generate_gml(streets))),
    "JSON": lambda streets: read(json.dumps(nx.node_link_data(streets))),
}


@pytest.mark.parametrize(
    ("way", "streets"),
    [
        *((way, block("x", "y", crs="epsg:4326")) for way in WAYS.values()),
        *((way, block("lon", "lat")) for way in (*WAYS.values(), with_table_of_nodes)),
    ],
)
def test_streets_on_the_globe_keep_their_degrees_and_can_be_mapped(way, streets):
    graph = way(streets)
    assert graph.coordinates[0].tolist() == [10, 60]
    ends = Points(graph.coordinates, graph.is_geographic).on_a_map()[graph.links]
    assert np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) == pytest.approx([111.2] * 4, abs=0.1)


@pytest.mark.parametrize("way", WAYS)
def test_projected_streets_are_not_on_the_globe(way):
    assert not WAYS[way](block("x", "y", crs="EPSG:32632")).is_geographic


@pytest.mark.parametrize(
    ("title", "good", "bad", "links"),
    [
        ("in_service", "WAHR", "FALSCH", [1]),
        ("in_service", "yes", "mothballed", [1, 2]),
        ("available", "True", "False", [1, 2]),
        ("remark", "", "out of service", [1, 2]),
        ("remark", "", "rebuilt", [2]),
    ],
)
def test_a_link_out_of_service_is_noticed_in_other_words(title, good, bad, links):
    assert [graph.link_count for graph in readings(partial(read, f"from,to,{title}\na,b,{good}\nb,c,{bad}\n"))] == links


@pytest.mark.parametrize("text", ["u,v,length_m\na,b,inf\nb,c,5\n", "u,v,length\n,,m\na,b,7\nb,c,5\n"])
def test_titles_and_units_above_lengths_are_no_links(text):
    assert contents(read(text)) == expect("a-b, b-c")
    assert contents(read(text, at_most=6)) == expect("b-c", "a")
