"""Every download here goes to a server that the test starts on loopback."""

import bz2
import gzip
import http.server
import socket
import threading

import pytest

import solvers
from solvers.networks.published import TABLE_1
from tests.oracles import expected_rows
from tests.solvers.formats.test_packing_and_limits import tarred, zipped


def ring_with_chords(published):
    links = [(node, (node + step) % published.nodes) for step in (1, 2, 3) for node in range(published.nodes)]
    return "".join(f"{first + 1} {second + 1}\n" for first, second in links[: published.links]).encode()


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    files, requests = {}, []

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            requests.append(self.path)
            content = files.get(self.path[1:])
            self.send_response(200 if content else 404)
            self.send_header("Content-Length", str(len(content or b"")))
            self.end_headers()
            self.wfile.write(content or b"")

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("DOMSET_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("DOMSET_DATA", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield files, requests
        server.shutdown()


@pytest.mark.parametrize(
    ("name", "pack"),
    [
        ("intnet1", gzip.compress),
        ("roadeu", lambda links: bz2.compress(tarred({"r/README.r": b"x", "r/ent.r.city": b"x", "r/out.r": links}))),
        ("ppi", lambda links: zipped({"Yeast.clu": b"1", "YeastL.net": b"*Vertices 1\n", "YeastS.net": b"*Vertices 2361\n*Edges\n" + links})),
    ],
)  # fmt: skip
def test_a_network_is_downloaded_once_checked_and_credited(mirror, name, pack):
    (files, requests), published = mirror, TABLE_1[name]
    files[published.file_name] = pack(ring_with_chords(published))
    for _ in range(2):
        graph = solvers.load(name)
        assert (graph.node_count, graph.link_count) == (published.nodes, published.links)
        assert published.credit in graph.notes[-1]
    assert requests == [f"/{published.file_name}"]


def test_a_wrong_download_is_refused_and_not_kept(mirror, tmp_path):
    mirror[0]["as20000102.txt.gz"] = gzip.compress(b"1 2\n")
    with pytest.raises(solvers.InputError, match="should have 6,474 nodes and 12,572 links"):
        solvers.load("IntNet1")
    assert list((tmp_path / "cache").iterdir()) == []


def test_offline_the_message_says_where_to_get_the_file_and_where_to_put_it(mirror, tmp_path, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("DOMSET_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(solvers.InputError) as error:
            solvers.load("webpage")
    assert f"get https://snap.stanford.edu/data/web-Google.txt.gz and put it in {tmp_path / 'cache'}" in str(
        error.value
    )


def test_a_failed_download_names_the_other_files_that_will_do(mirror, tmp_path):
    with pytest.raises(solvers.InputError, match=r"could not download.* named out\.opsahl-powergrid or power\.gml"):
        solvers.load("powergrid")
    (tmp_path / "cache" / "power.gml").write_bytes(ring_with_chords(TABLE_1["powergrid"]))
    assert solvers.load("powergrid").link_count == 6594


def test_a_local_folder_stands_in_for_the_cache(mirror, data, monkeypatch):
    monkeypatch.setenv("DOMSET_DATA", str(data / "networks"))
    names = {published.paper_name: name for name, published in TABLE_1.items()}
    for row in expected_rows(data / "networks"):
        assert solvers.load(names[row["name"]]).node_count == int(row["nodes"])
        columns = ("core", "paper_greedy", "paper_hybrid", "paper_bpd")
        assert TABLE_1[names[row["name"]]].paper_row == tuple(int(row[column]) for column in columns)
    assert mirror[1] == []
