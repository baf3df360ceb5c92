"""Detects a file's format from its content, and calls its reader."""

import codecs
import re
from importlib import import_module
from typing import Any

from nx_simplex._tables.errors import truncated
from nx_simplex._tables.request import Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source, is_binary, is_npz, open_source, zip_names
from nx_simplex.readwrite._formats.unread import refuse_unread

# Each format's module, its reader of graphs, and its reader of node tables if it can hold one.
_READERS = {
    "text": ("text", "open_text", "open_text"),
    "Excel": ("workbooks", "open_sheet", "open_sheet"),
    "OpenDocument": ("workbooks", "open_sheet", "open_sheet"),
    "Parquet folder": ("arrow", "open_parquet_folder", "open_parquet_folder"),
    "Arrow stream": ("arrow", "open_stream", "open_stream"),
    "Parquet": ("arrow", "open_parquet", "open_parquet"),
    "Feather": ("arrow", "open_feather", "open_feather"),
    "npy": ("numpy_files", "read_npy", "npy_table"),
    "npz": ("numpy_files", "read_npz", None),
    "Matrix Market": ("matrix_market", "read_mtx", None),
    "MATLAB": ("matlab", "read_mat", None),
    "HDF5": ("hdf5", "read_hdf5", "hdf5_node_table"),
    "GraphML": ("graphml", "read_graphml", None),
    "GML": ("gml", "read_gml", None),
    "GEXF": ("gexf", "read_gexf", None),
    "Pajek": ("pajek", "read_pajek", None),
    "node-link JSON": ("node_link", "read_node_link", None),
    "graph-tool": ("gt", "read_gt", None),
    "KONECT": ("konect", "read_konect", None),
    "flagser": ("flag", "read_flag", None),
}
_HDF5 = b"\x89HDF\r\n\x1a\n"
_MAGIC = {
    b"\x93NUMPY": "npy",
    b"PAR1\x15": "Parquet",
    b"ARROW1\0": "Feather",
    b"FEA1\0": "Feather",
    b"\xff\xff\xff\xff": "Arrow stream",
    b"\xd0\xcf\x11\xe0": "Excel",
    b"MATLAB 5": "MATLAB",
    b"MATLAB 7.3": "HDF5",
    "\u26fe gt".encode(): "graph-tool",
}
_OPENINGS = {
    r"%%MatrixMarket": "Matrix Market",
    r"(?s)(?:<.*)?<(\w+:)?graphml": "GraphML",
    r"(?s)(?:<.*)?<(\w+:)?gexf": "GEXF",
    r"(?:%.*\n)*\*(?:vertices|network)\s": "Pajek",
    r'\{\s*"|\[\s*[\[{]': "node-link JSON",
    r"% ?(?:a?sym|bip)[ \t]+\w+[ \t]*\n": "KONECT",
    r"(?:#.*\n\s*)*dim ?0:?\s*\n": "flagser",
    r"(?:#.*\n|(?:Creator|Version)\s+(?:\"[^\"]*\"|[\d.]+)\s+)*graph\s*\[": "GML",
}
_BY_SUFFIX = {
    ".parquet": "Parquet", ".pq": "Parquet", ".feather": "Feather", ".arrow": "Feather",
    ".mat": "MATLAB", ".graphml": "GraphML", ".gml": "GML", ".flag": "flagser",
    ".gexf": "GEXF", ".json": "node-link JSON", ".net": "Pajek", ".paj": "Pajek",
}  # fmt: skip
# These always have a signature, so its absence must not make them text.
_SIGNED = (".npy", ".npz", ".gt", ".h5", ".hdf5", ".xlsx", ".ods", ".zip", ".mtx")


def _format_of(source: Source) -> str:
    if source.is_folder:
        return "Parquet folder"
    head = source.head()
    if not head:
        raise GraphFileError("it is empty")
    if names := zip_names(source):
        if is_npz(source, names):
            return "npz"
        return "OpenDocument" if "mimetype" in names else "Excel"
    if re.match(rb"\x80[\x02-\x05]", head) or source.suffix in (".pkl", ".pickle", ".gpickle"):
        raise GraphFileError(
            "it is a pickle, which is never loaded because it can run code; if you trust it, load "
            "it in Python and save the graph with write_graph"
        )
    if any(head.startswith(_HDF5, at) for at in (0, 512, 1024, 2048)):
        return "HDF5"
    for magic, kind in _MAGIC.items():
        if head.startswith(magic):
            return kind
    if any(signature.startswith(head) for signature in (*_MAGIC, _HDF5, b"PK\3\4")):
        raise truncated("it stops within the signature of its format")
    # Dropping what is not ASCII also sees through byte-order marks and UTF-16.
    opening = head.replace(b"\0", b"").replace(b"\r", b"\n").decode("ascii", "ignore").lstrip()
    opening = re.sub(r"\n\s+", "\n", opening)
    for pattern, kind in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return kind
    refuse_unread(head.removeprefix(codecs.BOM_UTF8), source.suffix)
    is_text = b"\n" in head and b"\0" not in head and not is_binary(head)
    if is_text and source.suffix == ".mat":
        return "text"  # as `save -ascii` writes it
    if is_text and source.suffix in (*_SIGNED, ".parquet", ".pq", ".feather", ".arrow"):
        raise GraphFileError(
            f"it holds text, and does not begin as a {source.suffix} file does; if it is a web "
            "page or a Git LFS pointer, download it again, and otherwise correct its name"
        )
    if source.suffix in _SIGNED:
        raise truncated(f"it does not begin as a {source.suffix} file does")
    return _BY_SUFFIX.get(source.suffix, "text")


def read_file(path: str, request: Request, of_nodes: bool = False) -> tuple[Any, str]:
    """The `Listing`, `Table` or `Grid` in a file, and the name of its format."""
    source = open_source(path, request)
    kind = _format_of(source)
    module, *functions = _READERS[kind]
    function = functions[of_nodes]
    if function is None:
        raise GraphFileError(f"a node table cannot be in the {kind} format")
    # Imported on demand, since pyarrow and scipy.io are slow to load.
    found = getattr(import_module(f"{__package__}.{module}"), function)(source, request)
    request.refuse("this file, which has only one part", "part")
    return found, kind
