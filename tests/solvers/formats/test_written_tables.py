"""Tables as R, pandas and other programs write them give their network or a question, and never another one."""

import csv
import random

import networkx as nx
import pandas as pd
import pytest

from solvers.errors import Doubt
from tests.solvers.formats.samples import contents, read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_links(rng):
    size, seed = rng.choice([12, 25, 60, 300]), rng.randrange(10**6)
    graph = rng.choice(
        [
            lambda: nx.gnm_random_graph(size, size * rng.choice([1, 2, 4]), seed),
            lambda: nx.barabasi_albert_graph(size, rng.choice([1, 2]), seed),
            lambda: nx.bipartite.gnmk_random_graph(size // 2, size // 2, 2 * size, seed),
        ]
    )()
    words = ["".join(rng.choices("abcdefghiklmnoprstu", k=7)) for _ in graph]
    name = rng.choice([lambda node: node + 1, lambda node: 1500 + 7 * node, "g{}".format, words.__getitem__])
    links = [(name(one), name(other)) for one, other in graph.edges]
    if rng.random() < 0.5:
        links = [link[:: rng.choice([1, -1])] for link in rng.sample(links, len(links))]
    return links


def random_table(rng, links):
    """The links among other columns in any order, and the titles of their ends."""
    count = len(links)
    others = {
        "row": rng.choice([list(range(1, count + 1)), sorted(rng.sample(range(3 * count), count))]),
        "t": rng.choice(
            [
                sorted(31220 + 20 * rng.randrange(count // 2) for _ in links),
                [f"2021-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}" for _ in links],
            ]
        ),
        "w": rng.choice([[rng.randint(1, 5) for _ in links], [round(rng.random(), 3) for _ in links]]),
        "kind": [rng.choice(["work", "home", "school"]) for _ in links],
    }
    ends = rng.choice([("from", "to"), ("V1", "V2"), ("who", "whom"), ("i", "j"), ("TF", "gene")])
    table = pd.DataFrame(links, columns=ends).assign(**dict(rng.sample(sorted(others.items()), rng.randint(0, 4))))
    table.index = rng.choice([range(1, count + 1), sorted(rng.sample(range(1, 3 * count), count))])
    return table[rng.sample(list(table), table.shape[1])], ends


def written(rng, table):
    """The text, whether it has a header, and whether it has row numbers."""
    has_header, has_index = rng.random() < 0.75, rng.random() < 0.5
    if rng.random() < 0.5:
        return table.to_csv(sep=rng.choice(",\t"), header=has_header, index=has_index), has_header, has_index
    # R quotes all text and its row numbers. write.csv gives those an empty title, and write.table none.
    separator, corner = rng.choice([(",", ""), (" ", False)])
    text = table.rename(index=str).to_csv(
        sep=separator, header=has_header, index=has_index, index_label=corner, quoting=csv.QUOTE_NONNUMERIC
    )
    return text, has_header, has_index


def read_with_true_answers(text, answers):
    """The graph, and how many questions it took."""
    given = {}
    while True:
        try:
            return read(text, **given), len(given)
        except Doubt as question:
            option = "header" if "header" in question.answers[0]["keywords"] else "columns"
            assert option not in given
            given[option] = answers[option]


def check_random_table(seed):
    rng = random.Random(seed)
    links = random_links(rng)
    table, ends = random_table(rng, links)
    text, has_header, has_index = written(rng, table)
    columns = [list(table).index(end) + 1 + has_index for end in ends]
    graph, questions = read_with_true_answers(text, {"header": has_header, "columns": columns})
    names = {str(name) for link in links for name in link}
    assert contents(graph) == (names, {"-".join(sorted(map(str, link))) for link in links}), (seed, text[:300])
    return questions


@pytest.mark.parametrize("largest_weight", [5, 900])
@pytest.mark.parametrize("size", [12, 60, 300])
def test_a_list_of_links_with_weights_is_not_asked_about(size, largest_weight):
    for seed in range(30):
        rng, links = random.Random(seed), nx.gnm_random_graph(size, 2 * size, seed).edges
        graph = read("".join(f"{one} {other} {rng.randint(1, largest_weight)}\n" for one, other in links))
        assert graph.link_count == len(links), seed


@pytest.mark.slow
def test_a_known_graph_comes_back_or_is_asked_about_and_true_answers_give_it():
    questions = [check_random_table(seed) for seed in range(600)]
    assert questions.count(0) > len(questions) / 3
