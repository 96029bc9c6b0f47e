"""Formats that are known but not read. Each is refused by its name, since many would pass for a table of links."""

import re
from collections.abc import Callable, Collection
from itertools import takewhile

from solvers.errors import InputError

_EXPORT = "export the network as GraphML or a list of links"
_AS_TABLE = "save the table of links as CSV or xlsx"
_AS_CASE = "convert it to a MATPOWER case"
_AS_MAT = "save it in MATLAB or Octave with the option -v7"
_REPACK = "unpack it, or pack it as zip or gz"
_AS_GRAPH6 = "write it as graph6 or sparse6"
_AS_OBJECT = f"pass it to solvers.solve, or {_EXPORT}"
_MARKED_PART = 2**15
_ENOUGH_LINES = 100
_PICKLE = rb"\x80[\x02\x03][c\]}(]|\x80[\x04\x05]\x95|(?:\([dl]p\d+|ccopy_reg|cnetworkx[\w.]*)\n"
_LGL_LINE = re.compile(r"# \S+|(?!.*-[->])[^#\s,;|]+(?: -?\d+(?:\.\d*)?(?:e[+-]?\d+)?)?")

# Each has its name, what to do about it, and how it starts.
_BINARY = (
    ("a Python pickle", f"loading one could run any code, so {_EXPORT}", _PICKLE),
    ("an R workspace (RData)", _EXPORT, rb"RD[ABX][23]\r?\n[ABX]\r?\n"),
    ("an R object (RDS)", _EXPORT, rb"X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n"),
    ("a MATLAB 7.3 file (HDF5)", _AS_MAT, rb"MATLAB 7.{116}\0\x02IM"),
    ("Octave's binary format", _AS_MAT, rb"Octave-1-[LB]"),
    ("HDF5", _EXPORT, rb"\x89HDF\r\n"),
    ("NetCDF", _EXPORT, rb"CDF[\x01\x02\x05]"),
    ("Parquet", _AS_TABLE, rb"PAR1\x15"),
    ("Feather or Arrow", _AS_TABLE, rb"ARROW1\0|FEA1\0|\xff{4}..\0\0"),
    ("an SQLite database", _AS_TABLE, rb"SQLite format 3\0"),
    ("an Access database", _AS_TABLE, rb"\0\x01\0\0Standard (?:Jet|ACE) DB"),
    ("a Stata table", _AS_TABLE, rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0"),
    ("an SPSS table", _AS_TABLE, rb"\$FL[23]@\(#\)"),
    ("graph-tool's gt format", _EXPORT, rb"\xe2\x9b\xbe gt"),
    ("an old or encrypted Office file, such as xls", _AS_TABLE, rb"\xd0\xcf\x11\xe0"),
    ("plantri's planar code", _AS_GRAPH6, rb">>planar_code"),
    ("a Zstandard archive", _REPACK, rb"\x28\xb5\x2f\xfd"),
    ("an LZ4 archive", _REPACK, rb"\x04\x22\x4d\x18"),
    ("a 7-Zip archive", _REPACK, rb"7z\xbc\xaf"),
    ("a RAR archive", _REPACK, rb"Rar!\x1a\x07"),
    ("PDF", _EXPORT, rb"%PDF-"),
    ("an image", _EXPORT, rb"\x89PNG|\xff\xd8\xff|GIF8[79]a"),
)
# Zip archives, by a file that they hold.
_ZIPPED = (
    ("a binary Excel workbook (xlsb)", _AS_TABLE, r"xl/workbook\.bin"),
    ("a Numbers document", _AS_TABLE, r"Index/Document\.iwa"),
    ("a Word or PowerPoint document", _AS_TABLE, r"word/document\.xml|ppt/presentation\.xml"),
    ("a Cytoscape session", _EXPORT, r"CytoscapeSession[^/]*/.*"),
    ("a Gephi project", _EXPORT, r"Project_xml"),
    ("a PyTorch pickle", _EXPORT, r"[^/]+/byteorder"),
)
# `\A` marks the start of the text, and `^` that of any line.
_TEXT = (
    ("UCINET DL", _EXPORT, r"\Adl[\s,]+(?:n[rcm]?[\s=,]+\d|format\b|(?:row |col\w* )?labels\b|diagonal\b|data:)"),
    ("GDF", _EXPORT, r"\Anodedef>"),
    ("Tulip", _EXPORT, r"\A\(tlp"),
    ("VNA", _EXPORT, r"\A\*(?:node data|node properties|tie data)"),
    ("Network Workbench's NWB", _EXPORT, r"^\*nodes\b.*\nid\*int"),
    ("LEDA", _EXPORT, r"^leda\.graph$"),
    ("LEMON", _EXPORT, r"\A(?:#.*\n+)*@(?:red_)?nodes\b"),
    ("digraph6", _AS_GRAPH6, r"\A(?:>>digraph6<<|&[?-~]+$)"),
    ("a listing by nauty's showg", "give the graph6 or sparse6 file itself", r"\Agraph \d+, order \d+\."),
    ("a script for nauty's dreadnaut", _AS_GRAPH6, r"\A(?:[!$].*\n+)*n ?= ?\d+\s+(?:\$ ?= ?\d+\s+)?g\b"),
    ("a Stanford GraphBase file", _EXPORT, r"\A\* graphbase graph"),
    ("a SteinLib instance", _EXPORT, r"\A33d32945"),
    ("a TSPLIB instance", _EXPORT, r"\Aname ?:.*\n(?:.*\n){0,20}dimension ?: *\d"),
    ("a TNTP transport network", _EXPORT, r"\A<number of (?:zones|nodes)>"),
    ("a Harwell-Boeing matrix", "save it as Matrix Market", r"\A.*\n[ \d]+\n[rcpi][suhzr][ae](?: +\d+){3,4} *\n *\("),
    ("Octave's text format", _AS_MAT, r"^# name: \w+\n# type: "),
    ("a PSS/E raw case", _AS_CASE, r"\A(?:@!ic,|[01][ ,]+\d+\.\d[\d., ]*/ )|^ *0 */ *end of bus data"),
    ("an IEEE Common Data Format case", _AS_CASE, r"^bus data follows"),
    ("a PSLF case", _AS_CASE, r"^bus data +\[ *\d+\]"),
    ("a PowerWorld auxiliary file", _AS_CASE, r"^(?:data \(bus, *\[|bus \((?:bus)?num)"),
    ("a PYPOWER case", "save it as .mat with PYPOWER's savecase", r"^ +ppc\[.bus.\] *="),
    ("an OpenDSS circuit", _EXPORT, r"^new +\"?(?:object=)?(?:circuit|line)\.\w"),
    ("an EPANET or SWMM model", _EXPORT, r"^\[junctions\]"),
    ("RDF", _EXPORT, r"^@prefix +\S*: +<|\A(?:#.*\n+)*<\w+:[^>\s]+>[ \t]+<\w+:[^>\s]+>[ \t].*\.$"),
    ("an OBO ontology", _EXPORT, r"\Aformat-version: *\d"),
    ("a GFA assembly graph", _EXPORT, r"\Ah\tvn:z:"),
    ("NEXUS", _EXPORT, r"\A#nexus$"),
    ("a Newick tree", _EXPORT, r"\A\([^;\n]*\)[^;\n()]*;\s*\Z"),
    ("Mermaid", _EXPORT, r"\A(?:graph|flowchart) +(?-i:TB|TD|BT|LR|RL)(?:;| *$)"),
    ("PlantUML", _EXPORT, r"\A@startuml"),
    ("a Mathematica graph", _EXPORT, r"\Agraph\[\{"),
    ("R code", _EXPORT, r"\A(?:\w+ <-\s*)?structure\((?:list|c)\("),
    ("a Python or Sage dict", _AS_OBJECT, r"\A(?:\w+ ?= ?)?(?:\w+\()?\{\s*[^{}:]+:\s*[\[({]"),
    ("YAML", _EXPORT, r"\A(?:%yaml|(?:--- )?!!python/)"),
    ("rich text", _AS_TABLE, r"\A\{\\rtf"),
    ("a Git LFS pointer", "fetch the file itself with git lfs pull", r"\Aversion https://git-lfs"),
)
_XML_ROOTS = {
    "graph": "XGMML",
    "gxl": "GXL",
    "sbml": "SBML",
    "pathway": "KGML or GPML",
    "entryset": "PSI-MI XML",
    "rdf": "RDF, such as BioPAX or CIM",
    "osm": "OpenStreetMap XML",
    "dynamicnetwork": "DyNetML",
    "mxfile": "a draw.io diagram",
    "workbook": "an Excel 2003 XML workbook",
    "svg": "an SVG image",
    "html": "a web page",
}
# For files whose content has no sure mark.
_ENDINGS = {
    ".dl": "UCINET DL",
    ".##h": "a UCINET data set",
    ".##d": "a UCINET data set",
    ".lgl": "LGL",
    ".tgf": "Trivial Graph Format",
    ".nwk": "a Newick tree",
    ".newick": "a Newick tree",
    ".yaml": "YAML",
    ".yml": "YAML",
    ".pkl": "a Python pickle",
    ".pickle": "a Python pickle",
    ".gpickle": "a Python pickle",
    ".sas7bdat": "a SAS table",
    ".shp": "a shapefile",
    ".pbf": "OpenStreetMap PBF",
    ".pwb": "a PowerWorld case",
}


def refuse_binary(start: bytes, ending: str) -> None:
    for name, advice, mark in _BINARY:
        if re.match(mark, start, re.DOTALL):
            raise _refusal(name, advice)
    # Version 4 starts with five small numbers, where later ones start with text.
    if ending == ".mat" and re.match(rb"(?:..\0\0|\0\0..).{8}\0{3}[\0\x01]", start, re.DOTALL):
        raise _refusal("a MATLAB 4 file", _AS_MAT)


def refuse_zipped(members: Collection[str]) -> None:
    for name, advice, mark in _ZIPPED:
        if any(re.fullmatch(mark, member) for member in members):
            raise _refusal(name, advice)


def refuse_text(head: str, xml_root: str | None) -> None:
    text = head.lstrip()
    if xml_root in _XML_ROOTS:
        raise _refusal(_XML_ROOTS[xml_root], _EXPORT)
    if re.match(r"<\?xml|<!doctype|<[\w:.-]+\s[^<>]*xmlns", text, re.IGNORECASE):
        raise InputError("this is XML, but neither GraphML nor GEXF")
    for name, advice, mark in _TEXT:
        if re.search(mark, text[:_MARKED_PART], re.IGNORECASE | re.MULTILINE):
            raise _refusal(name, advice)
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    if len(lines) > _ENOUGH_LINES:
        lines.pop()  # the head may end in mid-line
    for name, fits in _LAYOUTS.items():
        if lines and fits(lines):
            raise _refusal(name, f"{_EXPORT} (if it already is such a list, give its format as edges)")


def refuse_ending(ending: str) -> None:
    if ending in _ENDINGS:
        raise _refusal(_ENDINGS[ending], _EXPORT)


def _refusal(name: str, advice: str) -> InputError:
    return InputError(f"this is {name}, which is not read; {advice}")


def _is_lgl(lines: list[str]) -> bool:
    """`# node`, and then a neighbour on each line, perhaps with a weight."""
    if lines[0][0] != "#" or not all(map(_LGL_LINE.fullmatch, lines)):
        return False
    nodes = {line[2:] for line in lines if line[0] == "#"}
    rows = [line.split() for line in lines if line[0] != "#"]
    if any(float(weight) % 1 for row in rows for weight in row[1:]):
        return True
    # Otherwise it could be a list of numbered links, with comments of one word.
    return len(nodes) > 1 and any(row[0] in nodes or len(row) == 1 or row[0][0].isalpha() for row in rows)


def _is_multiline_list(lines: list[str]) -> bool:
    """`node count`, and then that many lines of `neighbour {attributes}`."""
    due, nodes, neighbours = 0, set[str](), set[str]()
    for line in lines:
        if line[0] == "#":
            continue
        row = re.fullmatch(r"([^{]+)[ \t,;|]\{.*\}" if due else r"(.+)[ \t,;|](\d{1,9})", line)
        if not row:
            return False
        (neighbours if due else nodes).add(row[1])
        due = due - 1 if due else int(row[2])
    return bool(neighbours) and (len(lines) >= _ENOUGH_LINES or neighbours <= nodes)


def _is_tgf(lines: list[str]) -> bool:
    """Nodes, a line with only `#`, and links between those nodes."""
    listed = list(takewhile(lambda line: line[0] != "#", lines))
    nodes, rest = {line.split()[0] for line in listed}, lines[len(listed) :]
    is_parted = len(rest) > 1 and rest[0] == "#" and len(nodes) == len(listed)
    return is_parted and all(nodes.issuperset(link.split()[:2]) for link in rest[1:])


_LAYOUTS: dict[str, Callable[[list[str]], bool]] = {
    "LGL": _is_lgl,
    "networkx's multiline adjacency list": _is_multiline_list,
    "Trivial Graph Format": _is_tgf,
}
