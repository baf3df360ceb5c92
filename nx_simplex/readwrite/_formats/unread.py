"""Names the formats that are not read, so that none is taken for text or called damaged."""

import re

from nx_simplex.exceptions import GraphFileError

_OPENINGS = {
    rb"SQLite format 3\0": "an SQLite database",
    rb"(?s).{8}DUCK": "a DuckDB database",
    rb"RD[ABX][23]\n|[AB]\n[23]\n\d{6}\n|X\n\0\0\0": "one of R's own files",
    rb"<stata_dta>": "a Stata file",
    rb"\$FL[23]@": "an SPSS file",
    rb"CDF[\1\2\5]": "a NetCDF file",
    rb"Obj\x01": "an Avro file",
    rb"ORC[\0-\x11]": "an ORC file",
    rb"7z\xbc\xaf": "a 7-Zip archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|GIF8[79]a": "an image",
    rb"(?i)\s*dl[\s,]+(?:n[rcm]?|format)\s*=": "in UCINET's DL format",
    rb"(?i)\s*nodedef>": "in the GDF format",
    rb"(?i)\s*\*(?:node|tie) (?:data|properties)": "in NetDraw's VNA format",
    rb"\s*\(tlp\b": "in Tulip's format",
    rb"\s*LEDA\.GRAPH": "in LEDA's format",
    rb"(?s)(?:/\*.*?\*/|//[^\n]*\n|\s)*+(?:strict\s+)?(?:di)?graph\b[^\n,;\[]*\s*\{": (
        "in the DOT format"
    ),
    rb"\s*<\?xml[^>]*>\s*<\w[^>]*>\s*<": "XML that is neither GraphML nor GEXF",
}
# These begin as archives or workbooks do.
PACKED_DOCUMENTS = {
    ".doc": "a Word document",
    ".docx": "a Word document",
    ".pptx": "a PowerPoint file",
    ".odt": "a text document",
    ".numbers": "a file of Apple's Numbers",
    ".gephi": "a Gephi project",
    ".cys": "a Cytoscape session",
}
_SUFFIXES = PACKED_DOCUMENTS | dict.fromkeys([".dot", ".gv"], "in the DOT format")
_SUFFIXES |= {".xml": "XML that is neither GraphML nor GEXF", ".swc": "a neuron's skeleton"}


def refuse_unread(head: bytes, suffix: str) -> None:
    found = (kind for opening, kind in _OPENINGS.items() if re.match(opening, head))
    if kind := next(found, _SUFFIXES.get(suffix)):
        raise GraphFileError(f"it is {kind}, which is not read; export the graph as CSV or GraphML")
