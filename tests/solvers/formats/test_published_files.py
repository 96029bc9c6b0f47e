import pytest

import solvers
from tests.oracles import expected_rows
from tests.solvers.formats.samples import read


@pytest.mark.parametrize("folder", ["networks", "formats", "reports", "pace"])
@pytest.mark.slow
def test_every_file_gives_its_counts_with_and_without_its_name(data, folder):
    for row in expected_rows(data / folder):
        path = data / folder / row["file"]
        for graph in (solvers.load(path), read(path.read_bytes())):
            assert not graph.doubts, path.name
            assert (graph.node_count, graph.link_count) == (int(row["nodes"]), int(row["links"])), path.name
