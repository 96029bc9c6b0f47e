import io
import os
import pickle
import tracemalloc
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

from solvers import InputError
from solvers.errors import Doubt
from tests.solvers.formats.samples import contents, expect, read


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def mat(compressed=False, **variables):
    """With a fixed text where SciPy writes the date."""
    return b"MATLAB 5.0 MAT-file".ljust(116) + written(scipy_io.savemat, variables, do_compression=compressed)[116:]


WRITERS = {
    **{
        layout: lambda matrix, layout=layout: written(sparse.save_npz, sparse.coo_array(matrix).asformat(layout))
        for layout in ("csr", "csc", "coo", "dia")
    },
    "bsr": lambda matrix: written(sparse.save_npz, sparse.bsr_matrix(matrix, blocksize=(2, 2)), compressed=False),
    "npy": lambda matrix: written(np.save, np.asfortranarray(matrix)),
    "savez": lambda matrix: written(np.savez, links=matrix, sizes=np.arange(3), title="a network"),
    "dense.mat": lambda matrix: mat(A=matrix, title="a network", n=len(matrix)),
    "sparse.mat": lambda matrix: mat(True, A=sparse.csc_array(matrix), groups=sparse.eye(len(matrix), 3)),
    "struct.mat": lambda matrix: mat(Problem={"name": "x", "notes": ["a", 1], "A": sparse.csc_array(matrix), "id": 7}),
}
PATH = nx.to_numpy_array(nx.path_graph(4))
BINARY_SAMPLES = {name: write(PATH) for name, write in WRITERS.items()}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("dtype", [bool, np.int8, np.float32, float, complex])
def test_what_numpy_and_scipy_write(writer, dtype):
    graph = nx.gnm_random_graph(30, 35, seed=1)
    full, first = nx.to_numpy_array(graph, dtype=dtype), int(writer.endswith(".mat"))
    for matrix in (full, np.triu(full)):
        found = read(WRITERS[writer](matrix))
        assert list(found.names) == list(range(first, first + 30))
        assert sorted(map(tuple, found.links.tolist())) == sorted(graph.edges)
        assert found.warnings == () and not any("repeated" in note for note in found.notes)
        assert ("directions ignored" in found.notes) == (matrix is not full)


def test_what_matlab_itself_writes():
    paths = list((Path(scipy_io.__file__).parent / "matlab/tests/data").glob("testsparse*_[67].*.mat"))
    if not paths:
        pytest.skip("SciPy was installed without its test files")
    for path in paths:
        matrix = scipy_io.loadmat(path)[path.name.partition("_")[0]]
        links = {f"col{column + 1}-row{row + 1}" for row, column in zip(*matrix.nonzero(), strict=True)}
        assert contents(read(path.read_bytes()))[1] == links, path.name


@pytest.mark.parametrize("writer", WRITERS)
def test_a_missing_value_is_no_link(writer):
    matrix = PATH.copy()
    matrix[0, 3], matrix[3, 0] = np.nan, np.inf
    graph = read(WRITERS[writer](matrix))
    assert graph.links.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert "2 missing values, such as NaN, NA or infinity, read as no link" in graph.notes


def test_a_stored_zero_is_no_link():
    matrix = sparse.csr_array(([1, 0], ([0, 1], [1, 2])), shape=(3, 3))
    assert contents(read(written(sparse.save_npz, matrix))) == expect("0-1", "2")


@pytest.mark.parametrize("content", [mat(A=PATH, B=np.eye(4)), written(np.savez, A=PATH, B=np.eye(4))], ids=["mat", "npz"])  # fmt: skip
def test_several_matrices_ask_which(content):
    with pytest.raises(Doubt, match="'A', 'B'"):
        read(content)
    assert [read(content, member=name).link_count for name in "AB"] == [3, 0]


def test_a_list_of_pairs_is_not_taken_for_a_matrix():
    with pytest.raises(InputError, match=r"no square or sparse matrix.*'pairs \(3, 2\)'"):
        read(mat(pairs=[[1, 2], [2, 3], [3, 4]]))


def test_a_pickle_is_never_loaded(tmp_path):
    class Marker:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "loaded"),)

    objects = np.array([Marker()])
    for content in (written(np.save, objects), written(np.savez, A=objects), pickle.dumps(objects)):
        with pytest.raises(InputError, match="pickle"):
            read(content)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(("variable", "value"), [("NODES", "3"), ("LINKS", "2")])
def test_the_limits_hold(writer, variable, value, monkeypatch):
    monkeypatch.setenv(f"DOMSET_MAX_{variable}", value)
    with pytest.raises(InputError, match=f"DOMSET_MAX_{variable}"):
        read(BINARY_SAMPLES[writer])


def test_a_huge_claim_or_a_bomb_is_refused_before_the_memory_is_taken(monkeypatch):
    zeros = np.zeros((1000, 1000))
    causes = {
        mat(True, A=zeros): "DOMSET_MAX_UNPACKED_BYTES",
        written(np.savez_compressed, A=zeros): "DOMSET_MAX_UNPACKED_BYTES",
        written(sparse.save_npz, sparse.coo_array((10**10, 10**10))): "DOMSET_MAX_NODES",
        written(np.save, zeros)[:1000]: "cut short",
    }
    monkeypatch.setenv("DOMSET_MAX_UNPACKED_BYTES", "100000")
    tracemalloc.start()
    try:
        for content, cause in causes.items():
            with pytest.raises(InputError, match=cause):
                read(content)
        assert tracemalloc.get_traced_memory()[1] < zeros.nbytes / 2
    finally:
        tracemalloc.stop()


def is_read_or_refused(content):
    try:
        graph = read(content)
    except InputError as error:
        return "\n" not in str(error)
    return graph.indices.max(initial=-1) < graph.node_count


@pytest.mark.parametrize("name", ["dense.mat", "struct.mat", "npy"])
def test_no_single_wrong_byte_crashes_the_reader(name, monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_NODES", "100000")  # a wrong size of 16 million would take seconds to name its nodes
    content = BINARY_SAMPLES[name]
    for place in range(0 if name == "npy" else 124, len(content)):
        for byte in (b"\x00", b"\xff"):
            assert is_read_or_refused(content[:place] + byte + content[place + 1 :])


@settings(max_examples=200)
@given(
    layout=st.sampled_from(["csr", "csc", "coo", "dia", "bsr"]),
    part=st.integers(0, 10),
    wrong=st.sampled_from(
        [[], [-1, 9], [0, 9, 1, 3, 6], [[1, 2], [3, 4]], [0.5] * 6, ["a"] * 6, 7, "lil", [2**62] * 6]
    ),
)
def test_a_wrong_part_of_a_sparse_matrix_never_crashes_the_reader(layout, part, wrong):
    with zipfile.ZipFile(io.BytesIO(BINARY_SAMPLES[layout])) as archive:
        parts = {name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name))) for name in archive.namelist()}
    parts[list(parts)[part % len(parts)]] = np.array(wrong)
    assert is_read_or_refused(written(np.savez, **parts))
