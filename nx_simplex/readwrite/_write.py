"""`write_graph`."""

import bz2
import gzip
import lzma
import os
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import IO, Any

from nx_simplex._runtime.atomic import atomic_write
from nx_simplex._tables.errors import about_file
from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.readwrite._formats.graphml import write_graphml
from nx_simplex.readwrite._formats.numpy_files import write_npz
from nx_simplex.readwrite._formats.text_writers import write_csv, write_flag
from nx_simplex.readwrite._read import FilePath, checked_path

WRITERS: dict[str, Callable[[SimplexGraph, IO[bytes]], None]] = {
    ".csv": write_csv,
    ".tsv": lambda graph, file: write_csv(graph, file, "\t"),
    ".npz": write_npz,
    ".graphml": write_graphml,
    ".flag": write_flag,
}
_COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    # Without a name or a time in it, the same graph gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: bz2.open(file, "wb"),  # noqa: SIM115
    ".xz": lambda file: lzma.open(file, "wb"),  # noqa: SIM115
}


def write_graph(G: GraphLike, path: FilePath, *, weight: Hashable = None) -> None:
    """Write a graph in the format that the extension names.

    The file is replaced only once the new one is complete. What is written is the simple graph
    that is counted: no self-loops or parallel edges.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    path : str or path
        ``.npz`` and ``.graphml`` keep direction, labels, their order and node attributes.
        ``.csv`` and ``.tsv`` keep direction and labels. ``.flag`` numbers the nodes from 0. All
        keep isolated nodes. Add ``.gz``, ``.bz2`` or ``.xz`` to compress text.
    weight : str or bool, optional
        The weights to store, as for `SimplexGraph`: by default those of a `SimplexGraph` or a
        table, and with False none.

    Raises
    ------
    GraphFileError
        If the extension is none of these, or the graph would not read back the same.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "graph.csv")
    ...     nxs.write_graph(nx.DiGraph([("a", "b"), ("b", "c")]), path)
    ...     print(path.read_text(), end="")
    source,target
    a,b
    b,c
    """
    name = checked_path("path", path)
    suffix, compression = output_format(name)
    graph = SimplexGraph(G, weight=weight)
    with (
        about_file(name),
        atomic_write(os.path.expanduser(name)) as file,
        _COMPRESSORS.get(compression, nullcontext)(file) as stream,
    ):
        WRITERS[suffix](graph, stream)


def output_format(path: FilePath) -> tuple[str, str]:
    """The suffixes of format and compression. Commands check them before long work."""
    stem, suffix = os.path.splitext(os.fspath(path).lower())
    compression = ""
    if suffix in _COMPRESSORS:
        suffix, compression = os.path.splitext(stem)[1], suffix
    if suffix not in WRITERS or (compression and suffix == ".npz"):
        raise GraphFileError(
            f"cannot write the format {suffix + compression!r}; end the name with "
            f"{', '.join(WRITERS)}, and to compress text add {', '.join(_COMPRESSORS)}",
            path=os.fspath(path),
        )
    return suffix, compression
