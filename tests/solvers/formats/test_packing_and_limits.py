import bz2
import gzip
import io
import lzma
import random
import tarfile
import tracemalloc
import zipfile

import pytest

from solvers import InputError
from solvers.errors import Doubt
from tests.solvers.formats.samples import OTHER_FORMATS, SAMPLES, contents, expect, read
from tests.solvers.formats.test_binary_matrices import BINARY_SAMPLES
from tests.solvers.formats.test_tables import workbook


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def tarred(files):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


PACKINGS = {
    "gz": lambda data: gzip.compress(data, mtime=0),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"README.txt": b"Read me", "__MACOSX/._x": b"\0", "../x": data}),
    "tar": lambda data: tarred({"d/meta.x": b"name: x", "d/out.x": data}),
    "tar.bz2": lambda data: bz2.compress(tarred({"x": data})),
    "gz in zip": lambda data: zipped({"x.gz": gzip.compress(data, mtime=0)}),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_every_format_in_every_packing_without_touching_the_disk(packing, tmp_path, monkeypatch):
    (tmp_path / "inner").mkdir()
    monkeypatch.chdir(tmp_path / "inner")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    for text, expected in SAMPLES.values():
        assert contents(read(PACKINGS[packing](text.encode()))) == expected
    assert [path.name for path in tmp_path.rglob("*")] == ["inner"]


def test_an_archive_of_several_networks_asks_which():
    content = zipped({"d/one.csv": b"a,b\n", "d/two.csv": b"c,d\n"})
    with pytest.raises(Doubt, match=r"'d/one\.csv', 'd/two\.csv'"):
        read(content)
    assert contents(read(content, member="two.csv")) == expect("c-d")


def refused_cheaply(content, variable, megabytes=30):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=variable):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < megabytes * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        ("p ds 5000000000 1\n1 2\n", "NODES"),
        ("p ds 5 5000000000\n1 2\n", "LINKS"),
        ("*Vertices 5000000000\n", "NODES"),
        (":~~~~~~~~\n", "NODES"),
        ("%%MatrixMarket matrix coordinate pattern general\n5000000000 5000000000 1\n1 2\n", "NODES"),
        ("% sym unweighted\n% 1 5000000000 5000000000\n1 2\n", "NODES"),
        (
            "graph {" + " -- ".join("{" + " ".join(f"{side}{n}" for n in range(9000)) + "}" for side in "ab") + "}",
            "LINKS",
        ),
        ("graph [" + "a [" * 5000, "DEPTH"),
        ("graph " + "{" * 5000, "DEPTH"),
        ('{"a":' * 5000, "DEPTH"),
        ("<graphml>" + "<a>" * 5000, "DEPTH"),
    ],
    ids=lambda value: value[:12],
)
def test_a_huge_claim_is_refused_before_the_memory_is_taken(text, variable):
    refused_cheaply(text, f"DOMSET_MAX_{variable}")


@pytest.mark.parametrize("packing", ["gz", "zip"])
def test_a_bomb_is_refused_before_the_memory_is_taken(packing, monkeypatch):
    monkeypatch.setenv("DOMSET_MAX_UNPACKED_BYTES", str(100 * 2**20))
    refused_cheaply(PACKINGS[packing](b"1 2\n" * 30_000_000), "DOMSET_MAX_UNPACKED_BYTES", 40)


def test_nested_archives_stop_at_the_limit():
    content = b"a b\n"
    for _ in range(5):
        assert read(content).link_count == 1
        content = gzip.compress(content)
    refused_cheaply(content, "DOMSET_MAX_NESTING")


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(("variable", "value"), [("DOMSET_MAX_NODES", "3"), ("DOMSET_MAX_LINKS", "1")])
def test_every_format_obeys_the_configured_limits(name, variable, value, monkeypatch):
    monkeypatch.setenv(variable, value)
    with pytest.raises(InputError, match=variable):
        read(SAMPLES[name][0], name)


@pytest.mark.parametrize("entity", ['"expanded"', 'SYSTEM "other.txt"'])
def test_xml_entities_are_not_expanded(entity):
    with pytest.raises(InputError, match="entities are not expanded"):
        read(f'<!DOCTYPE graphml [<!ENTITY e {entity}>]><graphml><graph><node id="a">&e;</node></graph></graphml>')


def test_xml_entities_in_a_workbook_are_not_expanded():
    with zipfile.ZipFile(io.BytesIO(workbook(links=[["a", "b"]]))) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    for name in files:
        if name.startswith(("xl/worksheets", "xl/sharedStrings")):
            files[name] = b'<!DOCTYPE x [<!ENTITY e "expanded">]>' + files[name].replace(b">a<", b">&e;<")
    with pytest.raises(InputError, match="damaged"):
        read(zipped(files))


PIECES = [
    b"",
    b"\n",
    b" ",
    b"\t",
    b'"',
    b",",
    b"-",
    b"[",
    b"]",
    b"{",
    b"}",
    b"<",
    b"*",
    b"%",
    b"#",
    b"0",
    b"9" * 30,
    b"\xff",
    b"\0",
    "²".encode(),
    b"null",
    b"\\",
]
TARGETS = {
    **{name: text.encode() for name, (text, _) in SAMPLES.items()},
    **{f"x.{name}": pack(b"a b\nb c\n") for name, pack in PACKINGS.items()},
    "x.txt": b"# list\n1 2 0.5\n2 3 1\n3 4 2\n",
    **{path.name: path.read_bytes() for path in sorted(OTHER_FORMATS.iterdir())},
    **BINARY_SAMPLES,
    "x.adjlist": b"a b c\nb: c\nd\n",
    "array.mtx": b"%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n0\n",
    "matrix.net": b"*Vertices 3 1\n*Matrix\n1 0\n",
    "x.xlsx": workbook(links=[["a", "b"]]),
}


def damaged(content, draw):
    """With up to four short stretches replaced by a piece of syntax or by random bytes."""
    for _ in range(draw.randint(1, 4)):
        # The ends of a file, where formats announce and close themselves, get a larger share.
        place = draw.choice([0, len(content)]) if draw.random() < 0.2 else draw.randint(0, len(content))
        piece = draw.choice(PIECES) if draw.random() < 0.5 else draw.randbytes(draw.randint(0, 3))
        content = content[:place] + piece + content[place + draw.randint(0, 12) :]
    return content


@pytest.mark.parametrize("name", TARGETS)
@pytest.mark.slow
def test_a_damaged_file_is_read_or_refused_clearly(name):
    draw = random.Random(name)
    for _ in range(250):
        content = damaged(TARGETS[name], draw)
        try:
            graph = read(content, draw.choice([name, "file"]))
        except InputError as error:
            assert len(str(error).partition(": ")[2]) > 10, content
        else:
            assert graph.indptr[-1] == len(graph.indices) == 2 * len(contents(graph)[1]), content
