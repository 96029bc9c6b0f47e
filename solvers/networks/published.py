"""The twelve networks of the paper's Table 1, fetched from their publishers on first use."""

import os
import shutil
import threading
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import platformdirs

from solvers.errors import InputError
from solvers.formats.common.options import ReadOptions
from solvers.formats.reading import read_path
from solvers.graph import Graph
from solvers.measures import CHECKS, Reach
from solvers.support import limits
from solvers.support.files import cleaning_up
from solvers.support.progress import Progress

_SNAP = "https://snap.stanford.edu/data/{}.txt.gz"
_KONECT = "http://konect.cc/files/download.tsv.{}.tar.bz2"
_PAJEK = "http://vlado.fmf.uni-lj.si/pub/networks/data/bio/Yeast/yeast.zip"


def data_folder() -> Path:
    return Path(os.environ.get("DOMSET_DATA") or Path(platformdirs.user_cache_dir("domset-explorer")) / "networks")


@dataclass(frozen=True)
class Published:
    paper_name: str
    subject: str
    url: str
    credit: str
    nodes: int
    links: int
    paper_row: tuple[int, int, int, int]
    """The table's core, and its sizes for greedy, the hybrid and BPD."""
    other_names: tuple[str, ...] = ()
    """How the same network's file is called in other collections, or once unpacked."""
    member: str | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False, compare=False)

    @property
    def title(self) -> str:
        return f"{self.paper_name}: {self.subject}"

    @property
    def file_name(self) -> str:
        return self.url.rpartition("/")[2]

    @property
    def _stand_ins(self) -> str:
        """The end of a remedy, since a publisher's site may be gone."""
        names = " or ".join(self.other_names)
        return f"; a copy from elsewhere named {names} will do too" if names else ""

    def local_copy(self) -> Path | None:
        names = {name.lower().removesuffix(".gz") for name in (self.file_name, *self.other_names)}
        paths = sorted(data_folder().glob("*"))
        return next((path for path in paths if path.name.lower().removesuffix(".gz") in names), None)

    def load(self, progress: Progress) -> Graph:
        limits.NODES.check(self.nodes, self.paper_name)
        limits.LINKS.check(self.links, self.paper_name)
        while not self._lock.acquire(timeout=0.1):
            progress("Waiting for the download", 0.0)
        try:
            path = self.local_copy()
            if path is None:
                return self._download(progress)
        finally:
            self._lock.release()
        return self._read(path, progress, f"replace {path} with {self.url}{self._stand_ins}")

    def _read(self, path: Path, progress: Progress, remedy: str) -> Graph:
        """The publishers give no checksums, so the counts stand in for one."""
        try:
            graph = read_path(path, ReadOptions(member=self.member, reach=Reach(accept=CHECKS)), progress)
        except InputError as error:
            raise InputError(f"{error}; {remedy}") from None
        if (graph.node_count, graph.link_count) != (self.nodes, self.links):
            raise InputError(
                f"{self.paper_name} should have {self.nodes:,} nodes and {self.links:,} links, but {path.name} has "
                f"{graph.node_count:,} and {graph.link_count:,}; {remedy}"
            )
        return replace(graph, notes=(*graph.notes, f"data from {self.credit}"))

    def _download(self, progress: Progress) -> Graph:
        import pooch

        mirror, folder = os.environ.get("DOMSET_MIRROR"), data_folder()
        url = f"{mirror.rstrip('/')}/{self.file_name}" if mirror else self.url
        remedy = f"get {self.url} and put it in {folder}, or set DOMSET_DATA to a folder that has it{self._stand_ins}"
        # Only a checked file gets to where the next run looks for it.
        unchecked = folder / f"unchecked-{os.getpid()}-{self.paper_name}"
        pooch.get_logger().setLevel("WARNING")
        try:
            with cleaning_up(partial(shutil.rmtree, unchecked, ignore_errors=True)):
                downloader = pooch.HTTPDownloader(
                    progressbar=_Meter(self.paper_name, progress), timeout=20, chunk_size=2**16
                )
                pooch.retrieve(url, None, fname=self.file_name, path=unchecked, downloader=downloader)
                graph = self._read(unchecked / self.file_name, progress, remedy)
                (unchecked / self.file_name).replace(folder / self.file_name)
        except OSError as error:
            raise InputError(f"could not download {self.paper_name} ({type(error).__name__}); {remedy}") from None
        return graph


class _Meter:
    """The progress bar that pooch expects, passing on to our callback."""

    def __init__(self, name: str, progress: Progress) -> None:
        self.total, self._done, self._name, self._progress = 0, 0, name, progress

    def update(self, size: int) -> None:
        self._done += size
        limits.UNPACKED_BYTES.check(self._done - size, "the download")
        self._progress(f"Downloading {self._name}", min(self._done / self.total, 1) if self.total else 0.0)

    def reset(self) -> None:
        self._done = 0

    def close(self) -> None:
        pass


_LESKOVEC_2005 = "SNAP; Leskovec, Kleinberg and Faloutsos (2005)"
_LESKOVEC_2007 = "SNAP; Leskovec, Kleinberg and Faloutsos (2007)"
_LESKOVEC_2009 = "SNAP; Leskovec, Lang, Dasgupta and Mahoney (2009)"

# fmt: off
TABLE_1 = {
    # The paper counts three more nodes, all isolated, which the published file lacks.
    "roadeu": Published("RoadEU", "European roads", _KONECT.format("subelj_euroroad"),
                        "KONECT; Šubelj and Bajec (2011)",
                        1_174, 1_417, (306, 428, 389, 387), ("out.subelj_euroroad_euroroad",)),
    "ppi": Published("PPI", "yeast proteins", _PAJEK, "the Pajek data sets; Bu et al. (2003)",
                     2_361, 6_646, (17, 550, 539, 539), ("yeast.gexf", "yeasts.net"), member="*yeasts.net"),
    "powergrid": Published("Grid", "western US power", _KONECT.format("opsahl-powergrid"),
                           "KONECT; Watts and Strogatz (1998)",
                           4_941, 6_594, (603, 1_564, 1_485, 1_481), ("out.opsahl-powergrid", "power.gml")),
    "intnet1": Published("IntNet1", "the Internet in 2000", _SNAP.format("as20000102"), _LESKOVEC_2005,
                         6_474, 12_572, (8, 660, 656, 656)),
    "author": Published("Author", "co-authors", _SNAP.format("ca-CondMat"), _LESKOVEC_2007,
                        23_133, 93_439, (9_052, 3_686, 3_612, 3_604)),
    "citation": Published("Citation", "physics papers", _SNAP.format("cit-HepPh"), _LESKOVEC_2005,
                          34_546, 420_877, (11_178, 3_335, 3_168, 3_095)),
    "p2p": Published("P2P", "Gnutella peers", _SNAP.format("p2p-Gnutella31"),
                     "SNAP; Ripeanu, Foster and Iamnitchi (2002)", 62_586, 147_892, (35, 12_710, 12_582, 12_582)),
    "friend": Published("Friend", "Gowalla users", _SNAP.format("loc-gowalla_edges"),
                        "SNAP; Cho, Myers and Leskovec (2011)",
                        196_591, 950_327, (6_097, 42_536, 41_633, 41_672), ("gowalla.txt", "gowalla_edges.txt")),
    "email": Published("Email", "an institute's mail", _SNAP.format("email-EuAll"), _LESKOVEC_2007,
                       265_214, 364_481, (470, 18_183, 18_181, 18_181)),
    "webpage": Published("WebPage", "web links", _SNAP.format("web-Google"), _LESKOVEC_2009,
                         875_713, 4_322_051, (162_439, 81_288, 79_928, 80_769)),
    "roadtx": Published("RoadTX", "Texas roads", _SNAP.format("roadNet-TX"), _LESKOVEC_2009,
                        1_379_917, 1_921_660, (560_582, 477_729, 437_503, 425_774)),
    "intnet2": Published("IntNet2", "Internet routes", _SNAP.format("as-skitter"), _LESKOVEC_2005,
                         1_696_415, 11_095_298, (211_244, 187_592, 183_516, 183_248)),
}
# fmt: on
